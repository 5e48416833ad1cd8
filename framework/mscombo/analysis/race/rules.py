"""The rules of a recommendation: which matrices are clearly bad, and which of equals is better.

The limits are conventions. They were chosen on mssim, faahko and spiked plasma-qtof.

Within the shortlist, an advantage is clear if it exceeds 5% of the reliable peaks (and twice their
square root), a fifth of the ratio error plus 0.02, 0.1 in the share of rows on a peak, 30% of the
share of reliable rows, or both half of the time and 30 s.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mscombo.analysis.measures.measuring import Measures

RULE = (
    "A workflow fails the quality checks if its ratio error is over 1.5 times the best plus 0.1, "
    "if its share of rows on a peak is under half the best, or if it has under 70% of the highest "
    "number of reliable peaks. The shortlist holds the best of the other workflows, and those that "
    "cannot be told apart from it. Within the shortlist, a clear advantage decides, in this order: "
    "more reliable peaks, a lower ratio error, a larger share of good rows, and a shorter time. If "
    "none has such an advantage, the rank decides."
)

_ERROR_FACTOR, _ERROR_MARGIN = 1.5, 0.1
_PEAKS_SHARE = 0.5
_RELIABLE_SHARE = 0.7
_COUNTING_SIGMAS = 3.5
"""A small count of reliable peaks must also fall short by more than counting explains."""
_CONTENDER = 0.5
"""Only workflows with this share of the top figure set the standard for ratios and background: it
is easy to be right about a few strong ions. Any may set that for reliable peaks, since dropping
rows can more than double a score."""
_POOR_MISSING, _POOR_PEAKS, _POOR_RELIABLE, _POOR_ERROR = 0.5, 0.5, 0.1, 0.5
_SLOW_FACTOR, _SLOW_SECONDS = 2.0, 30.0
"""Smaller differences in time may be those of compiling, or of a busy machine."""


class Contestant(NamedTuple):
    merit: float
    """The spike-in score or, without spikes, the number of reliable peaks."""
    measures: Measures
    seconds: float | None


def faults(contestants: Sequence[Contestant]) -> list[str]:
    """Why each is clearly bad; empty for a sound one. Only sound ones set the next standard."""
    found = [""] * len(contestants)
    for check, share in (
        (_wrong_ratios, _CONTENDER),
        (_background, _CONTENDER),
        (_few_reliable, 0),
    ):
        sound = [each for each, fault in zip(contestants, found, strict=True) if not fault]
        top = max((each.merit for each in sound), default=0.0)
        peers = [
            each.measures for each in sound if not share or each.merit >= min(share * top, top)
        ]
        found = [
            f or check(each.measures, peers) for each, f in zip(contestants, found, strict=True)
        ]
    return found


def _wrong_ratios(own: Measures, peers: Sequence[Measures]) -> str:
    best = min(
        (each.ratio_error for each in peers if each.ratio_error is not None), default=math.inf
    )
    if own.ratio_error is None or own.ratio_error <= _ERROR_FACTOR * best + _ERROR_MARGIN:
        return ""
    return f"its ratio error is {own.ratio_error:.2f}, where another's is {best:.2f}"


def _background(own: Measures, peers: Sequence[Measures]) -> str:
    if own.peaks is None:  # Without raw files, junk shows only as rows that are not reliable.
        share, best = _reliable_share(own), max(map(_reliable_share, peers))
        if share >= _PEAKS_SHARE**2 * best:
            return ""
        return f"{share:.0%} of its rows are reliable, where {best:.0%} of another's are"
    best = max(each.peaks or 0.0 for each in peers)
    if own.peaks >= _PEAKS_SHARE * best:
        return ""
    return f"{own.peaks:.0%} of its rows are on a peak, where {best:.0%} of another's are"


def _reliable_share(measures: Measures) -> float:
    return measures.reliable / max(measures.rows, 1)


def _few_reliable(own: Measures, peers: Sequence[Measures]) -> str:
    best = max(each.reliable for each in peers)
    if own.reliable >= min(_RELIABLE_SHARE * best, best - _COUNTING_SIGMAS * math.sqrt(best)):
        return ""
    return f"it has {own.reliable:,} reliable peaks, where another has {best:,}"


def weaknesses(measures: Measures) -> list[str]:
    """What makes a matrix poor in itself, however its rivals fare."""
    found = []
    if measures.missing > _POOR_MISSING:
        found.append(f"{measures.missing:.0%} of its values are missing")
    if measures.peaks is not None and measures.peaks < _POOR_PEAKS:
        found.append(f"only {measures.peaks:.0%} of its rows are on a peak")
    if measures.reliable <= _POOR_RELIABLE * measures.rows:
        found.append(f"only {measures.reliable:,} of its {measures.rows:,} rows are reliable peaks")
    if measures.ratio_error is not None and measures.ratio_error > _POOR_ERROR:
        found.append(f"its ratios are off by {measures.ratio_error:.2f} in log2")
    return found


class _Preference(NamedTuple):
    shortfall: str
    value: Callable[[Contestant], float | None]
    """Higher is better."""
    slack: Callable[[float], float]
    """How far below the best value another still counts as equal."""


def _negative(value: float | None) -> float | None:
    return None if value is None else -value


_PREFERENCES = (
    _Preference(
        "has fewer reliable peaks",
        lambda each: each.measures.reliable,
        lambda best: max(0.05 * best, 2 * math.sqrt(best)),
    ),
    _Preference(
        "has a higher ratio error",
        lambda each: _negative(each.measures.ratio_error),
        lambda best: 0.02 - 0.2 * best,
    ),
    _Preference("has more rows without a peak", lambda each: each.measures.peaks, lambda _: 0.1),
    _Preference(
        "has more rows that are not reliable",
        lambda each: _reliable_share(each.measures),
        lambda best: 0.3 * best,
    ),
    _Preference(
        "is much slower",
        lambda each: _negative(each.seconds),
        lambda best: max((1 - _SLOW_FACTOR) * best, _SLOW_SECONDS),
    ),
)


def shortfalls(equals: Sequence[Contestant]) -> list[str]:
    """Why each of some workflows with like scores is not preferred; empty for those that are."""
    found = [""] * len(equals)
    for shortfall, value, slack in _PREFERENCES:
        left = {
            i: v for i, each in enumerate(equals) if not found[i] and (v := value(each)) is not None
        }
        best = max(left.values(), default=0.0)
        for index in (index for index, own in left.items() if own < best - slack(best)):
            found[index] = shortfall
    return found
