"""What the leaders cost, and how far they find the same spikes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from mscombo.analysis.race.results import varied_leaders
from mscombo.analysis.race.workflow_result import WorkflowResult
from mscombo.report import drawing
from mscombo.report.overlap import overlap_figure
from mscombo.report.page import Block, Figure, Text

_MOST_NAMED, _LEADERS, _SHORTEST = 8, 4, 0.01
_ROOM_FOR_A_LABEL = 0.04  # Of an axis.


def score_against_time(results: Sequence[WorkflowResult]) -> list[Block]:
    lines = [
        (rank, each.name, each.seconds, each.score.ion_score)
        for rank, each in enumerate(results, start=1)
        if each.score and each.seconds
    ]
    if len(lines) < 2:
        return []
    table = pd.DataFrame(lines, columns=["rank", "workflow", "seconds", "ion_score"])
    table["fastest_so_good"] = table["seconds"] == table["seconds"].cummin()
    times, scores = (
        np.maximum(table["seconds"].to_numpy(), _SHORTEST),
        table["ion_score"].to_numpy(),
    )
    front = np.flatnonzero(table["fastest_so_good"])
    with drawing.canvas(drawing.PAGE_WIDTH, 3.7) as figure:
        axes = drawing.place_axes(figure, 0.7, 0.2, 5.3, 2.9)
        axes.scatter(times, scores, 22, drawing.MUTED, alpha=0.45, linewidths=0)
        axes.plot(times[front], scores[front], "o-", color=drawing.PALETTE[0], lw=1, ms=6)
        axes.set(xscale="log", xlabel="Time on one core (s, log scale)", ylabel="Spike-in score")
        axes.margins(0.08, 0.12)
        if times.max() > 4 * times.min():
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        axes.xaxis.set_minor_formatter(StrMethodFormatter("{x:,g}"))
        axes.autoscale_view()
        named = front[:_MOST_NAMED]
        places = axes.transLimits.transform(np.c_[np.log10(times[named]), scores[named]])
        apart = np.abs(np.diff(places, axis=0)).max(axis=1) > _ROOM_FOR_A_LABEL
        for together in np.split(named, np.flatnonzero(apart) + 1):
            ranks = ", ".join(map(str, table["rank"].iloc[together[::-1]]))
            at = times[together[0]], scores[together[0]]
            axes.annotate(ranks, at, (-3, 5), textcoords="offset points", ha="right", size=8.5)
        for line, index in enumerate(named):
            rank, name, seconds, _ = lines[index]
            text = f"{rank}. {drawing.label(name, 42)}, {seconds:,.1f} s"
            figure.text(0.62, 0.9 - 0.07 * line, text, size=8.5)
        svg = drawing.to_svg(figure, "score_against_time")
    caption = (
        "Each dot is a workflow. Those on the blue line, named with their ranks, are faster than "
        "all that score higher."
    )
    return [Figure("score_against_time", svg, table, caption)]


def overlap_of_leaders(results: Sequence[WorkflowResult]) -> list[Block]:
    found = pd.DataFrame(
        {
            each.name: [ion.diagnosis == "found" for ion in each.diagnosis.ions]
            for each in varied_leaders(results, _LEADERS)
            if each.diagnosis
        }
    )
    if len(found.columns) < 2 or not (anywhere := found.any(axis=1)).any():
        return []
    reading = (
        f"Together, these leading workflows rank {anywhere.sum():,} of the "
        f"{len(found):,} spikes near the top. Common to all: {found.all(axis=1).sum():,}."
    )
    return [Text(reading), overlap_figure(found[anywhere], "overlap", "Spiked ions")]
