"""Ranking workflows on a spike-in study."""

import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from mscombo.engine import stages
from mscombo.engine.engine import Engine, execute
from mscombo.engine.grid import Names, workflow_grid
from mscombo.engine.plan import Plan, given_matrix, score_task
from mscombo.engine.results import Benchmark, WorkflowResult
from mscombo.engine.task import Outcome, Task
from mscombo.errors import InputError, MscomboError
from mscombo.files.folder import filling
from mscombo.files.tables.writing import write_table
from mscombo.model.provenance import Provenance
from mscombo.model.study import Study
from mscombo.plugins.workflow import Workflow
from mscombo.scoring.spike_score import Score, check_scorable
from mscombo.simulation.manifest import is_simulated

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
    p: float = 5.0,
    x: float = 1.0,
    engine: Engine | None = None,
) -> Benchmark:
    """Score every detector × aligner × chain of steps, and write the results to a folder.

    All installed detectors and aligners take part unless some are named. `steps` lists chains,
    such as `["none", "a", "a+b"]`. `settings` holds values by `MODULE.KEY`. `matrices` enters
    other programs' finished results under names; with those, the design need not name files.
    """
    from mscombo.report.benchmark_page import write_report

    folder, given = Path(folder), matrices or {}
    check_scorable(study, p, x)
    entries = [_Entry(name, None, given_matrix(Path(file), study)) for name, file in given.items()]
    if not given or any(each.file for each in study.injections):
        plan = Plan(study)
        grid = workflow_grid(detectors, aligners, steps, settings or {}, raw=plan.has_raw_files)
        entries += [_Entry(workflow.name, workflow, plan.matrix(workflow)) for workflow in grid]
    _check_names(entries)
    with filling(folder, last=RANKING) as staging:
        tasks = [each.matrix for each in entries]
        tasks += [score_task(matrix, study, p, x) for matrix in tasks]
        outcomes = execute(tasks, engine or Engine())
        results = [
            _collect(entry, outcomes[index], outcomes[len(entries) + index], staging)
            for index, entry in enumerate(entries)
        ]
        ranked = Benchmark(
            study=study,
            results=tuple(sorted(results, key=_place)),
            folder=folder,
            simulated=is_simulated(study),
        )
        # A benchmark without a single result does not replace one that had some.
        if ranked.results[0].score or not (folder / BEST).exists():
            write_table(ranked.ranking, staging / RANKING)
            write_report(ranked, staging)
        if ranked.best:
            ranked.best.save(staging / BEST)
    if not (first := ranked.results[0]).score:
        log = f" (see {folder / first.log})" if first.log else ""
        raise MscomboError(f"no workflow gave a result; {first.name}: {first.reason}{log}")
    return ranked


class _Entry(NamedTuple):
    name: str
    workflow: Workflow | None
    matrix: Task

    @property
    def stem(self) -> str:
        return re.sub(r"[^\w+-]", "_", self.name)[:200]


def _check_names(entries: list[_Entry]) -> None:
    taken: dict[str, _Entry] = {}
    for entry in entries:
        if (other := taken.setdefault(entry.stem.casefold(), entry)) is not entry:
            raise InputError(f"the names {other.name!r} and {entry.name!r} are too alike")


def _collect(entry: _Entry, matrix: Outcome, scored: Outcome, staging: Path) -> WorkflowResult:
    """Copy a workflow's matrix or log out of the cache."""
    name, workflow, stem = entry.name, entry.workflow, entry.stem
    if scored.status != "ok":
        log = f"logs/{stem}.log" if scored.status == "failed" else None
        if log:
            (staging / "logs").mkdir(exist_ok=True)
            (staging / log).write_text(f"{scored.reason}\n\n{scored.log}", encoding="utf-8")
        reason = " ".join(scored.reason.split())
        return WorkflowResult(
            name=name, workflow=workflow, status=scored.status, reason=reason, log=log
        )
    assert matrix.folder and scored.folder
    (staging / "matrices").mkdir(exist_ok=True)
    shutil.copyfile(matrix.folder / stages.MATRIX, staging / f"matrices/{stem}.parquet")
    return WorkflowResult(
        name=name,
        workflow=workflow,
        status="ok",
        score=Score.model_validate_json((scored.folder / stages.SCORE).read_bytes()),
        seconds=matrix.seconds if workflow else None,
        matrix=f"matrices/{stem}.parquet",
        provenance=Provenance.model_validate_json((scored.folder / stages.PROVENANCE).read_bytes()),
    )


def _place(result: WorkflowResult) -> tuple[int, float, float, str]:
    if result.score:
        return 0, -result.score.ion_score, -result.score.score, result.name
    return 1 + (result.status == "skipped"), 0, 0, result.name
