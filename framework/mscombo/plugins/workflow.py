"""A detector and an aligner, or else a pipeline, and steps: by name and as a file."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

import pydantic
import tomli_w

from mscombo.core.declaring import GIVEN
from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name
from mscombo.files.atomic import write_text
from mscombo.plugins.external.program import Program, load_program
from mscombo.plugins.identities.settings import OWNER, from_settings, split_settings
from mscombo.plugins.module import Module
from mscombo.plugins.parameters import Parameters
from mscombo.plugins.registry import get_module, registry
from mscombo.plugins.settings import (
    FORMAT_VERSION,
    SettingsFile,
    read_settings_file,
    settings_by_module,
)
from mscombo.plugins.user_rules import rule_files_in_use, use_rules

_PIPELINE_VERSION = 2
"""Only a file that names a pipeline has it, so that an earlier mscombo still opens the others."""


@dataclasses.dataclass(frozen=True)
class Workflow:
    """A detector and an aligner, or else a pipeline, and any steps, with their settings.

    Attributes:
        detector: The detector's name, or `given` if the design names feature lists.
        aligner: The aligner's name.
        steps: The names of the steps, in order.
        settings: Parameter values by `MODULE.KEY`, or by `KIND.MODULE.KEY` if two modules share a
            name and a key. `identifications.KEY` sets how identifications are filtered and
            attached.
        pipeline: The name of a pipeline, which takes the place of `detector` and `aligner`. Those
            are then empty.

    Raises:
        InputError: A module or setting is unknown or wrong, or a pipeline is given together with a
            detector or an aligner.

    Examples:
        >>> mscombo.Workflow.parse("native+openms-kd", {"openms-kd.rt_tolerance": 20}).name
        'native+openms-kd'
    """

    detector: str
    aligner: str
    steps: Sequence[str] = ()
    settings: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    pipeline: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        if self.pipeline and (self.detector or self.aligner):
            raise InputError("a workflow has a pipeline, or a detector and an aligner, not both")
        object.__setattr__(self, "steps", tuple(self.steps))
        matching, of_modules = split_settings(self.settings)
        from_settings(matching)
        by_module = settings_by_module(of_modules, self.modules)
        qualified = {
            f"{module.kind}.{module.name}.{key}": value
            for module, values in by_module.items()
            for key, value in values.items()
        }
        object.__setattr__(self, "settings", qualified | matching)

    @classmethod
    def parse(cls, name: str, settings: Mapping[str, Any] | None = None) -> Self:
        """Make a workflow from its name.

        Args:
            name: The name, written `detector+aligner+step+…` or `pipeline+step+…`.
            settings: Parameter values by `MODULE.KEY`, such as `{"warp2d.rt_tolerance": 20}`.

        Returns:
            The workflow.

        Raises:
            InputError: A module or setting is unknown or wrong.
        """
        parts = [part.strip() for part in name.split("+")]
        if _starts_with_pipeline(parts):
            return cls("", "", parse_steps(parts[1:]), settings or {}, pipeline=parts[0])
        if len(parts) < 2:
            raise InputError(
                f"{name!r} is no workflow file, and no name like native+native "
                "(a detector, an aligner and any steps, joined by +); "
                + unknown_name("pipeline", name, registry().known_names("pipeline"))
            )
        return cls(parts[0], parts[1], parse_steps(parts[2:]), settings or {})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a workflow file, and load the external programs and conversion rules that it names.

        Args:
            path: The TOML file, such as a benchmark's best.toml.

        Returns:
            The workflow.

        Raises:
            InputError: The file cannot be read, or a module or setting in it is unknown or wrong.
        """
        file = read_settings_file(Path(path), WorkflowFile)
        try:
            _load_programs(file, Path(path).parent)
            _load_rules(file, Path(path).parent)
            stages = file.detector or "", file.aligner or "", parse_steps(file.steps)
            return cls(*stages, file.settings, pipeline=file.pipeline or "")
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a workflow file. It spells out the defaults too, in case they change later.

        Args:
            path: The TOML file to write.

        Raises:
            InputError: The file cannot be written.
        """
        parameters: dict[str, dict[str, Any]] = {}
        for module in self.modules:
            values = module.validate(self.values_for(module))
            parameters.setdefault(module.kind, {})[module.name] = _spelled_out(values)
        parameters[OWNER] = _spelled_out(from_settings(self.settings))
        file = WorkflowFile(
            format_version=_PIPELINE_VERSION if self.pipeline else FORMAT_VERSION,
            detector=self.detector or None,
            aligner=self.aligner or None,
            pipeline=self.pipeline or None,
            steps=list(self.steps),
            parameters=parameters,
            programs=_program_files(self.modules),
            rules=_rule_files() if self.detector == GIVEN else None,
        )
        write_text(Path(path), _HEADING + tomli_w.dumps(file.model_dump(exclude_none=True)))

    def with_settings(self, settings: Mapping[str, Any]) -> Self:
        """Change some of the workflow's settings.

        Args:
            settings: Parameter values by `MODULE.KEY`, such as `{"warp2d.rt_tolerance": 20}`.

        Returns:
            A new workflow, in which these values override its own.

        Raises:
            InputError: A setting is unknown or wrong.
        """
        added = dataclasses.replace(self, settings=settings).settings
        return dataclasses.replace(self, settings={**self.settings, **added})

    @property
    def name(self) -> str:
        """Like `native+warp2d+requantify`, or `asari+median`."""
        start = [self.pipeline] if self.pipeline else [self.detector, self.aligner]
        return "+".join([*start, *self.steps])

    @property
    def modules(self) -> list[Module]:
        """The pipeline, or the aligner after any detector, and then the steps."""
        if self.pipeline:
            start = [get_module("pipeline", self.pipeline)]
        else:
            start = [] if self.detector == GIVEN else [get_module("detector", self.detector)]
            start.append(get_module("aligner", self.aligner))
        return [*start, *(get_module("step", name) for name in self.steps)]

    def values_for(self, module: Module) -> dict[str, Any]:
        """Get the settings of one of the workflow's modules.

        Args:
            module: One of `modules`.

        Returns:
            The values that were set, by the parameter's name. Defaults are not included.
        """
        prefix = f"{module.kind}.{module.name}."
        return {
            name.removeprefix(prefix): value
            for name, value in self.settings.items()
            if name.startswith(prefix)
        }


def parse_steps(steps: str | Sequence[str]) -> tuple[str, ...]:
    """The names in `a+b` or in a list; `none` stands for no step."""
    text = steps if isinstance(steps, str) else "+".join(steps)
    return tuple(name for part in text.split("+") if (name := part.strip()) not in ("", "none"))


def _starts_with_pipeline(parts: Sequence[str]) -> bool:
    """A detector with an aligner keeps its meaning, even if a pipeline has the detector's name."""
    known, (first, second) = registry().known_names, [*parts, ""][:2]
    is_detector, is_aligner = first in {GIVEN, *known("detector")}, second in known("aligner")
    if first in known("pipeline"):
        return not (is_detector and is_aligner)
    return not is_detector and not is_aligner and second in known("step")  # A misspelt one.


def _spelled_out(parameters: Parameters) -> dict[str, Any]:
    values = parameters.model_dump(mode="json")
    return {key: "auto" if value is None else value for key, value in values.items()}


class WorkflowFile(SettingsFile):
    """What a workflow file says. Reading it loads no program and no rules."""

    newest_version: ClassVar[int] = _PIPELINE_VERSION
    detector: str | None = None
    aligner: str | None = None
    pipeline: str | None = None
    steps: list[str] | str = ""
    programs: dict[Literal["detector", "aligner", "pipeline"], str] | None = None
    """The files that declare them, where they are a user's external programs."""
    rules: dict[str, str] | None = None
    """The rule files by which given lists are read, by name."""

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("detector", "aligner"):
            if not self.pipeline and getattr(self, key) is None:
                raise ValueError(f"{key}: Field required, unless the file names a pipeline")
        return self


def _program_files(modules: Sequence[Module]) -> dict[Any, str] | None:
    files = {
        each.kind: str(each.source.path)
        for each in modules
        if isinstance(each, Program) and each.name in registry().names(each.kind)
    }
    return files or None


def _load_programs(file: WorkflowFile, folder: Path) -> None:
    """A program that is loaded already stays, so `--program` can stand in for a moved file."""
    for kind, path in (file.programs or {}).items():
        if getattr(file, kind) not in registry().names(kind):
            load_program(folder / path)


def _rule_files() -> dict[str, str] | None:
    return rule_files_in_use() or None


def _load_rules(file: WorkflowFile, folder: Path) -> None:
    """As with programs, `--rules` can stand in for a moved file."""
    for name, path in (file.rules or {}).items():
        if name not in registry().names("format"):
            use_rules(folder / path)


_HEADING = (
    "# Use with: mscombo run DESIGN --workflow THIS_FILE -o MATRIX\n"
    '# A value of "auto" is measured in the data.\n'
)
