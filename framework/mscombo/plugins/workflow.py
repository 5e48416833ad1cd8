"""A detector, an aligner and steps, by name and as a file."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

import tomli_w

from mscombo.core.declaring import GIVEN
from mscombo.core.errors import InputError
from mscombo.files.atomic import write_text
from mscombo.plugins.external.program import Program, load_program
from mscombo.plugins.identities.settings import OWNER, from_settings, split_settings
from mscombo.plugins.module import Module
from mscombo.plugins.parameters import Parameters
from mscombo.plugins.registry import get_module, registry
from mscombo.plugins.settings import SettingsFile, read_settings_file, settings_by_module
from mscombo.plugins.user_rules import rule_files_in_use, use_rules


@dataclasses.dataclass(frozen=True)
class Workflow:
    """A detector, an aligner and any steps, with their settings.

    >>> Workflow.parse("native+openms-kd", {"openms-kd.rt_tolerance": 20}).name
    'native+openms-kd'
    """

    detector: str
    aligner: str
    steps: Sequence[str] = ()
    settings: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    """Values by `MODULE.KEY`, or by `KIND.MODULE.KEY` where two modules share name and key.
    `identifications.KEY` sets how identifications are filtered and attached."""

    def __post_init__(self) -> None:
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
        """The workflow written `detector+aligner+step+…`."""
        parts = [part.strip() for part in name.split("+")]
        if len(parts) < 2:
            raise InputError(
                f"{name!r} is no workflow file, and no name like native+native "
                "(a detector, an aligner and any steps, joined by +)"
            )
        return cls(parts[0], parts[1], parse_steps(parts[2:]), settings or {})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a workflow file, such as a benchmark's best.toml."""
        file = read_settings_file(Path(path), _WorkflowFile)
        try:
            _load_programs(file, Path(path).parent)
            _load_rules(file, Path(path).parent)
            return cls(file.detector, file.aligner, parse_steps(file.steps), file.settings)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a workflow file. It spells out the defaults too, so that it outlasts them."""
        parameters: dict[str, dict[str, Any]] = {}
        for module in self.modules:
            values = module.validate(self.values_for(module))
            parameters.setdefault(module.kind, {})[module.name] = _spelled_out(values)
        parameters[OWNER] = _spelled_out(from_settings(self.settings))
        file = _WorkflowFile(
            detector=self.detector,
            aligner=self.aligner,
            steps=list(self.steps),
            parameters=parameters,
            programs=_program_files(self.modules),
            rules=_rule_files() if self.detector == GIVEN else None,
        )
        write_text(Path(path), _HEADING + tomli_w.dumps(file.model_dump(exclude_none=True)))

    def with_settings(self, settings: Mapping[str, Any]) -> Self:
        """The workflow with these settings on top of its own."""
        added = dataclasses.replace(self, settings=settings).settings
        return dataclasses.replace(self, settings={**self.settings, **added})

    @property
    def name(self) -> str:
        """Like `native+warp2d+requantify`."""
        return "+".join([self.detector, self.aligner, *self.steps])

    @property
    def modules(self) -> list[Module]:
        """The detector, unless the lists are given, then the aligner and the steps."""
        detectors = [] if self.detector == GIVEN else [get_module("detector", self.detector)]
        steps = [get_module("step", name) for name in self.steps]
        return [*detectors, get_module("aligner", self.aligner), *steps]

    def values_for(self, module: Module) -> dict[str, Any]:
        """The settings of one module, by key."""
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


def _spelled_out(parameters: Parameters) -> dict[str, Any]:
    values = parameters.model_dump(mode="json")
    return {key: "auto" if value is None else value for key, value in values.items()}


class _WorkflowFile(SettingsFile):
    detector: str
    aligner: str
    steps: list[str] | str = ""
    programs: dict[Literal["detector", "aligner"], str] | None = None
    """The files that declare them, where they are a user's external programs."""
    rules: dict[str, str] | None = None
    """The rule files by which given lists are read, by name."""


def _program_files(modules: Sequence[Module]) -> dict[Any, str] | None:
    files = {
        each.kind: str(each.source.path)
        for each in modules
        if isinstance(each, Program) and each.name in registry().names(each.kind)
    }
    return files or None


def _load_programs(file: _WorkflowFile, folder: Path) -> None:
    """A program that is loaded already stays, so `--program` can stand in for a moved file."""
    for kind, path in (file.programs or {}).items():
        if getattr(file, kind) not in registry().names(kind):
            load_program(folder / path)


def _rule_files() -> dict[str, str] | None:
    return rule_files_in_use() or None


def _load_rules(file: _WorkflowFile, folder: Path) -> None:
    """As with programs, `--rules` can stand in for a moved file."""
    for name, path in (file.rules or {}).items():
        if name not in registry().names("format"):
            use_rules(folder / path)


_HEADING = (
    "# Use with: mscombo run DESIGN --workflow THIS_FILE -o MATRIX\n"
    '# A value of "auto" is measured in the data.\n'
)
