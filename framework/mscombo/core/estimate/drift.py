"""The drift between two runs, from candidate partners of which most may be wrong.

A pair of weight w is right with probability p·w, where p is the share of features with a partner.
The time difference d of a right pair scatters around the drift s, with density K(d - s). That of a
wrong pair has the density f(d) that chance gives. The likelihood ratio of a curve against chance is

    product over the pairs of  1 - p·w + p·w·K(d - s) / f(d)

Its mean over all curves, shares and widths of K is the Bayes factor. The curve is a random walk
over segments of the gradient, so the forward-backward algorithm gives that mean, and the curve.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.compilation import kernel

_SHIFTS = 201  # Steps that cover half the gradient's length in either direction.
_STEPS = np.arange(_SHIFTS) - _SHIFTS // 2
_MOST_SEGMENTS = 24
# Derived: the Bayes factor is averaged over these, so they need only span what can occur.
_SCATTERS = (0.6, 1.3, 2.8, 6.0)  # In steps.
_SHARES = np.array([0.08, 0.3, 0.8])
_KERNEL_REACH = 5  # In scatters; this holds 99% of Student's t with four degrees of freedom.
# Derived: m/z and time correlate, so wrong pairs form a band too. It is wider than any scatter.
_BAND_STEPS = 16.0
_BLUR = np.exp(-(((_STEPS[:, None] - _STEPS) / _BAND_STEPS) ** 2) / 2)
_BLUR /= _BAND_STEPS * math.sqrt(2 * math.pi)
# The band goes on beyond the shifts that are tried, so it must not fade at their ends.
_ENDLESS_BLUR = _BLUR / _BLUR.sum(axis=0)
# Tuned on simulated, unrelated lists: the evidence per pair that the band's own error can give.
_BAND_MISFIT = 0.003
# Priors with heavy tails: the shift is about 5% of the gradient, and changes by as much along it.
_USUAL_SHIFT = 10.0
_USUAL_CHANGE = 12.0
# Physical: a steeper curve would reverse the order of elution, even in the longest segment.
_STEEPEST = 2.0
_NEVER = 1e-15  # A probability of none, which can still be divided by.
# Derived: independent pairs reach a Bayes factor of B by chance once in B trials at most.
_SIGNIFICANT = math.log(1000)


class Drift(NamedTuple):
    """The retention-time drift between two runs, as a coarse curve.

    The partner of a feature at time `t` lies near `t + np.interp(t, rt, shift)`.

    Attributes:
        rt: The times in the first run at which the curve is given, in seconds.
        shift: The seconds by which the second run is later at each of those times.
        resolution: The step, in seconds, between the shifts that were tried.
        evidence: The natural logarithm of the Bayes factor for a curve, against all pairs being
            chance matches.
    """

    rt: Floats
    shift: Floats
    resolution: float
    evidence: float


class Pairs(NamedTuple):
    """Candidate partners: their times in the two runs, and the weight of each pair."""

    rt: Floats
    partner_rt: Floats
    weight: Floats


class Ridge(NamedTuple):
    drift: Drift
    scatter: float
    """Roughly how many seconds the partners scatter around the drift."""

    @property
    def significant(self) -> bool:
        return self.drift.evidence >= _SIGNIFICANT


def estimate_drift(rt: Floats, partner_rt: Floats, weight: Floats) -> Drift | None:
    """Find the retention-time shift that most candidate pairs of features support.

    Args:
        rt: The time of each pair in the first run, in seconds.
        partner_rt: Its time in the second run.
        weight: Its weight. The weights of one feature's pairs should add up to no more than 1.

    Returns:
        The drift, or None if chance explains the pairs.
    """
    pairs = Pairs(rt, partner_rt, weight)
    ridge = likeliest_ridge(pairs, decoys=pairs)
    return ridge.drift if ridge and ridge.significant else None


def likeliest_ridge(pairs: Pairs, decoys: Pairs) -> Ridge | None:
    """The most likely drift curve, even if weak. `decoys` give the distribution of wrong pairs."""
    rt, partner_rt, weight = pairs
    if len(rt) < 2 or not weight.sum() > 0:
        return None
    resolution = float(max(np.ptp(rt), np.ptp(partner_rt))) / (_SHIFTS - 1)
    if resolution == 0:
        return None
    segments = int(np.clip(np.sqrt(weight.sum()), 1, _MOST_SEGMENTS))
    # Halfway between equal lengths and equal counts, as features crowd in parts of a gradient.
    shares = np.linspace(0, 1, segments + 1)
    edges = (np.quantile(rt, shares) + rt.min() + shares * np.ptp(rt)) / 2
    cells, decoy_cells = (_Cells.of(each, edges, resolution) for each in (pairs, decoys))
    partner_time = np.rint((partner_rt - partner_rt.min()) / resolution).astype(np.int64)
    with _thread_pools().limit(limits=1):  # On such small products, threads only wait and spin.
        log_likelihoods = _log_likelihoods(cells, partner_time, decoy_cells, segments)
        evidence, model, path = _follow(log_likelihoods)
    evidence -= _BAND_MISFIT * float(min(weight.sum(), decoys.weight.sum()))
    drift = Drift((edges[1:] + edges[:-1]) / 2, path * resolution, resolution, evidence)
    return Ridge(drift, _SCATTERS[model // len(_SHARES)] * resolution)


@functools.cache
def _thread_pools() -> ThreadpoolController:
    """Cached, because finding the libraries takes longer than estimating a drift curve."""
    return ThreadpoolController().select(user_api="blas")


class _Cells(NamedTuple):
    """Where pairs lie in the table of segments × shifts."""

    segment: Ints
    shift: Ints
    weight: Floats
    inside: Bools

    @classmethod
    def of(cls, pairs: Pairs, edges: Floats, resolution: float) -> "_Cells":
        shift = np.rint((pairs.partner_rt - pairs.rt) / resolution).astype(np.int64) + _SHIFTS // 2
        inside = (shift >= 0) & (shift < _SHIFTS) & (pairs.weight > 0)
        return cls(np.searchsorted(edges[1:-1], pairs.rt), shift, pairs.weight.clip(0, 1), inside)


def _log_likelihoods(cells: _Cells, partner_time: Ints, decoys: _Cells, segments: int) -> Floats:
    """Segments × models × shifts, where a model is a scatter and a share. Times are in steps."""
    times = np.bincount(partner_time, cells.weight, _SHIFTS) / cells.weight.sum()
    segment, shift = cells.segment[cells.inside], cells.shift[cells.inside]
    weight, partner_time = cells.weight[cells.inside], partner_time[cells.inside]
    # Wrong pairs gather where the other run has many features, and there within the decoys' band.
    band, banded_share = _band(decoys, segments, float(cells.weight.sum()))
    in_band = band[segment, shift] / (times @ _BLUR)[partner_time]
    crowding = 1 - banded_share + banded_share * in_band
    prior = _SHARES[:, None] * weight
    result = np.empty((len(_SCATTERS), len(_SHARES), segments, _SHIFTS))
    for at, share in enumerate(_SHARES):
        all_wrong = np.bincount(cells.segment, np.log1p(-share * cells.weight), segments)
        result[:, at] = all_wrong[:, None]
    for scatter, of_scatter in zip(_SCATTERS, result, strict=True):
        reach = math.ceil(_KERNEL_REACH * scatter)
        density = _student(np.arange(-reach, reach + 1), scatter, 4)
        chance = np.convolve(times, density, "same")[partner_time] * crowding
        for odds, table in zip(prior / (1 - prior) / chance, of_scatter, strict=True):
            product = np.ones(table.shape)
            _multiply_pairs(segment, shift, odds, density, product, table)
            table += np.log(product)
    return result.reshape(-1, segments, _SHIFTS).swapaxes(0, 1)


def _band(decoys: _Cells, segments: int, total: float) -> tuple[Floats, float]:
    """The decoys' smooth density of shifts in each segment, and the share of pairs it explains."""
    cell = (decoys.segment * _SHIFTS + decoys.shift)[decoys.inside]
    counts = np.bincount(cell, decoys.weight[decoys.inside], segments * _SHIFTS)
    # One more decoy, spread evenly, keeps the density of a sparse segment above zero.
    table = counts.reshape(segments, _SHIFTS) + 1 / _SHIFTS
    blurred = table @ _ENDLESS_BLUR
    # Smoothing lowers the mode of the wrong pairs, which would then look like drift. Restore it.
    blurred *= (table / blurred) @ _ENDLESS_BLUR
    density = blurred / (np.bincount(decoys.segment, decoys.weight, segments)[:, None] + 1)
    return density, min(float(decoys.weight.sum()) / total, 1.0)


@kernel
def _multiply_pairs(
    segment: Ints, shift: Ints, odds: Floats, density: Floats, product: Floats, logarithm: Floats
) -> None:
    """Multiply each pair's 1 + odds·K into `product`, and move what would overflow out of it."""
    reach = len(density) // 2
    for pair in range(len(segment)):
        row, centre = segment[pair], shift[pair]
        for column in range(max(centre - reach, 0), min(centre + reach + 1, product.shape[1])):
            value = product[row, column] * (1 + odds[pair] * density[column - centre + reach])
            if value > 1e100:
                logarithm[row, column] += math.log(value)
                value = 1.0
            product[row, column] = value


def _follow(log_likelihood: Floats) -> tuple[float, int, Ints]:
    """The log Bayes factor, the likeliest model, and its median shift in each segment."""
    segments, models, _ = log_likelihood.shape
    peak = log_likelihood.max(axis=2, keepdims=True)
    # Single precision is twice as fast, as long as no product is denormal.
    likelihood = np.exp(np.maximum(log_likelihood - peak, math.log(_NEVER)), dtype=np.float32)
    change = np.arange(1 - _SHIFTS, _SHIFTS)
    step = _student(change, _USUAL_CHANGE / segments, 2)
    step[np.abs(change) > _STEEPEST * _SHIFTS / segments] = _NEVER
    move = np.lib.stride_tricks.sliding_window_view(step, _SHIFTS)[::-1].astype(np.float32)
    forward, evidence = np.empty_like(likelihood), peak.sum(axis=(0, 2))
    expected = _student(_STEPS, _USUAL_SHIFT, 1)
    for at in range(segments):
        joint = expected * likelihood[at]
        total = joint.sum(axis=1)
        forward[at] = np.maximum(joint / total[:, None], _NEVER)
        evidence += np.log(total)
        expected = forward[at] @ move
    model = int(evidence.argmax())
    path, backward = np.empty(segments, np.int64), np.ones(_SHIFTS, np.float32)
    for at in reversed(range(segments)):
        posterior = np.cumsum(forward[at, model] * backward)
        path[at] = _STEPS[np.searchsorted(posterior, posterior[-1] / 2)]
        backward = move @ (backward * likelihood[at, model])
        backward = np.maximum(backward / backward.sum(), _NEVER)
    return float(np.logaddexp.reduce(evidence) - np.log(models)), model, path


def _student(steps: Ints, scale: float, freedom: int) -> Floats:
    """Student's t on these steps, scaled to a sum of 1."""
    density: Floats = (1 + (steps / scale) ** 2 / freedom) ** (-(freedom + 1) / 2)
    return density / float(density.sum())
