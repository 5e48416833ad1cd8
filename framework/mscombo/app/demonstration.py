"""A benchmark that needs no data."""

import os
from pathlib import Path

from mscombo.analysis.race.results import Benchmark
from mscombo.app.benchmarking import benchmark
from mscombo.app.simulating import simulate
from mscombo.engine.engine import Engine


def demo(folder: str | os.PathLike[str], *, engine: Engine | None = None) -> Benchmark:
    """Simulate a small spike-in study in `folder/study`, and benchmark it in `folder`."""
    return benchmark(simulate(Path(folder) / "study"), folder, engine=engine)
