"""Testing which rows differ between groups."""

import dataclasses
import itertools
import logging
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from mscombo.analysis.evaluation.rows import describing_columns
from mscombo.analysis.operations.processing import process
from mscombo.analysis.scoring.discrimination import doubt_fractions
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_runs
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study
from mscombo.core.wording import listed, unknown_name
from mscombo.plugins.apply import applied, apply_statistic, on_log_scale
from mscombo.plugins.registry import get_module
from mscombo.plugins.settings import settings_by_module
from mscombo.plugins.workflow import parse_steps

logger = logging.getLogger("mscombo")

TABLE = "differential_expression.tsv"
PAIR = ["first_group", "second_group"]
SIGNIFICANT = 0.05
"""The FDR up to which summaries and plots count a row as different."""


def compare_groups(
    matrix: FeatureMatrix,
    study: Study,
    statistic: str,
    steps: str | Sequence[str],
    groups: Sequence[str] | None,
    settings: Mapping[str, Any] | None,
) -> tuple[pd.DataFrame, FeatureMatrix]:
    """The table of `differential_expression`, and the matrix as it was tested."""
    pairs = _pairs(study, groups)
    module = get_module("statistic", statistic)
    chain = [get_module("step", name) for name in parse_steps(steps)]
    values = settings_by_module(settings or {}, [*chain, module])
    of_steps = {
        f"step.{each.name}.{key}": values[each][key] for each in chain for key in values[each]
    }
    matrix = process(with_design_runs(matrix, study), steps, study, settings=of_steps)
    matrix = on_log_scale(matrix)
    study = study_of_matrix(matrix, study)
    doubt_fractions(matrix, study)
    rows = matrix.rows[describing_columns(matrix)]
    parts = []
    for first, second in pairs:
        runs = study.groups[first], study.groups[second]
        found = apply_statistic(matrix, module, values[module], *runs)
        if found["statistic"].isna().all():
            logger.warning(f"no row can be tested between {first} and {second}")
        order = found.assign(size=-found["statistic"].abs()).sort_values(["p_value", "size"]).index
        front = pd.DataFrame({PAIR[0]: first, PAIR[1]: second, "row": rows.index})
        parts.append(pd.concat([front, rows, found], axis=1).loc[order])
    history = matrix.provenance.then(applied(module, module.validate(values[module])))
    return pd.concat(parts, ignore_index=True), dataclasses.replace(matrix, provenance=history)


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


def _pairs(study: Study, groups: Sequence[str] | None) -> list[tuple[str, str]]:
    chosen = list(dict.fromkeys(study.groups if groups is None else groups))
    for group in chosen:
        if group not in study.groups:
            raise InputError(f"{study.source}: {unknown_name('group', group, study.groups)}")
    if len(chosen) < 2:
        raise InputError(f"{study.source}: a comparison needs two groups, not {listed(chosen)!r}")
    return list(itertools.combinations(chosen, 2))
