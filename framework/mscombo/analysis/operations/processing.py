"""Applying a chain of steps to a matrix, in this process."""

from collections.abc import Mapping, Sequence
from typing import Any

from mscombo.analysis.operations.raw_runs import read_runs
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.samples import combined_runs, study_of_matrix
from mscombo.core.model.study import Injection, Study
from mscombo.core.wording import listed
from mscombo.files.acquisition import with_run_order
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
    """Apply steps, such as gap filling, normalisation and imputation, to a matrix.

    Args:
        matrix: The matrix to start from.
        steps: The steps in order, written `a+b` or as a list.
        study: The design. It gives the groups and the raw files to the steps that need them.
        settings: Parameter values by `STEP.KEY`.

    Returns:
        The matrix after the last step.

    Raises:
        InputError: A step or setting is unknown or wrong, or a step needs a design and there is
            none that fits the matrix.
        UnsuitableDataError: The data lacks something that a step needs, such as identifications.

    Examples:
        >>> study = mscombo.read_study("design.tsv", "spikes.tsv")
        >>> matrix = mscombo.read_matrix("matrix.parquet")
        >>> filled = mscombo.process(matrix, "requantify+median", study)
        >>> filled.missing < matrix.missing
        True
    """
    modules = [get_module("step", name) for name in parse_steps(steps)]
    values = settings_by_module(settings or {}, modules)
    if study and any(
        each.needs & {"runs", "groups"} or takes_design(each, study) for each in modules
    ):
        matrix = with_design_names(matrix, study)
    context = _context(matrix, study, modules)
    for module in modules:
        matrix = apply_step(matrix, module, values[module], context)
    return matrix


def _context(matrix: FeatureMatrix, study: Study | None, modules: list[Module]) -> StepContext:
    if study is None:
        if needy := [module for module in modules if module.needs & {"runs", "groups"}]:
            raise InputError(f"{needy[0]} needs the design table; give it with --design")
        return StepContext()
    needs = {need for module in modules for need in module.needs}
    known = study_of_matrix(matrix, study).runs
    if "runs" in needs and (unlisted := [run for run in matrix.runs if run not in known]):
        raise InputError(f"{study.source}: gives no raw file for the runs {listed(unlisted)}")
    return StepContext(
        runs=read_runs(study) if "runs" in needs else {},
        groups=study.groups,
        design=design_for_steps(study)
        if any(takes_design(each, study) for each in modules)
        else {},
    )


def takes_design(step: Module, study: Study) -> bool:
    """Where fractions can be combined, only the design tells which runs a column stands for."""
    if combined_runs(study.injections):
        return bool(step.needs & {"runs", "groups", "design"})
    return "design" in step.needs and "fractions" not in step.needs


def design_for_steps(study: Study) -> dict[str, Injection]:
    """Results must not depend on where the files lie."""
    nowhere = {"file": None, "identifications": ()}
    return {each.run: each.model_copy(update=nowhere) for each in with_run_order(study).injections}
