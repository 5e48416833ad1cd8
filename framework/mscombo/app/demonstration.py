"""A benchmark that needs no data."""

import os
from pathlib import Path

from mscombo.analysis.race.results import Benchmark
from mscombo.app.benchmarking import benchmark
from mscombo.app.simulating import simulate
from mscombo.engine.engine import Engine


def demo(folder: str | os.PathLike[str], *, engine: Engine | None = None) -> Benchmark:
    """Simulate a small spike-in study, and benchmark all installed workflows on it.

    Args:
        folder: Where to write the results. The simulated runs go into its subfolder `study`.
        engine: The workers, cache and limits to use. By default all cores and the user's cache.

    Returns:
        The results, as from `benchmark`.

    Raises:
        InputError: The folder cannot be written.
    """
    return benchmark(simulate(Path(folder) / "study"), folder, engine=engine)
