"""Chromatograms of some features: a panel each, with a line for each run, coloured by group."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator

from mscombo.report import drawing
from mscombo.report.page import Block, Figure, Section, Text, write_page

_MOST_DRAWN, _IN_A_FIGURE, _ACROSS = 120, 12, 3
_PANEL_HEIGHT, _ROW_HEIGHT, _LEGEND_COLUMNS, _LEGEND_LINE = 1.35, 2.35, 4, 0.22
_DASHES = ("solid", "dashed", "dotted")


def write_chromatogram_page(table: pd.DataFrame, folder: Path) -> None:
    features = table["feature"].unique()
    blocks: list[Block] = []
    if len(features) > _MOST_DRAWN:
        blocks.append(Text(f"The first {_MOST_DRAWN} are drawn; the table has all.", "notice"))
    if not len(features):
        blocks.append(Text("No run has a scan near the times of these features.", "notice"))
    for start in range(0, min(len(features), _MOST_DRAWN), _IN_A_FIGURE):
        part = table[table["feature"].isin(features[start : start + _IN_A_FIGURE])]
        blocks.append(chromatogram_figure(part, f"chromatograms-{start // _IN_A_FIGURE + 1}"))
    subtitle = f"{len(features):,} features in {table['run'].nunique()} runs"
    write_page(folder / "eic.html", "Ion chromatograms", subtitle, [Section("Features", blocks)])


def chromatogram_figure(table: pd.DataFrame, name: str) -> Figure:
    """`table` is as `mscombo.eic` gives it."""
    styles = {
        group: (drawing.PALETTE[colour], _DASHES[dash % len(_DASHES)])
        for index, group in enumerate(table["group"].unique())
        for dash, colour in [divmod(index, len(drawing.PALETTE))]
    }
    panels = [part for _, part in table.groupby("feature", sort=False)]
    top = 0.15 + _LEGEND_LINE * -(-len(styles) // _LEGEND_COLUMNS)
    pitch = drawing.PAGE_WIDTH / _ACROSS
    height = top + _ROW_HEIGHT * -(-len(panels) // _ACROSS)
    with drawing.canvas(drawing.PAGE_WIDTH, height) as figure:
        for index, part in enumerate(panels):
            down, across = divmod(index, _ACROSS)
            corner = (0.8 + across * pitch, top + 0.45 + down * _ROW_HEIGHT)
            _draw(drawing.place_axes(figure, *corner, pitch - 0.95, _PANEL_HEIGHT), part, styles)
        handles = [Line2D([], [], color=colour, ls=dash) for colour, dash in styles.values()]
        labels = [f" {drawing.label(group, 26)}" for group in styles]  # `_a` would be hidden.
        figure.legend(handles, labels, loc="upper center", ncols=_LEGEND_COLUMNS)
        svg = drawing.to_svg(figure, name)
    caption = "One line for each run, at uncorrected times. The grey line marks the listed time."
    return Figure(name, svg, table, caption)


def _draw(axes: Axes, part: pd.DataFrame, styles: dict[str, tuple[str, str]]) -> None:
    first = part.iloc[0]
    axes.axvline(first["feature_rt"], color=drawing.FAINT, lw=1, zorder=0)
    keys = ["run", "channel"] if "channel" in part else ["run"]
    for group, runs in part.groupby("group", sort=False):
        lines = [each[["rt", "intensity"]].to_numpy() for _, each in runs.groupby(keys)]
        colour, dash = styles[str(group)]
        axes.add_collection(LineCollection(lines, colors=colour, linestyles=dash, linewidths=0.9))
    axes.autoscale_view()
    axes.set(xlabel="Time (s)", ylabel="Intensity", ylim=(0, 1.05 * part["intensity"].max() or 1))
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_locator(MaxNLocator(3))
    axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    name = first["name"] if isinstance(first["name"], str) else ""
    title = drawing.label(name or f"Feature {first['feature']}", 32)
    axes.set_title(f"{title}\nm/z {first['mz']:.4f}", fontsize=9)
