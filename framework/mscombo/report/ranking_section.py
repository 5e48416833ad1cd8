"""The table of all workflows, with the reasons of those that have no score."""

import textwrap
from collections.abc import Sequence

from mscombo.analysis.race.results import WorkflowResult
from mscombo.analysis.scoring.spike_score import Difference
from mscombo.report.page import Block, Cell, Column, Section, Table, Text

_LONGEST_REASON = 400
_READING = (
    "The ion score gives up to one point for each spiked ion in each pair of groups, and less the "
    "more other rows rank above it; a random order scores 0. The published score also counts an "
    "ion's isotopes and split peaks. ≈ marks workflows that cannot be told apart from the first. "
    "That is judged ion by ion, so a lead can be sure although two intervals overlap."
)
_PARTS = " High, Medium and Low split the ion score by how far apart the groups' levels are."
_UNRANKED = "These have no score. A failed workflow broke; a skipped one does not suit the data."


def ranking_section(results: Sequence[WorkflowResult]) -> Section:
    scores = [result.score for result in results if result.score]
    differences = list(scores[0].by_difference) if scores else []
    if len(differences) < 2:
        differences = []
    highest = max((score.ion_score for score in scores), default=0)
    ranked = Table(
        _columns(differences),
        [
            _ranked(rank, result, differences, highest)
            for rank, result in enumerate(results, start=1)
            if result.score
        ],
    )
    unranked = Table(
        [Column("Workflow", "name"), Column("Status"), Column("Reason"), Column("Log")],
        [_unranked(result) for result in results if not result.score],
    )
    reading = _READING + _PARTS if differences else _READING
    blocks: list[Block] = [ranked, Text(reading, "aside")] if ranked.rows else []
    if unranked.rows:
        blocks += [Text(_UNRANKED), unranked]
    return Section("Ranking", blocks)


def _columns(differences: Sequence[Difference]) -> list[Column]:
    return [
        Column("Rank", "number"),
        Column("Workflow", "name", "Detector + aligner + steps. The name links to the matrix."),
        Column("Ion score", "number", "Each spiked ion counts once, at its best row"),
        Column("95% interval", "number", "Of the ion score, over resamples of the spiked ions"),
        Column("P(best)", "number", "The share of resamples in which it comes first"),
        *(
            Column(each.capitalize(), "number", f"The ion score of the {each} differences in level")
            for each in differences
        ),
        Column("Published", "number", "The score in which every spike-related row counts"),
        Column("Ions", "number", "How many of the spiked ions have a row"),
        Column("Rows", "number", "The rows of the matrix"),
        Column("Missing", "number", "The share of empty cells in the matrix"),
        Column("Time (s)", "number", "Detection, alignment and steps on one core"),
    ]


def _ranked(
    rank: int, result: WorkflowResult, differences: Sequence[Difference], highest: float
) -> list[Cell]:
    score = result.score
    assert score is not None
    bar = max(score.ion_score, 0) / highest if highest > 0 else 0
    sure = result.confidence
    level = rank > 1 and sure and sure.level_with_best
    note = "" if result.workflow or result.union_of else "ready-made matrix"
    return [
        Cell(f"≈ {rank}" if level else str(rank), rank),
        Cell(result.name, link=result.matrix, note=note),
        Cell.number(score.ion_score, "z.2f", bar),
        Cell(f"{sure.lower:z.1f} to {sure.upper:z.1f}", sure.lower) if sure else Cell(),
        Cell.number(sure.p_best if sure else None, ".0%"),
        *(Cell.number(score.by_difference[each]["ion_score"], "z.1f") for each in differences),
        Cell.number(score.score, "z.2f"),
        Cell.number(score.ions_found, ","),
        Cell.number(score.rows, ","),
        Cell.number(score.missing, ".0%"),
        Cell.number(result.seconds, ",.1f"),
    ]


def _unranked(result: WorkflowResult) -> list[Cell]:
    return [
        Cell(result.name),
        Cell(result.status),
        Cell(textwrap.shorten(result.reason, _LONGEST_REASON, placeholder=" …")),
        Cell("open", link=result.log) if result.log else Cell(),
    ]
