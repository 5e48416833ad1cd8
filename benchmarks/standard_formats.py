"""CPU seconds to write and read the standard formats, on random features."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import mscombo

FEATURES, ROWS, RUNS = 100_000, 20_000, 10


def random_list(run: str, size: int) -> mscombo.FeatureList:
    mz, rt, area = np.random.default_rng(0).uniform(300, 3000, (3, size))
    bounds = {"rt_min": rt - 9, "rt_max": rt + 9, "mz_min": mz, "mz_max": mz + 2}
    return mscombo.FeatureList(run, pd.DataFrame({"mz": mz, "rt": rt, "intensity": area, **bounds}))


def measure(data: mscombo.FeatureList | mscombo.FeatureMatrix, name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder) / "file", time.process_time()
        mscombo.write(data, path, name)
        middle = time.process_time()
        mscombo.read(path)
        times = f"write {middle - start:.1f} s, read {time.process_time() - middle:.1f} s"
        print(f"{name}: {data}, {path.stat().st_size / 1e6:.0f} MB, {times}")


def main() -> None:
    for name in ("featurexml", "apml"):
        measure(random_list("a", FEATURES), name)
    lists = [random_list(f"run{number}", ROWS) for number in range(RUNS)]
    matrix = mscombo.link_features(lists, [np.arange(ROWS)] * RUNS)
    for name in ("consensusxml", "apml", "mztab", "mztab-m"):
        measure(matrix, name)


if __name__ == "__main__":
    main()
