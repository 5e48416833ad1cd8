"""The first section of a benchmark's report: the verdict in plain words."""

import math
import os
from collections.abc import Sequence
from pathlib import Path

from mscombo.analysis.race.results import Benchmark
from mscombo.analysis.race.rules import RULE
from mscombo.analysis.race.workflow_result import WorkflowResult
from mscombo.core.wording import command_line, listed
from mscombo.report.certainty import certainty, expected_time, robustness
from mscombo.report.notices import licence_notices
from mscombo.report.page import Block, Facts, Section, Text

_IN_SILICO = (
    "The spikes were made in silico, by copying ions within these runs. They have the runs' own "
    "drift, peak shapes and noise, but no ion suppression or error of sample preparation."
)
_SIMULATED = (
    "These runs are simulated. The report shows how mscombo works, and not which workflow suits "
    "your instrument: for that, benchmark your own runs."
)
_REPLICATES = (
    "There are no spikes, so the workflows are ranked by their reliable peaks. Replicates cannot "
    "show whether a workflow finds a difference or gets its size right: one that compresses all "
    "ratios even looks more precise. With six runs or more, mscombo recommend adds in-silico "
    "spikes, which test both."
)
_SCORE = (
    "The spike-in score says how well the spiked ions stand out when the rows (consensus features) "
    "are ranked by their difference between two groups. Each spiked ion earns up to one point in "
    "each pair of groups, and less for every unspiked row above it. A random order scores 0. In "
    "ranking.tsv it is the column ion_score, and the column score is msCompare's published score."
)
_MOST_EXPLAINED = 3


def recommendation_section(benchmark: Benchmark, figure: Sequence[Block]) -> Section:
    return Section("Recommendation", _blocks(benchmark, figure))


def _blocks(benchmark: Benchmark, figure: Sequence[Block]) -> list[Block]:
    first, winner = benchmark.results[0], benchmark.recommended
    if first.merit is None:
        return [Text("No workflow finished. The ranking gives the reasons.", "notice")]
    about = {
        _SIMULATED: benchmark.simulated,
        _IN_SILICO: benchmark.spiked_in_silico,
        _REPLICATES: first.score is None,
    }
    notices = [*benchmark.warnings, *(text for text, holds in about.items() if holds)]
    notices += licence_notices(benchmark)
    blocks: list[Block] = [Text(text, "notice") for text in notices]
    explained = [Text(_SCORE, "aside")] if first.score else []
    if not winner:
        return [*blocks, *explained, *figure]
    blocks += [
        Text(winner.name, "headline"),
        Text(_last_round(benchmark) + _standing(winner, benchmark)),
        Facts(_key_figures(winner), "tiles"),
        *explained,
        *figure,
    ]
    doubts = {
        "How sure is it?": certainty(benchmark),
        "Is it robust?": robustness(benchmark),
        "Is it the same for all differences?": _by_difference(benchmark),
        "How long does it take?": expected_time(benchmark),
        "How was it chosen?": RULE,
    }
    blocks.append(Facts({question: answer for question, answer in doubts.items() if answer}))
    if winner.workflow and "GALAXY_SLOTS" in os.environ:  # A job's paths are gone when it ends.
        blocks.append(Text("To use it, give the output 'best workflow' to the tool mscombo run."))
    elif winner.workflow:
        blocks += [
            Text("Run it with this command. For another study, give that study's design table."),
            Text(_command(benchmark), "command"),
        ]
    return [*blocks, *_union(benchmark)]


def _last_round(benchmark: Benchmark) -> str:
    if not (benchmark.basis and benchmark.earlier_rounds):
        return ""
    return (
        f"These figures are from the last round of a race, in which {len(benchmark.results)} of "
        f"{len(benchmark.standings)} workflows were judged on {benchmark.basis.share:.0%} of each "
        "run's data. "
    )


def _standing(winner: WorkflowResult, benchmark: Benchmark) -> str:
    finished = [each for each in benchmark.results if each.merit is not None]
    if len(finished) == 1:
        return "This is the only workflow with a result, so there is nothing to compare it with."

    def lead(one: WorkflowResult, other: WorkflowResult) -> str:
        return f"{(one.merit or 0) - (other.merit or 0):,.{2 if winner.score else 0}f}"

    if above := finished[: finished.index(winner)]:
        text = f"This workflow has rank {len(above) + 1} of {len(finished)}."
        for each in above[:_MOST_EXPLAINED]:
            more = f"scores {lead(each, winner)} more" if each.score else "ranks higher"
            text += f" {each.name} {more}, but {benchmark.passed_over[each.name]}."
        return text + " The ranking gives the reasons for the others." * (
            len(above) > _MOST_EXPLAINED
        )
    rival = finished[1]
    if math.isclose(winner.merit or 0, rival.merit or 0, abs_tol=0.005):
        return f"It shares first place with {rival.name}."
    feat = (
        "best separates the spiked ions from all other rows"
        if winner.score
        else "has the most reliable peaks"
    )
    ahead = f"It leads {rival.name} by {lead(winner, rival)}."
    return f"Of {len(finished)} workflows, this one {feat}. {ahead}"


def _key_figures(result: WorkflowResult) -> dict[str, str]:
    figures = {}
    if score := result.score:
        pairs = sum(not pair.directed or pair.difference is not None for pair in score.comparisons)
        ceiling = score.ions_listed * pairs
        figures["Spike-in score"] = (
            f"{score.ion_score:z.{1 if ceiling > 100 else 2}f} of {ceiling:,}"
        )
        figures["Spikes in the matrix"] = f"{score.ions_found:,} of {score.ions_listed:,}"
    if measures := result.measures:
        if measures.ratio_error is not None:
            figures["Ratio error (log2)"] = f"{measures.ratio_error:.2f}"
        figures["Reliable peaks"] = f"{measures.reliable:,}"
        if measures.peaks is not None:
            figures["Rows on a peak"] = f"{measures.peaks:.0%}"
        figures["Missing values"] = f"{measures.missing:.0%}"
    return figures


def _by_difference(benchmark: Benchmark) -> str:
    sound = {r.name: r.score.by_difference for r in benchmark.results if r.score and not r.fault}
    classes = next(iter(sound.values()), {})
    if len(classes) < 2 or len(sound) < 2:
        return ""
    leaders = {c: max(sound, key=lambda name: sound[name][c]["ion_score"]) for c in classes}
    if len(set(leaders.values())) == 1:
        return f"Yes: {next(iter(leaders.values()))} leads at each of them."
    named = listed(f"{name} at {kind} differences" for kind, name in leaders.items())
    return f"No. The leader is {named}. Close leaders may change places by chance."


def _command(benchmark: Benchmark) -> str:
    """With absolute paths, so that it works from any folder."""
    source = Path((benchmark.basis or benchmark).study.source)
    design = str(source.parent.resolve() / source.name) if source.exists() else "design.tsv"
    workflow = str(benchmark.folder.resolve() / "best.toml")
    return command_line("mscombo", "run", design, "--workflow", workflow, "-o", "matrix.tsv")


def _union(benchmark: Benchmark) -> list[Block]:
    """How to make the union that heads the ranking."""
    first, results = benchmark.results[0], {each.name: each for each in benchmark.results}
    if not first.union_of or first.fault:
        return []
    folder = benchmark.folder.resolve()
    parts = [str(folder / (results[name].matrix or "")) for name in first.union_of]
    advice = (
        f"To make {first.name}, merge its parts. For another study, first run each part on that "
        "study, with any settings that you gave here, and merge those matrices. Its parts were "
        "chosen on these same spikes, so its score is slightly optimistic."
    )
    command = command_line("mscombo", "merge", *parts, "-o", "union.tsv")
    return [Text(advice), Text(command, "command")]
