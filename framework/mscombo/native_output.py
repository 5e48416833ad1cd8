"""Keeping what wrapped C and C++ libraries print off the terminal."""

import contextlib
import ctypes
import logging
import os
import sys
import tempfile
import threading
from collections.abc import Iterator

logger = logging.getLogger("mscombo")

# File descriptors belong to the whole process, so only one thread may borrow them.
_BORROWED = threading.RLock()


@contextlib.contextmanager
def capture_output() -> Iterator[list[str]]:
    """Send all that reaches standard output and error to the `mscombo` logger, at DEBUG level.

    Unlike `contextlib.redirect_stdout`, this catches compiled code too. The list that it gives
    holds the captured lines once the block has ended.
    """
    lines: list[str] = []
    with _BORROWED, tempfile.TemporaryFile() as sink:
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
            for line in lines:
                logger.debug("%s", line)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            stream.flush()
    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
