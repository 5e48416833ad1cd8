"""What a kind of task costs for an amount of data: shipped rates, corrected by measurement."""

import contextlib
import functools
import math
import os
import platform
import time
import zlib
from pathlib import Path

from mscombo.engine.cache import Cache
from mscombo.engine.task import Cost, Task
from mscombo.plugins import starting_costs

_BARE = Cost(0.05, 0.25)  # Of a task without data.
_SMALLEST = 1e5  # Bytes. Below this, the amount says nothing about the cost.
_REACH = 5  # A measurement counts half for a task that is this many doublings away.
_NEWEST_WEIGHT = 0.4
_SAVING_SECONDS = 10
_MEMORY_FADING = 0.9  # Too little memory is worse than too much, so a high peak lingers.

_Corrections = dict[int, tuple[float, float]]
"""Measured over shipped seconds and memory, by the binary logarithm of the amount."""


class Costs:
    """Costs are seldom proportional to the data, so each size of task has its own correction."""

    def __init__(self, cache: Cache, *, cluster: bool = False) -> None:
        self._cache, self._note = cache, f"costs-{'cluster' if cluster else _hardware()}"
        self._saved = -math.inf
        self._known = self._load()
        self._learnt: dict[str, _Corrections] = {}

    def expect(self, task: Task, amount: float) -> Cost:
        shipped, size = _shipped(task, amount), _size(amount)
        if not (corrections := self._known.get(_kind(task))):
            return shipped
        nearest = min(corrections, key=lambda each: (abs(each - size), -each))
        trust = 1 / (1 + ((nearest - size) / _REACH) ** 2)
        pace, memory = corrections[nearest]
        return Cost(shipped.seconds * pace**trust, shipped.gigabytes * memory**trust)

    def learn(self, task: Task, amount: float, cost: Cost) -> None:
        shipped, size = _shipped(task, amount), _size(amount)
        pace = max(cost.seconds, 1e-3) / shipped.seconds
        memory = max(cost.gigabytes, 1e-3) / shipped.gigabytes
        corrections = self._learnt[_kind(task)] = self._known.setdefault(_kind(task), {})
        old_pace, old_memory = corrections.get(size, (pace, memory))
        corrections[size] = (
            old_pace + _NEWEST_WEIGHT * (pace - old_pace),
            max(memory, _MEMORY_FADING * old_memory),
        )
        if time.monotonic() > self._saved + _SAVING_SECONDS:
            self.save()

    def save(self) -> None:
        """Add to what other jobs have saved."""
        if self._learnt:
            self._cache.write_note(self._note, self._load() | self._learnt)
            self._learnt, self._saved = {}, time.monotonic()

    def _load(self) -> dict[str, _Corrections]:
        try:
            return {
                kind: {
                    int(size): (pace, memory)
                    for size, (pace, memory) in corrections.items()
                    if 0 < pace < math.inf and 0 < memory < math.inf
                }
                for kind, corrections in self._cache.read_note(self._note).items()
            }
        except (ValueError, TypeError, AttributeError):
            return {}


def _kind(task: Task) -> str:
    return " ".join([task.function.__name__, *(each.name for each in task.uses)])


def _size(amount: float) -> int:
    return round(math.log2(max(amount, _SMALLEST)))


def _shipped(task: Task, amount: float) -> Cost:
    of_function = starting_costs.RATES.get(task.function.__name__, starting_costs.DEFAULT)
    rates = starting_costs.RATES.get(_kind(task), of_function)
    return Cost(
        _BARE.seconds + rates.seconds * amount / 1e9,
        _BARE.gigabytes + rates.gigabytes * amount / 1e9,
    )


@functools.cache
def _hardware() -> str:
    """Not the host's name: a cluster's nodes are alike, and each container has a new name."""
    model = ""
    with contextlib.suppress(OSError), Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
        model = next((line for line in lines if line.startswith("model name")), "")
    return f"{zlib.crc32(f'{platform.machine()} {os.cpu_count()} {model}'.encode()):08x}"
