"""The figures of the quality report that show drift and batch effects, each for one fraction."""

import itertools

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mscombo.core.model.study import natural_order
from mscombo.report import drawing
from mscombo.report.page import Figure

Marks = dict[str, tuple[str, str]]
"""The colour and marker of each name."""

_TYPES: Marks = {
    "sample": (drawing.PALETTE[0], "o"),
    "qc": (drawing.PALETTE[1], "D"),
    "blank": (drawing.MUTED, "v"),
}
_TYPE_NAMES = {"sample": "Sample", "qc": "QC", "blank": "Blank"}
_DISTINCT = [(colour, marker) for marker in "o^" for colour in drawing.PALETTE]
_MOST_BORDERS = 60
_MOST_CURVES = 30


def pca_figure(name: str, pca: pd.DataFrame) -> Figure:
    """A line of panels for each stage, and a column for each of type, batch and group."""
    runs = pca.fillna({"batch": "(none)"})
    columns = [each for each in ("type", "batch", "group") if runs[each].nunique() > 1] or ["type"]
    marks = {column: _marks(column, runs) for column in columns}
    stages = list(runs.groupby("stage", sort=False))
    pitch = min(drawing.PAGE_WIDTH / len(columns), 5.0)
    legend = 0.2 + 0.2 * np.ceil(max(len(_keyed(each)) for each in marks.values()) / 2)
    with drawing.canvas(drawing.PAGE_WIDTH, 3.3 * len(stages) + legend) as figure:
        for (line, (stage, own)), (place, column) in itertools.product(
            enumerate(stages), enumerate(columns)
        ):
            axes = drawing.place_axes(
                figure, 0.75 + pitch * place, 0.35 + 3.3 * line, pitch - 0.9, 2.4
            )
            _scatter(axes, own, "pc1", "pc2", column, marks[column])
            when = f", {stage} correction" if len(stages) > 1 else ""
            axes.set_title(column.capitalize() + when)
            axes.set_xlabel(f"PC1 ({own['explained1'].iloc[0]:.0%})")
            axes.set_ylabel(f"PC2 ({own['explained2'].iloc[0]:.0%})")
            axes.locator_params(nbins=5)
            if line == len(stages) - 1:
                _legend(axes, column, marks[column], (0, -0.22), 2)
        svg = drawing.to_svg(figure, name)
    caption = (
        f"A point for each run but the blanks, from the log₂ values of {pca['rows'].iloc[0]:,} "
        "well-filled rows. QC runs should lie close together, and batches should mix."
    )
    if any(len(each) > len(_DISTINCT) for each in marks.values()):
        caption += " Where names are many, the colour runs through them in order."
    return Figure(name, svg, pca, caption)


def signal_figure(name: str, signal: pd.DataFrame) -> Figure:
    place, axis = _places(signal)
    runs = signal.assign(place=place).dropna(subset="place").sort_values("place")
    typical = signal.loc[(signal["type"] != "blank") & (signal["total"] > 0), "total"].median()
    runs["total"] /= typical
    when = ", before correction" if runs["level_after"].notna().any() else ""
    titles = {
        "total": "Total signal, relative to the median run",
        "level_before": "Median ratio to the rows' medians" + when,
        "level_after": "The same after correction",
    }
    titles = {column: title for column, title in titles.items() if runs[column].notna().any()}
    marks, borders = _marks("type", runs), _batch_borders(runs)
    with drawing.canvas(drawing.PAGE_WIDTH, 2.1 * len(titles) + 0.4) as figure:
        panels = [
            drawing.place_axes(figure, 0.85, 0.35 + 2.1 * n, 8, 1.5) for n in range(len(titles))
        ]
        for axes, (column, title) in zip(panels, titles.items(), strict=True):
            axes.axhline(1, color=drawing.FAINT, lw=0.8, zorder=0)
            for border in borders:
                axes.axvline(border, color=drawing.MUTED, lw=0.6, ls=":", zorder=0)
            _scatter(axes, runs, "place", column, "type", marks)
            axes.set_title(title)
            axes.yaxis.set_major_formatter(PercentFormatter(1))
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
            axes.set_xlim(panels[0].get_xlim())
        panels[0].set_ylim(0, 1.08 * panels[0].get_ylim()[1])
        limits = [0.9, 1.1, *(limit for axes in panels[1:] for limit in axes.get_ylim())]
        for axes in panels[1:]:
            axes.set_ylim(min(limits), max(limits))
        panels[-1].set_xlabel(axis)
        _legend(panels[0], "type", marks, (1, 1), 1)
        svg = drawing.to_svg(figure, name)
    caption = "A trend or a step that the QC runs share with the samples is technical."
    if borders:
        caption += " Dotted lines separate the batches."
    return Figure(name, svg, signal, caption)


def correction_figure(name: str, cv: pd.DataFrame) -> Figure:
    titles = {"qc": "QC runs, left out of the fit", "sample": "Samples, within each group"}
    titles = {kind: title for kind, title in titles.items() if (cv["type"] == kind).any()}
    colours = {"before": drawing.MUTED, "after": drawing.PALETTE[2]}
    widest = max(cv.loc[cv["share"] <= 0.95, list(colours)].to_numpy().max(), 0.01)
    with drawing.canvas(drawing.PAGE_WIDTH, 3.3) as figure:
        for place, (kind, title) in enumerate(titles.items()):
            axes = drawing.place_axes(figure, 0.85 + 4.3 * place, 0.35, 3.35, 2.4)
            own = cv[cv["type"] == kind]
            if own["group"].nunique() > _MOST_CURVES:
                own = own.groupby("share", as_index=False)[list(colours)].median().assign(group="")
                title = "Samples, median of the groups"
            for (_, curve), stage in itertools.product(own.groupby("group"), colours):
                axes.plot(curve[stage], curve["share"], color=colours[stage], lw=1.3)
            axes.set(title=title, xlim=(0, widest), ylim=(0, 1))
            axes.set(xlabel="Coefficient of variation", ylabel="Rows at or under it")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(PercentFormatter(1))
        keys = [Line2D([], [], color=colour) for colour in colours.values()]
        axes.legend(keys, ["Before", "After"], loc="upper left", bbox_to_anchor=(1, 1))
        svg = drawing.to_svg(figure, name)
    return Figure(name, svg, cv, "A correction that helps moves the curves to the left.")


def _places(runs: pd.DataFrame) -> tuple["pd.Series[float]", str]:
    """Where each run stands on the horizontal axis, and what that axis is."""
    ordered = runs.dropna(subset="order").fillna({"batch": ""})
    if ordered.empty:
        return pd.Series(
            np.arange(1.0, len(runs) + 1), runs.index
        ), "Run, in the order of the matrix"
    if ordered.groupby("order")["batch"].nunique().max() == 1:
        return runs["order"], "Injection order"
    lines = sorted(
        zip(map(natural_order, ordered["batch"]), ordered["order"], ordered.index, strict=True)
    )
    place = pd.Series(np.arange(1.0, len(lines) + 1), [line[-1] for line in lines])
    return place.reindex(runs.index), "Injection order, batch after batch"


def _batch_borders(runs: pd.DataFrame) -> list[float]:
    known = runs.dropna(subset="batch")
    batch, place = known["batch"].to_numpy(), known["place"].to_numpy()
    borders = ((place[1:] + place[:-1]) / 2)[batch[1:] != batch[:-1]]
    return list(borders) if len(borders) <= _MOST_BORDERS else []


def _marks(column: str, runs: pd.DataFrame) -> Marks:
    names = sorted(set(runs[column]), key=natural_order)
    if column == "type":
        return {kind: mark for kind, mark in _TYPES.items() if kind in names}
    if len(names) <= len(_DISTINCT):
        return dict(zip(sorted(names) if column == "group" else names, _DISTINCT, strict=False))
    colours = matplotlib.colormaps[drawing.SEQUENTIAL](np.linspace(0, 0.95, len(names)))
    return {name: (to_hex(colour), "o") for name, colour in zip(names, colours, strict=True)}


def _keyed(marks: Marks) -> list[str]:
    """The names for a legend: all of them, or six along the scale of colours."""
    names = list(marks)
    if len(names) <= len(_DISTINCT):
        return names
    return [names[place] for place in np.linspace(0, len(names) - 1, 6).astype(int)]


def _scatter(axes: Axes, runs: pd.DataFrame, x: str, y: str, column: str, marks: Marks) -> None:
    area = float(np.clip(2500 / len(runs), 6, 26))
    colours = runs[column].map({name: colour for name, (colour, _) in marks.items()})
    markers = runs[column].map({name: marker for name, (_, marker) in marks.items()})
    for marker in dict.fromkeys(marker for _, marker in marks.values()):
        own = (markers == marker) & runs[y].notna()
        if own.any():
            points = runs.loc[own, x], runs.loc[own, y]
            axes.scatter(*points, area, colours[own].tolist(), marker=marker, lw=0, alpha=0.85)


def _legend(
    axes: Axes, column: str, marks: Marks, corner: tuple[float, float], columns: int
) -> None:
    names = _keyed(marks)
    keys = [Line2D([], [], color=marks[name][0], marker=marks[name][1], ls="") for name in names]
    labels = [_TYPE_NAMES[name] if column == "type" else drawing.label(name, 14) for name in names]
    axes.legend(
        keys,
        labels,
        loc="upper left",
        bbox_to_anchor=corner,
        ncols=columns,
        handletextpad=0,
        columnspacing=0.6,
        borderpad=0,
        labelspacing=0.4,
    )
