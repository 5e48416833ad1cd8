"""The default grid on a small study, without the engine, the diagnosis and the report."""

import time
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

import mscombo
from mscombo.analysis.measures.measuring import measure
from mscombo.analysis.race.verdict import ranked
from mscombo.plugins.apply import apply_step

TIMES = "seconds.tsv"


def grid_matrices(study: mscombo.Study, folder: Path, without: str = "") -> dict[str, float]:
    """Write each workflow's matrix to the folder, unless that has been done. Returns the times.

    `without` names a detector to leave out.
    """
    if not (folder / TIMES).exists():
        times = {}
        for name, matrix, seconds in _workflows(dict(mscombo.read_runs(study)), without):
            mscombo.write(matrix, folder / f"{name}.parquet")
            times[name] = seconds
        pd.Series(times).to_csv(folder / TIMES, sep="\t")
    return pd.read_csv(folder / TIMES, sep="\t", index_col=0).iloc[:, 0].to_dict()


def judged(study: mscombo.Study, folder: Path, seconds: Mapping[str, float]) -> mscombo.Benchmark:
    """The ranking and the verdict that `benchmark` gives for these matrices."""
    runs, results = dict(mscombo.read_runs(study)), []
    for name in seconds:
        matrix = mscombo.read_matrix(folder / f"{name}.parquet")
        result = mscombo.WorkflowResult(
            name=name,
            workflow=mscombo.Workflow.parse(name),
            status="ok",
            score=mscombo.score(matrix, study),
            measures=measure(matrix, study, runs),
            seconds=seconds[name],
        )
        results.append(result)
    return mscombo.Benchmark(study=study, results=ranked(results), folder=folder)


def _workflows(
    runs: Mapping[str, mscombo.Run], without: str
) -> Iterator[tuple[str, mscombo.FeatureMatrix, float]]:
    context = mscombo.StepContext(runs=runs)
    for detector in (each for each in mscombo.modules("detector") if each.name != without):
        start = time.process_time()
        lists = [mscombo.detect(run, detector.name) for run in runs.values()]
        detecting = time.process_time() - start
        for aligner in mscombo.modules("aligner"):
            name, start = f"{detector.name}+{aligner.name}", time.process_time() - detecting
            matrix = mscombo.align(lists, aligner.name)
            yield name, matrix, time.process_time() - start
            filled = apply_step(matrix, "requantify", {}, context)
            yield f"{name}+requantify", filled, time.process_time() - start
