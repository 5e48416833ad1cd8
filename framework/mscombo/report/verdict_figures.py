"""The score beside the reliable peaks, and the score by the size of the difference."""

from typing import Any

import numpy as np
import pandas as pd

from mscombo.analysis.race.results import Benchmark
from mscombo.analysis.scoring.results import DIFFERENCES
from mscombo.report import drawing
from mscombo.report.page import Block, Figure

_MOST_BARS = 12
_BAR_HEIGHT = 0.22
_BAD = "failed a quality check"
_STANDINGS: dict[str, dict[str, Any]] = {
    _BAD: {"marker": "x", "s": 22, "color": drawing.PALETTE[1], "lw": 0.9},
    "others": {"s": 22, "color": drawing.MUTED, "alpha": 0.5, "lw": 0},
    "shortlist": {"s": 30, "color": drawing.PALETTE[0], "lw": 0},
    "recommended": {
        "marker": "*",
        "s": 220,
        "color": drawing.PALETTE[4],
        "edgecolors": drawing.INK,
    },
}
_AXES = {
    "ion_score": "Spike-in score",
    "peaks": "Share of the rows on a peak",
    "missing": "Share of missing values",
}


def score_against_reliable(benchmark: Benchmark) -> list[Block]:
    """Without spikes, the share of the rows on a peak stands in for the score."""
    ranking = benchmark.ranking
    standing = pd.Series([_BAD if each.fault else "others" for each in benchmark.results])
    standing[ranking["shortlist"]] = "shortlist"
    standing[ranking["recommended"]] = "recommended"
    table = ranking.assign(standing=standing).dropna(subset="reliable")
    if len(table) < 2:
        return []
    up = next(name for name in _AXES if table[name].notna().all())
    table = table[["workflow", "reliable", up, "standing"]].astype({"reliable": int, up: float})
    with drawing.canvas(drawing.PAGE_WIDTH, 3.7) as figure:
        axes = drawing.place_axes(figure, 0.8, 0.2, 6.2, 2.9)
        for name, style in _STANDINGS.items():
            if len(own := table[table["standing"] == name]):
                axes.scatter(own["reliable"], own[up], label=name.capitalize(), **style)
        axes.set(xlabel="Reliable peaks", ylabel=_AXES[up])
        axes.margins(0.06, 0.1)
        axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), reverse=True)
        svg = drawing.to_svg(figure, "score_against_reliable")
    caption = (
        "Each mark is a workflow. A reliable peak is a distinct chromatographic peak with a "
        "measurement in every run and a CV under 20% within the groups."
    )
    if up == "ion_score":
        caption += " The best workflows lie at the top right; those on the left have few good rows."
    return [Figure("score_against_reliable", svg, table, caption)]


def scores_by_difference(benchmark: Benchmark) -> list[Block]:
    """After figures 3 and 6 of Hoekman 2012."""
    columns = {f"ion_score_{name}": name for name in DIFFERENCES}
    ranking = benchmark.ranking.rename(columns=columns).dropna(subset="ion_score")
    classes = [name for name in DIFFERENCES if name in ranking and ranking[name].notna().any()]
    if len(classes) < 2:
        return []
    table = ranking[["workflow", *classes]].astype(dict.fromkeys(classes, float))
    sound = table[[not benchmark.results[index].fault for index in table.index]]
    leaders = pd.Series({name: sound[name].idxmax() for name in classes})
    shown = sound[(np.arange(len(sound)) < _MOST_BARS) | sound.index.isin(leaders)]
    names = [
        f"{index + 1}. {drawing.label(name)}"
        for index, name in zip(shown.index, shown["workflow"], strict=True)
    ]
    left, height = 0.3 + drawing.CHARACTER_WIDTH * max(map(len, names)), _BAR_HEIGHT * len(shown)
    width = (drawing.PAGE_WIDTH - left) / len(classes)
    with drawing.canvas(drawing.PAGE_WIDTH, height + 0.9) as figure:
        for place, name in enumerate(classes):
            axes = drawing.place_axes(figure, left + place * width, 0.35, width - 0.3, height)
            colours = np.where(shown.index == leaders[name], *drawing.PALETTE[1::-1])
            axes.barh(np.arange(len(shown)), shown[name], 0.7, color=colours)
            axes.set_yticks(np.arange(len(shown)), [""] * len(shown) if place else names)
            axes.set(
                title=f"{name.capitalize()} differences",
                xlabel="Spike-in score",
                ylim=(len(shown) - 0.5, -0.5),
            )
            axes.locator_params(axis="x", nbins=4)
        svg = drawing.to_svg(figure, "score_by_difference")
    caption = (
        "These are the leading workflows that pass the quality checks, with the best of each class "
        "in red. As in msCompare, a pair of groups is classed by its higher level, and the scores "
        "of the pairs in a class are summed."
    )
    return [Figure("score_by_difference", svg, table, caption)]
