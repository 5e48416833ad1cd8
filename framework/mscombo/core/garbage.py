"""Python's garbage collector, in the processes that mscombo starts."""

import gc

_OBJECTS_PER_COLLECTION = 50_000


def collect_rarely() -> None:
    """At Python's 700 objects, it searches all imported libraries for garbage again and again."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
