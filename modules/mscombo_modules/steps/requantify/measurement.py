"""The two passes over the raw runs, for the rows of one fraction and channel."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.mass_traces import mz_window
from mscombo_modules.steps.requantify import RequantifyParameters
from mscombo_modules.steps.requantify.calibration import (
    Calibration,
    Features,
    calibrate,
    row_medians,
)
from mscombo_modules.steps.requantify.decoys import break_even, cell_scores, decoys_of, q_values
from mscombo_modules.steps.requantify.duplicates import Rows, find_keepers
from mscombo_modules.steps.requantify.fitting import Fits, Fitter
from mscombo_modules.steps.requantify.peaks import BOUND
from mscombo_modules.steps.requantify.templates import (
    Survey,
    Templates,
    expected_templates,
    learn_templates,
    survey_features,
)
from mscombo_modules.steps.requantify.traces import Centroids, file_centroids

_WIDENING = 1.25  # A row's m/z and a run's calibration have errors of their own.

Scans = Callable[[], Iterator[tuple[int, mscombo.Run]]]
"""Opens the runs one after another, and gives each with its position in the matrix."""


class Cells(NamedTuple):
    """Measured cells, at their run's own coordinates."""

    row: Ints
    run: Ints
    mz: Floats
    rt: Floats
    rt_aligned: Floats
    rt_min: Floats
    rt_max: Floats
    intensity: Floats
    """0 where there is no signal."""
    q_value: Floats
    """NaN where the ion had been detected."""


Columns = TypeVar("Columns", Cells, Fits, Survey)


class _OpenRun(NamedTuple):
    run: mscombo.Run
    centroids: Centroids
    calibration: Calibration
    half_width: Floats
    """Of each row's m/z window."""

    def place(self, templates: Templates, rows: Ints) -> Templates:
        cells = templates.take(rows)
        factor = self.calibration.mz(cells.mz[:, 0]) / cells.mz[:, 0]
        return cells._replace(mz=cells.mz * factor[:, None], rt=self.calibration.rt(cells.rt))


def measure_rows(
    features: Features,
    charge: Ints,
    identity: Ints,
    n_runs: int,
    scans: Scans,
    parameters: RequantifyParameters,
) -> tuple[Ints, Cells]:
    """For each row the row that keeps its ion, and the cells of those that are kept."""
    mz, rt, calibrations = calibrate(features, len(charge), n_runs)

    def opened() -> Iterator[tuple[int, _OpenRun]]:
        for index, run in scans():
            half_width = _half_widths(run.traits, mz, parameters)
            centroids = file_centroids(run, float(half_width.max()))
            yield index, _OpenRun(run, centroids, calibrations[index], half_width)

    expected = expected_templates(mz, rt, charge)
    rows, half_width = _survey(features, expected, charge, identity, n_runs, opened(), parameters)
    jitter = float(np.median([each.jitter for each in calibrations if each.jitter] or [0.0]))
    keeper = np.arange(len(charge))
    if parameters.merge:
        keeper = find_keepers(rows, half_width, jitter)
    apex = rows.apex
    for guest in np.flatnonzero(keeper != np.arange(len(keeper))):
        host = apex[:, keeper[guest]]
        np.copyto(host, apex[:, guest], where=np.isnan(host))
    kept, seen = np.unique(keeper), np.isfinite(apex).sum(axis=0)

    known, measures, sought, targets, decoys = [], [], [], [], []
    for index, each in opened():
        fitter = Fitter(each.run, each.centroids)
        detected = np.isfinite(apex[index, kept])
        present, absent = kept[detected], kept[~detected]
        cells = each.place(rows.templates, present)._replace(rt=apex[index, present])
        measures.append(fitter.measure(cells, each.half_width[present]))
        known.append(_cells(index, present, rt, each, cells, measures[-1]))

        cells = each.place(rows.templates, absent)
        spread = _spread(each.calibration.jitter or jitter, cells, seen[absent], parameters)
        targets.append(fitter.seek(cells, each.half_width[absent], spread))
        decoys.append(
            fitter.seek(decoys_of(cells, spread, each.run), each.half_width[absent], spread)
        )
        sought.append(_cells(index, absent, rt, each, cells, targets[-1]))

    detected_cells, sought_cells = joined(known), joined(sought)
    target, decoy = (
        cell_scores(
            joined(fits), sought_cells.row, joined(measures), detected_cells.row, len(charge)
        )
        for fits in (targets, decoys)
    )
    q = q_values(target, decoy)
    accepted = (
        (target > decoy) & (q <= parameters.max_q_value) & (target >= break_even(target, decoy))
    )
    recovered = Cells._make(column[accepted] for column in sought_cells._replace(q_value=q))
    return keeper, joined([detected_cells, recovered])


def joined(parts: Sequence[Columns]) -> Columns:
    """Named tuples of arrays, one below the other."""
    return type(parts[0])(*map(np.concatenate, zip(*parts, strict=True)))


def _survey(
    features: Features,
    expected: Templates,
    charge: Ints,
    identity: Ints,
    n_runs: int,
    runs: Iterator[tuple[int, _OpenRun]],
    parameters: RequantifyParameters,
) -> tuple[Rows, Floats]:
    """The first pass: what is known of each row, and its m/z window in a typical run."""
    apex = np.full((n_runs, len(charge)), np.nan)
    surveys, surveyed, traits = [], [], []
    for index, each in runs:
        own = features.of_run(index)
        row = features.row[own]
        cells = each.place(expected, row)._replace(rt=features.rt[own])
        windows = each.half_width[row], features.duration[own]
        surveys.append(survey_features(each.run, each.centroids, cells, *windows))
        apex[index, row] = surveys[-1].apex
        surveyed.append(row)
        traits.append(each.run.traits)
    row, survey = np.concatenate(surveyed), joined(surveys)
    noise, peak_width = np.median([(each.noise, each.peak_width) for each in traits], axis=0)
    templates = learn_templates(expected, row, survey, noise, peak_width)
    rows = Rows(templates, charge, identity, row_medians(row, survey.height, len(charge)), apex)
    typical = sorted(traits, key=lambda each: each.mz_tolerance)[len(traits) // 2]
    return rows, _half_widths(typical, expected.mz[:, 0], parameters)


def _half_widths(traits: mscombo.RunTraits, mz: Floats, parameters: RequantifyParameters) -> Floats:
    given = parameters.mz_tolerance, parameters.mz_tolerance_ppm
    window = mz_window(traits, *given)
    return (window.absolute + window.relative * mz) * (1.0 if any(given) else _WIDENING)


def _spread(
    jitter: float, cells: Templates, seen: Ints, parameters: RequantifyParameters
) -> Floats:
    """The standard deviation of each apex around its expected time."""
    if parameters.rt_tolerance is not None:
        return np.full(len(seen), parameters.rt_tolerance / 3)
    if not jitter:
        return cells.width / 2
    spread: Floats = np.hypot(jitter * np.sqrt(1 + 1 / seen), cells.width / 8)
    return spread


def _cells(
    run: int, rows: Ints, row_rt: Floats, opened: _OpenRun, cells: Templates, fits: Fits
) -> Cells:
    return Cells(
        row=rows,
        run=np.full(len(rows), run),
        mz=cells.mz[:, 0] + fits.mz_error,
        rt=fits.apex,
        rt_aligned=fits.apex + row_rt[rows] - opened.calibration.rt(row_rt[rows]),
        rt_min=fits.apex - BOUND * cells.rise,
        rt_max=fits.apex + BOUND * cells.fall,
        intensity=fits.area(cells),
        q_value=np.full(len(rows), np.nan),
    )
