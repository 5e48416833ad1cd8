"""CPU time of `mscombo.profile` on a simulated matrix, page and tables included.

python benchmarks/profiles.py [--rows N]
"""

import tempfile

import numpy as np
import pandas as pd
from harness import parser_for, print_table, timed

import mscombo

GROUPS, REPLICATES = 6, 3


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    size = parser.parse_args().rows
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
    with tempfile.TemporaryDirectory() as folder:
        found, seconds = timed(lambda: mscombo.profile(matrix, study, folder))
    assigned = found.proteins.query("assigned")["protein"].astype(int) % 50 == 0
    planted = f"{assigned.sum()} of {protein[-1] // 50 + 1}"
    headings = ["Rows", "CPU (s)", "Planted proteins assigned", "Others assigned"]
    line = [size, f"{seconds:.1f}", planted, (~assigned).sum()]
    print_table(f"Profiles of {len(group)} simulated runs", headings, [line])


if __name__ == "__main__":
    main()
