"""Phrases that several messages share."""

import difflib
from collections.abc import Iterable

_MOST_LISTED = 24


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
