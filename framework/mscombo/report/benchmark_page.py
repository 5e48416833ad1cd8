"""The report of a benchmark."""

import collections
import math
import os
import shlex
import tempfile
from pathlib import Path

from mscombo.analysis.race.results import Benchmark, WorkflowResult
from mscombo.analysis.scoring.spike_score import Score
from mscombo.report.certainty import certainty, robustness
from mscombo.report.methods import methods_paragraph
from mscombo.report.page import (
    Block,
    Facts,
    Section,
    Text,
    restore_sections,
    store_sections,
    write_page,
)
from mscombo.report.provenance_section import provenance_section
from mscombo.report.ranking_section import ranking_section
from mscombo.report.traits_table import traits_blocks

_IN_SILICO = (
    "The spikes were made in silico, by copying ions within these runs. They have the runs' own "
    "drift, peak shapes and noise, but no ion suppression or error of sample preparation."
)
_SIMULATED = (
    "These runs are simulated. The report shows how mscombo works, and not which workflow suits "
    "your instrument: for that, benchmark your own runs."
)
_CHANCE = 1.0
"""An ion score under this is less than one spike at the top of one comparison."""

Scored = list[tuple[WorkflowResult, Score]]


def write_report(benchmark: Benchmark, folder: Path, figures: Path | None = None) -> None:
    """Write report.html and figures/ to `folder`, which is or will become the benchmark's.

    `figures` is a folder that `draw_figures` has filled already.
    """
    if figures is None:
        with tempfile.TemporaryDirectory() as scratch:
            draw_figures(benchmark, Path(scratch))
            return write_report(benchmark, folder, Path(scratch))
    scored = [(result, result.score) for result in benchmark.results if result.score]
    sections = [
        Section("Recommendation", _recommendation(benchmark, scored)),
        ranking_section(benchmark.results),
        *restore_sections(figures, folder),
        provenance_section(
            benchmark.study,
            (each.provenance for each in benchmark.results),
            {},
            traits_blocks(benchmark.traits),
        ),
        Section("Methods", _methods(benchmark)),
    ]
    write_page(folder / "report.html", "Workflow benchmark", _subtitle(benchmark), sections)


def draw_figures(benchmark: Benchmark, folder: Path) -> None:
    from mscombo.report.benchmark_figures import figure_sections

    store_sections(figure_sections(benchmark), folder)


def _subtitle(benchmark: Benchmark) -> str:
    study, count = benchmark.study, len(benchmark.results)
    statuses = collections.Counter(result.status for result in benchmark.results)
    lost = [f"{statuses[status]} {status}" for status in ("failed", "skipped") if statuses[status]]
    workflows = "1 workflow" if count == 1 else f"{count} workflows"
    runs = "simulated runs" if benchmark.simulated else "runs"
    return " · ".join(
        [f"{workflows} on {len(study.runs)} {runs} in {len(study.groups)} groups", *lost]
    )


def _recommendation(benchmark: Benchmark, scored: Scored) -> list[Block]:
    blocks: list[Block] = [Text(_SIMULATED, "notice")] if benchmark.simulated else []
    if benchmark.spiked_in_silico:
        blocks.append(Text(_IN_SILICO, "notice"))
    if not (winner := benchmark.recommended) or not (score := winner.score):
        return [*blocks, Text("No workflow finished. The ranking gives the reasons.", "notice")]
    if score.ion_score < _CHANCE:
        doubt = (
            "This workflow hardly beats a random ranking, so the order says little. Check the "
            "groups of the design, and the spike list's m/z values and times (in seconds)."
        )
        blocks.append(Text(doubt, "notice"))
    blocks += [
        Text(winner.name, "headline"),
        Text(_standing(winner, score, scored)),
        Facts(_key_figures(winner, score), "tiles"),
    ]
    doubts = {"How sure is it?": certainty(benchmark), "Is it robust?": robustness(benchmark)}
    if any(doubts.values()):
        blocks.append(Facts({question: answer for question, answer in doubts.items() if answer}))
    if winner.workflow and "GALAXY_SLOTS" in os.environ:  # A job's paths are gone when it ends.
        blocks.append(Text("To use it, give the output 'best workflow' to the tool mscombo run."))
    elif winner.workflow:
        blocks += [
            Text("Run it with this command. For another study, put in that study's design table."),
            Text(_command(benchmark), "command"),
        ]
    return [*blocks, *_union(benchmark)]


def _standing(winner: WorkflowResult, score: Score, scored: Scored) -> str:
    rivals = [each for each in scored if each[0] is not winner]
    if not rivals:
        return "This is the only workflow with a score, so there is nothing to compare it with."
    rival, rival_score = rivals[0]
    lead = score.ion_score - rival_score.ion_score
    if math.isclose(lead, 0, abs_tol=0.005):
        return f"It shares first place with {rival.name}."
    if lead < 0:
        other = rival.name if rival.union_of else f"ready-made matrix {rival.name}"
        return (
            f"This is the best single workflow that mscombo can run. The {other} "
            f"scores {-lead:.2f} more."
        )
    return (
        f"Of the {len(scored)} workflows with a score, this one best tells the spiked ions from "
        f"everything else. It leads {rival.name} by {lead:.2f}."
    )


def _key_figures(result: WorkflowResult, score: Score) -> dict[str, str]:
    ceiling = score.ions_listed * len(score.comparisons)
    figures = {
        "Ion score": f"{score.ion_score:z.{1 if ceiling > 100 else 2}f} of {ceiling:,}",
        **({"Chance of being best": f"{sure.p_best:.0%}"} if (sure := result.confidence) else {}),
        "Spikes with a row": f"{score.ions_found:,} of {score.ions_listed:,}",
        "Rows in the matrix": f"{score.rows:,}",
        "Missing values": f"{score.missing:.0%}",
    }
    if result.seconds is not None:
        figures["Time on one core"] = f"{result.seconds:,.1f} s"
    return figures


def _command(benchmark: Benchmark) -> str:
    """With absolute paths, so that it works from any folder."""
    source = Path(benchmark.study.source)
    design = str(source.parent.resolve() / source.name) if source.is_file() else "design.tsv"
    workflow = str(benchmark.folder.resolve() / "best.toml")
    return shlex.join(["mscombo", "run", design, "--workflow", workflow, "-o", "matrix.tsv"])


def _union(benchmark: Benchmark) -> list[Block]:
    """How to make the union that heads the ranking."""
    first, results = benchmark.results[0], {each.name: each for each in benchmark.results}
    if not first.union_of:
        return []
    folder = benchmark.folder.resolve()
    parts = [str(folder / (results[name].matrix or "")) for name in first.union_of]
    advice = (
        f"To make {first.name}, merge its parts. For another study, first run each part on that "
        "study, with any settings that you gave here, and merge those matrices. Its parts were "
        "chosen on these same spikes, which flatters it a little."
    )
    command = shlex.join(["mscombo", "merge", *parts, "-o", "union.tsv"])
    return [Text(advice), Text(command, "command")]


def _methods(benchmark: Benchmark) -> list[Block]:
    paragraph = methods_paragraph(benchmark)
    return [Text(paragraph)] if paragraph else []
