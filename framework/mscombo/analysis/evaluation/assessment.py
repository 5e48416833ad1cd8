"""The measures of one table after one chain of steps, after Välikangas 2017."""

import dataclasses
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from mscombo.analysis.evaluation import roc
from mscombo.analysis.evaluation.replicates import averaged, observations
from mscombo.analysis.evaluation.rows import identities, level_of, quantified
from mscombo.analysis.evaluation.series import is_series, series_counts
from mscombo.analysis.scoring.discrimination import doubt_fractions
from mscombo.analysis.scoring.spike_rows import NO_SPIKE, spike_of_rows
from mscombo.analysis.workflows.stages import MATRIX, study_from
from mscombo.core.arrays import Bools, Floats
from mscombo.core.errors import InputError, UnsuitableDataError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.provenance import Provenance
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study, compared
from mscombo.plugins.apply import applied, apply_statistic, on_log_scale, resolve
from mscombo.plugins.dispatch import read_matrix

_MEASURES, _ARRAYS = "measures.json", "arrays.npz"


@dataclasses.dataclass(frozen=True, kw_only=True)
class Assessment:
    """Without a spike list there are only `measures`, and no pAUC among them."""

    measures: dict[str, Any]
    provenance: Provenance
    comparisons: list[dict[str, Any]] = dataclasses.field(default_factory=list)
    curve: Floats = dataclasses.field(default_factory=lambda: np.empty(0))
    """The pooled ROC curve at `roc.CURVE_RATES`."""
    resampled: Floats = dataclasses.field(default_factory=lambda: np.empty(0))
    """The bootstrap's pAUCs: a line for the pooled curve, then one for each comparison."""

    @property
    def paucs(self) -> Floats:
        """In the order of `resampled`."""
        return np.array([each["pauc"] for each in (self.measures, *self.comparisons)])

    def save(self, folder: Path) -> None:
        plain = [self.measures, self.comparisons, self.provenance.model_dump(mode="json")]
        (folder / _MEASURES).write_text(json.dumps(plain), encoding="utf-8")
        np.savez(folder / _ARRAYS, curve=self.curve, resampled=self.resampled)

    @classmethod
    def load(cls, folder: Path) -> Self:
        measures, comparisons, history = json.loads((folder / _MEASURES).read_bytes())
        provenance = Provenance.model_validate(history)
        with np.load(folder / _ARRAYS) as arrays:
            return cls(measures=measures, comparisons=comparisons, provenance=provenance, **arrays)


def assess_chain(
    folder: Path,
    inputs: Sequence[Path],
    *,
    study: Mapping[str, Any],
    statistic: str,
    values: Mapping[str, Any],
) -> None:
    """The engine's task. The inputs hold the table, and then what each step made of it."""
    matrices = (read_matrix(source / MATRIX, "parquet") for source in inputs)
    final = read_matrix(inputs[-1] / MATRIX, "parquet")
    unfiltered = next(each for each in matrices if level_of(each) == level_of(final))
    assess(final, unfiltered, study_from(study), statistic, values).save(folder)


def assess(
    matrix: FeatureMatrix,
    unfiltered: FeatureMatrix,
    study: Study,
    statistic: str,
    values: Mapping[str, Any],
) -> Assessment:
    """`unfiltered` has the rows before any step dropped some: `pauc_all` counts them all."""
    as_given, study = study, study_of_matrix(matrix, study)
    matrix = _measured(matrix, study)
    doubt_fractions(matrix, study)
    if not len(matrix):
        raise UnsuitableDataError("no row is left that has a value")
    measures = counts(matrix, study) | (series_counts(matrix, study) if is_series(study) else {})
    if study.spikes is None:
        return Assessment(measures=measures, provenance=matrix.provenance)
    spike = spike_of_rows(matrix, study.spikes)
    spiked = spike != NO_SPIKE
    spiked_before = spike_of_rows(_measured(unfiltered, as_given), study.spikes) != NO_SPIKE
    pairs = differing_pairs(study)
    matrix, study = averaged(matrix, study, observations(study, study.groups))
    scores = np.array([_scores(matrix, study, pair, statistic, values) for pair in pairs])
    _check_rankable(scores, spiked, level_of(matrix))
    weights = roc.bootstrap_weights(identities(matrix, spike))
    parts = [scores, *scores[:, None]]
    resampled = np.array([roc.partial_auc(*_tested(part), spiked, weights) for part in parts])
    pooled, *each = (
        _areas(part, spiked, spiked_before) | {"pauc_se": float(spread)}
        for part, spread in zip(parts, resampled.std(axis=1, ddof=1), strict=True)
    )
    comparisons = [
        {"first_group": pair[0], "second_group": pair[1], **areas}
        | {"spiked_tested": int(tested[spiked].sum()), "rows_tested": int(tested.sum())}
        | _fold_change_errors(matrix, study, pair, spiked)
        for pair, areas, tested in zip(pairs, each, ~np.isnan(scores), strict=True)
    ]
    errors = pd.DataFrame(comparisons)[["mse_spiked", "mse_background"]].mean()
    score, item = _tested(scores)
    return Assessment(
        measures=measures | pooled | {str(name): value for name, value in errors.items()},
        provenance=matrix.provenance.then(applied(*resolve("statistic", statistic, values))),
        comparisons=comparisons,
        curve=roc.sensitivities(score, spiked[item]),
        resampled=resampled,
    )


def counts(matrix: FeatureMatrix, study: Study) -> dict[str, Any]:
    """What a table quantifies in the compared runs. Rows without any value do not count."""
    matrix = _measured(matrix, study)
    found: dict[str, Any] = {
        "level": level_of(matrix),
        "rows": len(matrix),
        "missing": matrix.missing,
        "imputed": float(matrix.cells_from("imputed").mean()) if len(matrix) else 0.0,
    }
    if study.spikes is not None:
        spike = spike_of_rows(matrix, study.spikes)
        found["spikes_found"] = len(set(spike) - {NO_SPIKE})
    return found


def differing_pairs(study: Study) -> list[tuple[str, str]]:
    """Between two groups of one level the spikes do not differ, so there is nothing to find."""
    levels = study.levels
    pairs = [(a, b) for a, b in study.comparisons if levels.get(a, math.nan) != levels.get(b)]
    if not pairs:
        raise InputError(f"{study.source}: all groups have the same level, so no spike differs")
    return pairs


def _measured(matrix: FeatureMatrix, study: Study) -> FeatureMatrix:
    study = study_of_matrix(matrix, study)
    matrix = on_log_scale(matrix.select_runs([each.run for each in compared(study)]))
    return matrix.select_rows(quantified(matrix))


def _scores(
    matrix: FeatureMatrix,
    study: Study,
    pair: tuple[str, str],
    statistic: str,
    values: Mapping[str, Any],
) -> Floats:
    """Higher for a clearer difference. Unlike statistics, p-values compare between pairs."""
    table = apply_statistic(matrix, statistic, values, *(study.groups[each] for each in pair))
    score = -table["p_value"] if table["p_value"].notna().any() else table["statistic"].abs()
    return score.to_numpy(np.float64)


def _check_rankable(scores: Floats, spiked: Bools, level: str) -> None:
    tested = ~np.asarray(np.isnan(scores).all(axis=0))
    if not spiked.any():
        raise UnsuitableDataError(f"none of the {level} is on the spike list")
    for kind, which in (("spiked", spiked), ("background", ~spiked)):
        if not tested[which].any():
            raise UnsuitableDataError(f"no {kind} {level} can be tested in any comparison")


def _tested(scores: Floats) -> tuple[Floats, "np.typing.NDArray[np.int64]"]:
    """The scores of comparisons × rows that exist, and the row of each."""
    pair, row = np.nonzero(~np.isnan(scores))
    return scores[pair, row], row


def _areas(scores: Floats, spiked: Bools, spiked_before: Bools) -> dict[str, float]:
    dropped = [max((spiked_before == kind).sum() - (spiked == kind).sum(), 0) for kind in (1, 0)]
    every = np.r_[spiked, np.repeat([True, False], dropped)]
    padded = np.pad(scores, ((0, 0), (0, sum(dropped))), constant_values=np.nan)
    ranked_last = np.where(np.isnan(padded), -np.inf, padded)
    return {
        "pauc": float(roc.partial_auc(*_tested(scores), spiked)[0]),
        "pauc_all": float(roc.partial_auc(*_tested(ranked_last), every)[0]),
    }


def _fold_change_errors(
    matrix: FeatureMatrix, study: Study, pair: tuple[str, str], spiked: Bools
) -> dict[str, float]:
    """Mean squared errors of the log2 fold changes, over the rows with a value in both groups."""
    values = pd.DataFrame(matrix.intensity, index=list(matrix.runs))
    first, second = (values.loc[study.groups[group]].mean() for group in pair)
    low, high = (study.levels.get(group, 0.0) for group in pair)
    expected = math.log2(high / low) if low > 0 and high > 0 else math.nan
    error = (second - first - np.where(spiked, expected, 0.0)) ** 2
    return {
        "mse_spiked": float(error[spiked].mean()),
        "mse_background": float(error[~spiked].mean()),
    }
