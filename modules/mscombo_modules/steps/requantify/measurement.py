"""The two passes over the raw runs, for the rows of one fraction and channel."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.steps.requantify import RequantifyParameters
from mscombo_modules.steps.requantify.calibration import Features, calibrate, joined, row_medians
from mscombo_modules.steps.requantify.decoys import break_even, cell_scores, decoys_of, q_values
from mscombo_modules.steps.requantify.fitting import Fits, Fitter
from mscombo_modules.steps.requantify.integration import SEARCH
from mscombo_modules.steps.requantify.open_run import OpenRun, open_run
from mscombo_modules.steps.requantify.profiles import Templates
from mscombo_modules.steps.requantify.rows import DROPPED, Peaks, establish_peaks
from mscombo_modules.steps.requantify.templates import expected_ions

_USUAL_Q_VALUE = 0.05
_APEX_SPREAD = 1 / 6
"""Tuned: in peak widths, the standard deviation of the apex of a detected feature."""
_FAINT = 4.0
"""Tuned: in noise levels. So low a peak flickers, and half its usual height is evidence enough."""
_SHOWN_QUALITY = 3.0
"""Derived: at a place that other runs have fixed, three sigmas are seldom chance."""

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


def measure_rows(
    features: Features,
    charge: Ints,
    identity: Ints,
    n_runs: int,
    scans: Scans,
    parameters: RequantifyParameters,
) -> tuple[Peaks, Cells]:
    """The peaks that the rows are, and the cells of those that are kept."""
    mz, rt, calibrations = calibrate(features, len(charge), n_runs)
    jitter = float(np.median([each.jitter for each in calibrations if each.jitter] or [0.0]))

    def opened() -> Iterator[OpenRun]:
        for position, run in scans():
            yield open_run(position, run, calibrations[position], mz, parameters)

    expected = expected_ions(mz, rt, charge)
    peaks = establish_peaks(
        features, expected, charge, identity, (n_runs, jitter), opened(), parameters
    )
    return peaks, _measure(peaks, jitter, opened(), parameters)


def _measure(
    peaks: Peaks, jitter: float, runs: Iterator[OpenRun], parameters: RequantifyParameters
) -> Cells:
    """The second pass: fit the detected cells, and seek the others in the signal that is left."""
    kept = np.unique(peaks.keeper[peaks.keeper != DROPPED])
    seen = np.isfinite(peaks.apex).sum(axis=0)
    known, measures, sought, targets, decoys, noise = [], [], [], [], [], []
    for each in runs:
        fitter, apex = Fitter(each.run, each.centroids), peaks.apex[each.position]
        noise.append(each.run.traits.noise)
        present, absent = kept[np.isfinite(apex[kept])], kept[np.isnan(apex[kept])]
        cells = each.place(peaks.templates.take(present))
        cells, spread = _near_features(cells, apex[present], each.calibration.jitter or jitter)
        measures.append(fitter.measure(cells, each.half_widths(cells), spread))
        known.append(_cells(each, peaks, present, cells, measures[-1]))

        cells = each.place(peaks.templates.take(absent))
        spread = _spread(each.calibration.jitter or jitter, cells, seen[absent], parameters)
        window = each.half_widths(cells)
        targets.append(fitter.seek(cells, window, spread))
        decoys.append(fitter.seek(decoys_of(cells, spread, each.run), window, spread))
        sought.append(_cells(each, peaks, absent, cells, targets[-1]))

    detected, gaps = joined(known), joined(sought)
    target, decoy = (
        cell_scores(joined(fits), gaps.row, joined(measures), detected.row, len(peaks.keeper))
        for fits in (targets, decoys)
    )
    q, highest = q_values(target, decoy), parameters.max_q_value
    accepted = (target > decoy) & (target >= break_even(target, decoy))
    accepted &= q <= (_USUAL_Q_VALUE if highest is None else highest)
    if highest is None:
        usual = row_medians(detected.row, joined(measures).height, len(peaks.keeper))[gaps.row]
        is_faint = usual < _FAINT * np.median(noise)
        has_signal = np.isfinite(target) | is_faint & (joined(targets).height > usual / 2)
        accepted |= has_signal & (peaks.quality_where_missed[gaps.row] >= _SHOWN_QUALITY)
    return joined([detected, Cells._make(each[accepted] for each in gaps._replace(q_value=q))])


def _near_features(cells: Templates, apex: Floats, jitter: float) -> tuple[Templates, Floats]:
    """Where to look for ions that were detected at `apex`, and the standard deviation there.

    A feature may lie on either top of a ragged peak, so the drift curve has a say where it is good.
    """
    away, own_spread = apex - cells.rt, _APEX_SPREAD * cells.width
    within = (-cells.before < away) & (away < cells.after) & (jitter > 0)
    to_curve = within * own_spread**2 / (own_spread**2 + jitter**2) * away
    return cells._replace(rt=apex - to_curve), np.maximum(own_spread, np.abs(to_curve) / 2)


def _spread(
    jitter: float, cells: Templates, seen: Ints, parameters: RequantifyParameters
) -> Floats:
    """The standard deviation of each apex around its expected time."""
    if parameters.rt_tolerance is not None:
        return np.full(len(seen), parameters.rt_tolerance / SEARCH)
    if not jitter:
        return cells.width / 2
    spread: Floats = np.hypot(jitter * np.sqrt(1 + 1 / seen), cells.width / 8)
    return spread


def _cells(opened: OpenRun, peaks: Peaks, rows: Ints, cells: Templates, fits: Fits) -> Cells:
    common = peaks.templates.rt[rows]
    return Cells(
        row=rows,
        run=np.full(len(rows), opened.position),
        mz=cells.mz[:, 0] + fits.mz_error,
        rt=fits.apex,
        rt_aligned=fits.apex + common - opened.calibration.rt(common),
        rt_min=fits.apex - cells.before,
        rt_max=fits.apex + cells.after,
        intensity=fits.height * cells.area,
        q_value=np.full(len(rows), np.nan),
    )
