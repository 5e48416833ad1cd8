"""Time, memory and agreement of the imputation steps, beside R, as Markdown tables.

OPENBLAS_NUM_THREADS=1 python benchmarks/imputation.py DATA_FOLDER [--parts ramus,large]

The part `ramus` needs Rscript with pcaMethods and impute. Times are CPU seconds.
"""

import argparse
import logging
import multiprocessing
import resource
import subprocess
import tempfile
import time
import timeit
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import mscombo
from mscombo import FeatureMatrix, Floats, Study
from mscombo_modules.steps.imputation import LlsParameters
from mscombo_modules.steps.imputation.local_least_squares import estimate

STEPS = ("zero", "back", "censor", "filtered", "filtlls", "knn", "svd", "lls", "bpca")
IN_R = {
    "knn": "impute.knn(x, k = 10)$data",
    "svd": "t(completeObs(pca(t(x), method = 'svdImpute', nPcs = round(0.2 * ncol(x)))))",
    "lls": "t(completeObs(llsImpute(t(x), k = 150)))",
    "bpca": "completeObs(pca(x, method = 'bpca', nPcs = ncol(x) - 1))",
}
REPEATS = 3


def timed(matrix: FeatureMatrix, step: str, study: Study) -> tuple[float, FeatureMatrix]:
    start = time.process_time()
    result = mscombo.process(matrix, step, study)
    return time.process_time() - start, result


def in_r(matrix: FeatureMatrix, call: str) -> tuple[float, Floats]:
    """The best time of the call alone, without R's start and the files, and its result."""
    script = f"""
        library(pcaMethods); library(impute)
        x <- as.matrix(read.table('in.txt', na.strings = 'nan'))
        best <- Inf
        for (i in 1:{REPEATS}) best <- min(best, sum(system.time(y <- {call})[1:2]))
        write.table(y, 'out.txt', row.names = FALSE, col.names = FALSE)
        write(best, 'seconds.txt')
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "in.txt", matrix.intensity.T)
        (folder / "run.R").write_text(script)
        subprocess.run(["Rscript", "run.R"], cwd=folder, check=True, capture_output=True)
        return float((folder / "seconds.txt").read_text()), np.loadtxt(folder / "out.txt").T


def ramus(data: Path) -> None:
    study = mscombo.read_study(data / "ramus/design.tsv")
    matrix = mscombo.process(mscombo.read_matrix(data / "ramus/proteinGroups.txt.gz"), "median")
    seen = np.flatnonzero(np.isfinite(matrix.intensity).any(axis=0))  # R refuses empty rows.
    matrix = matrix.select_rows(seen)
    print(f"\nMaxQuant, {len(matrix)} proteins × {len(matrix.runs)} runs\n")
    print(
        "| Step | Seconds | R | Times faster | Median difference | Largest |\n" + "|---" * 6 + "|"
    )
    for step in STEPS:
        trials = [timed(matrix, step, study) for _ in range(REPEATS)]
        seconds, beside = min(each for each, _ in trials), "| | |"
        if step in IN_R:
            theirs, values = in_r(matrix, IN_R[step])
            apart = np.abs(trials[0][1].intensity - values)[np.isnan(matrix.intensity)]
            beside = f"{theirs:.3f} | {theirs / seconds:.1f} | {np.median(apart):.1g} | "
            beside += f"{apart.max():.2g}"
        print(f"| `{step}` | {seconds:.3f} | {beside} |", flush=True)
    table = np.ascontiguousarray(matrix.intensity.T)
    alone = timeit.repeat(
        lambda: estimate(table, LlsParameters()), timer=time.process_time, number=1, repeat=REPEATS
    )
    print(f"\n`lls` on a bare array, as R has it: {min(alone):.3f} s")


def simulated(n_rows: int = 10_000, n_runs: int = 100) -> tuple[FeatureMatrix, Study, Floats]:
    """Five patterns and noise of 0.25. Faint values go missing, and 3% of the others."""
    random = np.random.default_rng(0)
    patterns = random.normal(size=(n_runs, 5)) @ random.normal(0, 0.3, (5, n_rows))
    truth = random.normal(24, 2, n_rows) + patterns + random.normal(0, 0.25, patterns.shape)
    lost = (truth < random.normal(22, 1, truth.shape)) | (random.random(truth.shape) < 0.03)
    rows = pd.DataFrame({"protein": [f"P{row}" for row in range(n_rows)]})
    lines = [mscombo.Injection(run=f"r{run}", group=f"g{run // 4}") for run in range(n_runs)]
    study = Study(tuple(lines))
    return (
        FeatureMatrix(rows, study.runs, np.where(lost, np.nan, truth), log_scale=True),
        study,
        truth,
    )


def measure_large(step: str) -> str:
    logging.disable(logging.WARNING)
    matrix, study, truth = simulated()
    seconds, result = timed(matrix, step, study)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    error = ""
    if len(result) == len(matrix):
        error = f"{np.median(np.abs(result.intensity - truth)[result.cells_from('imputed')]):.2f}"
    return f"| `{step}` | {seconds:.1f} | {gigabytes:.2f} | {error} |"


def large() -> None:
    print(f"\nSimulated, 10,000 proteins × 100 runs, {simulated()[0].missing:.0%} missing\n")
    print("| Step | Seconds | Peak GB | Median error |\n" + "|---" * 4 + "|")
    fresh = multiprocessing.get_context("spawn")  # Each step has its own peak of memory.
    with ProcessPoolExecutor(1, fresh, max_tasks_per_child=1) as pool:
        for line in pool.map(measure_large, STEPS):
            print(line, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--parts", default="ramus,large")
    arguments = parser.parse_args()
    if "ramus" in arguments.parts:
        ramus(arguments.data)
    if "large" in arguments.parts:
        large()


if __name__ == "__main__":
    main()
