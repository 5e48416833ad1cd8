"""Running jobs on a Dask cluster whose workers see the cache and the input files."""

import concurrent.futures
import contextlib
import dataclasses
import logging
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mscombo._version import __version__
from mscombo.core.errors import InputError, MscomboError
from mscombo.engine.cache import Cache
from mscombo.engine.executors import Job, perform
from mscombo.engine.fingerprint import fingerprint, framework_fingerprint, shipped
from mscombo.engine.pool import WorkerPool
from mscombo.engine.task import File, Outcome, Task
from mscombo.plugins.registry import registry

logger = logging.getLogger("mscombo")

_CONNECT_SECONDS = 15
_QUEUED_PER_THREAD, _FEWEST_QUEUED = 2, 64  # An adaptive cluster grows with its queue.


@dataclasses.dataclass(frozen=True)
class _Demands:
    """What a worker must have for its results to be the ones that their keys promise."""

    framework: str
    version: str
    modules: Mapping[tuple[str, str], tuple[str, str]]
    """The fingerprint and the provider, by kind and name."""
    files: tuple[Path, ...]
    probe: Path
    """A folder in the cache."""


class DaskExecutor:
    """Dask schedules, and does again what a lost worker held. Isolation stays ours."""

    def __init__(self, scheduler: Any, cache: Cache) -> None:
        self._token = uuid.uuid4().hex
        with contextlib.ExitStack() as stack:
            self._client = (
                stack.enter_context(_connect(scheduler))
                if isinstance(scheduler, str)
                else scheduler
            )
            self._probe = stack.enter_context(cache.scratch())
            self._executor = self._client.get_executor(pure=False)
            self._resources = stack.pop_all()
        self._futures: set[concurrent.futures.Future[Outcome]] = set()
        self.slots = _FEWEST_QUEUED

    @property
    def workers(self) -> int:
        return max(int(sum(self._client.nthreads().values())), 1)

    def prepare(self, tasks: Iterable[Task]) -> None:
        self._demands = _demands_of(list(tasks), self._probe)
        if not self._client.nthreads():
            logger.info("Waiting for a Dask worker")
            self._client.wait_for_workers(1)
        self.slots = max(_QUEUED_PER_THREAD * self.workers, _FEWEST_QUEUED)
        answers = self._client.run(_lack, self._demands, on_error="return")
        for address, lack in sorted(answers.items()):
            if isinstance(lack, Exception):
                lack = f"cannot run mscombo {__version__} ({type(lack).__name__}: {lack})"
            if lack:
                raise InputError(f"the Dask worker {address} {lack}")

    def submit(self, job: Job) -> concurrent.futures.Future[Outcome]:
        own: concurrent.futures.Future[Outcome] = concurrent.futures.Future()

        def pass_on(done: concurrent.futures.Future[Outcome]) -> None:
            self._futures.discard(done)
            try:
                own.set_result(done.result())
            except MscomboError as error:
                own.set_exception(error)
            except Exception as error:
                own.set_exception(MscomboError(_LOST.format(_described(error))))

        future = self._executor.submit(_perform, self._token, self._demands, job)
        self._futures.add(future)
        future.add_done_callback(pass_on)
        return own

    def close(self) -> None:
        with self._resources, contextlib.suppress(Exception):  # The cluster may be gone.
            for future in list(self._futures):
                future.cancel()
            if self._client.status == "running":
                self._client.run(_release, self._token, on_error="ignore")


_LOST = "the Dask cluster lost the work ({}); run this again, and it goes on where it stopped"


def _described(error: Exception) -> str:
    return ": ".join(filter(None, [type(error).__name__, str(error)]))


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'mscombo[cluster]'") from None
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address}: no Dask scheduler answers there ({error}); "
            "give the address that `dask scheduler` printed"
        ) from None


def _demands_of(tasks: list[Task], probe: Path) -> _Demands:
    installed = {
        each for task in tasks for each in (*task.uses, *task.foresees) if not shipped(each)
    }
    arguments = (value for task in tasks for value in task.arguments.values())
    return _Demands(
        framework=framework_fingerprint(),
        version=__version__,
        modules={
            (each.kind, each.name): (
                fingerprint(each),
                str(registry().find(each.kind, each.name)[1]),
            )
            for each in installed
        },
        files=tuple({each.path for each in arguments if isinstance(each, File)}),
        probe=probe,
    )


# The rest runs in the Dask workers.

_pools: dict[str, WorkerPool] = {}


def _lack(demands: _Demands) -> str:
    if framework_fingerprint() != demands.framework:
        return (
            f"has other code than this machine (mscombo {__version__} there, {demands.version} "
            "here); give both the same mscombo, NumPy, SciPy, pandas, Numba and pyOpenMS"
        )
    for (kind, name), (expected, wanted) in sorted(demands.modules.items()):
        try:
            declared, provider = registry().find(kind, name)
        except InputError:
            return f"lacks the {kind} {name!r}; install {wanted} there"
        if fingerprint(declared) != expected:
            return (
                f"has another version of the {kind} {name!r} or of what it wraps "
                f"({provider} there, {wanted} here)"
            )
    if not demands.probe.is_dir():
        return f"does not see {demands.probe.parent}; put --cache on a shared file system"
    return next((f"does not see {file}" for file in demands.files if not file.is_file()), "")


def _perform(token: str, demands: _Demands, job: Job) -> Outcome:
    # A worker that joined late has not been asked yet.
    if token not in _pools and (lack := _lack(demands)):
        raise InputError(f"a Dask worker that has just joined {lack}")
    return job.cache.get(job.key) or perform(job, _pools.setdefault(token, WorkerPool()))


def _release(token: str) -> None:
    if pool := _pools.pop(token, None):
        pool.cancelled.set()
        pool.stop()
