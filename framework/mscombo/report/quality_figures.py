"""The figures of the quality report, each for one fraction."""

import contextlib
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mscombo.analysis.quality.identities import FIGURES
from mscombo.report import drawing
from mscombo.report.page import Figure
from mscombo.report.similarity_map import OUTLIER_COLOUR, group_colours

BLUE, ORANGE = drawing.PALETTE[:2]
_MOST_NAMED = 40


def drift_figure(name: str, runs: pd.DataFrame, curves: pd.DataFrame) -> Figure:
    stages = [stage for stage in ("before", "after") if curves[stage].notna().any()]
    colours, about = group_colours(runs["group"]), runs.set_index("run")
    with _panels(len(stages)) as (figure, panels):
        for axes, stage in zip(panels, stages, strict=True):
            for run, curve in curves.groupby("run", observed=True):
                group, outlier = about["group"][str(run)], about["outlier"][str(run)]
                axes.plot(
                    curve["rt"] / 60,
                    curve[stage],
                    color=OUTLIER_COLOUR if outlier else colours.get(group, BLUE),
                    alpha=1 if outlier else float(np.clip(4 / np.sqrt(len(runs)), 0.2, 0.9)),
                    lw=1.5 if outlier else 1,
                    zorder=3 if outlier else 2,
                    ls="--" if outlier else "-",
                    marker="." if len(curve) < 3 else "",
                )
            axes.set(title=f"{stage.capitalize()} alignment", xlabel="Time of the row (min)")
            axes.set_ylabel("Run minus row (s)")
        limits = [limit for axes in panels for limit in axes.get_ylim()]
        for axes in panels:
            axes.set_ylim(min(limits), max(limits))
        _group_legend(panels[-1], colours)
        svg = drawing.to_svg(figure, name)
    caption = (
        "A line for each run: the median distance of its features from their rows' times. "
        "Outliers are dashed and red. Features that the aligner failed to link do not show here."
    )
    return Figure(name, svg, curves, caption)


def pairwise_figure(name: str, pairs: pd.DataFrame) -> Figure:
    pairs = pairs[["run_a", "run_b", "identities", *FIGURES]].dropna()
    with drawing.canvas(drawing.PAGE_WIDTH, 2.0) as figure:
        axes = drawing.place_axes(figure, 1.8, 0.1, 7.9, 1.35)
        axes.boxplot(
            pairs[FIGURES].to_numpy(float),
            orientation="horizontal",
            tick_labels=[column.replace("_", " ").capitalize() for column in FIGURES],
            whis=(0, 100),
            widths=0.6,
            medianprops={"color": ORANGE, "linewidth": 2},
        )
        axes.invert_yaxis()
        axes.set_xlim(min(axes.get_xlim()[0], 0.9), 1.003)
        axes.set_xlabel("Range, quartiles and median over the pairs of runs")
        svg = drawing.to_svg(figure, name)
    caption = "Pairwise figures on all identities, which flatter an aligner that used them."
    return Figure(name, svg, pairs, caption)


def gain_figure(name: str, runs: pd.DataFrame) -> Figure:
    table = runs[["run", "identities_measured", "identities", "gain"]]
    named = len(runs) <= _MOST_NAMED
    labels = [drawing.label(run, 24) for run in runs["run"]]
    below = 0.3 + drawing.CHARACTER_WIDTH * max(map(len, labels)) if named else 0.55
    with drawing.canvas(drawing.PAGE_WIDTH, 2.4 + below) as figure:
        axes = drawing.place_axes(figure, 0.9, 0.4, min(8.9, 2 + 0.6 * len(runs)), 2.0)
        place = np.arange(1, len(runs) + 1)
        for column, colour, text in (
            ("identities", drawing.PALETTE[5], "Transferred"),
            ("identities_measured", BLUE, "Measured"),
        ):
            heights = runs[column].fillna(0).to_numpy(float)
            axes.bar(place, heights, 0.8 if named else 1, color=colour, label=text)
        if named:
            axes.set_xticks(place, labels, rotation=90)
        axes.set(ylabel="Identities", xlabel="" if named else "Run, in the order of the matrix")
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, reverse=True)
        svg = drawing.to_svg(figure, name)
    return Figure(name, svg, table, "Distinct pairs of sequence and charge in each run.")


def chance_figure(name: str, chance: pd.DataFrame) -> Figure:
    own = chance[chance["typical"]].iloc[0]
    with _panels(1) as (figure, [axes]):
        tolerance = chance["mz_tolerance"]
        axes.semilogx(tolerance, chance["matched"], ".-", color=BLUE, label="As aligned")
        axes.semilogx(tolerance, chance["random"], ".-", color=ORANGE, label="Shifted")
        axes.axvline(own["mz_tolerance"], color=drawing.MUTED, lw=0.8, ls=":")
        axes.set(xlabel="m/z tolerance", ylabel="Features with a partner", ylim=(-0.02, 1.02))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        svg = drawing.to_svg(figure, name)
    caption = (
        f"Within {own['mz_tolerance']:.2g} m/z (dotted) and {own['rt_tolerance']:.1f} s, "
        f"{own['matched']:.1%} of the features have a partner in another run, and "
        f"{own['random']:.1%} have one by chance, after a shift of {own['shift']:.0f} s."
    )
    return Figure(name, svg, chance, caption)


def missing_figure(name: str, presence: pd.DataFrame, missing: pd.DataFrame) -> Figure:
    with _panels(2) as (figure, [counts, shares]):
        shown = presence[(presence["runs"] > 0) | (presence["rows"] > 0)]
        counts.bar(shown["runs"], shown["rows"], 0.8 if len(shown) < 50 else 1, color=BLUE)
        counts.set(title="Rows by their number of values", xlabel="Runs with a value")
        counts.set_ylabel("Rows")
        counts.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        shares.plot(np.log10(missing["intensity"]), missing["missing"], ".-", color=BLUE)
        shares.set(title="Missing values by intensity", ylabel="Missing", ylim=(-0.02, 1.02))
        shares.set_xlabel("Mean intensity of the row (log₁₀)")
        shares.yaxis.set_major_formatter(PercentFormatter(1))
        svg = drawing.to_svg(figure, name)
    caption = "Gaps in weak rows come from the detection limit; gaps in strong ones rarely do."
    return Figure(
        name, svg, pd.concat([presence.astype("Int64"), missing], ignore_index=True), caption
    )


def cv_figure(name: str, runs: pd.DataFrame, cv: pd.DataFrame) -> Figure:
    colours = group_colours(runs["group"])
    with _panels(1) as (figure, [axes]):
        for group, curve in cv.groupby("group"):
            axes.plot(curve["cv"], curve["share"], color=colours.get(str(group), BLUE), lw=1.3)
        axes.set(xlabel="Coefficient of variation", ylabel="Rows at or under it", ylim=(0, 1))
        axes.set_xlim(left=0)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(PercentFormatter(1, decimals=0))
        _group_legend(axes, colours)
        svg = drawing.to_svg(figure, name)
    return Figure(name, svg, cv, "A line for each group, on the values as they are.")


@contextlib.contextmanager
def _panels(count: int) -> Iterator[tuple[Canvas, list[Axes]]]:
    """Axes side by side, with room for a legend to their right."""
    pitch = 8.6 / count
    with drawing.canvas(drawing.PAGE_WIDTH, 3.3) as figure:
        lefts = 0.85 + pitch * np.arange(count)
        yield figure, [drawing.place_axes(figure, x, 0.35, pitch - 0.95, 2.4) for x in lefts]


def _group_legend(axes: Axes, colours: dict[str, str]) -> None:
    if len(colours) > 1:
        keys = [axes.plot([], [], color=colour)[0] for colour in colours.values()]
        labels = [drawing.label(group, 12) for group in colours]
        axes.legend(keys, labels, loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)
