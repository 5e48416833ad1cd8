"""Find rows that measure the same ion, because it was split or an isotope was taken for an ion.

Two rows merge if they have the same m/z and apex, or if one lies on an isotope of the other and is
within a factor of two of the height expected there. A row that is not a peak joins the peak within
whose bounds it lies. Rows with different identifications never merge.
"""

from typing import NamedTuple

import numpy as np

from mscombo import Bools, Floats, Ints
from mscombo_modules.kernels.averagine import AVERAGINE_SPACING
from mscombo_modules.kernels.window_search import Points, candidate_pairs
from mscombo_modules.steps.requantify.profiles import Templates
from mscombo_modules.steps.requantify.templates import ISOTOPES

_SAME_APEX = 0.4
"""Tuned: peak widths within which two apexes in one run are the same."""
_MOSTLY = 2 / 3
"""Tuned: two rows are one peak if their apexes agree in more than this share of shared runs."""
_NEAR_IN_WIDTHS = 0.5
"""Tuned: how near in time two rows that share no run must be."""
_NEAR_IN_JITTERS = 3
"""Derived: the same in standard deviations of an apex's time, which hold nearly all of them."""
_HEIGHT_FACTOR = 2.0
"""Tuned: two heights within this factor may be one ion's."""
_NO_SHARE = 1e-12  # Keeps a division finite.


class Rows(NamedTuple):
    templates: Templates
    charge: Ints
    identity: Ints
    """A number for each identity; -1 for none."""
    height: Floats
    """Rows × isotopes: the median over the row's features."""
    apex: Floats
    """Runs × rows: the time of the detected peak in its run, or NaN."""
    is_peak: Bools
    is_second: Bools
    """Whether it is the second peak of another row, and so has no feature of its own."""


def find_keepers(rows: Rows, half_width: Floats, jitter: float) -> Ints:
    """For each row, the row that stands for its ion: itself, unless it is a duplicate.

    The row with the most support is kept. A duplicate joins only a row that it matches
    directly, so that no chain of neighbours runs together.
    """
    seen = np.isfinite(rows.apex).sum(axis=0)
    standing = rows.charge == 0, rows.is_second, ~rows.is_peak, rows.identity < 0
    order = np.lexsort((-rows.height.sum(axis=1), -seen, *standing))
    rank = np.argsort(order)
    pairs = np.hstack([_same_ion(rows, k, half_width, jitter) for k in range(ISOTOPES)])
    better, worse = np.sort(rank[pairs], axis=0)
    in_turn = np.lexsort((better, worse))
    keeper = np.arange(len(seen))
    for host, guest in zip(order[better[in_turn]], order[worse[in_turn]], strict=True):
        if keeper[guest] == guest and keeper[host] == host:
            keeper[guest] = host
    return keeper


def find_hosts(rows: Rows, keeper: Ints, half_width: Floats) -> Ints:
    """`keeper`, with each row that is no peak given to the peak within whose bounds it lies."""
    templates, stays = rows.templates, keeper == np.arange(len(keeper))
    peaks, pieces = np.flatnonzero(stays & rows.is_peak), np.flatnonzero(stays & ~rows.is_peak)
    mz, rt = templates.mz[:, 0], templates.rt
    middle, half = (
        rt + (templates.after - templates.before) / 2,
        (templates.after + templates.before) / 2,
    )
    host, piece = candidate_pairs(
        Points(mz[peaks], middle[peaks], rows.charge[peaks]),
        Points(mz[pieces], rt[pieces], rows.charge[pieces]),
        half_width[peaks],
        half[peaks],
    )
    nearest_last = np.argsort(-np.abs(rt[peaks[host]] - rt[pieces[piece]]), kind="stable")
    hosts = np.arange(len(keeper))
    hosts[pieces[piece[nearest_last]]] = peaks[host[nearest_last]]
    return hosts[keeper]


def _same_ion(rows: Rows, isotope: int, half_width: Floats, jitter: float) -> Ints:
    """Pairs of rows of which the second begins at this isotope of the first."""
    templates, charge = rows.templates, rows.charge
    mz, rt, width = templates.mz[:, 0], templates.rt, templates.width
    any_charge = np.zeros_like(charge)
    shifted = mz + isotope * AVERAGINE_SPACING / np.maximum(charge, 1)
    reach = np.maximum(width, _NEAR_IN_JITTERS * jitter)
    a, b = candidate_pairs(
        Points(shifted, rt, any_charge), Points(mz, rt, any_charge), half_width, reach
    )
    named_apart = (rows.identity[a] != rows.identity[b]) & (rows.identity[[a, b]] >= 0).all(axis=0)
    possible = (a != b) & ~named_apart & ((isotope == 0) | (templates.share[a, isotope] > 0))
    a, b = a[possible], b[possible]

    shared, together = _shared_runs(rows.apex, a, b, _SAME_APEX * width[a])
    near = np.abs(rt[a] - rt[b]) <= np.maximum(
        _NEAR_IN_WIDTHS * width[a], _NEAR_IN_JITTERS * jitter
    )
    one_peak = np.where(shared > 0, together > _MOSTLY * shared, near)
    # A detector that misses every other isotope reports a fraction of the charge.
    related = (charge[b] == 0) | (charge[a] % np.maximum(charge[b], 1) == 0)
    if isotope == 0:
        certain = related | ((shared == 0) & _alike(rows.height[a, 0], rows.height[b, 0]))
    else:
        due = rows.height[a, 0] * templates.share[a, isotope] / _positive(templates.share[a, 0])
        explained = rows.height[b, 0] < _HEIGHT_FACTOR * due
        # Where no run has both, the runs merely disagree on which isotope is the first.
        rivals = (shared == 0) & (charge[a] == charge[b])
        alike = _alike(rows.height[a, isotope], rows.height[b, 0])
        certain = related & alike & (explained | rivals)
    return np.stack([a, b])[:, one_peak & certain]


def _shared_runs(apex: Floats, a: Ints, b: Ints, limit: Floats) -> tuple[Ints, Ints]:
    """For each pair, how many runs have both rows, and how many have them at one apex."""
    shared, together = np.zeros((2, len(a)), np.int64)
    for of_run in apex:
        gap = np.abs(of_run[a] - of_run[b])
        shared += np.isfinite(gap)
        together += gap <= limit
    return shared, together


def _alike(one: Floats, other: Floats) -> Bools:
    return (one < _HEIGHT_FACTOR * other) & (other < _HEIGHT_FACTOR * one)


def _positive(values: Floats) -> Floats:
    return np.maximum(values, _NO_SHARE)
