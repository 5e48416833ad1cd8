"""Which workflows a benchmark tries."""

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pydantic

from mscombo.core.declaring import GIVEN
from mscombo.core.errors import InputError
from mscombo.plugins.external.program import load_program
from mscombo.plugins.identities.settings import split_settings
from mscombo.plugins.module import Kind
from mscombo.plugins.registry import registry
from mscombo.plugins.settings import SettingsFile, read_settings_file, settings_by_module
from mscombo.plugins.workflow import Workflow, parse_steps

Names = str | Sequence[str] | None
"""A list of names, or one text with commas between them."""

_DEFAULT_STEPS = ("none", "requantify")
_WITH_ITS_OWN_GAP_FILLING = ("openms-metabo", "openms-kd", ("openms-requantify",))
"""As in OpenMS's UmetaFlow. The step is too slow to follow every alignment by default."""


def workflow_grid(
    detectors: Names, aligners: Names, steps: Names, settings: Mapping[str, Any], *, raw: bool
) -> list[Workflow]:
    """Every detector with every aligner and every chain of steps."""
    if not raw and set(split_names(detectors)) - {GIVEN}:
        raise InputError("the design names feature lists, so there is nothing for detectors to do")
    chains = dict.fromkeys(
        map(parse_steps, split_names(steps) or (_DEFAULT_STEPS if raw else [""]))
    )
    bare = [
        Workflow(*combination)
        for combination in itertools.product(
            _chosen("detector", detectors) if raw else [GIVEN], _chosen("aligner", aligners), chains
        )
    ]
    if not split_names(steps) and Workflow(*_WITH_ITS_OWN_GAP_FILLING[:2]) in bare:
        bare.append(Workflow(*_WITH_ITS_OWN_GAP_FILLING))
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
    return split_names(names) or registry().names(kind)


class _Configuration(SettingsFile):
    detectors: list[str] | str | None = None
    aligners: list[str] | str | None = None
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
