"""Testing which rows differ between groups."""

import dataclasses
import itertools
import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from mscombo.analysis.evaluation.design_advice import design_advice
from mscombo.analysis.evaluation.linear_model import LinearModel
from mscombo.analysis.evaluation.replicates import averaged, observations, technical_only
from mscombo.analysis.evaluation.rows import describing_columns
from mscombo.analysis.evaluation.terms import requested
from mscombo.analysis.operations.processing import process
from mscombo.analysis.scoring.discrimination import doubt_fractions
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_runs
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study
from mscombo.core.wording import listed, unknown_name
from mscombo.files.acquisition import with_run_order
from mscombo.plugins.apply import applied, apply_linear_model, apply_statistic, on_log_scale
from mscombo.plugins.module import Module
from mscombo.plugins.registry import get_module, registry
from mscombo.plugins.settings import settings_by_module
from mscombo.plugins.workflow import parse_steps

logger = logging.getLogger("mscombo")

TABLE = "differential_expression.tsv"
PAIR = ["first_group", "second_group"]
SIGNIFICANT = 0.05
"""The FDR up to which summaries and plots count a row as different."""


@dataclasses.dataclass(frozen=True)
class Differences:
    """The table of `differential_expression`, and how it came about."""

    table: pd.DataFrame
    matrix: FeatureMatrix
    """As it was tested, with the statistic last in its provenance."""
    method: list[str]
    """Sentences on what was averaged, left out and adjusted for."""
    warnings: list[str]


def compare_groups(
    matrix: FeatureMatrix,
    study: Study,
    statistic: str | None,
    steps: str | Sequence[str],
    groups: Sequence[str] | None,
    settings: Mapping[str, Any] | None,
    adjust: str | Sequence[str] = (),
) -> Differences:
    """Apply the steps and test. Without a statistic, the default that suits `adjust` is taken."""
    chosen = _chosen_groups(study, groups)
    study = with_run_order(study) if adjust else study
    columns = requested(study, adjust)
    module = _statistic(statistic, adjusting=bool(columns))
    chain = [get_module("step", name) for name in parse_steps(steps)]
    values = settings_by_module(settings or {}, [*chain, module])
    of_steps = {
        f"step.{each.name}.{key}": values[each][key] for each in chain for key in values[each]
    }
    matrix = process(with_design_runs(matrix, study), steps, study, settings=of_steps)
    matrix = on_log_scale(matrix)
    study = study_of_matrix(matrix, study)
    doubt_fractions(matrix, study)
    model = LinearModel.of(observations(study, chosen), columns, chosen, study.source)
    warnings = [
        *technical_only(study, chosen),
        *design_advice(model, study, chosen, matrix.provenance),
    ]
    for warning in warnings:
        logger.warning(f"{study.source}: {warning}")
    matrix, samples = averaged(model.without_partial_samples(matrix), study, model.observed)
    rows = matrix.rows[describing_columns(matrix)]
    parts = []
    for (first, second), found in _tests(matrix, samples, model, chosen, module, values[module]):
        if found["statistic"].isna().all():
            logger.warning(f"no row can be tested between {first} and {second}")
        order = found.assign(size=-found["statistic"].abs()).sort_values(["p_value", "size"]).index
        front = pd.DataFrame({PAIR[0]: first, PAIR[1]: second, "row": rows.index})
        parts.append(pd.concat([front, rows, found], axis=1).loc[order])
    history = matrix.provenance.then(applied(module, module.validate(values[module])))
    return Differences(
        pd.concat(parts, ignore_index=True),
        dataclasses.replace(matrix, provenance=history),
        list(_method(study, model, module)),
        warnings,
    )


def f_tests(table: pd.DataFrame) -> pd.DataFrame:
    """A line for each row that has an F-test, the clearest first."""
    if "f_statistic" not in table:
        return table.iloc[:0]
    tested = table[table["f_statistic"].notna()].drop_duplicates("row")
    return tested.sort_values(["f_p_value", "f_statistic"], ascending=[True, False])


def f_summary(table: pd.DataFrame) -> str:
    """A sentence on the F-test, which the table must have."""
    tested, groups = f_tests(table), pd.unique(table[PAIR].to_numpy().ravel())
    return (
        f"In the F-test over {listed(groups)}, {(tested['f_fdr'] <= SIGNIFICANT).sum():,} of "
        f"{len(tested):,} tested rows differ at an FDR of {SIGNIFICANT:g}."
    )


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """For each pair, how many rows were `tested`, and how many are `up` and `down`."""
    significant = table["fdr"] <= SIGNIFICANT
    flags = table[PAIR].assign(
        tested=table["statistic"].notna(),
        untestable=table["statistic"].isna(),
        up=significant & (table["statistic"] > 0),
        down=significant & (table["statistic"] < 0),
    )
    return flags.groupby(PAIR, sort=False).sum().reset_index()


def _statistic(name: str | None, *, adjusting: bool) -> Module:
    default = "moderated-t" if adjusting else "rots"
    module = get_module("statistic", default if name is None else name)
    if adjusting and not module.linear_model:
        names = registry().names("statistic")
        able = [each for each in names if get_module("statistic", each).linear_model]
        raise InputError(f"{module} cannot adjust for other columns; choose {' or '.join(able)}")
    return module


def _tests(
    matrix: FeatureMatrix,
    study: Study,
    model: LinearModel,
    groups: Sequence[str],
    module: Module,
    values: Mapping[str, Any],
) -> Iterator[tuple[tuple[str, str], pd.DataFrame]]:
    """Each pair with its results, and beside them those of the F-test if there is one."""
    pairs = list(itertools.combinations(groups, 2))
    overall = [groups] if module.linear_model and len(groups) > 2 else []
    tables = []
    if not model.terms:
        runs = study.groups
        tables += [apply_statistic(matrix, module, values, runs[a], runs[b]) for a, b in pairs]
    if modelled := [*(pairs if model.terms else []), *overall]:
        contrasts = model.contrasts(modelled)
        tables += apply_linear_model(matrix, module, values, model.design, contrasts)
    if overall:
        f_test = tables.pop()[["statistic", "p_value", "fdr"]].add_prefix("f_")
        tables = [table.join(f_test) for table in tables]
    return zip(pairs, tables, strict=True)


def _method(study: Study, model: LinearModel, module: Module) -> Iterator[str]:
    if model.terms:
        yield f"The linear model of {module.name} adjusts for {listed(map(str, model.terms))}."
    runs = [each.run for replicates in model.observed for each in replicates]
    if len(runs) > len(model.observed):
        yield (
            f"Technical replicates were averaged on the log2 scale, so {len(runs)} runs count as "
            f"{len(model.observed)}."
        )
    if others := [run for run in study.runs if run not in runs]:
        yield f"These runs took no part in the test: {listed(others)}."


def _chosen_groups(study: Study, groups: Sequence[str] | None) -> list[str]:
    chosen = list(dict.fromkeys(study.groups if groups is None else groups))
    for group in chosen:
        if group not in study.groups:
            raise InputError(f"{study.source}: {unknown_name('group', group, study.groups)}")
    if len(chosen) < 2:
        raise InputError(f"{study.source}: a comparison needs two groups, not {listed(chosen)!r}")
    return chosen
