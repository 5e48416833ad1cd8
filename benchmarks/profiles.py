"""Time `mscombo.profile` on a simulated matrix: `python benchmarks/profiles.py [ROWS]`."""

import sys
import tempfile
import time

import numpy as np
import pandas as pd

import mscombo

GROUPS, REPLICATES = 6, 3


def main(size: int) -> None:
    random = np.random.default_rng(0)
    levels = 2.0 ** np.arange(GROUPS)
    group = np.repeat(np.arange(GROUPS), REPLICATES)
    peptide = np.arange(size) // 2
    protein = peptide // 8
    values = random.lognormal(12, 0.25, (len(group), size))
    values[:, protein % 50 == 0] *= levels[group, None]
    values[random.random(values.shape) < 0.2] = np.nan
    rows = pd.DataFrame({"sequence": peptide.astype(str), "protein": protein.astype(str)})
    study = mscombo.Study(
        tuple(
            mscombo.Injection(run=f"run {run}", group=f"group {each}", level=levels[each])
            for run, each in enumerate(group)
        )
    )
    matrix = mscombo.FeatureMatrix(rows, study.runs, values)
    start = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        found = mscombo.profile(matrix, study, folder)
    assigned = found.proteins.query("assigned")["protein"].astype(int) % 50 == 0
    print(f"{size:,} rows: {time.process_time() - start:.1f} s of CPU time")
    print(f"{assigned.sum()} of {protein[-1] // 50 + 1} planted, {(~assigned).sum()} others")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
