"""Time ROTS beside R on one simulated table. Arguments: [ROWS] [RUNS_PER_GROUP]."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import mscombo

IN_R = """
x <- as.matrix(read.delim("values.tsv"))
suppressMessages(library(ROTS))
used <- system.time(fit <- ROTS(x, rep(1:2, each = ncol(x) / 2), B = 1000, seed = 1))
cat(used[["user.self"]] + used[["sys.self"]], fit$d)
"""


def main(rows: int = 1064, replicates: int = 3) -> None:
    random = np.random.default_rng(0)
    spread = 0.2 * np.sqrt(5 / random.chisquare(5, rows))
    values = random.normal(22, 2, rows) + spread * random.normal(size=(2 * replicates, rows))
    values[replicates:, : rows // 20] += 1
    runs = [f"run{number}" for number in range(2 * replicates)]
    matrix = mscombo.FeatureMatrix(pd.DataFrame(index=range(rows)), runs, values, log_scale=True)
    rots = mscombo.get_module("statistic", "rots")
    for _ in range(2):  # The first call loads or compiles the kernels.
        start = time.process_time()
        table = rots.function(matrix, runs[:replicates], runs[replicates:], rots.validate())
        seconds = time.process_time() - start
    with tempfile.TemporaryDirectory() as folder:
        mscombo.write_table(pd.DataFrame(values.T, columns=runs), Path(folder) / "values.tsv")
        printed = subprocess.check_output(
            ["Rscript", "-e", IN_R.strip()], cwd=folder, stderr=subprocess.DEVNULL, text=True
        )
    r_seconds, *r_statistic = map(float, printed.split())
    agreement = table["statistic"].abs().corr(pd.Series(r_statistic).abs(), method="spearman")
    print(
        f"{rows} × {len(runs)}: mscombo {seconds:.3f} s, R {r_seconds:.1f} s, "
        f"{r_seconds / seconds:.0f} times faster; Spearman {agreement:.4f}"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
