"""How much a run's intensities scatter from scan to scan, at each level of intensity."""

from typing import NamedTuple

import numpy as np

import mscombo
from mscombo_modules.kernels.mass_traces import MassTraces

_SAMPLE, _FEWEST = 50_000, 50
"""Tuned: the most and the fewest stretches of four scans on which the scatter is measured."""
_ASSUMED_STEADY, _ASSUMED_AT_NOISE = 0.1, 0.2
"""Tuned: the two sigmas of log intensity in a run that has too few."""


class Scatter(NamedTuple):
    """The variance of log intensity is `steady + counting / intensity`."""

    steady: float
    """From the spray, which makes all ions flicker by the same share."""
    counting: float
    """From counting few ions."""


def measure_scatter(run: mscombo.Run, traces: MassTraces, noise: float) -> Scatter:
    """Fit the two terms to the weakest and the strongest centroids of the traces.

    A Gaussian peak is a parabola in log intensity, so third differences hold only the scatter.
    """
    first = np.arange(0, len(traces.point) - 3, 1 + len(traces.point) // _SAMPLE)
    trace_end = traces.offsets[np.searchsorted(traces.offsets, first, side="right")]
    first = first[(first + 3 < trace_end) & (traces.scan[first + 3] - traces.scan[first] == 3)]
    if len(first) < _FEWEST:
        return Scatter(steady=_ASSUMED_STEADY**2, counting=_ASSUMED_AT_NOISE**2 * noise)

    logs = np.log(run.intensity[traces.point[first[:, None] + np.arange(4)]], dtype=np.float64)
    deviation = np.abs(np.diff(logs, 3)[:, 0]) / np.sqrt(20)  # 20 = 1 + 9 + 9 + 1
    level = np.exp(logs.mean(axis=1))
    order = np.argsort(level, kind="stable")
    weak, strong = order[: len(order) // 2], order[-len(order) // 10 :]
    steady, total = (
        float(mscombo.MAD_TO_SD * np.median(deviation[part])) ** 2 for part in (strong, weak)
    )
    return Scatter(steady, max(total - steady, 0.0) * float(np.median(level[weak])))
