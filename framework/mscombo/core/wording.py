"""Phrases that several messages share."""

import difflib
import math
import re
import shlex
import sys
from collections.abc import Iterable

_MOST_LISTED = 24
_PLAIN_ON_WINDOWS = re.compile(r"[\w+:./\\-]+")
_UNITS = (("min", 60, 59.5), ("h", 3600, 47.5), ("days", 86400, math.inf))


def unknown_name(what: str, name: str, known: Iterable[str]) -> str:
    """Say that there is no such thing, and what there is."""
    names = sorted(known)
    close = difflib.get_close_matches(name, names, n=1)
    guess = f" (did you mean {close[0]!r}?)" if close else ""
    choice = f"choose from {listed(names)}" if names else "there are none"
    return f"unknown {what} {name!r}{guess}; {choice}"


def listed(names: Iterable[str]) -> str:
    """Names joined by commas, and cut short when there are many."""
    names = list(names)
    rest = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {rest} more" if rest > 0 else "")


def command_line(*words: object) -> str:
    """A command for the user to copy, quoted for this system's shells."""
    if sys.platform != "win32":
        return shlex.join(map(str, words))
    # Both cmd and PowerShell take double quotes, and no file name there holds one.
    return " ".join(w if _PLAIN_ON_WINDOWS.fullmatch(w) else f'"{w}"' for w in map(str, words))


def duration(seconds: float) -> str:
    """A time, no more exact than an estimate deserves: "40 s", "6 min", "2.5 h"."""
    if seconds < 57.5:
        return f"{max(round(seconds), 1) if seconds < 20 else 5 * round(seconds / 5)} s"
    count, unit = next(
        (seconds / size, unit) for unit, size, most in _UNITS if seconds / size < most
    )
    return f"{round(2 * count) / 2 if count < 5 else round(count):g} {unit}"
