"""CPU seconds to write and read the standard formats, on random features.

python benchmarks/standard_formats.py
"""

import numpy as np
import pandas as pd
from file_formats import round_trip
from harness import parser_for, print_table

import mscombo

FEATURES, ROWS, RUNS = 100_000, 20_000, 10


def random_list(run: str, size: int) -> mscombo.FeatureList:
    mz, rt, area = np.random.default_rng(0).uniform(300, 3000, (3, size))
    bounds = {"rt_min": rt - 9, "rt_max": rt + 9, "mz_min": mz, "mz_max": mz + 2}
    return mscombo.FeatureList(run, pd.DataFrame({"mz": mz, "rt": rt, "intensity": area, **bounds}))


def measure(data: mscombo.FeatureList | mscombo.FeatureMatrix, name: str) -> list[str]:
    writing, reading, size = round_trip(data, name)
    return [f"`{name}`", f"{writing:.1f}", f"{reading:.1f}", f"{size:.0f}"]


def main() -> None:
    parser_for(__doc__).parse_args()
    headings = ["Format", "Write (CPU s)", "Read (CPU s)", "Size (MB)"]
    features = random_list("a", FEATURES)
    lines = (measure(features, name) for name in ("featurexml", "apml"))
    print_table(f"A list of {FEATURES:,} features", headings, lines)
    lists = [random_list(f"run{number}", ROWS) for number in range(RUNS)]
    matrix = mscombo.link_features(lists, [np.arange(ROWS)] * RUNS)
    lines = (measure(matrix, name) for name in ("consensusxml", "apml", "mztab", "mztab-m"))
    print_table(f"A matrix of {ROWS:,} rows and {RUNS} runs", headings, lines)


if __name__ == "__main__":
    main()
