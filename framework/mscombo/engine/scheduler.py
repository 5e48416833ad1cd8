"""Deciding which task of a graph runs next."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable

from mscombo.engine.cache import Cache
from mscombo.engine.task import Outcome, Task


class Schedule:
    """The tasks still needed for some targets. Those that read input all come first."""

    def __init__(self, targets: Iterable[Task], cache: Cache) -> None:
        self.outcomes: dict[str, Outcome] = {}
        self.pending: dict[str, Task] = {}
        self._targets: set[str] = set()
        self._users: dict[str, set[str]] = defaultdict(set)
        self._awaited: dict[str, set[str]] = {}
        for task in targets:
            self._targets.add(task.key)
            self._add(task, cache)
        self._reads = {key for key, task in self.pending.items() if task.reads_input}
        self._ready = {key: None for key in self.pending if not self._awaited[key]}
        for key, outcome in list(self.outcomes.items()):
            self._pass_on(key, outcome)

    def take(self) -> Task | None:
        """A task whose inputs are there, if there is one."""
        key = next((key for key in self._ready if not self._reads or key in self._reads), None)
        if key is None:
            return None
        del self._ready[key]
        return self.pending[key]

    def finish(self, task: Task, outcome: Outcome) -> None:
        if outcome.status == "failed":
            outcome = dataclasses.replace(outcome, reason=f"{task.label}: {outcome.reason}")
        self._settle(task, outcome)

    def _add(self, task: Task, cache: Cache) -> None:
        if task.key in self.outcomes or task.key in self.pending:
            return
        if stored := cache.get(task.key):
            self.outcomes[task.key] = stored
            return
        for needed in task.inputs:
            self._add(needed, cache)
            self._users[needed.key].add(task.key)
        self._awaited[task.key] = {needed.key for needed in task.inputs}
        self.pending[task.key] = task

    def _settle(self, task: Task, outcome: Outcome) -> None:
        self.outcomes[task.key] = outcome
        self._drop(task)
        self._pass_on(task.key, outcome)

    def _pass_on(self, key: str, outcome: Outcome) -> None:
        """Release the tasks that waited for this one, or let them share its fate."""
        for user in sorted(self._users[key]):
            if user not in self.pending:
                continue
            if outcome.status != "ok":
                self._settle(self.pending[user], outcome)
                continue
            self._awaited[user].discard(key)
            if not self._awaited[user]:
                self._ready[user] = None

    def _drop(self, task: Task) -> None:
        """Forget a task, and the inputs that only it needed: one hang is enough to wait for."""
        self.pending.pop(task.key, None)
        self._ready.pop(task.key, None)
        self._reads.discard(task.key)
        for needed in task.inputs:
            self._users[needed.key].discard(task.key)
            wanted = self._users[needed.key] or needed.key in self._targets
            if needed.key in self.pending and not wanted:
                self._drop(needed)
