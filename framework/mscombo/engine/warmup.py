"""Timing what a worker pays only once: importing libraries, and loading or compiling kernels."""

import builtins
import sys
import threading
import time
from typing import Any


class WarmupClock:
    """Making one changes how the whole process imports, so only workers do."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._depth, self._since = 0, 0.0
        self._lock = threading.RLock()
        self._hears_numba = False
        self._import = builtins.__import__
        builtins.__import__ = self._timed_import

    def _timed_import(self, *arguments: Any, **options: Any) -> Any:
        self._enter()
        try:
            return self._import(*arguments, **options)
        finally:
            if self._depth == 1 and not self._hears_numba:
                self._listen_to_numba()
            self._leave()

    def _listen_to_numba(self) -> None:
        """Numba holds its compiler's lock both to compile a kernel and to load a stored one."""
        event: Any = sys.modules.get("numba.core.event")
        if hasattr(event, "register"):
            self._hears_numba = True
            hooks = {"on_start": self._enter, "on_end": self._leave}
            event.register("numba:compiler_lock", type("Timer", (event.Listener,), hooks)())

    def _enter(self, _event: object = None) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._since = time.perf_counter()

    def _leave(self, _event: object = None) -> None:
        with self._lock:
            if self._depth == 1:
                self.seconds += time.perf_counter() - self._since
            self._depth = max(self._depth - 1, 0)
