"""The sections of a benchmark's report that hold figures. They are slow to draw, and name no
path, so that they can be cached."""

from mscombo.analysis.race.results import Benchmark
from mscombo.report.diagnosis_section import chromatogram_section, diagnosis_section
from mscombo.report.heat_map import heat_map
from mscombo.report.leader_figures import overlap_of_leaders, score_against_time
from mscombo.report.page import Block, Details, Section, Text
from mscombo.report.rank_curves import rank_curves
from mscombo.report.verdict_figures import scores_by_difference


def figure_sections(benchmark: Benchmark, first_round: Benchmark) -> list[Section]:
    grid = heat_map(first_round.ranking)
    raced = len(first_round.results) > len(benchmark.results)
    return [
        Section("Detectors × aligners" + " in round 1" * raced, [grid] if grid else []),
        Section("High, medium and low differences", scores_by_difference(benchmark)),
        Section("Speed", score_against_time(benchmark.results)),
        Section("Score by rank", _curves(benchmark)),
        Section("Overlap", overlap_of_leaders(benchmark.results)),
        diagnosis_section(benchmark),
        chromatogram_section(benchmark),
    ]


def _curves(benchmark: Benchmark) -> list[Block]:
    if not (scores := [(each.name, each.score) for each in benchmark.results if each.score]):
        return []
    reading = (
        "For each pair of groups, a workflow's rows are sorted by how clearly they differ "
        "(Welch's t). A good workflow has the spiked ions at the top of that list."
    )
    return [
        Text(reading),
        rank_curves(scores, "ions"),
        Details("The same for the published score", [rank_curves(scores, "rows")]),
    ]
