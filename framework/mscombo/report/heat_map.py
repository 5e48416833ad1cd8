"""Every detector with every aligner, in one panel for each chain of steps.

A pipeline has no aligner, so its cell spans a whole row.
"""

import math
from collections.abc import Sequence

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle

from mscombo.report import drawing
from mscombo.report.page import Figure

_NAME = "heat_map"
_COLUMNS = ["workflow", "detector", "aligner", "steps", "status"]
_MERITS = {"ion_score": "Spike-in score", "reliable": "Reliable peaks"}
_CELL_HEIGHT = 0.44
_NARROWEST_CELL, _WIDEST_CELL = 0.5, 1.4
_GAP, _TITLE_HEIGHT, _KEY_WIDTH = 0.25, 0.35, 0.95
_SLANT = 35


def heat_map(ranking: pd.DataFrame) -> Figure | None:
    """None unless two workflows have a place in the grid, and one of them a score."""
    merit = "ion_score" if ranking["ion_score"].notna().any() else "reliable"
    ranking = ranking.assign(
        detector=ranking["detector"].mask(
            ranking["pipeline"].notna(), ranking["pipeline"].astype("str") + " (pipeline)"
        )
    )
    table = ranking.loc[ranking["detector"].notna(), [*_COLUMNS, merit]].astype({merit: float})
    table = table.drop_duplicates(["detector", "aligner", "steps"])
    if len(table) < 2 or table[merit].isna().all() or table["aligner"].isna().all():
        return None
    # The ranking is best first, so rows and columns are in the order of their best workflow.
    pipelines_last = table.sort_values("aligner", key=pd.isna, kind="stable")
    detectors = list(pipelines_last["detector"].unique())
    aligners = list(table["aligner"].dropna().unique())
    chains = sorted(table["steps"].unique(), key=lambda chain: (chain != "none", chain))

    left = 0.5 + _longest(detectors)
    room = drawing.PAGE_WIDTH - left - _KEY_WIDTH + _GAP
    across = min(len(chains), max(1, int(room / (_NARROWEST_CELL * len(aligners) + _GAP))))
    cell = min(max((room / across - _GAP) / len(aligners), _NARROWEST_CELL), _WIDEST_CELL)
    slanted = _longest(aligners) > cell
    below = 0.6 + slanted * _longest(aligners) * math.sin(math.radians(_SLANT))
    width, height = cell * len(aligners), max(_CELL_HEIGHT * len(detectors), 0.8)
    right, line = left + across * (width + _GAP), _TITLE_HEIGHT + height + below
    lowest, highest = table[merit].min(), table[merit].max()
    scale = Normalize(min(lowest, highest - 1), highest)

    with drawing.canvas(
        right + _KEY_WIDTH - _GAP, line * math.ceil(len(chains) / across)
    ) as figure:
        for index, chain in enumerate(chains):
            row, column = divmod(index, across)
            x, y = left + column * (width + _GAP), row * line + _TITLE_HEIGHT
            axes = drawing.place_axes(figure, x, y, width, height)
            _draw_cells(axes, table[table["steps"] == chain], detectors, aligners, scale, merit)
            _name_cells(axes, [] if column else detectors, aligners, slanted)
            if chains != ["none"]:
                title = "No further step" if chain == "none" else f"+ {chain}"
                axes.set_title(drawing.label(title, int(width / drawing.CHARACTER_WIDTH)))
        _draw_key(figure, right, height, scale, _MERITS[merit])
        svg = drawing.to_svg(figure, _NAME)
    caption = (
        f"Each cell gives the {_MERITS[merit].lower()} of one detector with one aligner, and the "
        "highest is framed. A detector whose row is bright throughout works with any aligner, and "
        "an aligner whose column is bright works with any detector."
    )
    return Figure(_NAME, svg, table, caption)


def _longest(names: Sequence[str]) -> float:
    return drawing.CHARACTER_WIDTH * max(len(drawing.label(name)) for name in names)


def _draw_cells(
    axes: Axes,
    table: pd.DataFrame,
    detectors: list[str],
    aligners: list[str],
    scale: Normalize,
    merit: str,
) -> None:
    decimals = 0 if merit == "reliable" else 2 if scale.inverse(1.0) < 10 else 1
    scores = np.full((len(detectors), len(aligners)), np.nan)
    colours = matplotlib.colormaps[drawing.SEQUENTIAL].with_extremes(bad=drawing.WASH)
    for line in table.to_dict("records"):
        row, score, whole = detectors.index(line["detector"]), line[merit], pd.isna(line["aligner"])
        column, span = (0, len(aligners)) if whole else (aligners.index(line["aligner"]), 1)
        scores[row, column] = score
        if whole:
            face = colours(scale(score))
            axes.add_artist(Rectangle((0, row), span, 1, fc=face, ec="white", lw=1.5, zorder=2))
        if math.isnan(score):
            text, colour, size = line["status"], drawing.MUTED, 8.0
        else:
            text, size = f"{score:z.{decimals}f}".replace("-", "−"), 9.5
            colour = "white" if scale(score) < 0.5 else "black"
        axes.text(
            column + span / 2, row + 0.5, text, color=colour, size=size, ha="center", va="center"
        )
        if score == scale.vmax:
            frame = Rectangle(
                (column, row), span, 1, fill=False, lw=2, ec=drawing.INK, clip_on=False
            )
            axes.add_artist(frame).set_zorder(3)
    axes.pcolormesh(scores, cmap=colours, norm=scale, edgecolors="white", linewidth=1.5)
    axes.invert_yaxis()


def _name_cells(axes: Axes, detectors: list[str], aligners: list[str], slanted: bool) -> None:
    axes.set_frame_on(False)
    axes.tick_params(length=0, pad=5, labelcolor=drawing.INK)
    axes.set_yticks(np.arange(len(detectors)) + 0.5, map(drawing.label, detectors))
    axes.set_xticks(
        np.arange(len(aligners)) + 0.5,
        map(drawing.label, aligners),
        rotation=_SLANT if slanted else 0,
        rotation_mode="anchor",
        ha="right" if slanted else "center",
    )
    axes.set_xlabel("Aligner", color=drawing.MUTED)
    axes.set_ylabel("Detector" if detectors else "", color=drawing.MUTED)


def _draw_key(figure: Canvas, left: float, height: float, scale: Normalize, label: str) -> None:
    """Drawn in steps, because a colorbar would embed a bitmap."""
    axes = drawing.place_axes(figure, left, _TITLE_HEIGHT, 0.13, height)
    edges = np.asarray(scale.inverse(np.linspace(0, 1, 25)))
    steps = (edges[:-1, None] + edges[1:, None]) / 2
    axes.pcolormesh([0, 1], edges, steps, cmap=drawing.SEQUENTIAL, norm=scale, edgecolors="face")
    axes.set(xticks=[], ylabel=label, frame_on=False)
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    axes.locator_params(axis="y", nbins=4)
