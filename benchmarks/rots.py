"""CPU time of `rots` beside R on one simulated table. Needs Rscript with ROTS.

python benchmarks/rots.py [--rows N] [--replicates N]
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import parser_for, print_table, timed_warm

import mscombo

IN_R = """
x <- as.matrix(read.delim("values.tsv"))
suppressMessages(library(ROTS))
used <- system.time(fit <- ROTS(x, rep(1:2, each = ncol(x) / 2), B = 1000, seed = 1))
cat(used[["user.self"]] + used[["sys.self"]], fit$d)
"""


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--rows", type=int, default=1064)
    parser.add_argument("--replicates", type=int, default=3, help="runs in each group")
    options = parser.parse_args()
    rows, replicates = options.rows, options.replicates
    random = np.random.default_rng(0)
    spread = 0.2 * np.sqrt(5 / random.chisquare(5, rows))
    values = random.normal(22, 2, rows) + spread * random.normal(size=(2 * replicates, rows))
    values[replicates:, : rows // 20] += 1
    runs = [f"run{number}" for number in range(2 * replicates)]
    matrix = mscombo.FeatureMatrix(pd.DataFrame(index=range(rows)), runs, values, log_scale=True)
    rots = mscombo.get_module("statistic", "rots")
    first, second = runs[:replicates], runs[replicates:]
    table, seconds = timed_warm(lambda: rots.function(matrix, first, second, rots.validate()))
    with tempfile.TemporaryDirectory() as folder:
        mscombo.write_table(pd.DataFrame(values.T, columns=runs), Path(folder) / "values.tsv")
        printed = subprocess.check_output(
            ["Rscript", "-e", IN_R.strip()], cwd=folder, stderr=subprocess.DEVNULL, text=True
        )
    r_seconds, *r_statistic = map(float, printed.split())
    agreement = table["statistic"].abs().corr(pd.Series(r_statistic).abs(), method="spearman")
    times = [f"{seconds:.3f}", f"{r_seconds:.1f}", f"{r_seconds / seconds:.0f}"]
    line = [f"{rows} × {len(runs)}", *times, f"{agreement:.4f}"]
    print_table("ROTS, simulated", ["Table", "CPU (s)", "R", "Times faster", "Spearman"], [line])


if __name__ == "__main__":
    main()
