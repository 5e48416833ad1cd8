"""How long work will take, before any of it is done."""

from collections.abc import Sequence

from mscombo.engine.cache import Cache
from mscombo.engine.costs import Costs
from mscombo.engine.engine import Engine, local_slots
from mscombo.engine.scheduler import Schedule
from mscombo.engine.task import Task
from mscombo.engine.workload import Workload


def forecast(tasks: Sequence[Task], engine: Engine) -> float:
    """The wall seconds of the work that the cache lacks for these targets."""
    cache = Cache(engine.cache)
    pending = Schedule(tasks, cache).pending
    return Workload(pending, cache, Costs(cache.folder), local_slots(engine)).seconds_left()
