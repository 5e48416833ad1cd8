"""CPU seconds of the normalisation and roll-up steps on generated matrices.

python benchmarks/normalisation.py [--runs 200] [--proteins 10000]
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from harness import parser_for, print_table, timed

import mscombo

NORMALISATIONS = ("median", "quantile", "loess", "rlr", "vsn", "common-tic", "segments")
ROLL_UPS = ("sum", "top3", "maxlfq", "consensus")
PEPTIDES_PER_PROTEIN = 8


def generated(runs: int, peptides: mscombo.Ints) -> mscombo.FeatureMatrix:
    """A row for each peptide of each protein. Weak values go missing."""
    random = np.random.default_rng(0)
    protein = np.repeat(np.arange(len(peptides)), peptides)
    logs = random.normal(22, 2, len(protein)) + random.normal(0, 0.3, (runs, len(protein)))
    logs += random.normal(0, 0.3, (runs, 1))
    logs[logs < random.normal(20, 1, logs.shape)] = np.nan
    rows = pd.DataFrame(
        {
            "protein": protein.astype(str),
            "sequence": np.arange(len(protein)).astype(str),
            "rt": random.uniform(0, 3600, len(protein)),
        }
    )
    return mscombo.FeatureMatrix(rows, [f"run{number}" for number in range(runs)], np.exp2(logs))


def measured(runs: int, proteins: int) -> Iterator[list[object]]:
    several = np.random.default_rng(0).geometric(1 / PEPTIDES_PER_PROTEIN, proteins)
    for steps, peptides in ((NORMALISATIONS, np.ones_like(several)), (ROLL_UPS, several)):
        matrix = generated(runs, peptides)
        for step in steps:
            mscombo.process(generated(3, peptides[:100]), step)  # Imports and compiles.
            _, seconds = timed(partial(mscombo.process, matrix, step))
            yield [f"`{step}`", len(matrix), f"{seconds:.1f}"]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--proteins", type=int, default=10_000)
    options = parser.parse_args()
    lines = measured(options.runs, options.proteins)
    print_table(f"{options.runs} simulated runs", ["Step", "Rows", "CPU (s)"], lines)


if __name__ == "__main__":
    main()
