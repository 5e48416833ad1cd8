"""Time `mscombo.qc` on a simulated matrix. Arguments: DIR [RUNS] [ROWS]."""

import sys
import time

import numpy as np
import pandas as pd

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


def main(folder: str, runs: str = "200", rows: str = "20000") -> None:
    matrix = simulated_matrix(int(runs), int(rows))
    start = time.process_time()
    quality = mscombo.qc(matrix, folder)
    print(f"{matrix}: {time.process_time() - start:.1f} s; outliers {quality.outliers}")


if __name__ == "__main__":
    main(*sys.argv[1:])
