"""A race: every workflow is judged on a small part of the data, and the best on more."""

import dataclasses
import functools
import logging
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mscombo.analysis.race.entries import Files, check_names
from mscombo.analysis.race.racing import Race, check_rankable, race
from mscombo.analysis.race.results import Basis, Benchmark
from mscombo.analysis.recommending import trials
from mscombo.analysis.recommending.bands import Part, growing_parts
from mscombo.analysis.recommending.census import Census, take_census
from mscombo.analysis.recommending.elimination import eliminated, places_after
from mscombo.analysis.recommending.replicates import Replicates, candidates, those_alike
from mscombo.analysis.recommending.trials import Trial
from mscombo.analysis.scoring.spike_rows import has_ions
from mscombo.analysis.spiking.plan import FEWEST_RUNS
from mscombo.analysis.workflows.grid import Grid, workflow_grid
from mscombo.analysis.workflows.plan import Plan, judge_task
from mscombo.analysis.workflows.run_store import load_run
from mscombo.core.model.study import Study
from mscombo.engine.task import Outcome, Task, folder_of
from mscombo.plugins.workflow import Workflow

logger = logging.getLogger("mscombo")

_RUNS_FOR_A_SIZE = 3


class Course(NamedTuple):
    """A race before its start."""

    workflows: list[Workflow]
    trials: list[Trial]
    basis: Basis
    in_silico: bool


def set_course(
    study: Study,
    grid: Grid,
    settings: Mapping[str, Any],
    execute: "functools.partial[list[Outcome]]",
    *,
    exhaustive: bool,
    seed: int,
) -> Course:
    """Choose and read the runs, and prepare the data of each round."""
    chosen = candidates(study) if study.spikes is None else Replicates(study, "all the runs")
    plan = Plan(chosen.study, execute)
    workflows = workflow_grid(grid, settings, raw=plan.has_raw_files)
    if not plan.has_raw_files:
        basis = Basis(study, chosen.account)
        return Course(workflows, [Trial(plan, Part(), None)], basis, in_silico=False)
    logger.info(f"Reading {chosen.account}")
    census = _census(plan, len(study.runs) if study.spikes is None else _RUNS_FOR_A_SIZE, execute)
    if study.spikes is None:
        chosen = those_alike(chosen, census)
    for doubt in chosen.doubts:
        logger.warning(doubt)
    typical = sorted((census[run] for run in chosen.study.runs if run in census), key=_size)
    whole = exhaustive or len(workflows) <= places_after(len(workflows))
    parts = [Part()] if whole else _parts(typical[len(typical) // 2], study, seed)
    in_silico = study.spikes is None and len(chosen.study.runs) >= FEWEST_RUNS
    if in_silico:
        logger.info("Choosing ions to spike into them")
        rounds = trials.spiked(plan, chosen.study, parts, seed, execute)
    else:
        rounds = [trials.as_measured(plan, chosen.study, part) for part in parts]
    return Course(workflows, rounds, Basis(study, chosen.account, chosen.doubts), in_silico)


def _census(
    plan: Plan, most: int, execute: "functools.partial[list[Outcome]]"
) -> dict[str, Census]:
    traits, names = plan.traits, plan.study.runs[:: max(len(plan.study.runs) // most, 1)]
    read = execute([plan.raw_runs[run] for run in names], warn=False)
    return take_census(
        {
            run: load_run(folder_of(outcome), run, traits=traits[run])
            for run, outcome in zip(names, read, strict=True)
        }
    )


def _size(census: Census) -> int:
    return int(census.centroids.sum())


def _parts(census: Census, study: Study, seed: int) -> list[Part]:
    if study.spikes is not None and not has_ions(study.spikes):
        return [Part()]  # Spikes that are known by their proteins alone may lie anywhere.
    spikes = np.empty(0) if study.spikes is None else study.spikes["mz"].to_numpy(np.float64)
    return growing_parts(census.centroids, census.peaks_per_centroid, spikes, seed)


def expected_seconds(course: Course, forecast: Callable[[Sequence[Task]], float]) -> float:
    """Survivors are taken to cost as much as the average workflow."""
    seconds, entrants = 0.0, len(course.workflows)
    for trial in course.trials:
        plan = trial.plan
        tasks = [
            judge_task(e.matrix, plan.study, plan, 1, 1) for e in trial.entries(course.workflows)
        ]
        seconds += forecast(tasks) * entrants / len(course.workflows)
        entrants = places_after(entrants)
    return seconds


def run_course(
    course: Course, execute: "functools.partial[list[Outcome]]", *, folder: Path, p: float, x: float
) -> Race:
    workflows, earlier = course.workflows, list[Benchmark]()
    files: Files = {}
    sources: list[Task] = []
    for number, trial in enumerate(course.trials, start=1):
        study, part, last = trial.plan.study, trial.part, trial is course.trials[-1]
        check_rankable(study, p, x)
        entries = trial.entries(workflows)
        check_names(entries)
        if len(course.trials) > 1:
            logger.info(
                f"Round {number} of {len(course.trials)}: {len(entries)} workflows on "
                f"{part.share:.0%} of the data"
            )
        # What a module says of a small part need not hold for the runs.
        doing = functools.partial(execute, warn=last, announce=False)
        ran = race(study, entries, trial.plan, doing, folder=folder, p=p, x=x, explain=last)
        files, sources = files | ran.files, sources + ran.sources
        found = dataclasses.replace(
            ran.benchmark,
            spiked_in_silico=course.in_silico or ran.benchmark.spiked_in_silico,
            basis=dataclasses.replace(course.basis, bands=part.bands, share=part.share),
            earlier_rounds=tuple(earlier),
        )
        reasons = {} if last else eliminated(found.results, study)
        # A module may have found a small part unsuitable, but one that broke would break again.
        going_on = {r.name for r in found.results if r.status != "failed"} - set(reasons)
        if last or not going_on:
            break
        results = (
            dataclasses.replace(r, reason=reasons.get(r.name, r.reason)) for r in found.results
        )
        earlier.append(dataclasses.replace(found, results=tuple(results)))
        workflows = [each for each in workflows if each.name in going_on]
    return Race(found, files, sources)
