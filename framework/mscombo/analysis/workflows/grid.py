"""Which workflows a benchmark tries."""

import itertools
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pydantic

from mscombo.core.declaring import GIVEN
from mscombo.core.errors import InputError
from mscombo.plugins.external.program import Program, load_program
from mscombo.plugins.identities.settings import split_settings
from mscombo.plugins.module import Kind, absence
from mscombo.plugins.registry import get_module, registry
from mscombo.plugins.settings import SettingsFile, read_settings_file, settings_by_module
from mscombo.plugins.workflow import Workflow, parse_steps

logger = logging.getLogger("mscombo")

Names = str | Sequence[str] | None
"""A list of names, or one text with commas between them."""

_NONE = "none"
_DEFAULT_STEPS = (_NONE, "requantify")
_ALL_OPENMS = "openms-metabo+openms-kd+openms-requantify"
"""As in UmetaFlow. OpenMS's gap filling is too slow to follow every alignment by default."""


class Grid(NamedTuple):
    """What the user has named. None leaves the choice to the defaults."""

    detectors: Names = None
    aligners: Names = None
    steps: Names = None
    pipelines: Names = None


def workflow_grid(
    grid: Grid, settings: Mapping[str, Any], *, raw: bool, required: bool = True
) -> list[Workflow]:
    """Every detector with every aligner, and every pipeline, each with every chain of steps.

    A pipeline is a whole program, so it gets only steps that the user has named.
    """
    if not raw and set(split_names(grid.detectors)) - {GIVEN}:
        raise InputError("the design names feature lists, so there is nothing for detectors to do")
    named = dict.fromkeys(map(parse_steps, split_names(grid.steps)))
    chains = named or map(parse_steps, _DEFAULT_STEPS if raw else [_NONE])
    detectors = _chosen("detector", grid.detectors) if raw else [GIVEN]
    combinations = itertools.product(detectors, _chosen("aligner", grid.aligners), chains)
    bare = list(itertools.starmap(Workflow, combinations))
    if raw and not any(map(split_names, (grid.detectors, grid.aligners, grid.steps))):
        bare.append(Workflow.parse(_ALL_OPENMS))
    bare += [
        Workflow("", "", chain, pipeline=name)
        for name in _pipelines(grid, raw=raw)
        for chain in named or [()]
    ]
    if required and not bare:
        raise InputError("there is no workflow to try: name detectors and aligners, or a pipeline")
    matching, of_modules = split_settings(settings)
    values = settings_by_module(of_modules, (each for flow in bare for each in flow.modules))
    return [
        workflow.with_settings(
            {
                f"{module.kind}.{module.name}.{key}": value
                for module in workflow.modules
                for key, value in values[module].items()
            }
            | matching
        )
        for workflow in bare
    ]


def split_names(names: Names) -> list[str]:
    text = names if isinstance(names, str) else ",".join(names or ())
    return list(dict.fromkeys(name for part in text.split(",") if (name := part.strip())))


def _chosen(kind: Kind, names: Names) -> list[str]:
    return _without_none(names) if split_names(names) else registry().names(kind)


def _without_none(names: Names) -> list[str]:
    return [name for name in split_names(names) if name != _NONE]


def _pipelines(grid: Grid, *, raw: bool) -> list[str]:
    """Those named, or else those installed. Who names detectors or aligners wants a small race,
    so then only the pipelines join whose declarations the user has loaded."""
    if grid.pipelines is not None or not raw:
        return _without_none(grid.pipelines)
    modules = [get_module("pipeline", name) for name in registry().names("pipeline")]
    loaded = [each.name for each in modules if isinstance(each, Program)]
    installed = [each.name for each in modules if each.name not in loaded and not absence(each)]
    if installed and (_without_none(grid.detectors) or _without_none(grid.aligners)):
        logger.info(
            f"To compare the installed pipelines too, add --pipelines {','.join(installed)}"
        )
        return loaded
    return installed + loaded


class _Configuration(SettingsFile):
    detectors: list[str] | str | None = None
    aligners: list[str] | str | None = None
    pipelines: list[str] | str | None = None
    steps: list[str] | str | None = None
    programs: list[str] = pydantic.Field(default_factory=list)
    unions: bool | None = None
    p: float | None = None
    x: float | None = None


def read_configuration(path: Path) -> dict[str, Any]:
    """The arguments of `benchmark` that a TOML file holds. Its `programs` are loaded."""
    file = read_settings_file(path, _Configuration)
    for program in file.programs:
        load_program(path.parent / program)
    choices = file.model_dump(
        exclude={"format_version", "parameters", "programs"}, exclude_none=True
    )
    return {**choices, "settings": file.settings}
