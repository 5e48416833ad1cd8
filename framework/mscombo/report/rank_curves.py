"""How the score grows down the list of the most discriminating rows: Hoekman 2012, figure 4."""

import dataclasses
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from mscombo.analysis.scoring.chance import net_credit
from mscombo.analysis.scoring.results import DIFFERENCES, Comparison, Score, pair_credits
from mscombo.core.arrays import Floats, Ints
from mscombo.report import drawing
from mscombo.report.page import Figure

Counted = Literal["ions", "rows"]

_MOST_PANELS = 3
_FEWEST_RANKS = 30
_MOST_CORNERS = 200  # Of a grey curve. More would only swell the page.
# Each leader is thinner than the one beneath it, so that equal curves all stay visible.
_LEADER_LINES: tuple[dict[str, Any], ...] = (
    {"color": drawing.PALETTE[0], "linewidth": 3.2},
    {"color": drawing.PALETTE[4], "linewidth": 1.7},
    {"color": drawing.INK, "linewidth": 1.1, "dashes": (2, 2)},
)
_LEADERS = len(_LEADER_LINES)
_LEFT, _GAP, _TOP, _CURVE_HEIGHT, _STRIP_HEIGHT, _KEY_LINE = 0.7, 0.3, 0.35, 2.6, 0.13, 0.21
_SCORE_NAMES = {"ions": "Spike-in score", "rows": "Published score"}


@dataclasses.dataclass(frozen=True)
class _Curve:
    """The rank of each spike, and the score down to it."""

    ranks: Ints
    scores: Floats

    def until(self, last: int) -> "_Curve":
        return _Curve(self.ranks[self.ranks <= last], self.scores[self.ranks <= last])

    def corners(self, last: int, every: int = 1) -> Floats:
        """The staircase from rank 0 to `last`."""
        ranks = np.concatenate([[0], self.ranks[::-every][::-1], [last]])
        scores = np.concatenate([[0], self.scores[::-every][::-1]])
        return np.column_stack([ranks.repeat(2)[1:-1], scores.repeat(2)])


def rank_curves(scores: Sequence[tuple[str, Score]], counted: Counted) -> Figure:
    """The curves of named scores, best first, counting each ion once or every spike-related row."""
    figure_name = f"score_by_rank_{counted}"
    names, best = [name for name, _ in scores], scores[0][1]
    shown = _shown_comparisons(best)
    panels = [[_curve(score, each.groups, counted) for _, score in scores] for each in shown]
    leaders = min(_LEADERS, len(scores))
    most_spikes = max(len(curve.ranks) for curves in panels for curve in curves[:leaders])
    last = max(2 * most_spikes, _FEWEST_RANKS)
    panels = [[curve.until(last) for curve in curves] for curves in panels]
    heights = np.concatenate([[0, 1], *(curve.scores for curves in panels for curve in curves)])

    key = _key(names)
    strips_top, strips_height = _TOP + _CURVE_HEIGHT + 0.08, leaders * _STRIP_HEIGHT
    height = strips_top + strips_height + 0.7 + _KEY_LINE * len(key)
    width = (drawing.PAGE_WIDTH - _LEFT) / len(shown) - _GAP
    with drawing.canvas(drawing.PAGE_WIDTH, height) as figure:
        for index, (comparison, curves) in enumerate(zip(shown, panels, strict=True)):
            left = _LEFT + index * (width + _GAP)
            axes = drawing.place_axes(figure, left, _TOP, width, _CURVE_HEIGHT)
            _draw_curves(axes, curves, last)
            axes.set(ylim=(1.05 * heights.min(), 1.05 * heights.max()), title=_title(comparison))
            axes.set_ylabel("" if index else f"{_SCORE_NAMES[counted]} down to this rank")
            axes.tick_params(labelleft=not index)
            strips = drawing.place_axes(figure, left, strips_top, width, strips_height)
            _draw_strips(strips, curves[:leaders], last)
        figure.legend(handles=key, loc="lower left", bbox_to_anchor=(0.055, 0), handlelength=3)
        svg = drawing.to_svg(figure, figure_name)
    return Figure(figure_name, svg, _table(names, shown, panels), _caption(counted, shown, best))


def _shown_comparisons(score: Score) -> list[Comparison]:
    """One pair of groups for each size of difference, and then others as far as there is room."""
    typical = [
        next((each for each in score.comparisons if each.difference == difference), None)
        for difference in DIFFERENCES
    ]
    return list(dict.fromkeys(filter(None, [*typical, *score.comparisons])))[:_MOST_PANELS]


def _curve(score: Score, groups: tuple[str, str], counted: Counted) -> _Curve:
    comparison = next(each for each in score.comparisons if each.groups == groups)
    counts = comparison.above_ions if counted == "ions" else comparison.above_rows
    above = np.array(sorted(count for count in counts if count is not None), dtype=np.int64)
    credits = net_credit(above, comparison.other_rows, score.p, score.x)
    if counted == "ions" and len(above):  # The decoy of all ions is spread over those that rank.
        credits += (pair_credits(comparison, score.p, score.x).sum() - credits.sum()) / len(above)
    return _Curve(above + np.arange(1, len(above) + 1), credits.cumsum())


def _draw_curves(axes: Axes, curves: Sequence[_Curve], last: int) -> None:
    others = [
        each.corners(last, len(each.ranks) // _MOST_CORNERS + 1) for each in curves[_LEADERS:]
    ]
    axes.add_collection(LineCollection(others, colors=drawing.FAINT, linewidths=0.7))
    for curve, line in zip(curves, _LEADER_LINES, strict=False):
        axes.plot(*curve.corners(last).T, **line)
    axes.set(xlim=(0, last), xticks=[])
    axes.locator_params(axis="y", nbins=5)
    axes.grid(axis="y", color=drawing.WASH)
    axes.set_axisbelow(True)


def _draw_strips(axes: Axes, curves: Sequence[_Curve], last: int) -> None:
    for place, curve in enumerate(curves):
        stretches = np.split(curve.ranks, np.flatnonzero(np.diff(curve.ranks) > 1) + 1)
        bars = [(ranks[0] - 1, len(ranks)) for ranks in stretches if len(ranks)]
        axes.broken_barh(bars, (place, 0.75), facecolor=_LEADER_LINES[place]["color"], linewidth=0)
    axes.set(xlim=(0, last), ylim=(len(curves), 0), yticks=[])
    axes.set_xlabel("Rank (rows, most discriminating first)")
    axes.locator_params(axis="x", nbins=5, integer=True)
    axes.spines["left"].set_visible(False)


def _key(names: Sequence[str]) -> list[Line2D]:
    key = [
        Line2D([], [], label=f"{place}. {drawing.label(name, 90)}", **line)
        for place, (name, line) in enumerate(zip(names, _LEADER_LINES, strict=False), start=1)
    ]
    if len(names) > _LEADERS:
        key.append(Line2D([], [], color=drawing.FAINT, label="Other workflows"))
    return key


def _title(comparison: Comparison) -> str:
    groups = " vs ".join(drawing.label(group, 15) for group in comparison.groups)
    if not comparison.difference:
        return groups
    return f"{groups}: {comparison.difference}" + " difference" * (len(groups) < 16)


def _table(
    names: Sequence[str], shown: Sequence[Comparison], panels: Sequence[Sequence[_Curve]]
) -> pd.DataFrame:
    curves = [curve for panel in panels for curve in panel]
    labels = pd.DataFrame(
        [(name, *comparison.groups) for comparison in shown for name in names],
        columns=["workflow", "group_1", "group_2"],
    )
    return labels.loc[labels.index.repeat([len(curve.ranks) for curve in curves])].assign(
        rank=np.concatenate([curve.ranks for curve in curves]),
        score=np.concatenate([curve.scores for curve in curves]).round(4),
    )


def _caption(counted: Counted, shown: Sequence[Comparison], score: Score) -> str:
    counts = {
        "ions": "Each spiked ion counts once, and its further rows are left out.",
        "rows": "Every spike-related row counts, as in figure 4 of Hoekman et al. (2012).",
    }
    caption = (
        "A curve climbs at each spike and runs flat past any other row, so higher is better. The "
        f"strips show the ranks at which the leaders have a spike. {counts[counted]}"
    )
    if len(shown) < len(score.comparisons):
        caption += f" Shown are {len(shown)} of the {len(score.comparisons)} pairs of groups."
    return caption
