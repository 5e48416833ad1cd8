"""The worker processes of one machine, lent out as its memory allows."""

import contextlib
import threading
from collections.abc import Iterable, Iterator

from mscombo.core.errors import MscomboError
from mscombo.engine.isolation import Worker
from mscombo.engine.memory import available_gigabytes

_MARGIN = 1.15  # Expected peaks are rough.
_MOST_IDLE_GIGABYTES = 1.0
_RECHECK_SECONDS = 0.5  # Other programs free memory too.


class WorkerPool:
    def __init__(self, idle: Iterable[Worker] = ()) -> None:
        self._idle = list(idle)
        self._busy: dict[Worker, float] = {}
        self._changed = threading.Condition()
        self.cancelled = threading.Event()

    @contextlib.contextmanager
    def lending(self, gigabytes: float) -> Iterator[Worker]:
        """A worker, as soon as a task that needs this much memory fits or would run alone."""
        with self._changed:
            while not self._make_room(gigabytes) and self._busy and not self.cancelled.is_set():
                self._changed.wait(_RECHECK_SECONDS)
            if self.cancelled.is_set():
                raise MscomboError("the work was cancelled")
            worker = self._idle.pop() if self._idle else Worker()
            self._busy[worker] = gigabytes
        try:
            yield worker
        except BaseException:
            worker.stop()  # It may be in the middle of a call.
            raise
        finally:
            if worker.gigabytes > _MOST_IDLE_GIGABYTES:
                worker.stop()
            with self._changed:
                del self._busy[worker]
                self._idle.append(worker)
                self._changed.notify_all()

    def release_idle(self) -> list[Worker]:
        """Give up the idle workers. The one that was used last comes last."""
        with self._changed:
            idle, self._idle = self._idle, []
        return idle

    def stop(self) -> None:
        with self._changed:
            for worker in [*self._idle, *self._busy]:
                worker.stop()

    def _make_room(self, gigabytes: float) -> bool:
        """Whether the task fits. For that, idle workers go, but for the one that it will get."""
        for worker in [each for each in self._idle if not each.alive]:
            self._idle.remove(worker)
            worker.stop()
        while not (fits := self._fits(gigabytes)) and len(self._idle) > 1:
            self._idle.pop(0).stop()
        return fits

    def _fits(self, gigabytes: float) -> bool:
        held = self._idle[-1].gigabytes if self._idle else 0.0
        still_to_take = sum(
            max(_MARGIN * peak - worker.gigabytes, 0.0) for worker, peak in self._busy.items()
        )
        return _MARGIN * gigabytes - held + still_to_take <= available_gigabytes()
