"""A sign of life on the terminal, while work goes on in this process."""

import contextlib
import logging
import os
import sys
from collections.abc import Iterator

logger = logging.getLogger("mscombo")

COMPILING = "a module's first use compiles it, which takes longer"


@contextlib.contextmanager
def working(activity: str, hint: str = "") -> Iterator[None]:
    """Show a spinner and the time so far, which leave no trace. Logs and pipes get nothing."""
    if not sys.stderr.isatty() or logger.isEnabledFor(logging.DEBUG):
        yield
        return
    from rich import progress
    from rich.console import Console
    from rich.control import Control
    from rich.segment import ControlType

    # A descriptor of its own, as `call_quietly` borrows that of standard error.
    with os.fdopen(os.dup(sys.stderr.fileno()), "w", errors="replace") as terminal:
        console = Console(file=terminal)
        spinner = progress.Progress(
            progress.SpinnerColumn("line"),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=console,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        spinner.add_task(f"{activity} ({hint})" if hint else activity, total=None)

        def make_room(record: logging.LogRecord) -> bool:
            terminal.write(
                str(Control(ControlType.CARRIAGE_RETURN, (ControlType.ERASE_IN_LINE, 2)))
            )
            terminal.flush()
            return True

        logger.addFilter(make_room)
        try:
            with spinner:
                yield
        finally:
            logger.removeFilter(make_room)
