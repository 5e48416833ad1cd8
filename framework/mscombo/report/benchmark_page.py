"""The report of a benchmark."""

import collections
import dataclasses
import tempfile
from pathlib import Path

from mscombo.analysis.race.results import Benchmark
from mscombo.report.methods import methods_paragraph
from mscombo.report.page import (
    Block,
    Section,
    Text,
    restore_sections,
    store_sections,
    write_page,
)
from mscombo.report.provenance_section import provenance_section
from mscombo.report.race_section import race_section
from mscombo.report.ranking_section import ranking_section
from mscombo.report.recommendation_section import recommendation_section
from mscombo.report.traits_table import traits_blocks

_OPENING = "Opening figure"


def write_report(benchmark: Benchmark, folder: Path, figures: Path | None = None) -> None:
    """Write report.html and figures/ to `folder`, which is or will become the benchmark's.

    `figures` is a folder that `draw_figures` has filled already.
    """
    if figures is None:
        with tempfile.TemporaryDirectory() as scratch:
            draw_figures(benchmark, Path(scratch))
            return write_report(benchmark, folder, Path(scratch))
    drawn = {section.title: section for section in restore_sections(figures, folder)}
    opening = drawn.pop(_OPENING).blocks if _OPENING in drawn else []
    sections = [
        recommendation_section(benchmark, opening),
        ranking_section(benchmark),
        race_section(benchmark),
        *drawn.values(),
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
    from mscombo.report.benchmark_figures import figure_sections  # Matplotlib is slow.
    from mscombo.report.verdict_figures import score_against_reliable

    # Figures of different rounds cannot share an axis.
    first = (*benchmark.earlier_rounds, benchmark)[0]
    last = dataclasses.replace(benchmark, earlier_rounds=())
    opening = Section(_OPENING, score_against_reliable(last))
    store_sections([opening, *figure_sections(last, first)], folder)


def _subtitle(benchmark: Benchmark) -> str:
    study, count = benchmark.study, len(benchmark.standings)
    statuses = collections.Counter(result.status for result, _ in benchmark.standings)
    lost = [f"{statuses[status]} {status}" for status in ("failed", "skipped") if statuses[status]]
    workflows = "1 workflow" if count == 1 else f"{count} workflows"
    runs = "simulated runs" if benchmark.simulated else "runs"
    groups = "1 group" if len(study.groups) == 1 else f"{len(study.groups)} groups"
    return " · ".join([f"{workflows} on {len(study.runs)} {runs} in {groups}", *lost])


def _methods(benchmark: Benchmark) -> list[Block]:
    paragraph = methods_paragraph(benchmark)
    return [Text(paragraph)] if paragraph else []
