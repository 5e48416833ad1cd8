"""How many threads may work on one task."""

import os


def thread_count() -> int:
    """Tell how many threads a module may use.

    Returns:
        The number of cores that this process may use, or `OMP_NUM_THREADS` if that is lower. The
        engine sets that variable to 1 for its workers, which already fill the cores.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    outermost = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    asked = int(outermost) if outermost.isdecimal() else 0
    return min(asked or cores or 1, cores or 1)
