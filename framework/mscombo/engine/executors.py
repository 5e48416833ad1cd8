"""Where calls run."""

import concurrent.futures
import dataclasses
import errno
import shutil
import threading
from collections.abc import Iterable, Sequence
from typing import Protocol

from mscombo.engine.cache import Cache
from mscombo.engine.isolation import Limits, Worker
from mscombo.engine.task import Cost, Outcome, Task
from mscombo.engine.worker import Call

_LONGEST_LOG = 1 << 16
_FULL_DISK = 1 << 16


@dataclasses.dataclass(frozen=True, kw_only=True)
class Job:
    """All that is needed, on any machine that sees the cache, to do one task."""

    key: str
    call: Call
    cache: Cache
    limits: Limits
    timed: bool
    seconds_before: float
    """Like the warnings, carried along so that a cached result tells its whole story."""
    warnings_before: Sequence[str]


class Executor(Protocol):
    slots: int

    def prepare(self, tasks: Iterable[Task]) -> None:
        """Fail now if the workers could not do these tasks."""

    def submit(self, job: Job) -> concurrent.futures.Future[Outcome]: ...

    def close(self) -> None:
        """Stop at once whatever is still running."""


class WorkerPool:
    """One worker process for each thread that performs jobs."""

    def __init__(self) -> None:
        self._workers: dict[int, Worker] = {}
        self.cancelled = threading.Event()

    def perform(self, job: Job) -> Outcome:
        """Do the job and cache its outcome. A failure may be bad luck, so it is not cached."""
        worker = self._workers.get(threading.get_ident())
        if not (worker and worker.alive):
            worker = self._workers[threading.get_ident()] = Worker()
        with job.cache.scratch() as scratch:
            folder, log = scratch / "result", scratch / "log"
            folder.mkdir()
            log.touch()
            outcome = worker.call(job.call, folder, log, job.limits, self.cancelled)
            if outcome.status == "failed":
                worker.stop()  # It may be in any state now.
                if shutil.disk_usage(scratch).free < _FULL_DISK:  # Not every library says so.
                    raise OSError(errno.ENOSPC, outcome.reason)
                text = log.read_bytes()[-_LONGEST_LOG:].decode(errors="replace")
                return dataclasses.replace(outcome, log=text)
            cost = Cost(outcome.seconds, 0.0)
            outcome = dataclasses.replace(
                outcome,
                seconds=job.seconds_before + job.timed * outcome.seconds,
                warnings=list(dict.fromkeys([*job.warnings_before, *outcome.warnings])),
            )
            return dataclasses.replace(job.cache.put(job.key, folder, outcome), cost=cost)

    def stop(self) -> None:
        for worker in list(self._workers.values()):
            worker.stop()


class LocalExecutor:
    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._pool = WorkerPool()
        self._threads = concurrent.futures.ThreadPoolExecutor(slots)

    def prepare(self, tasks: Iterable[Task]) -> None:
        """Local workers share this installation and these files."""

    def submit(self, job: Job) -> concurrent.futures.Future[Outcome]:
        return self._threads.submit(self._pool.perform, job)

    def close(self) -> None:
        self._pool.cancelled.set()
        self._threads.shutdown(cancel_futures=True)
        self._pool.stop()
