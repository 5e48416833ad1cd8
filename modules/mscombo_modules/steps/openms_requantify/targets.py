"""What to look for in each run, and which row a peak belongs to."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import mscombo
from mscombo_modules.steps.openms_requantify import OpenmsRequantifyParameters
from mscombo_modules.steps.openms_requantify.finders import Search, find_peaks
from mscombo_modules.steps.requantify.calibration import Features, calibrate

_SIGMAS = 3.0
"""Derived: nearly all apexes lie within three standard deviations of the drift curve."""
_FEW_RUNS = 4
"""With more runs than this, a row that only one of them has is mostly noise."""


def measure_rows(
    rows: pd.DataFrame,
    features: Features,
    n_runs: int,
    scans: Iterator[tuple[int, mscombo.Run]],
    parameters: OpenmsRequantifyParameters,
) -> Iterator[pd.DataFrame]:
    """For each run, the peaks of these rows, which have a `charge` and a `sequence`.

    The rows are those of one fraction and channel, and `features.row` counts them from 0.
    """
    mz, rt, calibrations = calibrate(features, len(rows), n_runs)
    jitter = float(np.median([each.jitter for each in calibrations if each.jitter] or [0.0]))
    seen = np.bincount(features.row, minlength=len(rows))
    fewest = parameters.min_runs or (2 if len(np.unique(features.run)) > _FEW_RUNS else 1)
    wanted = (seen >= fewest) | (rows["sequence"] != "").to_numpy()
    for position, run in scans:
        calibration, own = calibrations[position], features.of_run(position)
        times = calibration.rt(rt)
        drift = times - rt
        times[features.row[own]] = features.rt[own]
        targets = rows.assign(mz=calibration.mz(mz), rt=times, drift=drift, seen=seen)[wanted]
        search = _search(run.traits, calibration.jitter or jitter, parameters)
        # A feature's own time is exact, so a wide tolerance would only offer it other peaks.
        close = search._replace(rt_tolerance=search.peak_width)
        detected = targets.index.isin(rows.index[features.row[own]])
        peaks = pd.concat(
            [find_peaks(run, targets[detected], close), find_peaks(run, targets[~detected], search)]
        )
        targets = targets.loc[peaks.index]
        peaks = peaks.assign(mz=targets["mz"], rt_aligned=peaks["rt"] - targets["drift"])
        yield peaks[_owns_its_peak(targets, peaks, search)].assign(run=position)


def _search(
    traits: mscombo.RunTraits, jitter: float, parameters: OpenmsRequantifyParameters
) -> Search:
    in_ppm = not parameters.mz_tolerance and (
        bool(parameters.mz_tolerance_ppm) or traits.high_resolution
    )
    ppm = parameters.mz_tolerance_ppm or traits.mz_tolerance_ppm
    width = parameters.peak_width or traits.peak_width
    return Search(
        mz_tolerance=ppm if in_ppm else parameters.mz_tolerance or traits.mz_tolerance,
        in_ppm=in_ppm,
        rt_tolerance=parameters.rt_tolerance or max(_SIGMAS * jitter, width),
        peak_width=width,
        elution_model=parameters.elution_model,
    )


def _owns_its_peak(targets: pd.DataFrame, peaks: pd.DataFrame, search: Search) -> mscombo.Bools:
    """A peak that several rows found goes to the one that most runs have, or else the nearest."""
    distance = (peaks["rt"] - targets["rt"]).abs().to_numpy()
    rank = np.argsort(np.lexsort((distance, -targets["seen"].to_numpy())))
    order = np.argsort(peaks["mz"].to_numpy(), kind="stable")
    mz, rt, start, end = peaks[["mz", "rt", "rt_min", "rt_max"]].to_numpy()[order].T
    owns = np.ones(len(order), np.bool_)
    for step in range(1, len(order)):
        first = np.flatnonzero(mz[step:] - mz[:-step] <= search.mz_window(mz[step:]))
        if not len(first):
            break
        pairs = np.array([first, first + step])
        # Two peaks are one if each holds the other's apex.
        same = ((start[pairs] < rt[pairs[::-1]]) & (rt[pairs[::-1]] < end[pairs])).all(axis=0)
        one, other = order[pairs[:, same]]
        owns[np.where(rank[one] > rank[other], one, other)] = False
    return owns
