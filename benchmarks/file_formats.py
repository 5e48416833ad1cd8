"""CPU time and size of a simulated matrix in each of our formats.

python benchmarks/file_formats.py [MEMBERS]
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import mscombo

RUNS = 50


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


def main() -> None:
    matrix = simulated_matrix(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
    print("format\twrite (s)\tread (s)\tsize (MB)")
    with tempfile.TemporaryDirectory() as folder:
        for extension in ("parquet", "xml", "tsv", "long.tsv"):
            path = Path(folder, f"matrix.{extension}")
            start = time.process_time()
            mscombo.write(matrix, path)
            written = time.process_time()
            mscombo.read(path)
            read = time.process_time()
            size = path.stat().st_size / 1e6
            print(f"{extension}\t{written - start:.1f}\t{read - written:.1f}\t{size:.0f}")


if __name__ == "__main__":
    main()
