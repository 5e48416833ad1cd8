"""Scoring and ranking all entries of a benchmark."""

import functools
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mscombo.analysis.race.entries import Entry, Files, check_names, collect, union_entries
from mscombo.analysis.race.explaining import explained
from mscombo.analysis.race.results import Benchmark
from mscombo.analysis.race.verdict import ranked
from mscombo.analysis.race.workflow_result import WorkflowResult
from mscombo.analysis.scoring.folds import FEWEST_RUNS, folds_of
from mscombo.analysis.scoring.spike_score import check_scorable
from mscombo.analysis.workflows.grid import Grid, workflow_grid
from mscombo.analysis.workflows.plan import Plan, given_matrix, judge_task
from mscombo.analysis.workflows.run_store import traits_from
from mscombo.core.errors import InputError
from mscombo.core.model.study import Study, of_replicates
from mscombo.engine.task import Execute, Outcome, Task
from mscombo.files.manifest import is_simulated, is_spiked_in_silico


def check_rankable(study: Study, p: float, x: float) -> None:
    """A benchmark needs spikes, or else replicates."""
    if study.spikes is not None:
        check_scorable(study, p, x)
    elif not folds_of(of_replicates(study)):
        raise InputError(
            f"{study.source}: without a spike list (--spikes), a benchmark needs {FEWEST_RUNS} or "
            "more replicate runs of one sample, as one group. From six or more, "
            "`mscombo spike DESIGN -o DIR` makes a spike-in study"
        )


class Race(NamedTuple):
    benchmark: Benchmark
    files: Files
    """The matrices and logs that the results refer to."""
    sources: list[Task]
    """What the results depend on."""


def entrants(
    study: Study,
    grid: Grid,
    settings: Mapping[str, Any],
    matrices: Mapping[str, str | os.PathLike[str]],
    execute: Execute,
) -> tuple[list[Entry], Plan | None]:
    """The finished matrices, and the workflows of the `grid` if there are files."""
    entries = [Entry(name, given_matrix(Path(file), study)) for name, file in matrices.items()]
    plan = None
    if not matrices or any(each.file for each in study.injections):
        plan = Plan(study, execute)
        flows = workflow_grid(grid, settings, raw=plan.has_raw_files, required=not matrices)
        entries += map(Entry, (each.name for each in flows), plan.matrices(flows), flows)
    check_names(entries)
    return entries, plan


def race(
    study: Study,
    entries: Sequence[Entry],
    plan: Plan | None,
    execute: "functools.partial[list[Outcome]]",
    *,
    folder: Path,
    p: float,
    x: float,
    unions: bool = False,
    explain: bool = True,
) -> Race:
    files: Files = {}
    quietly = functools.partial(execute, warn=False)  # Later tasks carry the same warnings along.

    def scored(entries: Sequence[Entry], execute: Execute) -> list[WorkflowResult]:
        tasks = [each.matrix for each in entries]
        outcomes = execute([*tasks, *(judge_task(task, study, plan, p, x) for task in tasks)])
        parts = zip(entries, outcomes, outcomes[len(tasks) :], strict=False)
        return [collect(entry, matrix, score, files) for entry, matrix, score in parts]

    results = scored(entries, execute)
    united = union_entries(entries, results) if unions else []
    found = Benchmark(
        study=study,
        results=ranked(results + scored(united, quietly)),
        folder=folder,
        simulated=is_simulated(study),
        spiked_in_silico=is_spiked_in_silico(study),
        traits={run: traits_from(each) for run, each in (plan.traits if plan else {}).items()},
    )
    tasks = {entry.name: entry.matrix for entry in (*entries, *united)}
    raw = plan.raw_runs if plan else {}
    if explain:
        found = explained(found, tasks, raw, quietly)
    return Race(found, files, [*tasks.values(), *raw.values()])
