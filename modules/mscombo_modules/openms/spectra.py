"""A run's scans as OpenMS takes them."""

from typing import Any

import numpy as np
import pyopenms as oms

import mscombo

FEWEST_SCANS = 3


def as_experiment(
    run: mscombo.Run, floor: float = 0.0, times: tuple[float, float] = (-np.inf, np.inf)
) -> Any:
    """The centroids above `floor` between two times.

    Empty scans are left out, since they would cut every mass trace.
    """
    first, last = np.searchsorted(run.rt, times).tolist()
    experiment = oms.MSExperiment()
    experiment.reserveSpaceSpectra(last - first)
    for index, rt in enumerate(run.rt[first:last].tolist(), first):
        mz, intensity = run.scan(index)
        kept = (intensity > floor) & (mz > 0)
        if kept.any():
            spectrum = oms.MSSpectrum()
            spectrum.setRT(rt)
            spectrum.setMSLevel(1)
            spectrum.set_peaks(mz[kept], intensity[kept])
            experiment.addSpectrum(spectrum)
    experiment.updateRanges()
    return experiment


def scan_intervals(run: mscombo.Run, start: mscombo.Floats, end: mscombo.Floats) -> mscombo.Floats:
    """The mean time between scans under each feature, which varies where MS2 scans intervene."""
    times = run.rt[np.diff(run.offsets) > 0]
    steps = np.searchsorted(times, end) - np.searchsorted(times, start)
    return np.where(steps > 0, (end - start) / np.maximum(steps, 1), run.traits.scan_interval)
