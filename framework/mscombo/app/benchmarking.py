"""Ranking workflows on a spike-in study."""

import functools
import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mscombo.analysis.race.entries import Entry, check_names, collect, ranked, union_entries
from mscombo.analysis.race.explaining import explained
from mscombo.analysis.race.results import Benchmark, WorkflowResult
from mscombo.analysis.scoring.spike_score import check_scorable
from mscombo.analysis.workflows.grid import Names, workflow_grid
from mscombo.analysis.workflows.plan import Plan, given_matrix, score_task
from mscombo.analysis.workflows.run_store import traits_from
from mscombo.analysis.workflows.stages import study_as_argument
from mscombo.core.errors import MscomboError
from mscombo.core.model.study import Study
from mscombo.engine.cache import Cache
from mscombo.engine.engine import Engine, working
from mscombo.engine.task import Execute, Outcome, Task
from mscombo.files.folder import filling
from mscombo.files.manifest import is_simulated, is_spiked_in_silico
from mscombo.files.tables.writing import write_table

logger = logging.getLogger("mscombo")

RANKING = "ranking.tsv"
BEST = "best.toml"


def benchmark(
    study: Study,
    folder: str | os.PathLike[str],
    *,
    detectors: Names = None,
    aligners: Names = None,
    steps: Names = None,
    settings: Mapping[str, Any] | None = None,
    matrices: Mapping[str, str | os.PathLike[str]] | None = None,
    unions: bool = False,
    p: float = 5.0,
    x: float = 1.0,
    engine: Engine | None = None,
) -> Benchmark:
    """Score every detector × aligner × chain of steps, and write the results to a folder.

    All installed detectors and aligners take part unless some are named. `steps` lists chains,
    such as `["none", "a", "a+b"]`. `settings` holds values by `MODULE.KEY`. `matrices` enters
    other programs' finished results under names; with those, the design need not name files.
    `unions` also scores the unions of three leading matrices.
    """
    from mscombo.report.benchmark_page import write_report

    folder, given, engine = Path(folder), matrices or {}, engine or Engine()
    check_scorable(study, p, x)
    entries = [Entry(name, given_matrix(Path(file), study)) for name, file in given.items()]
    with working(engine) as do, filling(folder, last=RANKING) as staging:
        raw, traits = {}, {}
        if not given or any(each.file for each in study.injections):
            plan = Plan(study, do)
            grid = workflow_grid(detectors, aligners, steps, settings or {}, raw=plan.has_raw_files)
            entries += [
                Entry(w.name, task, w) for w, task in zip(grid, plan.matrices(grid), strict=True)
            ]
            raw, traits = plan.raw_runs, plan.traits
        check_names(entries)
        quietly = functools.partial(do, warn=False)  # Later tasks carry the same warnings along.
        results = _race(entries, study, p, x, do, staging)
        if unions:
            united = union_entries(entries, results)
            results += _race(united, study, p, x, quietly, staging)
            entries += united
        found = Benchmark(
            study=study,
            results=ranked(results),
            folder=folder,
            simulated=is_simulated(study),
            spiked_in_silico=is_spiked_in_silico(study),
            traits={run: traits_from(each) for run, each in traits.items()},
        )
        tasks = {entry.name: entry.matrix for entry in entries}
        found = explained(found, tasks, raw, quietly)
        # A benchmark without a single result does not replace one that had some.
        if found.results[0].score or not (folder / "matrices").exists():
            write_table(found.ranking, staging / RANKING)
            write_table(found.ion_diagnosis, staging / "diagnosis" / "ions.tsv")
            write_table(found.false_positives, staging / "diagnosis" / "false_positives.tsv")
            write_report(found, staging, _figures(found, [*tasks.values(), *raw.values()], engine))
        if found.best:
            found.best.save(staging / BEST)
        elif found.results[0].score and (folder / BEST).exists():
            logger.warning(f"{folder / BEST}: is left from an earlier benchmark")
    if not (first := found.results[0]).score:
        log = f" (see {folder / first.log})" if first.log else ""
        raise MscomboError(f"no workflow gave a result; {first.name}: {first.reason}{log}")
    return found


def _race(
    entries: Sequence[Entry], study: Study, p: float, x: float, do: Execute, staging: Path
) -> list[WorkflowResult]:
    tasks = [each.matrix for each in entries]
    outcomes = do([*tasks, *(score_task(task, study, p, x) for task in tasks)])
    return [
        collect(entry, outcomes[index], outcomes[len(entries) + index], staging)
        for index, entry in enumerate(entries)
    ]


def _figures(found: Benchmark, sources: Sequence[Task], engine: Engine) -> Path:
    """The folder of the report's figures. They are drawn in this process, and cached like a task:
    they would take most of a rerun's time."""
    from mscombo.report.benchmark_page import draw_figures
    from mscombo.report.page import block_templates

    shown = {
        "study": study_as_argument(found.study),
        "results": [
            (r.name, r.status, r.seconds, r.score and (r.score.p, r.score.x), bool(r.diagnosis))
            for r in found.results
        ],
        "chromatograms": found.chromatograms is not None,
        "templates": block_templates(),
    }
    key = Task(stage="", label="", function=draw_figures, inputs=sources, arguments=shown).key
    cache = Cache(engine.cache)
    if not (kept := cache.get(key)):
        with cache.scratch() as scratch:
            draw_figures(found, scratch)
            kept = cache.put(key, scratch, Outcome(status="ok"))
    assert kept.folder
    return kept.folder
