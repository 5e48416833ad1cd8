"""How far a feature strays from its ion's true position, and how crowded its surroundings are."""

import dataclasses
from collections.abc import Sequence
from typing import Self

import numpy as np

from mscombo import Floats, Tolerances
from mscombo_modules.alignment.native.features import AXES, LEVEL, MZ, RT, WIDTH, Features

_STRENGTH_CLASSES = 5
_FEWEST_RESIDUALS = 30
_MEDIAN_OF_T = 0.741  # The median of |t| with four degrees of freedom.
_SCALES_IN_TOLERANCE = 6.0  # A first guess; the learnt scale stays within the factors below.
_SMALLEST_FACTOR = {MZ: 0.25, RT: 0.1}  # Rounded values agree exactly more often than not.
_LARGEST_FACTOR = 2.0  # Chance links must not widen the scale that admits them.
_SMALLEST_LOG_SCALE = 0.05
_DENSITY_BINS = 20
_SHORTEST_SPAN = 100  # In tolerances, so that a list of a few features does not seem crowded.


@dataclasses.dataclass(frozen=True)
class ErrorModel:
    tolerances: Tolerances
    scales: Floats
    """Axes × strength classes: the scale of Student's t; for m/z, at the typical m/z."""
    spread: Floats
    """Per axis, the standard deviation among unrelated features."""
    crowding: tuple[tuple[Floats, Floats], ...]
    """For m/z and time, the edges of bins and the logarithm of the density in each."""
    features_per_run: float

    @classmethod
    def guessed(cls, runs: Sequence[Features], tolerances: Tolerances) -> Self:
        """The model before any features are matched."""
        stride = 1 + len(runs) // 10
        sample = np.concatenate([run.position[:, ::stride] for run in runs], axis=1)
        known = [values[np.isfinite(values)] for values in sample]
        spread = np.array([values.std() if len(values) else 0.0 for values in known])
        spread = np.maximum(spread, _SMALLEST_LOG_SCALE)
        windows = np.array([tolerances.mz_tolerance, tolerances.rt_tolerance])
        scales = np.concatenate([windows / _SCALES_IN_TOLERANCE, spread[LEVEL:] / 2])
        return cls(
            tolerances,
            np.repeat(scales[:, None], _STRENGTH_CLASSES, axis=1),
            spread,
            tuple(_log_density(sample[axis], _SHORTEST_SPAN * windows[axis]) for axis in (MZ, RT)),
            float(np.mean([len(run) for run in runs])),
        )

    def learnt(self, residuals: Features) -> Self:
        """The model with the scales of these residuals, whose m/z is on the typical scale."""
        scales = self.scales.copy()
        strength_class = np.rint(residuals.strength * (_STRENGTH_CLASSES - 1))
        for axis, index in np.ndindex(scales.shape):
            size = np.abs(residuals.position[axis, strength_class == index])
            size = size[np.isfinite(size)]
            if len(size) >= _FEWEST_RESIDUALS:
                scales[axis, index] = np.median(size) / _MEDIAN_OF_T
        windows = {MZ: self.tolerances.mz_tolerance, RT: self.tolerances.rt_tolerance}
        for axis, window in windows.items():
            guess = window / _SCALES_IN_TOLERANCE
            scales[axis] = scales[axis].clip(
                _SMALLEST_FACTOR[axis] * guess, _LARGEST_FACTOR * guess
            )
        for axis in (LEVEL, WIDTH):
            scales[axis] = np.maximum(scales[axis], _SMALLEST_LOG_SCALE)
        return dataclasses.replace(self, scales=scales)

    def mz_factor(self, mz: Floats) -> Floats:
        """The m/z error here, relative to that at the typical m/z."""
        return self.tolerances.mz_window(mz) / self.tolerances.mz_tolerance

    def variance(self, run: Features) -> Floats:
        """Axes × features: the squared scale."""
        classes = np.linspace(0, 1, _STRENGTH_CLASSES)
        steps = np.linspace(0, 1, 101)
        table = np.array([np.interp(steps, classes, self.scales[axis]) for axis in range(AXES)])
        scale = table.take((100 * run.strength).astype(np.int64), axis=1)
        scale[MZ] *= self.mz_factor(run.position[MZ])
        return scale**2

    def log_density(self, position: Floats) -> Floats:
        """The logarithm of a run's features per Da and second at these positions."""
        total = np.full(position.shape[1], np.log(self.features_per_run))
        for axis, (edges, log_density) in enumerate(self.crowding):
            total += log_density[np.searchsorted(edges[1:-1], position[axis])]
        return total


def _log_density(values: Floats, shortest_span: float) -> tuple[Floats, Floats]:
    span = max(float(np.ptp(values)), shortest_span)
    counts, edges = np.histogram(values, _DENSITY_BINS, (values.min(), values.min() + span))
    counts = counts + 1
    return edges, np.log(counts / counts.sum() / np.diff(edges))
