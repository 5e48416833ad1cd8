"""Time, memory and agreement of the imputation steps, beside R, as Markdown tables.

OPENBLAS_NUM_THREADS=1 python benchmarks/imputation.py DATA_FOLDER [--parts ramus,large]

The part `ramus` needs Rscript with pcaMethods and impute. Times are CPU seconds.
"""

import logging
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import (
    REPEATS,
    add_selection,
    isolated,
    parser_for,
    peak_gigabytes,
    print_table,
    timed,
    timed_warm,
)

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

    def measure(step: str) -> list[str]:
        result, seconds = timed_warm(partial(mscombo.process, matrix, step, study))
        line = [f"`{step}`", f"{seconds:.3f}"]
        if step in IN_R:
            theirs, values = in_r(matrix, IN_R[step])
            apart = np.abs(result.intensity - values)[np.isnan(matrix.intensity)]
            line += [f"{theirs:.3f}", f"{theirs / seconds:.1f}"]
            line += [f"{np.median(apart):.1g}", f"{apart.max():.2g}"]
        return line

    title = f"MaxQuant, {len(matrix)} proteins × {len(matrix.runs)} runs"
    headings = ["Step", "CPU (s)", "R", "Times faster", "Median difference", "Largest"]
    print_table(title, headings, map(measure, STEPS))
    table = np.ascontiguousarray(matrix.intensity.T)
    _, alone = timed_warm(partial(estimate, table, LlsParameters()))
    print(f"`lls` on a bare array, as R has it: {alone:.3f} s\n")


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


def measure_large(step: str) -> list[str]:
    logging.disable(logging.WARNING)
    matrix, study, truth = simulated()
    result, seconds = timed(partial(mscombo.process, matrix, step, study))
    line = [f"`{step}`", f"{seconds:.1f}", f"{peak_gigabytes():.2f}"]
    if len(result) == len(matrix):
        errors = np.abs(result.intensity - truth)[result.cells_from("imputed")]
        line.append(f"{np.median(errors):.2f}")
    return line


def large() -> None:
    title = f"Simulated, 10,000 proteins × 100 runs, {simulated()[0].missing:.0%} missing"
    lines = (isolated(partial(measure_large, step)) for step in STEPS)
    print_table(title, ["Step", "CPU (s)", "Peak GB", "Median error"], lines)


def main() -> None:
    parser = parser_for(__doc__, "ramus")
    add_selection(parser, "--parts", ["ramus", "large"])
    options = parser.parse_args()
    if "ramus" in options.parts:
        ramus(options.data)
    if "large" in options.parts:
        large()


if __name__ == "__main__":
    main()
