"""What the workflows of a race were judged on, and those that were dropped on the way."""

from mscombo.analysis.race.results import Benchmark
from mscombo.core.wording import duration, listed
from mscombo.report.page import Block, Cell, Column, Details, Section, Table, Text

_MOST_BANDS = 5
_PARTS = (
    "To save time, each round used only some bands of m/z, over the whole gradient. A workflow was "
    "dropped if it was clearly behind, if it failed a quality check, or if the next round had no "
    "place for it. Figures of different rounds cannot be compared, and each workflow's matrix "
    "holds only the bands of its last round."
)
_ROUNDS = [
    Column("Round", "number"),
    Column("Workflows", "number"),
    Column("Data", "number", "The share of the centroids of each run"),
    Column("Spikes", "number"),
    Column("m/z"),
]
_DROPPED = [
    Column("Workflow", "name", "The name links to the matrix of its last round."),
    Column("Last round", "number"),
    Column("Spike-in score", "number", "In that round"),
    Column("Reliable", "number", "In that round"),
    Column("Whole study", "number", "Its estimated time for all the runs, on one core"),
    Column("Why it was dropped"),
]


def race_section(benchmark: Benchmark) -> Section:
    if not (basis := benchmark.basis):
        return Section("The race", [])
    rounds, names = [*benchmark.earlier_rounds, benchmark], listed(benchmark.study.runs)
    blocks: list[Block] = [Text(f"The workflows were judged on {basis.runs}: {names}.")]
    if len(rounds) == 1 and not basis.bands:
        return Section("The race", [*blocks, Text("Every workflow processed these runs in full.")])
    blocks += [Text(_PARTS), Table(_ROUNDS, [_round(*each) for each in enumerate(rounds, 1)])]
    dropped = [
        [
            Cell(result.name, link=result.matrix),
            Cell.number(rounds.index(last) + 1, "d"),
            Cell.number(result.score.ion_score if result.score else None, "z.2f"),
            Cell.number(result.measures.reliable if result.measures else None, ","),
            time_cell(last.study_seconds(result)),
            Cell(f"{result.reason[:1].upper()}{result.reason[1:]}."),
        ]
        for result, last in benchmark.standings
        if last is not benchmark and result.merit is not None
    ]
    if dropped:
        table = Table(_DROPPED, dropped)
        blocks.append(Details(f"The {len(dropped)} workflows that were dropped", [table]))
    return Section("The race", blocks)


def time_cell(seconds: float | None) -> Cell:
    return Cell() if seconds is None else Cell(duration(seconds), seconds)


def _round(number: int, played: Benchmark) -> list[Cell]:
    assert played.basis
    bands, spikes = played.basis.bands, played.study.spikes
    ranges = ", ".join(f"{low:.0f}–{high:.0f}" for low, high in bands[:_MOST_BANDS]) or "all"
    return [
        Cell.number(number, "d"),
        Cell.number(len(played.results), ","),
        Cell.number(played.basis.share, ".0%"),
        Cell.number(None if spikes is None else len(spikes), ","),
        Cell(ranges + f" and {len(bands) - _MOST_BANDS} more" * (len(bands) > _MOST_BANDS)),
    ]
