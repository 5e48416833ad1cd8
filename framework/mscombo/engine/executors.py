"""Where calls run."""

import concurrent.futures
import dataclasses
import errno
import shutil
from collections.abc import Iterable, Sequence
from typing import Protocol

from mscombo.engine.cache import Cache
from mscombo.engine.isolation import Limits
from mscombo.engine.pool import WorkerPool
from mscombo.engine.spares import keep_spares, stop_spares, take_spares
from mscombo.engine.task import Outcome, Task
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
    gigabytes: float
    """The memory that it is expected to need."""
    timed: bool
    seconds_before: float
    """Like the warnings, carried along so that a cached result tells its whole story."""
    warnings_before: Sequence[str]


class Executor(Protocol):
    slots: int
    """How many jobs may be submitted at a time."""

    @property
    def workers(self) -> int:
        """How many jobs can run at a time."""

    def prepare(self, tasks: Iterable[Task]) -> None:
        """Fail now if the workers could not do these tasks."""

    def submit(self, job: Job) -> concurrent.futures.Future[Outcome]: ...

    def close(self) -> None:
        """Stop at once whatever is still running."""


def perform(job: Job, pool: WorkerPool) -> Outcome:
    """Do the job and cache its outcome. A failure may be bad luck, so it is not cached."""
    with pool.lending(job.gigabytes) as worker, job.cache.scratch() as scratch:
        folder, log = scratch / "result", scratch / "log"
        folder.mkdir()
        log.touch()
        outcome = worker.call(job.call, folder, log, job.limits, pool.cancelled)
        if outcome.status == "failed":
            worker.stop()  # It may be in any state now.
            if shutil.disk_usage(scratch).free < _FULL_DISK:  # Not every library says so.
                raise OSError(errno.ENOSPC, outcome.reason)
            text = log.read_bytes()[-_LONGEST_LOG:].decode(errors="replace")
            return dataclasses.replace(outcome, log=text)
        whole = dataclasses.replace(
            outcome,
            seconds=job.seconds_before + job.timed * outcome.seconds,
            warnings=list(dict.fromkeys([*job.warnings_before, *outcome.warnings])),
        )
        return dataclasses.replace(job.cache.put(job.key, folder, whole), cost=outcome.cost)


class LocalExecutor:
    def __init__(self, slots: int, *, fresh: bool = False) -> None:
        """`fresh` asks for new workers, which hold nothing from the program's earlier jobs."""
        if fresh:
            stop_spares()
        self.slots = self.workers = slots
        self._pool = WorkerPool(take_spares())
        self._threads = concurrent.futures.ThreadPoolExecutor(slots)

    def prepare(self, tasks: Iterable[Task]) -> None:
        """Local workers share this installation and these files."""

    def submit(self, job: Job) -> concurrent.futures.Future[Outcome]:
        return self._threads.submit(perform, job, self._pool)

    def close(self) -> None:
        self._pool.cancelled.set()
        self._threads.shutdown(cancel_futures=True)
        keep_spares(self._pool.release_idle())
