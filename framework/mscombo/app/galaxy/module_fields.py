"""The fields that come from the declarations of the installed modules."""

import dataclasses
import textwrap
from pathlib import Path
from typing import Any, ClassVar

from mscombo.app.galaxy.datatypes import WORKFLOWS
from mscombo.app.galaxy.fields import Data, Field, xml_of
from mscombo.app.galaxy.job import Form, Job, datasets_in
from mscombo.app.galaxy.markup import Element, element, param, select
from mscombo.core.declaring import GIVEN
from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name
from mscombo.plugins.module import Kind, Module
from mscombo.plugins.parameters import Parameters, describe_parameters
from mscombo.plugins.registry import all_formats, get_module, registry
from mscombo.plugins.settings import read_settings_file
from mscombo.plugins.workflow import WorkflowFile

_FIRST_CHOICE = {
    "detector": "native",
    "aligner": "native",
    "step": "requantify",
    "statistic": "rots",
}
_WORDS = {"mz": "m/z", "rt": "retention time", "min": "minimum", "max": "maximum", "fdr": "FDR"}
_LONGEST_OPTION = 110


def installed(kind: Kind) -> list[Module]:
    """External programs are not among them: they take part only where they are named."""
    return [get_module(kind, name) for name in registry().names(kind)]


@dataclasses.dataclass(frozen=True)
class OneModule:
    """A choice among the modules of a kind, each with its own parameters."""

    kind: Kind
    flag: str | None = None
    """Without one the module is the command's first argument, and `--set` needs no prefix."""

    def xml(self) -> list[Element]:
        label = self.kind.capitalize()
        first = _FIRST_CHOICE.get(self.kind) or installed(self.kind)[0].name
        choice = select("module", label, _options(self.kind), first)
        cases = [element("when", *_section(each), value=each.name) for each in installed(self.kind)]
        return [element("conditional", choice, *cases, name=self.kind, macro=self.kind)]

    def apply(self, form: Form, job: Job) -> None:
        job.add(self.flag, self.configured(form, job, qualified=self.flag is not None))

    def configured(self, form: Form, job: Job, *, qualified: bool = True) -> str:
        """Set the parameters of the chosen module, and return its name."""
        chosen = form[self.kind]
        module = _installed_module(self.kind, chosen["module"])
        values = _changed(module.parameters, chosen.get("parameters", {}))
        job.configure(f"{self.kind}.{module.name}", values, qualified=qualified)
        return module.name


class ModuleOrDefault(OneModule):
    """A choice that is at first left to the command, whose default depends on other fields."""

    _DEFAULT = "_default"

    def xml(self) -> list[Element]:
        options = {self._DEFAULT: "The default (see the help below)", **_options(self.kind)}
        choice = select("module", self.kind.capitalize(), options, self._DEFAULT)
        cases = [element("when", *_section(each), value=each.name) for each in installed(self.kind)]
        nothing = element("when", value=self._DEFAULT)
        return [element("conditional", choice, nothing, *cases, name=self.kind)]

    def apply(self, form: Form, job: Job) -> None:
        if form[self.kind]["module"] != self._DEFAULT:
            super().apply(form, job)


class ParametersOf(OneModule):
    """The parameters of a module that another field has chosen."""

    def apply(self, form: Form, job: Job) -> None:
        self.configured(form, job)


@dataclasses.dataclass(frozen=True)
class SeveralModules:
    kind: Kind

    def xml(self) -> list[Element]:
        name, options = f"{self.kind}s", _options(self.kind)
        label = f"{name.capitalize()} to try"
        return [select(name, label, options, *options, multiple=True, optional=False)]

    def apply(self, form: Form, job: Job) -> None:
        names = [_installed_module(self.kind, each).name for each in form[f"{self.kind}s"]]
        # All of them is the command's default, which also suits ready-made feature lists.
        if set(names) != set(registry().names(self.kind)):
            job.add(f"--{self.kind}s", ",".join(names))


@dataclasses.dataclass(frozen=True)
class Pipelines:
    """None is chosen at first, because a server may lack their programs."""

    unasked: bool
    """Whether the installed ones take part if the field is left empty."""

    def xml(self) -> list[Element]:
        options = {"none": "No pipeline", **_options("pipeline")}
        help = "Whole programs, from raw runs to a matrix. If empty, " + (
            "those installed on this server take part, as long as all detectors and aligners do."
            if self.unasked
            else "none takes part."
        )
        label = "Pipelines to try"
        return [select("pipelines", label, options, multiple=True, optional=True, help=help)]

    def apply(self, form: Form, job: Job) -> None:
        chosen = form.get("pipelines") or []
        if chosen or not self.unasked:
            names = [_installed_module("pipeline", each).name for each in chosen if each != "none"]
            job.add("--pipelines", ",".join(names) or "none")


@dataclasses.dataclass(frozen=True)
class IfAny:
    """A field that is shown only where there is a module of its kind to choose."""

    kind: Kind
    field: Field

    def xml(self) -> list[Element]:
        return self.field.xml() if installed(self.kind) else []

    def apply(self, form: Form, job: Job) -> None:
        self.field.apply(form, job)


@dataclasses.dataclass(frozen=True)
class Steps:
    """A chain of steps, in order."""

    least: int = 0

    def xml(self) -> list[Element]:
        step = OneModule("step").xml()
        return [element("repeat", *step, name="steps", title="Step", min=self.least or None)]

    def apply(self, form: Form, job: Job) -> None:
        job.add("--steps", "+".join(self.configured(form, job)))

    def configured(self, form: Form, job: Job) -> list[str]:
        return [OneModule("step").configured(each, job) for each in form.get("steps", [])]


class WorkflowFiles(Data):
    """Workflow files, which may use the installed modules and nothing else."""

    def apply(self, form: Form, job: Job) -> None:
        for dataset in datasets_in(form.get(self.name)):
            path = job.link(dataset)
            _check_workflow(path)
            job.add("--workflow", path)


class WorkflowChoice:
    """A workflow from a file, or put together in the form."""

    _FILE = WorkflowFiles(
        "file", "Workflow file", WORKFLOWS, help="From mscombo recommend, benchmark or tune."
    )
    _STAGES: ClassVar = {
        "modules": (OneModule("detector"), OneModule("aligner")),
        "pipeline": (OneModule("pipeline"),),
    }

    def xml(self) -> list[Element]:
        sources = {"file": "From a workflow file", "modules": "Choose its modules here"}
        if installed("pipeline"):
            sources["pipeline"] = "Choose a pipeline here"
        cases = [
            element("when", *xml_of([*stages, Steps()]), value=source)
            for source, stages in self._STAGES.items()
            if source in sources
        ]
        return [
            element(
                "conditional",
                select("source", "Workflow", sources, "file"),
                element("when", *self._FILE.xml(), value="file"),
                *cases,
                name="workflow",
                macro="workflow",
            )
        ]

    def apply(self, form: Form, job: Job) -> None:
        chosen = form["workflow"]
        if chosen["source"] == "file":
            self._FILE.apply(chosen, job)
        else:
            stages = [stage.configured(chosen, job) for stage in self._STAGES[chosen["source"]]]
            job.add("--workflow", "+".join([*stages, *Steps().configured(chosen, job)]))


class InputFormat:
    """A choice among the formats that can be read."""

    def xml(self) -> list[Element]:
        options = {each.name: each.name for each in all_formats() if each.read}
        help = "If empty, it is recognised from the content."
        name = "input_format"
        return [select(name, "Input format", options, optional=True, help=help, macro=name)]

    def apply(self, form: Form, job: Job) -> None:
        job.add("--from", form.get("input_format"))


def _options(kind: Kind) -> dict[str, str]:
    return {
        each.name: textwrap.shorten(
            f"{each.name}: {each.summary}", _LONGEST_OPTION, placeholder="…"
        )
        for each in installed(kind)
    }


def _section(module: Module) -> list[Element]:
    fields, title = _params(module.parameters), f"Parameters of {module.name}"
    return [element("section", *fields, name="parameters", title=title)] if fields else []


def _params(model: type[Parameters]) -> list[Element]:
    fields = []
    for info in describe_parameters(model):
        words = [_WORDS.get(word, word) for word in info.name.split("_") if word != info.unit]
        label = " ".join(words) or info.name
        if not label.startswith("m/z"):
            label = label[0].upper() + label[1:]
        if info.default is None:
            info.description = f"{info.description} If empty, it is chosen from the data.".strip()
        above = any(hasattr(each, "gt") for each in model.model_fields[info.name].metadata)
        fields.append(param(info, label, above_minimum=above))
    return fields


def _changed(model: type[Parameters], values: Form) -> dict[str, Any]:
    """A form cannot tell a default from a choice, and a default must not override a file."""
    defaults = {each.name: each.default for each in describe_parameters(model)}
    return {
        key: value for key, value in values.items() if value not in (None, "", defaults.get(key))
    }


def _installed_module(kind: Kind, name: str) -> Module:
    if name not in registry().names(kind):
        raise InputError(unknown_name(kind, name, registry().names(kind)))
    return get_module(kind, name)


def _check_workflow(path: Path) -> None:
    file = read_settings_file(path, WorkflowFile)
    try:
        if file.programs is not None:
            raise InputError("declares external programs, which Galaxy does not run")
        if file.rules is not None:
            raise InputError("names rule files, which Galaxy does not load")
        if file.detector is not None and file.detector != GIVEN:
            _installed_module("detector", file.detector)
        if file.aligner is not None:
            _installed_module("aligner", file.aligner)
        if file.pipeline is not None:
            _installed_module("pipeline", file.pipeline)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
