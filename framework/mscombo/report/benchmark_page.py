"""The report of a benchmark."""

import collections
import math
import shlex
from pathlib import Path

from mscombo.engine.results import Benchmark, WorkflowResult
from mscombo.report.heat_map import heat_map
from mscombo.report.page import Block, Details, Facts, Section, Text, write_page
from mscombo.report.provenance_section import provenance_section
from mscombo.report.rank_curves import rank_curves
from mscombo.report.ranking_section import ranking_section
from mscombo.scoring.spike_score import Score

_PAPER = "Hoekman et al. 2012, doi:10.1074/mcp.M111.015974"
_SIMULATED = (
    "These runs are simulated. The report shows how mscombo works, and not which workflow suits "
    "your instrument: for that, benchmark your own runs."
)
_CHANCE = 1.0
"""An ion score under this is less than one spike at the top of one comparison."""

Scored = list[tuple[WorkflowResult, Score]]


def write_report(benchmark: Benchmark, folder: Path) -> None:
    """Write report.html and figures/ to `folder`, which is or will become the benchmark's."""
    scored = [(result, result.score) for result in benchmark.results if result.score]
    grid = heat_map(benchmark.ranking) if scored else None
    sections = [
        Section("Recommendation", _recommendation(benchmark, scored)),
        ranking_section(benchmark.results),
        Section("Detectors × aligners", [grid] if grid else []),
        Section("Score by rank", _curves(scored)),
        provenance_section(
            benchmark.study, (result.provenance for result in benchmark.results), _method(scored)
        ),
    ]
    write_page(folder / "report.html", "Workflow benchmark", _subtitle(benchmark), sections)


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
    if not scored:
        return [*blocks, Text("No workflow finished. The ranking gives the reasons.", "notice")]
    winner, score = next((each for each in scored if each[0].workflow), scored[0])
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
    if winner.workflow:
        blocks += [
            Text("Run it with this command. For another study, put in that study's design table."),
            Text(_command(benchmark), "command"),
        ]
    return blocks


def _standing(winner: WorkflowResult, score: Score, scored: Scored) -> str:
    rivals = [each for each in scored if each[0] is not winner]
    if not rivals:
        return "This is the only workflow with a score, so there is nothing to compare it with."
    rival, rival_score = rivals[0]
    lead = score.ion_score - rival_score.ion_score
    if math.isclose(lead, 0, abs_tol=0.005):
        return f"It shares first place with {rival.name}."
    if lead < 0:
        return (
            f"This is the best workflow that mscombo can run. The ready-made matrix {rival.name} "
            f"scores {-lead:.2f} more."
        )
    return (
        f"Of the {len(scored)} workflows with a score, this one best tells the spiked ions from "
        f"everything else. It leads {rival.name} by {lead:.2f}."
    )


def _key_figures(result: WorkflowResult, score: Score) -> dict[str, str]:
    ceiling = score.ions_listed * len(score.comparisons)
    figures = {
        "Ion score": f"{score.ion_score:z.2f} of {ceiling:,}",
        "Spiked ions found": f"{score.ions_found:,} of {score.ions_listed:,}",
        "Rows in the matrix": f"{score.rows:,}",
        "Missing values": f"{score.missing:.0%}",
    }
    if result.seconds is not None:
        figures["Time on one core"] = f"{result.seconds:,.1f} s"
    return figures


def _command(benchmark: Benchmark) -> str:
    """With absolute paths, so that it works from any folder."""
    source = Path(benchmark.study.source)
    design = source.absolute() if source.is_file() else "design.tsv"
    workflow = benchmark.folder.absolute() / "best.toml"
    return shlex.join(
        ["mscombo", "run", str(design), "--workflow", str(workflow), "-o", "matrix.tsv"]
    )


def _curves(scored: Scored) -> list[Block]:
    if not scored:
        return []
    scores = [(result.name, score) for result, score in scored]
    reading = (
        "For each pair of groups, a workflow's rows are sorted by how clearly they differ "
        "(Welch's t). A good workflow has the spiked ions at the top of that list."
    )
    return [
        Text(reading),
        rank_curves(scores, "ions"),
        Details("The same for the published score", [rank_curves(scores, "rows")]),
    ]


def _method(scored: Scored) -> dict[str, str]:
    if not scored:
        return {}
    score = scored[0][1]
    return {
        "Spike list": f"{score.ions_listed:,} entries",
        "Score": (
            f"A spike with n other rows above it earns p / (p + nˣ), with p = {score.p:g} and "
            f"x = {score.x:g}, less what it would earn in a random order. The sum is over all "
            f"spikes and pairs of groups. After {_PAPER}."
        ),
    }
