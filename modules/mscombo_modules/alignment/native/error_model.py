"""The expected errors of a feature's position, and the density of other features around it."""

import dataclasses
from collections.abc import Sequence
from typing import Self

import numpy as np

from mscombo import Bools, Floats, Tolerances
from mscombo_modules.alignment.native.features import LEVEL, MZ, RT, WIDTH, Features

_STRENGTH_CLASSES = 5
_CLASS_PERCENTS = np.linspace(0, 100, _STRENGTH_CLASSES)
_FEWEST_RESIDUALS = 30
_MEDIAN_OF_T = 0.741  # The median of |t| with four degrees of freedom.
_NINE_IN_TEN = 2.132  # Its 90% quantile.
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
    """For m/z and time, the edges of bins and the density in each."""
    features_per_run: float
    novelty: Floats
    """Per strength class, how often a feature is alone in its row, relative to all features."""

    @classmethod
    def guessed(cls, runs: Sequence[Features], tolerances: Tolerances) -> Self:
        """The initial model, before any features are matched."""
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
            tuple(_density(sample[axis], _SHORTEST_SPAN * windows[axis]) for axis in (MZ, RT)),
            float(np.mean([len(run) for run in runs])),
            np.ones(_STRENGTH_CLASSES),
        )

    def learnt(self, residuals: Features, alone: Bools) -> Self:
        """The model of these residuals: m/z on the typical scale, and NaN for features `alone`."""
        scales = self.scales.copy()
        strength_class = np.rint(residuals.strength * (_STRENGTH_CLASSES - 1)).astype(np.int64)
        for axis, index in np.ndindex(scales.shape):
            size = np.abs(residuals.position[axis, strength_class == index])
            size = size[np.isfinite(size)]
            if len(size) >= _FEWEST_RESIDUALS:
                scales[axis, index] = np.median(size) / _MEDIAN_OF_T
                if axis == MZ:  # On an m/z grid, most partners may agree exactly.
                    by_tail = np.quantile(size, 0.9) / _NINE_IN_TEN
                    scales[MZ, index] = max(scales[MZ, index], by_tail)
        windows = {MZ: self.tolerances.mz_tolerance, RT: self.tolerances.rt_tolerance}
        for axis, window in windows.items():
            guess = window / _SCALES_IN_TOLERANCE
            scales[axis] = scales[axis].clip(
                _SMALLEST_FACTOR[axis] * guess, _LARGEST_FACTOR * guess
            )
        for axis in (LEVEL, WIDTH):
            scales[axis] = np.maximum(scales[axis], _SMALLEST_LOG_SCALE)
        observed = np.bincount(strength_class, alone, _STRENGTH_CLASSES)
        expected = np.bincount(strength_class, minlength=_STRENGTH_CLASSES) * alone.mean()
        novelty = (observed + _FEWEST_RESIDUALS) / (expected + _FEWEST_RESIDUALS)
        return dataclasses.replace(self, scales=scales, novelty=novelty)

    def mz_factor(self, mz: Floats) -> Floats:
        """The m/z error here, relative to that at the typical m/z."""
        return self.tolerances.mz_window(mz) / self.tolerances.mz_tolerance

    def variance(self, run: Features) -> Floats:
        """Axes × features: the squared scale."""
        scale = _by_strength(self.scales, run)
        scale[MZ] *= self.mz_factor(run.position[MZ])
        return scale**2

    def chance(self, run: Features) -> Floats:
        """A run's features per Da and second around each of these, weighted by its novelty."""
        total: Floats = self.features_per_run * _by_strength(self.novelty[None], run)[0]
        for axis, (edges, density) in enumerate(self.crowding):
            total *= density[np.searchsorted(edges[1:-1], run.position[axis])]
        return total


def _by_strength(of_classes: Floats, run: Features) -> Floats:
    """From quantities × classes to quantities × features, to the nearest percent of strength."""
    table = np.array([np.interp(np.arange(101), _CLASS_PERCENTS, each) for each in of_classes])
    return table.take((100 * run.strength).astype(np.int64), axis=1)


def _density(values: Floats, shortest_span: float) -> tuple[Floats, Floats]:
    span = max(float(np.ptp(values)), shortest_span)
    counts, edges = np.histogram(values, _DENSITY_BINS, (values.min(), values.min() + span))
    counts = counts + 1
    return edges, counts / counts.sum() / np.diff(edges)
