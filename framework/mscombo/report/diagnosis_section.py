"""Why workflows lose: a stacked bar for each, and the recommended one's faults in detail."""

import collections
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from mscombo.analysis.diagnosis.findings import (
    FALSE_CLASSES,
    ION_CLASSES,
    Diagnosis,
    FalsePositive,
    IonFinding,
)
from mscombo.analysis.race.results import Benchmark
from mscombo.report import drawing
from mscombo.report.chromatogram_page import chromatogram_figure
from mscombo.report.page import Block, Cell, Column, Details, Facts, Figure, Section, Table, Text

_LEADERS, _IN_A_FIGURE, _MOST_LISTED = 16, 48, 200
_LINE, _TOP, _FALSE_WIDTH, _GAP = 0.21, 1.0, 2.3, 0.4
_BLUE, _RED, _GREEN, _PINK, _ORANGE, _SKY = drawing.PALETTE
_CLASSES = {
    "found": (_BLUE, "The spike earns at least half of its points."),
    "not detected": (
        _RED,
        "It is missing in some or all runs. Try another detector, or gap filling.",
    ),
    "wrong charge or isotope": (drawing.INK, "It was detected, but would get the wrong mass."),
    "split": (_ORANGE, "One peak's signal is shared between rows."),
    "misaligned": (_GREEN, "Some runs' features are in another row. Try another aligner."),
    "too noisy": (drawing.FAINT, "Its values scatter too much to rank above the other rows."),
    "missing despite signal": (_PINK, "It is missing in one group, but the raw signal is there."),
    "missing, unchecked": (drawing.MUTED, "It is missing in one group, with no raw data to check."),
    "real difference": (_SKY, "The groups do differ here, although nothing was spiked."),
    "possibly chance": (drawing.FAINT, "Among so many rows, chance can explain this difference."),
}


def diagnosis_section(benchmark: Benchmark) -> Section:
    named = [
        (f"{rank}. {result.name}", result.diagnosis)
        for rank, result in enumerate(benchmark.results, start=1)
        if result.diagnosis
    ]
    blocks: list[Block] = []
    if (winner := benchmark.recommended or benchmark.results[0]).diagnosis:
        blocks.append(Text(_summary(winner.name, winner.diagnosis)))
    if named:
        blocks.append(_bars(dict(named[:_LEADERS]), "diagnosis"))
        meanings = {name.capitalize(): meaning for name, (_, meaning) in _CLASSES.items()}
        blocks.append(Details("What the classes mean", [Facts(meanings)]))
    if rest := [
        _bars(dict(named[start : start + _IN_A_FIGURE]), f"diagnosis_from_{start + 1}")
        for start in range(_LEADERS, len(named), _IN_A_FIGURE)
    ]:
        blocks.append(Details("The other workflows", rest))
    if winner.diagnosis:
        lost = [ion for ion in winner.diagnosis.ions if ion.diagnosis != "found"]
        lost = sorted(lost, key=lambda ion: ion.credit)[:_MOST_LISTED]
        if lost:
            blocks.append(Details(f"The worst losses of {winner.name}", [_table(lost)]))
        if false := winner.diagnosis.false_positives:
            blocks.append(Details(f"The top false positives of {winner.name}", [_table(false)]))
    if failed := [each.name for each in benchmark.results if each.score and not each.diagnosis]:
        blocks.append(Text(f"No diagnosis for {', '.join(failed)}.", "aside"))
    return Section("Diagnosis", blocks)


def chromatogram_section(benchmark: Benchmark) -> Section:
    if benchmark.chromatograms is None:
        return Section("Chromatograms", [])
    leads = {
        "miss": "These are the worst losses of spiked ions, chosen to show different causes.",
        "false positive": "These are its top false positives: unspiked rows that rank high.",
    }
    blocks: list[Block] = []
    for kind, table in benchmark.chromatograms.groupby("kind", sort=False):
        name = f"chromatograms_{kind}".replace(" ", "_")
        blocks += [Text(leads[str(kind)]), chromatogram_figure(table, name)]
    return Section("Chromatograms", blocks)


def _summary(name: str, diagnosis: Diagnosis) -> str:
    counts = collections.Counter(ion.diagnosis for ion in diagnosis.ions)
    found = counts.pop("found", 0)
    text = f"{name} ranks {found:,} of the {len(diagnosis.ions):,} spikes near the top."
    losses = ", ".join(f"{count:,} {cause}" for cause, count in counts.most_common())
    losses = losses.replace("not detected", "not detected in some or all runs")
    if not losses:
        return text
    real = sum(each.diagnosis == "real difference" for each in diagnosis.false_positives)
    text += f" The others: {losses}."
    if 2 * real > len(diagnosis.false_positives):
        text += (
            f" But {real} of its {len(diagnosis.false_positives)} top false positives are real "
            "differences, which push the spikes down through no fault of the workflow."
        )
    return text


def _table(findings: Sequence[IonFinding | FalsePositive]) -> Table:
    columns = [Column("m/z", "number"), Column("Time (s)", "number")]
    columns += [Column("Name"), Column("Diagnosis"), Column("Detail")]
    rows = [
        [Cell.number(each.mz, ".4f"), Cell.number(each.rt, ".0f")]
        + [Cell(text) for text in (each.name, each.diagnosis, each.detail)]
        for each in findings
    ]
    return Table(columns, rows)


def _bars(diagnoses: Mapping[str, Diagnosis], name: str) -> Figure:
    ions = _counts([each.ions for each in diagnoses.values()], ION_CLASSES)
    false = _counts([each.false_positives for each in diagnoses.values()], FALSE_CLASSES)
    labels = [drawing.label(each, 52) for each in diagnoses]
    left = 0.2 + 0.9 * drawing.CHARACTER_WIDTH * max(map(len, labels))
    width, height = drawing.PAGE_WIDTH - left - _FALSE_WIDTH - _GAP - 0.2, _LINE * len(labels)
    with drawing.canvas(drawing.PAGE_WIDTH, _TOP + height + 0.55) as figure:
        axes = drawing.place_axes(figure, left, _TOP, width, height)
        _stack(axes, ions, "Spiked ions", key_columns=2)
        for line, text in enumerate(labels):  # Ticks take several times as long to draw.
            place = axes.get_yaxis_transform()
            axes.text(-0.015, line, text, transform=place, ha="right", va="center", size=8.5)
        axes = drawing.place_axes(figure, left + width + _GAP, _TOP, _FALSE_WIDTH, height)
        _stack(axes, false, "Top false positives", key_columns=1)
        svg = drawing.to_svg(figure, name)
    table = ions.join(false.add_prefix("false positive: "))
    table.insert(0, "workflow", [each.partition(". ")[2] for each in diagnoses])
    caption = "What became of each spike, and why the strongest other rows rank high."
    return Figure(name, svg, table, caption)


def _counts(
    findings: Sequence[Sequence[IonFinding | FalsePositive]], classes: Sequence[str]
) -> pd.DataFrame:
    counts = [collections.Counter[str](each.diagnosis for each in part) for part in findings]
    return pd.DataFrame({name: [each[name] for each in counts] for name in classes})


def _stack(axes: Axes, counts: pd.DataFrame, what: str, key_columns: int) -> None:
    starts = np.zeros(len(counts))
    for name in counts.columns[counts.any()]:
        ends = starts + counts[name].to_numpy()
        bars = [
            [(start, line - 0.4), (end, line - 0.4), (end, line + 0.4), (start, line + 0.4)]
            for line, (start, end) in enumerate(zip(starts, ends, strict=True))
            if end > start
        ]
        axes.add_collection(PolyCollection(bars, fc=_CLASSES[name][0], ec="w", lw=0.5, label=name))
        starts = ends
    axes.set(xlim=(0, max(starts.max(), 1)), ylim=(len(counts) - 0.5, -0.5), yticks=[])
    axes.set_xlabel(f"{what} (count)")
    axes.locator_params(axis="x", nbins=5, integer=True)
    axes.spines["left"].set_visible(False)
    if starts.any():
        axes.legend(loc=(0, 1.01), ncols=key_columns, fontsize=8.5, handlelength=1)
