"""An UpSet plot: how many items are in exactly each combination of sets."""

import numpy as np
import pandas as pd

from mscombo.report import drawing
from mscombo.report.page import Figure

_MOST_BARS = 16
_BAR_INCHES, _BARS_HEIGHT, _SET_INCHES = 0.46, 2.0, 0.26


def overlap_figure(found: pd.DataFrame, name: str, items: str) -> Figure:
    """`found` has a line for each item and a boolean column for each set."""
    counts = found.value_counts()
    table = counts.index.to_frame(index=False)
    table.insert(len(found.columns), items.lower(), counts.to_numpy(), allow_duplicates=True)
    inside = table.iloc[:_MOST_BARS, :-1].to_numpy(bool)
    labels = [f"{drawing.label(str(each))} ({total:,})" for each, total in found.sum().items()]
    left = max(0.3 + drawing.CHARACTER_WIDTH * max(map(len, labels)), 1.0)
    width, sets_height = _BAR_INCHES * max(len(inside), 4), _SET_INCHES * len(labels)
    with drawing.canvas(left + width + 0.3, _BARS_HEIGHT + sets_height + 0.5) as figure:
        bars = drawing.place_axes(figure, left, 0.3, width, _BARS_HEIGHT)
        heights = counts.to_numpy()[:_MOST_BARS]
        drawn = bars.bar(range(len(inside)), heights, 0.7, color=drawing.PALETTE[0])
        bars.bar_label(drawn, [f"{height:,}" for height in heights], fontsize=8)
        bars.set(ylabel=items, xticks=[], xlim=(-0.6, max(len(inside), 1) - 0.4))
        bars.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        dots = drawing.place_axes(figure, left, _BARS_HEIGHT + 0.35, width, sets_height)
        bar, member = np.indices(inside.shape).reshape(2, -1)
        dots.scatter(bar, member, 60, np.where(inside.ravel(), drawing.INK, drawing.FAINT))
        for position, members in enumerate(map(np.flatnonzero, inside)):
            dots.plot([position] * len(members), members, color=drawing.INK)
        dots.set(xlim=bars.get_xlim(), ylim=(len(labels) - 0.5, -0.5), xticks=[], frame_on=False)
        dots.set_yticks(range(len(labels)), labels, color=drawing.INK)
        dots.tick_params(length=0)
        svg = drawing.to_svg(figure, name)
    caption = f"{items} in exactly the sets that are marked below each bar; totals in brackets."
    if len(counts) > _MOST_BARS:
        caption += f" The {_MOST_BARS} largest of {len(counts)} combinations are drawn."
    return Figure(name, svg, table, caption)
