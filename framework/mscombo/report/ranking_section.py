"""The table of all workflows, with the reasons of those that have no score."""

import textwrap
from itertools import compress

from mscombo.analysis.race.results import Benchmark
from mscombo.analysis.race.workflow_result import WorkflowResult
from mscombo.report.page import Block, Cell, Column, Section, Table, Text
from mscombo.report.race_section import time_cell

_LONGEST_REASON = 400
_MARKS = (
    "★ marks the recommended workflow, and ≈ the rest of the shortlist. Workflows are compared on "
    "the same resamples, so one can be reliably ahead of another although their intervals overlap."
)
_UNRANKED = (
    "These workflows have no result. A failed workflow stopped with an error. A skipped one does "
    "not suit the data, or its program is not installed."
)
_COLUMNS = [
    Column("Rank", "number"),
    Column("Workflow", "name", "Its modules in order. The name links to the matrix."),
    Column("Spike-in score", "number", "Each spiked ion counts once, at its best row"),
    Column("95% interval", "number", "Over resamples of the runs and the spiked ions"),
    Column(
        "P(best)", "number", "The share of resamples that it wins, if it passes the quality checks"
    ),
    Column("Ratio error", "number", "The mean absolute error of the spikes' log2 ratios"),
    Column("Reliable", "number", "Distinct peaks, measured in every run, with a CV under 20%"),
    Column("On a peak", "number", "The share of the rows that lie on a chromatographic peak"),
    Column("Missing", "number", "The share of the cells without a measurement"),
    Column("Rows", "number", "The rows of the matrix"),
    Column("Time (s)", "number", "Detection, alignment and steps on one core"),
    Column("Whole study", "number", "Its estimated time for all the runs, on one core"),
]


def ranking_section(benchmark: Benchmark) -> Section:
    results = benchmark.results
    rows = [
        _ranked(rank, result, benchmark)
        for rank, result in enumerate(results, start=1)
        if result.merit is not None
    ]
    filled = [any(row[index].text for row in rows) for index in range(len(_COLUMNS))]
    ranked = Table([*compress(_COLUMNS, filled)], [[*compress(row, filled)] for row in rows])
    unranked = Table(
        [Column("Workflow", "name"), Column("Status"), Column("Reason"), Column("Log")],
        [_unranked(result) for result, _ in benchmark.standings if result.merit is None],
    )
    blocks: list[Block] = [ranked, Text(_MARKS, "aside")] if ranked.rows else []
    if unranked.rows:
        blocks += [Text(_UNRANKED), unranked]
    return Section("Ranking", blocks)


def _ranked(rank: int, result: WorkflowResult, benchmark: Benchmark) -> list[Cell]:
    score, measures, sure = result.score, result.measures, result.confidence
    highest, sizes = benchmark.results[0].merit or 0, measures or score
    bar = max(result.merit or 0, 0) / highest if highest > 0 else 0
    mark = "★ " if result is benchmark.recommended else "≈ " * (result in benchmark.shortlist)
    reason = result.fault or benchmark.passed_over.get(result.name)
    notes = ["" if result.workflow or result.union_of else "ready-made matrix", reason]
    return [
        Cell(f"{mark}{rank}", rank),
        Cell(result.name, link=result.matrix, note="; ".join(filter(None, notes))),
        Cell.number(score.ion_score if score else None, "z.2f", bar),
        Cell(f"{sure.lower:z.1f} to {sure.upper:z.1f}", sure.lower) if sure and score else Cell(),
        Cell.number(sure.p_best if sure else None, ".0%"),
        Cell.number(measures.ratio_error if measures else None, ".2f"),
        Cell.number(measures.reliable if measures else None, ",", None if score else bar),
        Cell.number(measures.peaks if measures else None, ".0%"),
        Cell.number(sizes.missing if sizes else None, ".0%"),
        Cell.number(sizes.rows if sizes else None, ","),
        Cell.number(None if benchmark.basis else result.seconds, ",.1f"),
        time_cell(benchmark.study_seconds(result)),
    ]


def _unranked(result: WorkflowResult) -> list[Cell]:
    return [
        Cell(result.name),
        Cell(result.status),
        Cell(textwrap.shorten(result.reason, _LONGEST_REASON, placeholder=" …")),
        Cell("open", link=result.log) if result.log else Cell(),
    ]
