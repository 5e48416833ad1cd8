"""The measures that stand beside the score."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict

from mscombo.analysis.measures.peaks import on_peak
from mscombo.analysis.measures.precision import distinct_rows, possible_cells, precise_rows
from mscombo.analysis.measures.ratios import ratio_error
from mscombo.analysis.scoring.discrimination import discrimination
from mscombo.analysis.scoring.folds import folds_of
from mscombo.analysis.scoring.spike_rows import spike_of_rows
from mscombo.core.arrays import Bools, Floats
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run import Run
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study, of_replicates, of_samples

_ROWS_FOR_A_SHARE = 2000
"""Derived: the standard error of a share is then at most 0.011."""


class Measures(BaseModel):
    """The quality of a matrix apart from its spike-in score. Imputed cells count as missing.

    Attributes:
        ratio_error: The mean absolute error of the spikes' log2 ratios. It is None without spikes
            or levels.
        reliable: The number of distinct peaks that are measured in every run, with a coefficient of
            variation under 20% within the groups.
        peaks: The share of the rows that lie on a chromatographic peak. It is None without raw
            files.
        missing: The share of the cells without a measurement.
        rows: The number of rows.
        reliable_left_out: For each group of three runs or more, the value of `reliable` when each
            of its runs is left out in turn.
    """

    model_config = ConfigDict(frozen=True)

    ratio_error: float | None
    reliable: int
    peaks: float | None
    missing: float
    rows: int
    reliable_left_out: tuple[tuple[float, ...], ...] = ()


def measure(matrix: FeatureMatrix, study: Study, runs: Mapping[str, Run]) -> Measures:
    """`runs` holds the centroids of all the study's runs, or of none."""
    matrix = with_design_names(matrix, study)
    if (combined := study_of_matrix(matrix, study)) is not study:
        study, runs = combined, {}  # No raw run shows a column of several fractions.
    samples, study = of_samples(study), of_replicates(study)
    matrix = matrix.select_runs(study.runs)
    measured = ~np.isnan(matrix.intensity) & ~matrix.cells_from("imputed")
    measured &= matrix.linear_intensity > 0
    values, possible = (
        np.where(measured, matrix.linear_intensity, np.nan),
        possible_cells(matrix, study),
    )
    folds = folds_of(study)
    precise = [precise_rows(values, possible, study, each) for group in folds for each in group]
    precise.append(precise_rows(values, possible, study))

    counted, share = np.any(precise, axis=0), None
    if runs and len(matrix) and {"mz", "rt"} <= set(matrix.rows):
        # By m/z, so that the sample does not depend on the order of the rows.
        by_mz = np.lexsort((matrix.rows["rt"], matrix.rows["mz"]))
        sample = by_mz[np.random.default_rng(0).permutation(len(matrix))[:_ROWS_FOR_A_SHARE]]
        looked, peak = np.union1d(np.flatnonzero(counted), sample), np.zeros(len(matrix), np.bool_)
        peak[looked] = on_peak(matrix.select_rows(looked), measured[:, looked], runs)
        counted, share = counted & peak, float(peak[sample].mean())
    traits = runs[study.runs[0]].traits if runs else None
    height = pd.DataFrame(values).median().to_numpy()

    places = _at_measured_times(matrix)

    def reliable(rows: Bools) -> int:
        rows = rows & counted
        return int(distinct_rows(places[rows], height[rows], traits).sum())

    counts = iter(map(reliable, precise))
    left_out = tuple(tuple(next(counts) for _ in group) for group in folds)
    return Measures(
        ratio_error=_ratio_error(
            matrix.select_runs(samples.runs), values[np.isin(study.runs, samples.runs)], samples
        ),
        reliable=next(counts),
        peaks=share,
        missing=float(1 - (measured & possible).sum() / possible.sum()) if possible.any() else 0.0,
        rows=len(matrix),
        reliable_left_out=left_out,
    )


def _at_measured_times(matrix: FeatureMatrix) -> pd.DataFrame:
    """The rows, each at the mean of its times in the runs. An aligner that corrects no drift may
    put two complete rows of one peak apart, but their members lie together in every run."""
    if "rt" not in matrix.rows:
        return matrix.rows
    cells = matrix.members.groupby(["row", "run"], observed=True)["rt"].mean().dropna()
    times = cells.groupby("row").mean().reindex(matrix.rows.index)
    return matrix.rows.assign(rt=times.fillna(matrix.rows["rt"]))


def _ratio_error(matrix: FeatureMatrix, measured: Floats, study: Study) -> float | None:
    """Imputed values cannot lower the error. They can raise it, since users would read them."""
    if study.spikes is None or not study.comparisons:
        return None
    spike = spike_of_rows(matrix, study.spikes)
    strength = np.sum([discrimination(matrix, study, pair) for pair in study.comparisons], axis=0)
    errors = (
        ratio_error(each, spike, strength, study)
        for each in (np.log2(measured), matrix.log_intensity)
    )
    return max((each for each in errors if each is not None), default=None)
