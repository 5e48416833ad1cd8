"""Doing a graph of tasks."""

import concurrent.futures
import contextlib
import dataclasses
import functools
import logging
import os
from collections.abc import Iterator, Sequence
from typing import Any

from mscombo.core.errors import InputError
from mscombo.engine.cache import Cache
from mscombo.engine.costs import Costs
from mscombo.engine.executors import Executor, Job, LocalExecutor
from mscombo.engine.fingerprint import shipped
from mscombo.engine.isolation import Limits
from mscombo.engine.progress import showing_progress
from mscombo.engine.scheduler import Schedule
from mscombo.engine.task import File, Outcome, Task
from mscombo.engine.worker import Call
from mscombo.engine.workload import Workload
from mscombo.files.folder import remove_abandoned

logger = logging.getLogger("mscombo")


@dataclasses.dataclass(frozen=True, kw_only=True)
class Engine:
    """How work is done. None of this changes a result."""

    jobs: int | None = None
    """Worker processes; by default one for each core."""
    cache: str | os.PathLike[str] | None = None
    """Where results are kept; by default `$MSCOMBO_CACHE`, or else the user's cache folder."""
    timeout: float = 3600.0
    """Seconds after which a task counts as hung."""
    memory: float | None = None
    """Gigabytes that one task may use."""
    scheduler: Any = None
    """The address of a Dask scheduler, or a Dask client, to use in place of local workers."""
    progress: bool = False

    def __post_init__(self) -> None:
        for name in ("jobs", "timeout", "memory"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise InputError(f"{name} must be above 0, not {value}")

    def cache_usage(self) -> dict[str, Any]:
        """The cache's `folder`, and how many `entries` and `bytes` it holds."""
        return Cache(self.cache).usage()

    def clear_cache(self) -> None:
        """Remove all cached results. Do this while no benchmark is using them."""
        Cache(self.cache).clear()


def execute(
    targets: Sequence[Task],
    engine: Engine,
    executor: Executor | None = None,
    *,
    warn: bool = True,
    announce: bool = True,
) -> list[Outcome]:
    """The outcome of each target. Only what the cache lacks is computed."""
    cache = Cache(engine.cache)
    remove_abandoned(cache.folder)
    schedule = Schedule(targets, cache)
    workload = Workload(schedule.pending, cache, Costs(cache.folder), local_slots(engine))
    running: dict[concurrent.futures.Future[Outcome], Task] = {}
    with (
        contextlib.nullcontext(executor) if executor else _open_executor(engine) as executor,
        showing_progress(workload, engine.progress, announce) as show,
    ):
        if schedule.pending:
            executor.prepare(schedule.pending.values())
        while schedule.pending:
            while len(running) < executor.slots and (task := schedule.take()):
                running[executor.submit(_job(task, schedule, cache, engine))] = task
                workload.start(task)
            done, _ = concurrent.futures.wait(running, 1.0, return_when="FIRST_COMPLETED")
            for future in done:
                task, outcome = running.pop(future), future.result()
                if task.reads_input and outcome.status != "ok":
                    raise _bad_input(task, outcome)
                schedule.finish(task, outcome)
                workload.finish(task, outcome)
            show()
    outcomes = [schedule.outcomes[task.key] for task in targets]
    for warning in dict.fromkeys(text for each in outcomes for text in each.warnings):
        logger.log(logging.WARNING if warn else logging.DEBUG, warning)
    return outcomes


@contextlib.contextmanager
def working(engine: Engine) -> Iterator["functools.partial[list[Outcome]]"]:
    """`execute` on this engine, with workers that stay warm from one call to the next."""
    with _open_executor(engine) as executor:
        yield functools.partial(execute, engine=engine, executor=executor)


@contextlib.contextmanager
def _open_executor(engine: Engine) -> Iterator[Executor]:
    executor: Executor
    if engine.scheduler is None:
        executor = LocalExecutor(local_slots(engine))
    else:
        from mscombo.engine.cluster import DaskExecutor

        executor = DaskExecutor(engine.scheduler, Cache(engine.cache))
    with contextlib.closing(executor):
        yield executor


def local_slots(engine: Engine) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return engine.jobs or cores or 1


def _job(task: Task, schedule: Schedule, cache: Cache, engine: Engine) -> Job:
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
        timed=not task.reads_input,
        seconds_before=sum(each.seconds for each in inputs),
        warnings_before=[text for each in inputs for text in each.warnings],
    )


def _bad_input(task: Task, outcome: Outcome) -> InputError:
    paths = [str(each.path) for each in task.arguments.values() if isinstance(each, File)]
    named = not paths or outcome.reason.startswith(tuple(paths))
    return InputError(outcome.reason if named else f"{paths[0]}: cannot be read: {outcome.reason}")
