"""The coarse alignment, which brings all runs onto one time axis by their strong features.

Up to five runs, the panel, are joined along their best supported drift curves and moved to the mean
of their time axes. The other runs are aligned to the pooled panel. The landmarks of a run are its
1,000 strongest features and its strongest identified ones. A "ridge" is a drift curve that many
candidate pairs support.
"""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints, Tolerances
from mscombo_modules.alignment.native.calibration import Curve, fit_drift, shift_times
from mscombo_modules.alignment.native.features import MZ, RT, UNIDENTIFIED, Features, pooled
from mscombo_modules.kernels.assignment import assign_best_first, rivals
from mscombo_modules.kernels.window_search import candidate_pairs

_PANEL = 5
_LANDMARKS = 1000
_WIDER_FOR_MASS_ERROR = 5
_FEWEST_ANCHORS = 3
_CLEAR_EVIDENCE = 50.0  # A log Bayes factor beyond doubt; it only saves trying further runs.
_FULL_EVIDENCE = 1.0  # Per landmark. Derived: it takes about a third of them to have partners.
_KNOTS = np.linspace(0, 1, 201)  # Quantiles of time, finer than any drift curve.


def place(runs: Sequence[Features], tolerances: Tolerances) -> set[int]:
    """Correct the runs in place, and return the positions of those for which that was possible.

    A few runs are moved to their mean, and the rest to the pool of those. Runs that resemble
    none of the panel, as another tissue would, then form a panel of their own.
    """
    placed: set[int] = set()
    waiting = list(range(len(runs)))
    while len(waiting) > 1:
        spread = np.linspace(0, len(waiting) - 1, min(_PANEL, len(waiting))).round().astype(int)
        panel = _meet_at_mean({waiting[at]: runs[waiting[at]] for at in spread}, tolerances)
        if not panel:
            break
        placed.update(panel)
        others = [runs[index] for index in panel]
        pool = pooled([_landmarks(each) for each in others])
        for index in waiting:
            if index not in placed and (offsets := _offsets(runs[index], others, pool, tolerances)):
                _move(runs[index], *offsets)
                placed.add(index)
        waiting = [index for index in waiting if index not in placed]
    return placed


def _meet_at_mean(panel: dict[int, Features], tolerances: Tolerances) -> list[int]:
    """Move the runs that are related, directly or through others, to the mean of their axes."""
    before = {index: run.position[: RT + 1].copy() for index, run in panel.items()}
    joined = _join_one_by_one(panel, tolerances)
    if not joined:
        return []
    knots = np.quantile(pooled([panel[index] for index in joined]).position[RT], _KNOTS)
    way_back, mass_errors = [], []
    for index in joined:
        (mz, rt), moved = before[index], panel[index].position
        order = np.argsort(moved[RT])
        way_back.append(np.interp(knots, moved[RT, order], (rt - moved[RT])[order]))
        mass_errors.append(mz[0] / moved[MZ, 0] - 1)
    for index in joined:
        _move(panel[index], (knots, np.mean(way_back, axis=0)), float(np.mean(mass_errors)))
    return joined


def _join_one_by_one(panel: dict[int, Features], tolerances: Tolerances) -> list[int]:
    """Move runs to the axis of one of them, along the best supported links first."""
    links = {
        pair: found[0].evidence
        for pair in itertools.combinations(panel, 2)
        if (found := _best_ridge(panel[pair[0]], [panel[pair[1]]], tolerances))
    }
    joined = [max(links, key=links.__getitem__)[0]] if links else []
    while open_links := [(a, b) for a, b in links if (a in joined) != (b in joined)]:
        link = max(open_links, key=links.__getitem__)
        del links[link]
        partner, index = link if link[0] in joined else link[::-1]
        pool = pooled([_landmarks(panel[each]) for each in joined])
        if offsets := _offsets(panel[index], [panel[partner]], pool, tolerances):
            _move(panel[index], *offsets)
            joined.append(index)
    return joined if len(joined) > 1 else []


def _move(run: Features, drift: Curve, relative_mass_error: float) -> None:
    shift_times(run, drift)
    run.position[MZ] *= 1 + relative_mass_error


def _landmarks(run: Features) -> Features:
    """The strongest features, and the strongest of the identified ones."""
    identified = np.flatnonzero(run.identity != UNIDENTIFIED)
    best_identified = identified[np.argsort(-run.strength[identified])[:_LANDMARKS]]
    strongest = np.flatnonzero(run.strength >= 1 - _LANDMARKS / len(run))
    return run.take(np.union1d(strongest, best_identified))


def _offsets(
    run: Features, others: Sequence[Features], target: Features, tolerances: Tolerances
) -> tuple[Curve, float] | None:
    """The drift and the relative mass error that lead from the run to the `others`.

    These share one time axis, and `target` holds their landmarks.
    """
    if not (found := _best_ridge(run, others, tolerances)):
        return None
    ridge, wider = found
    source = _landmarks(run)
    mz, rt, _ = source.points
    window = wider.mz_window(mz)
    i, j, weight = _candidates(source, target, window)
    mz_gap, rt_gap = target.position[MZ, j] - mz[i], target.position[RT, j] - rt[i]
    drift = ridge.rt, ridge.shift
    for steps in (4, 3, 2):
        reach = max(steps * ridge.resolution, tolerances.rt_tolerance)
        off_curve = np.abs(rt_gap - np.interp(rt[i], *drift)) / reach
        near = np.flatnonzero(off_curve < 1)
        distance = np.hypot(off_curve[near], mz_gap[near] / window[i[near]])
        anchors = near[assign_best_first(i[near], j[near], weight[near] - distance)]
        if len(anchors) < _FEWEST_ANCHORS:
            return None
        drift = fit_drift(rt[i[anchors]], rt_gap[anchors], weight[anchors], towards=0.5)
    return drift, float(np.median(mz_gap[anchors] / mz[i[anchors]]))


def _best_ridge(
    run: Features, others: Sequence[Features], tolerances: Tolerances
) -> tuple[mscombo.Drift, Tolerances] | None:
    """The best supported coarse drift to one of the others, and the windows that it needed."""
    best: tuple[mscombo.Drift, Tolerances] | None = None
    # Low-resolution windows already take in any error of calibration.
    for widening in (1, _WIDER_FOR_MASS_ERROR) if tolerances.high_resolution else (1,):
        wider = dataclasses.replace(tolerances, mz_tolerance=widening * tolerances.mz_tolerance)
        for ridge in filter(None, (_ridge(run, other, wider) for other in others)):
            if best is None or ridge.evidence > best[0].evidence:
                best = ridge, wider
            if ridge.evidence > _CLEAR_EVIDENCE:
                break
        # A mass error may leave only a part of the partners in the narrow window.
        if best and best[0].evidence > _FULL_EVIDENCE * min(len(run), _LANDMARKS):
            break
    return best


class _Peaks(NamedTuple):
    mz: Floats
    rt: Floats
    charge: Ints
    intensity: Floats


def _ridge(run: Features, other: Features, tolerances: Tolerances) -> mscombo.Drift | None:
    """The coarse drift, by the strongest features or else by the shared identities."""
    first, second = (_Peaks(*each.points, each.intensity) for each in (run, other))
    if ridge := mscombo.find_drift(first, second, tolerances.mz_window):
        return ridge
    run, other = (each.take(np.flatnonzero(each.identity != UNIDENTIFIED)) for each in (run, other))
    i, j, _ = _candidates(run, other, tolerances.mz_window(run.position[MZ]))
    return mscombo.estimate_drift(run.position[RT, i], other.position[RT, j], 1 / rivals(i, j))


def _candidates(source: Features, target: Features, window: Floats) -> tuple[Ints, Ints, Floats]:
    """Pairs of similar m/z at any time, weighted by their share of the intensity at that m/z."""
    i, j = candidate_pairs(source.points, target.points, window, np.inf)
    identified = (source.identity[i] != UNIDENTIFIED) & (target.identity[j] != UNIDENTIFIED)
    possible = ~identified | (source.identity[i] == target.identity[j])
    i, j, identified = i[possible], j[possible], identified[possible]
    return i, j, np.where(identified, 1, np.minimum(source.prominence[i], target.prominence[j]))
