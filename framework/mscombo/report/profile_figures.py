"""The figures of the page of profiles, after figures 4 and 5 of Mueller 2007."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from mscombo.analysis.profiling.mixture import Gaussian
from mscombo.analysis.profiling.result import LIKELY, Profiles, profile_columns
from mscombo.report import drawing
from mscombo.report.page import Figure

BLUE, ORANGE = drawing.PALETTE[:2]

_MOST_PANELS = 20
_ACROSS = 4
_MOST_TICKS = 12
_MOST_LINES = 30
_BINS = 60


def clusters_figure(found: Profiles) -> Figure:
    """A panel for each cluster, with the target of which it is the best fit."""
    columns, shown = profile_columns(found.groups), found.clusters.head(_MOST_PANELS)
    targets = found.mixtures.set_index("target")[columns]
    members = found.rows.groupby("cluster")[columns]
    low, high = members.quantile(0.1), members.quantile(0.9)
    best = found.clusters.groupby("target")["score"].idxmin().tolist() if len(targets) else []
    top = 1.05 * np.vstack([high.to_numpy(float), targets.to_numpy(float)]).max()
    points, step = np.arange(len(columns)), 1.7 + _label_room(found.groups, 2.0)
    with drawing.canvas(drawing.PAGE_WIDTH, step * -(-len(shown) // _ACROSS)) as figure:
        for index, line in enumerate(shown.to_dict("records")):
            down, across = divmod(index, _ACROSS)
            axes = drawing.place_axes(figure, 0.65 + 2.38 * across, 0.3 + step * down, 2.0, 1.25)
            number = line["cluster"]
            axes.fill_between(points, low.loc[number], high.loc[number], color=BLUE, alpha=0.2)
            axes.plot(points, [line[column] for column in columns], ".-", color=BLUE)
            if index in best:
                name = drawing.label(line["target"], 22)
                dashes = axes.plot(points, targets.loc[line["target"]], "--", color=ORANGE)
                axes.legend(dashes, [name], fontsize=8, borderpad=0, handlelength=1.5)
            axes.set(title=f"Cluster {number} (n = {line['rows']:,})", ylim=(0, top))
            axes.set_ylabel("" if across else "Share of the sum")
            axes.tick_params(labelleft=not across)
            _name_groups(axes, found.groups, 2.0)
        svg = drawing.to_svg(figure, "clusters")
    caption = "Each cluster's mean profile, in a band that holds 80% of its rows."
    if best:
        caption += " Dashed: a target, in the cluster that fits it best."
    if len(shown) < len(found.clusters):
        caption += f" These are the {len(shown)} largest."
    return Figure("clusters", svg, found.clusters, caption)


def gap_figure(found: Profiles) -> Figure:
    gap = found.gap
    with drawing.canvas(drawing.PAGE_WIDTH, 2.4) as figure:
        axes = drawing.place_axes(figure, 0.8, 0.1, 8.9, 1.75)
        axes.errorbar(gap["clusters"], gap["gap"], gap["standard_error"], fmt=".-", color=BLUE)
        axes.axvline(len(found.clusters), color=ORANGE, ls="--")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel="Clusters", ylabel="Gap")
        svg = drawing.to_svg(figure, "gap")
    caption = (
        "How much tighter the clusters are than those of uniform profiles. "
        "The fewest clusters within one standard error of the largest gap were chosen."
    )
    return Figure("gap", svg, gap, caption)


def target_figure(name: str, found: Profiles, index: int, ranked: pd.DataFrame) -> Figure:
    """The scores with their mixture, beside the profiles of the best of `ranked`."""
    fit, columns = found.mixtures.iloc[index], profile_columns(found.groups)
    scores = found.peptides.loc[found.peptides["target"] == fit["target"], "score"].to_numpy()
    counts, edges = np.histogram(scores, _BINS, (0, max(scores.max(), 1e-3)))
    table = pd.DataFrame({"score_from": edges[:-1], "score_to": edges[1:], "profiles": counts})
    likely = ranked[ranked["probability"] > LIKELY]
    lines = (likely if len(likely) else ranked.head(5)).head(_MOST_LINES)
    with drawing.canvas(drawing.PAGE_WIDTH, 2.9 + _label_room(found.groups, 4.1)) as figure:
        axes = drawing.place_axes(figure, 0.8, 0.3, 4.1, 2.2)
        axes.stairs(counts, edges, fill=True, color=drawing.FAINT)
        if not fit["note"]:
            grid = np.linspace(0, edges[-1], 400)
            for side, colour, style in (("true", BLUE, "-"), ("false", drawing.INK, "--")):
                curve = Gaussian(*(fit[f"{side}_{part}"] for part in ("prior", "mean", "sd")))
                expected = np.exp(curve.log_density(grid)) * len(scores) * edges[1]
                axes.plot(grid, expected, style, color=colour, label=side.capitalize())
            axes.legend()
        # On a root scale the few followers show beside the background.
        axes.set_yscale("function", functions=(lambda y: np.sqrt(np.abs(y)), np.square))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.set(title="Scores", xlabel="Profile score", ylabel="Profiles (root scale)")
        axes.set(xlim=(0, edges[-1]), ylim=(0, 1.2 * counts.max()))

        axes = drawing.place_axes(figure, 5.7, 0.3, 4.1, 2.2)
        axes.plot(lines[columns].to_numpy(float).T, color=BLUE, alpha=0.5, lw=1)
        axes.plot(fit[columns].to_numpy(float), "--", color=ORANGE, lw=2, label="Target")
        axes.set(title="Best profiles", ylabel="Share of the sum", ylim=(0, None))
        axes.legend()
        _name_groups(axes, found.groups, 4.1)
        svg = drawing.to_svg(figure, name)
    caption = (
        "Left: the distance of every peptide's profile from the target (0 is a perfect match)"
        f"{'' if fit['note'] else ', and the two Gaussians that give the probabilities'}. "
        f"Right: the top {len(lines)} of the ranking."
    )
    return Figure(name, svg, table, caption)


def _ticks(groups: Sequence[str]) -> dict[int, str]:
    every = -(-len(groups) // _MOST_TICKS)
    return {place: drawing.label(groups[place], 16) for place in range(0, len(groups), every)}


def _upright(groups: Sequence[str], width: float) -> float:
    """The inches that the names take when turned upright; 0 if they fit side by side."""
    names = _ticks(groups).values()
    longest = max(map(len, names)) * drawing.CHARACTER_WIDTH
    return longest if (longest + drawing.CHARACTER_WIDTH) * len(names) > width else 0


def _label_room(groups: Sequence[str], width: float) -> float:
    return max(_upright(groups, width), 0.2)


def _name_groups(axes: Axes, groups: Sequence[str], width: float) -> None:
    ticks = _ticks(groups)
    axes.set_xticks(list(ticks), list(ticks.values()), rotation=90 * bool(_upright(groups, width)))
    axes.set_xlim(-0.3, len(groups) - 0.7)
