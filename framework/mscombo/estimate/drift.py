"""The drift between two runs, from candidate partners of which most may be wrong."""

from typing import NamedTuple

import numpy as np

from mscombo.arrays import Floats, Ints

_SHIFTS = 201  # Steps that cover half the gradient's length in either direction.
_MOST_SEGMENTS = 24
_BACKGROUND_STEPS = 20
_STEP_COST = 0.25  # In standard deviations of a count.
_SIGNIFICANT = 2.0


class Drift(NamedTuple):
    """A coarse curve: the partner of a feature at time `t` is near `t + interp(t, rt, shift)`."""

    rt: Floats
    shift: Floats
    resolution: float
    """The step, in seconds, of the shifts that were tried."""
    evidence: float
    """How far the curve stands out from one through shuffled pairs."""


def estimate_drift(rt: Floats, partner_rt: Floats, weight: Floats) -> Drift | None:
    """The ridge along which candidate pairs crowd, or None if chance explains the best one.

    The arguments hold a value per pair. The weights of one feature's pairs should add up to no
    more than 1. Pairs are counted by time and shift, and dynamic programming finds the path
    through the counts that most exceeds their background.
    """
    if len(rt) < 2:
        return None
    resolution = float(max(np.ptp(rt), np.ptp(partner_rt))) / (_SHIFTS - 1)
    if resolution == 0:
        return None
    segments = int(np.clip(np.sqrt(weight.sum()), 1, _MOST_SEGMENTS))
    # Halfway between equal lengths and equal counts, as features crowd in parts of a gradient.
    shares = np.linspace(0, 1, segments + 1)
    edges = (np.quantile(rt, shares) + rt.min() + shares * np.ptp(rt)) / 2
    segment = np.searchsorted(edges[1:-1], rt)
    shuffled = np.random.default_rng(0).permutation(partner_rt)
    score, path = _best_path(_excess(segment, (partner_rt - rt) / resolution, weight, segments))
    chance, _ = _best_path(_excess(segment, (shuffled - rt) / resolution, weight, segments))
    if score - chance < _SIGNIFICANT * np.sqrt(segments):
        return None
    centres = (edges[1:] + edges[:-1]) / 2
    return Drift(centres, (path - _SHIFTS // 2) * resolution, resolution, score - chance)


def _excess(segment: Ints, steps: Floats, weight: Floats, segments: int) -> Floats:
    """Segments × shifts: by how many standard deviations each count exceeds those around it."""
    column = np.rint(steps).astype(np.int64) + _SHIFTS // 2
    inside = (column >= 0) & (column < _SHIFTS)
    cell = (segment * _SHIFTS + column)[inside]
    flat = np.bincount(cell, weight[inside], segments * _SHIFTS)
    counts = flat.astype(np.float64).reshape(segments, _SHIFTS)
    near = (counts + _moving_sum(counts, 1)) / 2
    background = 2 * _moving_sum(counts, _BACKGROUND_STEPS) / (2 * _BACKGROUND_STEPS + 1)
    excess: Floats = 2 * (np.sqrt(near + 3 / 8) - np.sqrt(background + 3 / 8))  # Anscombe 1948
    return excess


def _moving_sum(counts: Floats, reach: int) -> Floats:
    total: Floats = np.pad(counts, ((0, 0), (reach + 1, reach)), mode="reflect").cumsum(axis=1)
    return total[:, 2 * reach + 1 :] - total[:, :_SHIFTS]


def _best_path(excess: Floats) -> tuple[float, Ints]:
    """The shift of each segment that gives the highest sum, less a cost for every step aside."""
    ramp = _STEP_COST * np.arange(_SHIFTS)
    total = excess.copy()
    for row in range(1, len(total)):
        from_below = np.maximum.accumulate(total[row - 1] + ramp) - ramp
        from_above = np.maximum.accumulate((total[row - 1] - ramp)[::-1])[::-1] + ramp
        total[row] += np.maximum(from_below, from_above)
    path = [int(total[-1].argmax())]
    for earlier in total[-2::-1]:
        path.append(int((earlier - np.abs(ramp - ramp[path[-1]])).argmax()))
    return float(total[-1].max()), np.array(path[::-1])
