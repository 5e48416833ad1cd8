"""A benchmark that needs no data."""

import os
from pathlib import Path

from mscombo.engine.benchmarking import benchmark
from mscombo.engine.engine import Engine
from mscombo.engine.results import Benchmark
from mscombo.simulation.study import simulate


def demo(folder: str | os.PathLike[str], *, engine: Engine | None = None) -> Benchmark:
    """Simulate a small spike-in study in `folder/study`, and benchmark it in `folder`."""
    return benchmark(simulate(Path(folder) / "study"), folder, engine=engine)
