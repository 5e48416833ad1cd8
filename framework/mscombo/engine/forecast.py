"""How long work will take, before any of it is done."""

from collections.abc import Sequence

from mscombo.engine.engine import Engine, cache_of, open_executor, workload_of
from mscombo.engine.scheduler import Schedule
from mscombo.engine.task import Task


def forecast(tasks: Sequence[Task], engine: Engine) -> float:
    """The wall seconds of the work that the cache lacks for these targets."""
    with open_executor(engine) as executor:
        return workload_of(Schedule(tasks, cache_of(engine)), engine, executor).seconds_left()
