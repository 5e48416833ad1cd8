"""CPU time of `mscombo.qc` on a simulated matrix, page and tables included.

python benchmarks/quality_control.py [--runs N] [--rows N]
"""

import tempfile

import numpy as np
import pandas as pd
from harness import parser_for, print_table, timed

import mscombo


def simulated_matrix(runs: int, rows: int) -> mscombo.FeatureMatrix:
    """Four fifths of the ions in each run, a tenth of them identified, and three poor runs."""
    random = np.random.default_rng(0)
    ions = pd.DataFrame({"mz": random.uniform(400, 1200, rows), "charge": 2})
    times, levels = random.uniform(300, 3900, rows), random.normal(12, 1.5, rows)
    names = pd.Series([f"PEPTIDE{ion}" for ion in range(rows)])
    lists, labels, aligned = [], [], []
    for run in range(runs):
        found = np.flatnonzero(random.random(rows) < (0.3 if run < 3 else 0.8))
        rt = times + random.normal(0, 2, rows)
        table = ions.assign(
            mz=ions["mz"] * (1 + random.normal(0, 2e-6, rows)),
            rt=rt + random.normal(0, 20) * np.sin(rt / 900 + run),
            intensity=np.exp(levels + random.normal(0, 0.3, rows)),
            sequence=names.where((levels > 13.2) & (random.random(rows) < 0.5)),
        )
        lists.append(mscombo.FeatureList(f"run{run + 1}", table.iloc[found]))
        labels.append(found)
        aligned.append(rt[found])
    return mscombo.link_features(lists, labels, aligned)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--rows", type=int, default=20_000)
    options = parser.parse_args()
    matrix = simulated_matrix(options.runs, options.rows)
    with tempfile.TemporaryDirectory() as folder:
        quality, seconds = timed(lambda: mscombo.qc(matrix, folder))
    line = [options.runs, len(matrix), f"{seconds:.1f}", ", ".join(quality.outliers)]
    print_table("Quality control, simulated", ["Runs", "Rows", "CPU (s)", "Outliers"], [line])


if __name__ == "__main__":
    main()
