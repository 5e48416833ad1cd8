"""Progress on standard error: bars on a terminal, and an occasional line elsewhere."""

import contextlib
import time
from collections import Counter
from collections.abc import Callable, Iterator

from rich import progress
from rich.console import Console

from mscombo.core.wording import duration
from mscombo.engine.workload import Workload

_LONG_SECONDS = 20
_BARS_SECONDS = 0.5
_LINE_SECONDS, _RAREST_LINE_SECONDS = 30, 600


@contextlib.contextmanager
def showing_progress(
    workload: Workload, shown: bool, announce: bool
) -> Iterator[Callable[[], None]]:
    """Yield a function to call whenever something may have changed."""
    if not (shown and workload.pending):
        yield lambda: None
        return
    console = Console(stderr=True, highlight=False, markup=False)
    totals = _stages(workload)
    if announce and (seconds := workload.seconds_left()) > _LONG_SECONDS:
        work = ", ".join(f"{stage.lower()} ({count:,})" for stage, count in totals.items())
        workers = "1 worker" if workload.workers == 1 else f"{workload.workers} workers"
        console.print(
            f"Tasks to do: {work}. This will take about {duration(seconds)} on {workers}.",
            soft_wrap=True,
        )
    display = _bars if console.is_terminal or console.is_jupyter else _lines
    with display(workload, totals, console) as update:
        yield update


@contextlib.contextmanager
def _bars(
    workload: Workload, totals: Counter[str], console: Console
) -> Iterator[Callable[[], None]]:
    bars = progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[left]}"),
        console=console,
    )
    rows = {stage: bars.add_task(stage, total=total, left="") for stage, total in totals.items()}
    due = 0.0

    def update() -> None:
        nonlocal due
        if workload.pending and time.monotonic() < due:
            return
        counts = _stages(workload)
        last = next((stage for stage in reversed(rows) if counts[stage]), None)
        for stage, row in rows.items():
            left = _time_left(workload) if stage == last else ""
            bars.update(row, completed=totals[stage] - counts[stage], left=left)
        due = time.monotonic() + _BARS_SECONDS

    with bars:
        yield update


@contextlib.contextmanager
def _lines(
    workload: Workload, totals: Counter[str], console: Console
) -> Iterator[Callable[[], None]]:
    start = time.monotonic()
    unfinished, due = list(totals), start + _LINE_SECONDS

    def update() -> None:
        nonlocal due
        counts = _stages(workload)
        for stage in [stage for stage in unfinished if not counts[stage]]:
            unfinished.remove(stage)
            console.print(f"{stage}: {totals[stage]} done")
        if unfinished and (now := time.monotonic()) >= due:
            done = totals.total() - counts.total()
            console.print(f"{done:,} of {totals.total():,} tasks done, {_time_left(workload)}")
            due = now + min(max(_LINE_SECONDS, (now - start) / 4), _RAREST_LINE_SECONDS)

    yield update


def _stages(workload: Workload) -> Counter[str]:
    return Counter(task.stage for task in workload.pending.values())


def _time_left(workload: Workload) -> str:
    return f"about {duration(workload.seconds_left())} left"
