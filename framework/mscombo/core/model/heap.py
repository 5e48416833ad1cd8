"""Handing freed memory back to the system before work on a long table."""

import ctypes
import sys

_FEWEST_LINES = 1_000_000  # For a shorter table, it is not worth fetching the pages anew.


def make_room(n_lines: int) -> None:
    """Release what the many small arrays of single runs have left behind.

    The GNU C library keeps their memory for other small arrays, and takes new memory for a long
    column. With a thousand runs, that leaves gigabytes idle.
    """
    if sys.platform == "linux" and n_lines >= _FEWEST_LINES:
        trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        if trim:
            trim(ctypes.c_size_t(0))
