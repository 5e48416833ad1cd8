"""Applying a chain of steps to a matrix, in this process."""

from collections.abc import Mapping, Sequence
from typing import Any

from mscombo.analysis.operations.raw_runs import read_runs
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.study import Study
from mscombo.core.wording import listed
from mscombo.plugins.apply import apply_step
from mscombo.plugins.module import Module, StepContext
from mscombo.plugins.registry import get_module
from mscombo.plugins.settings import settings_by_module
from mscombo.plugins.workflow import parse_steps


def process(
    matrix: FeatureMatrix,
    steps: str | Sequence[str],
    study: Study | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
) -> FeatureMatrix:
    """Apply steps, written `a+b` or as a list, in order.

    The study gives the groups and the raw files to the steps that need them. `settings` holds
    values by `STEP.KEY`.
    """
    modules = [get_module("step", name) for name in parse_steps(steps)]
    values = settings_by_module(settings or {}, modules)
    if study and any("groups" in module.needs or "runs" in module.needs for module in modules):
        matrix = with_design_names(matrix, study)
    context = _context(matrix, study, modules)
    for module in modules:
        matrix = apply_step(matrix, module, values[module], context)
    return matrix


def _context(matrix: FeatureMatrix, study: Study | None, modules: list[Module]) -> StepContext:
    needy = [module for module in modules if module.needs & {"runs", "groups"}]
    if not needy:
        return StepContext()
    if study is None:
        raise InputError(f"{needy[0]} needs the design table; give it with --design")
    if not any("runs" in module.needs for module in needy):
        return StepContext(groups=study.groups)
    if unlisted := [run for run in matrix.runs if run not in study.runs]:
        raise InputError(f"{study.source}: gives no raw file for the runs {listed(unlisted)}")
    return StepContext(runs=read_runs(study), groups=study.groups)
