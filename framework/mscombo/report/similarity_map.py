"""The similarity of all runs as a heat map beside their dendrogram."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from scipy.cluster import hierarchy

from mscombo.analysis.quality.similarity import square
from mscombo.core.arrays import Floats, Ints
from mscombo.report import drawing
from mscombo.report.page import Figure

OUTLIER_COLOUR = "#c1121f"
_MOST_NAMED = 50
_LINE = 0.135  # Inches that a run's name needs.
_TREE = 1.5


def similarity_map(name: str, runs: pd.DataFrame, pairs: pd.DataFrame) -> Figure:
    similarity = square(pairs, len(runs))
    # Rounding may put a similarity a hair above 1.
    tree = hierarchy.linkage(np.maximum(1 - pairs["similarity"].to_numpy(), 0), "average")
    order = hierarchy.leaves_list(tree)
    runs, similarity = runs.iloc[order], similarity[np.ix_(order, order)]
    side = float(np.clip(0.3 * len(runs), 2.0, 6.0))
    side = max(side, _LINE * min(len(runs), _MOST_NAMED))
    labels = [drawing.label(run, 32) for run in runs["run"]]
    width = _TREE + side + 0.6 + drawing.CHARACTER_WIDTH * max(map(len, labels))
    with drawing.canvas(max(width, 6.4), side + 1.1) as figure:
        branches = drawing.place_axes(figure, 0.1, 0.4, _TREE - 0.1, side)
        _draw_tree(branches, tree, order)
        heat = drawing.place_axes(figure, _TREE + 0.2, 0.4, side, side)
        # Outliers would take the whole scale, and leave the other runs in one colour.
        usual = ~runs["outlier"].to_numpy()
        among = similarity[np.ix_(usual, usual)] if usual.sum() > 2 else similarity
        lowest, highest = np.nanmin(among), np.nanmax(similarity)
        lowest = min(lowest, highest - 0.05)
        image = heat.imshow(
            similarity, drawing.SEQUENTIAL, vmin=lowest, vmax=highest, interpolation="none"
        )
        heat.set_axis_off()
        scale = drawing.place_axes(figure, _TREE + 0.5, side + 0.55, min(side - 0.3, 3), 0.1)
        figure.colorbar(
            image,
            scale,
            orientation="horizontal",
            label="Similarity",
            extend="min" if np.nanmin(similarity) < lowest else "neither",
        ).ax.locator_params(nbins=4)
        _name_runs(heat, labels, ~usual, side)
        _mark_groups(drawing.place_axes(figure, _TREE + 0.05, 0.4, 0.1, side), runs["group"])
        svg = drawing.to_svg(figure, name)
    table = pd.DataFrame(similarity, columns=runs["run"].tolist())
    table.insert(0, "run", runs["run"].tolist(), allow_duplicates=True)
    caption = "Runs in the order of their dendrogram (UPGMA), down and across. Outliers are red"
    more = "; among this many runs, only they are named." if len(runs) > _MOST_NAMED else "."
    return Figure(name, svg, table, caption + more)


def _draw_tree(axes: Axes, tree: Floats, order: Ints) -> None:
    place, height = list(np.argsort(order).astype(float)), [0.0] * len(order)
    forks = []
    for first, second, distance, _ in tree:
        a, b = int(first), int(second)
        xs, ys = (height[a], distance, distance, height[b]), np.repeat([place[a], place[b]], 2)
        forks.append(np.column_stack([xs, ys]))
        place.append((place[a] + place[b]) / 2)
        height.append(distance)
    axes.add_collection(LineCollection(forks, colors=drawing.MUTED, linewidths=0.7))
    axes.set(xlim=(1.05 * max(*height, 0.01), 0), ylim=(len(order) - 0.5, -0.5), yticks=[])
    axes.set_xlabel("1 − similarity")
    axes.locator_params("x", nbins=3)
    axes.spines["left"].set_visible(False)


def _name_runs(axes: Axes, labels: list[str], outlier: np.ndarray, side: float) -> None:
    """Every run if there is room, else the outliers, moved apart where they crowd."""
    named = np.flatnonzero(outlier | (len(labels) <= _MOST_NAMED))[:_MOST_NAMED]
    pitch = _LINE / side * len(labels) * np.arange(len(named))
    places = np.maximum.accumulate(named - pitch)
    if len(named):
        places = np.minimum(places, len(labels) - 1 - pitch[-1]) + pitch
    for run, place in zip(named, places, strict=True):
        colour = OUTLIER_COLOUR if outlier[run] else drawing.INK
        edge, gap = len(labels) - 0.5, 0.2 / side * len(labels)
        axes.plot([edge, edge + 0.8 * gap], [run, place], color=colour, lw=0.5, clip_on=False)
        axes.text(edge + gap, place, labels[run], va="center", size=8.5, color=colour)
    axes.set(xlim=(-0.5, len(labels) - 0.5), ylim=(len(labels) - 0.5, -0.5))


def _mark_groups(axes: Axes, groups: "pd.Series[str]") -> None:
    axes.set_axis_off()
    colours = group_colours(groups)
    if len(colours) < 2:
        return
    axes.barh(range(len(groups)), 1, 1, color=groups.map(colours).tolist(), linewidth=0)
    axes.set(xlim=(0, 1), ylim=(len(groups) - 0.5, -0.5))
    keys = [Line2D([], [], color=colour, marker="s", ls="") for colour in colours.values()]
    labels = [drawing.label(group, 60 // len(colours)) for group in colours]
    axes.figure.legend(
        keys, labels, loc="upper left", ncols=len(keys), handletextpad=0, columnspacing=0.6
    )


def group_colours(groups: "pd.Series[str]") -> dict[str, str]:
    """The same colour for a group in every figure; none where they could not be told apart."""
    names = sorted(set(groups))
    fits = len(names) <= len(drawing.PALETTE)
    return dict(zip(names, drawing.PALETTE, strict=False)) if fits else {}
