"""Progress on standard error: bars on a terminal, and a line for each stage elsewhere."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from rich import progress
from rich.console import Console

from mscombo.engine.task import Task


@contextlib.contextmanager
def showing_progress(
    tasks: Iterable[Task], shown: bool
) -> Iterator[Callable[[Iterable[Task]], None]]:
    """Yield a function to call with the tasks that are left."""
    totals = Counter(task.stage for task in tasks)
    console = Console(stderr=True, quiet=not shown)
    bars = progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=console,
        disable=not (shown and totals and (console.is_terminal or console.is_jupyter)),
    )
    open_bars = {stage: bars.add_task(stage, total=total) for stage, total in totals.items()}

    def update(left: Iterable[Task]) -> None:
        counts = Counter(task.stage for task in left)
        for stage, bar in list(open_bars.items()):
            bars.update(bar, completed=totals[stage] - counts[stage])
            if not counts[stage]:
                del open_bars[stage]
                if bars.disable:
                    console.print(f"{stage}: {totals[stage]} done", highlight=False)

    with contextlib.nullcontext() if bars.disable else bars:
        yield update
