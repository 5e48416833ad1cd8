"""Keeping what wrapped C and C++ libraries print off the terminal."""

import contextlib
import ctypes
import logging
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from pathlib import Path
from typing import TypeVar

logger = logging.getLogger("mscombo")

Result = TypeVar("Result")

# File descriptors belong to the whole process, so only one call at a time may borrow them.
_BORROWED = threading.Lock()
_LINES_IN_NOTE = 20


def call_quietly(function: Callable[[], Result]) -> Result:
    """Call a function, and send all that it prints to the `mscombo` logger at DEBUG level.

    Unlike `contextlib.redirect_stdout`, this catches the output of compiled code too. If the
    function raises an exception, that is passed on with the last lines of output as a note. Calls
    cannot be nested.

    Args:
        function: The function to call, which takes no arguments.

    Returns:
        What the function returns.
    """
    outcome: Future[Result] = Future()

    def call() -> None:
        try:
            outcome.set_result(function())
        except BaseException as error:
            outcome.set_exception(error)

    # OpenMS holds back repeated messages until their thread ends, which for the main thread
    # is after the program's last output. So the function gets a thread of its own.
    thread = threading.Thread(target=call, daemon=True)
    with _BORROWED, _captured() as lines:
        thread.start()
        thread.join()
        _wait_for_destructors(thread)
    for line in lines:
        logger.debug("%s", line)
    if lines and (error := outcome.exception()):
        error.add_note("\n".join(lines[-_LINES_IN_NOTE:]))
    return outcome.result()


def _wait_for_destructors(thread: threading.Thread) -> None:
    """Before Python 3.13, `join` returns while the system's thread is still cleaning up."""
    task = Path(f"/proc/self/task/{thread.native_id}")
    for _ in range(2000):
        time.sleep(0.001)
        if not task.exists():
            return


@contextlib.contextmanager
def _captured() -> Iterator[list[str]]:
    """Gives a list that, after the block, holds the lines sent to descriptors 1 and 2."""
    lines: list[str] = []
    with tempfile.TemporaryFile() as sink:
        _flush()
        originals = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
        try:
            for descriptor in originals:
                os.dup2(sink.fileno(), descriptor)
            yield lines
        finally:
            _flush()
            for descriptor, original in originals.items():
                os.dup2(original, descriptor)
                os.close(original)
        sink.seek(0)
        lines += filter(str.strip, sink.read().decode(errors="replace").splitlines())


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            stream.flush()
    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
