"""The tasks that explain a ranking. They run after it is settled, and cannot change it."""

import dataclasses
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mscombo.analysis.diagnosis.diagnose import diagnose
from mscombo.analysis.diagnosis.findings import Diagnosis
from mscombo.analysis.operations import chromatograms
from mscombo.analysis.race.results import Benchmark
from mscombo.analysis.workflows import stages
from mscombo.analysis.workflows.run_store import load_run
from mscombo.engine.task import Execute, Outcome, Task
from mscombo.plugins.dispatch import read_matrix

logger = logging.getLogger("mscombo")

_DIAGNOSIS, _CHROMATOGRAMS = "diagnosis.json", "chromatograms.parquet"
_EXAMPLES = 3


def explained(
    benchmark: Benchmark, matrices: Mapping[str, Task], raw: Mapping[str, Task], execute: Execute
) -> Benchmark:
    """With each matrix's diagnosis, and the chromatograms of the recommended one's worst faults."""
    study = stages.study_as_argument(benchmark.study)
    tasks = {
        each.name: Task(
            stage="Diagnosing",
            label=f"diagnosing {each.name}",
            function=diagnose_matrix,
            inputs=[matrices[each.name], *raw.values()],
            arguments={"study": study, "runs": list(raw), "p": each.score.p, "x": each.score.x},
        )
        for each in benchmark.results
        if each.score
    }
    diagnoses = {
        name: Diagnosis.model_validate_json((folder / _DIAGNOSIS).read_bytes())
        for name, outcome in zip(tasks, execute(list(tasks.values())), strict=True)
        if (folder := _folder(outcome))
    }
    results = [dataclasses.replace(r, diagnosis=diagnoses.get(r.name)) for r in benchmark.results]
    benchmark = dataclasses.replace(benchmark, results=tuple(results))
    winner = benchmark.recommended or benchmark.results[0]
    if not (raw and winner.diagnosis and (targets := _worst(winner.diagnosis))):
        return benchmark
    groups = [(each.run, each.group) for each in benchmark.study.injections]
    task = Task(
        stage="Diagnosing",
        label="extracting chromatograms",
        function=extract_chromatograms,
        inputs=[raw[run] for run, _ in groups],
        arguments={"groups": groups, "targets": targets},
    )
    folder = _folder(execute([task])[0])
    traces = pd.read_parquet(folder / _CHROMATOGRAMS) if folder else None
    return dataclasses.replace(benchmark, chromatograms=traces)


def _folder(outcome: Outcome) -> Path | None:
    if outcome.status == "ok":
        return outcome.folder
    logger.warning(f"{outcome.reason}; the ranking does not depend on this")
    return None


def _worst(diagnosis: Diagnosis) -> list[dict[str, Any]]:
    lost = sorted((i for i in diagnosis.ions if i.diagnosis != "found"), key=lambda i: i.credit)
    # One of each class comes before a second of any.
    classes = [ion.diagnosis for ion in lost]
    order = sorted(range(len(lost)), key=lambda index: classes[:index].count(classes[index]))
    misses = [lost[index] for index in order[:_EXAMPLES]]
    return [
        {"kind": kind, "name": each.diagnosis.capitalize(), "mz": each.mz, "rt": each.rt}
        for kind, findings in (
            ("miss", misses),
            ("false positive", diagnosis.false_positives[:_EXAMPLES]),
        )
        for each in findings
        if each.mz is not None and each.rt is not None
    ]


def diagnose_matrix(
    folder: Path,
    inputs: Sequence[Path],
    *,
    study: stages.Values,
    runs: Sequence[str],
    p: float,
    x: float,
) -> None:
    """The first input holds the matrix, and the others the named raw runs."""
    matrix = read_matrix(inputs[0] / stages.MATRIX, "parquet")
    raw = {run: load_run(source, run) for run, source in zip(runs, inputs[1:], strict=True)}
    diagnosis = diagnose(matrix, stages.study_from(study), raw, p, x)
    (folder / _DIAGNOSIS).write_text(diagnosis.model_dump_json(), encoding="utf-8")


def extract_chromatograms(
    folder: Path,
    inputs: Sequence[Path],
    *,
    groups: Sequence[tuple[str, str]],
    targets: Sequence[stages.Values],
) -> None:
    """`groups` gives the run and the group of each input."""
    places, first = pd.DataFrame(targets), load_run(inputs[0], groups[0][0])
    mz, rt = places["mz"].to_numpy(), places["rt"].to_numpy()
    reach = chromatograms.default_half_widths(first, mz)
    window = chromatograms.default_window(first)
    parts = [
        chromatograms.chromatograms(load_run(source, run), mz, reach, rt, window).assign(
            run=run, group=group
        )
        for source, (run, group) in zip(inputs, groups, strict=True)
    ]
    table = chromatograms.labelled(parts, places)
    kinds = places["kind"].to_numpy()[table["feature"].to_numpy() - 1]
    table.assign(kind=kinds).to_parquet(folder / _CHROMATOGRAMS)
