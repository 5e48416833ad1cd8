"""The page of `mscombo test`: how many rows differ, and a volcano plot for each pair of groups."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from mscombo.analysis.evaluation.expression import (
    PAIR,
    SIGNIFICANT,
    TABLE,
    Differences,
    f_summary,
    f_tests,
    summary,
)
from mscombo.analysis.evaluation.rows import level_of
from mscombo.core.model.study import Study
from mscombo.report import drawing
from mscombo.report.page import (
    Block,
    Cell,
    Column,
    Details,
    Figure,
    Section,
    Table,
    Text,
    write_page,
)
from mscombo.report.provenance_section import provenance_section

_OPEN_PLOTS, _NAMED_ROWS, _LISTED_ROWS = 3, 8, 15
_GRID = 250  # Points closer than this fraction of the plot are drawn once, to keep files small.
_OF_PAIR = {
    "log2_fold_change": ("log2 fold change", ".2f"),
    "statistic": ("Statistic", ".2f"),
    "p_value": ("p", ".2g"),
    "fdr": ("FDR", ".2g"),
}
_OF_F_TEST = {"f_statistic": ("F", ".2f"), "f_p_value": ("p", ".2g"), "f_fdr": ("FDR", ".2g")}


def write_expression_page(found: Differences, study: Study, folder: Path) -> None:
    table, matrix = found.table, found.matrix
    level, statistic = level_of(matrix), matrix.provenance.modules[-1].name
    pairs = list(table.groupby(PAIR, sort=False))
    plots: list[Block] = []
    for number, ((first, second), part) in enumerate(pairs, start=1):
        title = f"{second} against {first}"
        stem = re.sub(r"[^\w.-]+", "_", f"{first}-{second}")[:60]
        tested = part[part["statistic"].notna()]
        blocks: list[Block] = [Text(f"{title}: no row can be tested.", "notice")]
        if len(tested):
            blocks = [
                _volcano(tested, f"volcano-{number}-{stem}", title),
                _leaders(tested, _OF_PAIR),
            ]
        plots += blocks if len(pairs) <= _OPEN_PLOTS else [Details(title, blocks)]
    reading = (
        f"Up and down count the {level} with an FDR of {SIGNIFICANT:g} or less; up is higher in "
        f"the second group. {TABLE} has every row, and says why a row is untestable."
    )
    remarks = [Text(f"{each[0].upper()}{each[1:]}.", "notice") for each in found.warnings]
    remarks += map(Text, found.method)
    write_page(
        folder / "report.html",
        "Differential expression",
        f"{len(matrix):,} {level} · {statistic}",
        [
            Section("Differences", [*remarks, Text(reading), _summary(table)]),
            Section("Differences among all groups", _f_test(table)),
            Section("Volcano plots", plots),
            provenance_section(study, [matrix.provenance], {}),
        ],
    )


def _summary(table: pd.DataFrame) -> Table:
    titles = ("Tested", "Untestable", "Up", "Down")
    columns = [Column("First group", "name"), Column("Second group", "name")]
    rows = [
        [Cell(first), Cell(second), *(Cell.number(count, ",") for count in counts)]
        for first, second, *counts in summary(table).itertuples(index=False)
    ]
    return Table([*columns, *(Column(title, "number") for title in titles)], rows)


def _f_test(table: pd.DataFrame) -> list[Block]:
    if "f_statistic" not in table:
        return []
    blocks: list[Block] = [Text(f"{f_summary(table)} It needs a value in every group.")]
    tested = f_tests(table)
    return [*blocks, _leaders(tested, _OF_F_TEST)] if len(tested) else blocks


def _leaders(tested: pd.DataFrame, numbers: dict[str, tuple[str, str]]) -> Details:
    top = tested.head(_LISTED_ROWS)
    columns = [Column("Row", "name"), *(Column(title, "number") for title, _ in numbers.values())]
    rows = [
        [Cell(name), *(Cell.measure(line[key], form) for key, (_, form) in numbers.items())]
        for name, (_, line) in zip(_names(top), top.iterrows(), strict=True)
    ]
    return Details("The clearest differences", [Table(columns, rows)])


def _names(rows: pd.DataFrame) -> list[str]:
    def name(line: "pd.Series[str]") -> str:
        known = line.dropna()
        for column in ("sequence", "name", "protein"):
            if known.get(column):
                return drawing.label(str(known[column]), 26)
        placed = "mz" in known and "rt" in known
        return f"{known['mz']:.4f} at {known['rt']:.0f} s" if placed else f"row {known['row']}"

    return [name(line) for _, line in rows.iterrows()]


def _volcano(tested: pd.DataFrame, name: str, title: str) -> Figure:
    """A plugin's statistic may lack p-values or fold changes; then the statistic stands in."""
    has_p, has_change = (tested[key].notna().any() for key in ("p_value", "log2_fold_change"))
    x = tested["log2_fold_change" if has_change else "statistic"].to_numpy()
    y = np.asarray(
        -np.log10(tested["p_value"].clip(1e-300)) if has_p else tested["statistic"].abs()
    )
    x, y = (np.where(np.isfinite(each), each, np.nan) for each in (x, y))
    width, height = (float(np.nanmax(np.abs(each), initial=0.1)) * 1.1 for each in (x, y))
    called = (tested["fdr"] <= SIGNIFICANT).to_numpy()
    kinds = {
        "not significant": (~called, drawing.FAINT),
        "down": (called & (x < 0), drawing.PALETTE[0]),
        "up": (called & (x > 0), drawing.PALETTE[1]),
    }
    with drawing.canvas(drawing.PAGE_WIDTH, 4.8) as figure:
        axes = drawing.place_axes(figure, 0.7, 0.4, 6.9, 3.8)
        for kind, (which, colour) in kinds.items():
            cells = np.round(np.c_[x[which] / width / 2, y[which] / height] * _GRID)
            _, shown = np.unique(cells, axis=0, return_index=True)
            label = f"{kind} ({which.sum():,})"
            axes.plot(x[which][shown], y[which][shown], "o", ms=4, mew=0, c=colour, label=label)
        axes.axvline(0, color=drawing.FAINT, lw=0.8, zorder=0)
        axes.set(xlim=(-width, width), ylim=(0, height), title=drawing.label(title, 70))
        axes.set_xlabel("log2 fold change" if has_change else "statistic")
        axes.set_ylabel("−log10 p" if has_p else "magnitude of the statistic")
        axes.legend(loc="lower left", bbox_to_anchor=(1.01, 0), handletextpad=0.1)
        top = np.flatnonzero(called & np.isfinite(x + y))[:_NAMED_ROWS]
        _name_points(axes, _names(tested.iloc[top]), x[top], y[top])
        svg = drawing.to_svg(figure, name)
    caption = f"Each point is a tested row; coloured ones have an FDR of {SIGNIFICANT:g} or less."
    return Figure(name, svg, tested, caption)


def _name_points(axes: Axes, names: list[str], x: np.ndarray, y: np.ndarray) -> None:
    """In a column beside the plot, where they cover neither the points nor each other."""
    line = {"arrowstyle": "-", "color": drawing.FAINT, "lw": 0.6, "relpos": (0, 0.5)}
    for place, (name, *point) in enumerate(zip(names, x, y, strict=True)):
        beside = (1.03, 0.97 - 0.06 * place)
        axes.annotate(name, (point[0], point[1]), beside, "data", "axes fraction", line, size=8.5)
