"""How much data lies behind each task of a graph, and how long those that are left will take."""

import contextlib
import math
import time
from collections.abc import Mapping

from mscombo.engine.cache import Cache
from mscombo.engine.costs import Costs
from mscombo.engine.task import Cost, File, Outcome, Task
from mscombo.plugins import starting_costs

_LEAST_LEFT = 0.2  # Of the time that an overdue task has taken so far.


class Workload:
    """`pending` is the schedule's: it shrinks as work goes on, and lists inputs before users."""

    def __init__(
        self,
        pending: Mapping[str, Task],
        cache: Cache,
        costs: Costs,
        workers: int,
        gigabytes: float = math.inf,
    ) -> None:
        self.pending, self.workers = pending, workers
        self._cache, self.costs, self._gigabytes = cache, costs, gigabytes
        self._started: dict[str, float] = {}
        self._read_bytes: dict[str, float] = {}
        self._passed_on: dict[str, Mapping[str, float]] = {}
        self._amounts: dict[str, float] = {}

    def cost(self, task: Task) -> Cost:
        return self.costs.expect(task, self.amount(task))

    def amount(self, task: Task) -> float:
        """The bytes of the files that a task reads, or else of the data behind its inputs."""
        if task.key not in self._amounts:
            self._amounts[task.key] = (
                sum(self._origins(task).values()) if task.inputs else _file_bytes(task)
            )
        return self._amounts[task.key]

    def start(self, task: Task) -> None:
        self._started[task.key] = time.monotonic()

    def finish(self, task: Task, outcome: Outcome) -> None:
        del self._started[task.key]
        if outcome.status == "ok" and outcome.cost:
            self.costs.learn(task, self.amount(task), outcome.cost)
        if self._read_bytes.pop(task.key, None) is not None:  # Its real size replaces the guess.
            self._passed_on.clear()
            self._amounts.clear()

    def seconds_left(self) -> float:
        """The work spread over the workers, unless one chain of tasks takes longer."""
        now, spread = time.monotonic(), 0.0
        chains: dict[str, float] = {}
        for key, task in self.pending.items():
            seconds, gigabytes = self.cost(task)
            spent = now - self._started.get(key, now)
            seconds = max(seconds - spent, _LEAST_LEFT * spent)
            fitting = max(1.0, min(self._gigabytes / gigabytes, self.workers) // 1)
            spread += seconds / fitting
            before = max((chains.get(each.key, 0.0) for each in task.inputs), default=0.0)
            chains[key] = before + seconds
        return max([spread, *chains.values()])

    def _origins(self, task: Task) -> dict[str, float]:
        """Bytes by the task that brought them in, so that data on two paths counts once."""
        return {key: size for each in task.inputs for key, size in self._passes_on(each).items()}

    def _passes_on(self, task: Task) -> Mapping[str, float]:
        if task.key not in self._passed_on:
            if not task.inputs:
                origins = {task.key: task.share * self._stored_bytes(task)}
            elif task.share != 1:
                origins = {task.key: task.share * self.amount(task)}
            else:
                origins = self._origins(task)
            self._passed_on[task.key] = origins
        return self._passed_on[task.key]

    def _stored_bytes(self, task: Task) -> float:
        if task.key not in self._read_bytes:
            weight = starting_costs.WEIGHTS.get(task.function.__name__, 1.0)
            self._read_bytes[task.key] = weight * self._cache.size(task.key) or _file_bytes(task)
        return self._read_bytes[task.key]


def _file_bytes(task: Task) -> int:
    size = 0
    for each in task.arguments.values():
        if isinstance(each, File):
            with contextlib.suppress(OSError):  # The task itself will say what is wrong.
                size += each.path.stat().st_size
    return size
