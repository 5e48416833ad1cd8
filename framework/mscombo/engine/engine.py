"""Doing a graph of tasks."""

import concurrent.futures
import contextlib
import dataclasses
import functools
import logging
import math
import os
from collections.abc import Iterator, Sequence
from typing import Any

from mscombo.core.errors import InputError
from mscombo.engine.cache import Cache
from mscombo.engine.costs import Costs
from mscombo.engine.eviction import keeping
from mscombo.engine.executors import Executor, Job, LocalExecutor
from mscombo.engine.fingerprint import shipped
from mscombo.engine.isolation import Limits
from mscombo.engine.memory import available_gigabytes
from mscombo.engine.progress import showing_progress
from mscombo.engine.scheduler import Schedule
from mscombo.engine.task import File, Outcome, Task
from mscombo.engine.worker import Call
from mscombo.engine.workload import Workload

logger = logging.getLogger("mscombo")


@dataclasses.dataclass(frozen=True, kw_only=True)
class Engine:
    """The workers, cache and limits with which a study is processed. They change no result.

    Attributes:
        jobs: The number of worker processes. The default is `$MSCOMBO_JOBS`, or else one for each
            core.
        cache: The folder in which results are kept. The default is `$MSCOMBO_CACHE`, or else the
            user's cache folder.
        cache_limit: The gigabytes of results to keep. The default is `$MSCOMBO_CACHE_LIMIT`, or
            else 50.
        timeout: The seconds after which a task counts as hung.
        memory: The gigabytes that one task may use. By default there is no limit.
        scheduler: The address of a Dask scheduler, or a Dask client, to use in place of local
            workers.
        progress: Whether to show the progress on the terminal.

    Raises:
        InputError: `jobs` or a limit is not above 0.
    """

    jobs: int | None = None
    cache: str | os.PathLike[str] | None = None
    cache_limit: float | None = None
    timeout: float = 3600.0
    memory: float | None = None
    scheduler: Any = None
    progress: bool = False

    def __post_init__(self) -> None:
        for name in ("jobs", "cache_limit", "timeout", "memory"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise InputError(f"{name} must be above 0, not {value}")

    def cache_usage(self) -> dict[str, Any]:
        """Measure the cache.

        Returns:
            Its `folder`, the number of `entries` and `bytes` that it holds, and its `limit`.
        """
        return Cache(self.cache, self.cache_limit).usage()

    def clear_cache(self) -> None:
        """Remove all cached results. Do this while no benchmark is using them."""
        Cache(self.cache, self.cache_limit).clear()


def execute(
    targets: Sequence[Task],
    engine: Engine,
    executor: Executor | None = None,
    *,
    warn: bool = True,
    announce: bool = True,
) -> list[Outcome]:
    """The outcome of each target. Only what the cache lacks is computed.

    `announce` is whether progress begins with a sentence on the time that long work will take.
    """
    cache = cache_of(engine)
    with (
        contextlib.nullcontext(executor) if executor else open_executor(engine) as executor,
        keeping(cache) as keeper,
    ):
        keeper.hold(_all_keys(targets))
        schedule = Schedule(targets, cache)
        if schedule.pending:
            executor.prepare(schedule.pending.values())
            workload = workload_of(schedule, engine, executor)
            with showing_progress(workload, engine.progress, announce) as show:
                for finished in _work(schedule, workload, engine, executor):
                    for task in finished:
                        keeper.added(task.key)
                    show()
    outcomes = [schedule.outcomes[task.key] for task in targets]
    for warning in dict.fromkeys(text for each in outcomes for text in each.warnings):
        logger.log(logging.WARNING if warn else logging.DEBUG, warning)
    return outcomes


@contextlib.contextmanager
def working(engine: Engine) -> Iterator["functools.partial[list[Outcome]]"]:
    """`execute` on this engine, with workers that stay warm from one call to the next.

    The folders of all its outcomes stay in the cache until the block ends.
    """
    with keeping(cache_of(engine)), open_executor(engine) as executor:
        yield functools.partial(execute, engine=engine, executor=executor)


def cache_of(engine: Engine) -> Cache:
    return Cache(engine.cache, engine.cache_limit)


@contextlib.contextmanager
def open_executor(engine: Engine) -> Iterator[Executor]:
    executor: Executor
    if engine.scheduler is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        # What a worker holds from earlier jobs would count against the limit on memory.
        fresh = engine.memory is not None
        executor = LocalExecutor(engine.jobs or _usual_jobs() or cores or 1, fresh=fresh)
    else:
        from mscombo.engine.cluster import DaskExecutor

        executor = DaskExecutor(engine.scheduler, cache_of(engine))
    with contextlib.closing(executor):
        yield executor


def workload_of(schedule: Schedule, engine: Engine, executor: Executor) -> Workload:
    cache, cluster = cache_of(engine), engine.scheduler is not None
    gigabytes = math.inf if cluster else available_gigabytes()
    costs = Costs(cache, cluster=cluster)
    return Workload(schedule.pending, cache, costs, executor.workers, gigabytes)


def _all_keys(targets: Sequence[Task]) -> set[str]:
    keys, unseen = set(), list(targets)
    while unseen:
        if (task := unseen.pop()).key not in keys:
            keys.add(task.key)
            unseen += task.inputs
    return keys


def _work(
    schedule: Schedule, workload: Workload, engine: Engine, executor: Executor
) -> Iterator[list[Task]]:
    """Do the pending tasks. At least once a second, yield those that have just finished."""
    cache = cache_of(engine)
    running: dict[concurrent.futures.Future[Outcome], Task] = {}
    while schedule.pending:
        while len(running) < executor.slots and (task := schedule.take()):
            job = _job(task, schedule, cache, engine, workload.cost(task).gigabytes)
            running[executor.submit(job)] = task
            workload.start(task)
        done, _ = concurrent.futures.wait(running, 1.0, "FIRST_COMPLETED")
        finished = [(running.pop(future), future.result()) for future in done]
        for task, outcome in finished:
            if task.reads_input and outcome.status != "ok":
                raise _bad_input(task, outcome)
            schedule.finish(task, outcome)
            workload.finish(task, outcome)
        yield [task for task, _ in finished]
    workload.costs.save()


def _usual_jobs() -> int | None:
    text = os.environ.get("MSCOMBO_JOBS", "").strip()
    if text and not (text.isdecimal() and int(text)):
        raise InputError(f"MSCOMBO_JOBS must be a whole number above 0, not {text!r}")
    return int(text) if text else None


def _job(task: Task, schedule: Schedule, cache: Cache, engine: Engine, gigabytes: float) -> Job:
    inputs = [schedule.outcomes[each.key] for each in task.inputs]
    call = Call(
        function=task.function,
        inputs=[each.folder for each in inputs if each.folder],
        arguments=task.arguments,
        shipped=[packed for each in task.uses if (packed := shipped(each))],
    )
    return Job(
        key=task.key,
        call=call,
        cache=cache,
        limits=Limits(engine.timeout, engine.memory),
        gigabytes=min(gigabytes, engine.memory or math.inf),
        timed=task.timed and not task.reads_input,
        seconds_before=sum(each.seconds for each in inputs),
        warnings_before=[text for each in inputs for text in each.warnings],
    )


def _bad_input(task: Task, outcome: Outcome) -> InputError:
    paths = [str(each.path) for each in task.arguments.values() if isinstance(each, File)]
    named = not paths or outcome.reason.startswith(tuple(paths))
    return InputError(outcome.reason if named else f"{paths[0]}: cannot be read: {outcome.reason}")
