"""The figures of Välikangas 2017: ROC curves, pAUCs by comparison, and fold-change errors.

Each takes lines with a `name`, and draws one series for each name in `names`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mscombo.analysis.evaluation.roc import FALSE_RATE
from mscombo.report import drawing
from mscombo.report.page import Figure

_MOST_TICKS = 60


def roc_figure(curves: pd.DataFrame, paucs: "pd.Series[float]", name: str) -> Figure:
    """`paucs` has the pooled pAUC of each name."""
    with drawing.canvas(drawing.PAGE_WIDTH, max(3.8, 0.6 + 0.22 * len(paucs))) as figure:
        whole = drawing.place_axes(figure, 0.6, 0.35, 2.7, 2.9)
        part = drawing.place_axes(figure, 3.85, 0.35, 2.7, 2.9)
        whole.axvspan(1, 1 - FALSE_RATE, color=drawing.WASH, lw=0)
        for axes, reach, title in ((whole, 1, "Whole curve"), (part, FALSE_RATE, "Part scored")):
            axes.plot([1, 0], [0, 1], color=drawing.FAINT, lw=1)
            for index, (each, pauc) in enumerate(paucs.items()):
                curve = curves[curves["name"] == each]
                x, y = 1 - curve["false_positive_rate"], curve["sensitivity"]
                label = f"{pauc:.3f}  {drawing.label(str(each), 32)}"
                axes.plot([1, *x], [0, *y], label=label, **_style(index))
            axes.set(xlim=(1 + reach / 100, 1 - reach), ylim=(0, 1.01), xlabel="Specificity")
            axes.set_title(title)
        whole.set_ylabel("Sensitivity")
        part.legend(loc="upper left", bbox_to_anchor=(1.03, 1.05), title="pAUC", alignment="left")
        svg = drawing.to_svg(figure, name)
    caption = "ROC curves over all comparisons, of the rows tested. The grey line is chance."
    return Figure(name, svg, curves, caption)


def comparison_figure(comparisons: pd.DataFrame, names: Sequence[str], name: str) -> Figure:
    pairs = comparisons[["first_group", "second_group"]].drop_duplicates().to_numpy()
    ticks = [f"{drawing.label(a, 14)} – {drawing.label(b, 14)}" for a, b in pairs]
    labelled, upright = len(ticks) <= _MOST_TICKS, len(ticks) > 3
    below = 0.5 + labelled * upright * 0.85 * drawing.CHARACTER_WIDTH * max(map(len, ticks))
    height = max(2.6, 0.22 * len(names))
    with drawing.canvas(drawing.PAGE_WIDTH, height + 0.2 + below) as figure:
        axes = drawing.place_axes(figure, 0.6, 0.2, 6.6, height)
        dotted: dict[str, Any] = {"lw": 1, "marker": "o", "ms": 3.5}
        lines = [
            axes.plot(
                comparisons["pauc"][comparisons["name"] == each].to_numpy(),
                **_style(index) | dotted,
            )[0]
            for index, each in enumerate(names)
        ]
        axes.axhline(0.5, color=drawing.FAINT, lw=1, zorder=0)
        axes.set(ylim=(0.45, 1.02), ylabel="pAUC", xlim=(-0.5, len(ticks) - 0.5))
        if labelled:
            axes.set_xticks(range(len(ticks)), ticks, rotation=90 * upright, size=8)
        else:
            axes.set_xlabel("Comparison, in the order of the design")
        labels = [f" {drawing.label(each, 28)}" for each in names]  # A leading _ would hide one.
        axes.legend(lines, labels, loc="upper left", bbox_to_anchor=(1.01, 1.03))
        svg = drawing.to_svg(figure, name)
    caption = "The pAUC of each comparison. There is a gap where no spiked row can be tested."
    return Figure(name, svg, comparisons, caption)


def error_figure(comparisons: pd.DataFrame, names: Sequence[str], name: str) -> Figure:
    labels = [drawing.label(each, 32) for each in names]
    left, height = 0.3 + drawing.CHARACTER_WIDTH * max(map(len, labels)), 0.2 + 0.32 * len(names)
    width = (drawing.PAGE_WIDTH - left - 0.7) / 2
    with drawing.canvas(drawing.PAGE_WIDTH, height + 0.95) as figure:
        for side, kind in enumerate(("spiked", "background")):
            axes = drawing.place_axes(figure, left + side * (width + 0.4), 0.35, width, height)
            for index, each in enumerate(names):
                errors = comparisons[f"mse_{kind}"][comparisons["name"] == each].dropna()
                if len(errors):
                    axes.boxplot(
                        errors,
                        positions=[index],
                        widths=0.6,
                        orientation="horizontal",
                        patch_artist=True,
                        boxprops={"facecolor": _style(index)["color"], "alpha": 0.6},
                        medianprops={"color": drawing.INK},
                        flierprops={"markersize": 3, "markeredgecolor": drawing.MUTED},
                    )
            known = comparisons[f"mse_{kind}"].dropna()
            if len(known) and known.max() > 30 * known.min() > 0:
                axes.set_xscale("log")
                axes.xaxis.set_major_formatter("{x:g}")
            axes.set(title=kind.capitalize(), ylim=(len(names) - 0.4, -0.6))
            axes.set_xlabel("Mean squared error" if len(known) else "Needs levels above 0")
            axes.set_yticks(np.arange(len(names)), [""] * len(names) if side else labels)
        svg = drawing.to_svg(figure, name)
    caption = "The error of the log2 fold changes against the known ones; a value a comparison."
    return Figure(name, svg, comparisons, caption)


def _style(index: int) -> dict[str, Any]:
    turn, colour = divmod(index, len(drawing.PALETTE))
    return {"color": drawing.PALETTE[colour], "ls": ("-", "--", ":")[turn % 3], "lw": 1.5}
