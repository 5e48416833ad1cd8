"""CPU time and size of a simulated matrix in each of our formats.

python benchmarks/file_formats.py [--members N]
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from harness import parser_for, print_table, timed

import mscombo

RUNS, MEMBERS = 50, 1_000_000


def simulated_matrix(n_members: int) -> mscombo.FeatureMatrix:
    random, size = np.random.default_rng(0), n_members // RUNS
    columns = ["mz", "rt", "intensity", "fwhm"]
    lists = [
        mscombo.FeatureList(
            f"run{run}", pd.DataFrame(random.uniform(200, 2000, (size, 4)), columns=columns)
        )
        for run in range(RUNS)
    ]
    return mscombo.link_features(lists, [np.arange(size)] * RUNS)


def round_trip(
    data: mscombo.FeatureList | mscombo.FeatureMatrix, name: str
) -> tuple[float, float, float]:
    """The CPU seconds of writing and of reading in the named format, and the file's megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        _, writing = timed(lambda: mscombo.write(data, path, name))
        _, reading = timed(lambda: mscombo.read(path))
        return writing, reading, path.stat().st_size / 1e6


def print_rates(n_members: int, formats: Sequence[str]) -> None:
    matrix = simulated_matrix(n_members)

    def measure(name: str) -> list[str]:
        round_trip(simulated_matrix(RUNS), name)  # Imports are not timed.
        *times, size = round_trip(matrix, name)
        rates = [f"{size / seconds:.0f}" for seconds in times]
        return [f"`{name}`", *(f"{seconds:.2f}" for seconds in times), f"{size:.0f}", *rates]

    title = f"A simulated matrix of {len(matrix):,} rows, {RUNS} runs and {n_members:,} members"
    times, rates = ["Write (CPU s)", "Read (CPU s)"], ["Write (MB/s)", "Read (MB/s)"]
    print_table(title, ["Format", *times, "Size (MB)", *rates], map(measure, formats))


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--members", type=int, default=MEMBERS)
    print_rates(parser.parse_args().members, ["parquet", "xml", "tsv", "long-tsv"])


if __name__ == "__main__":
    main()
