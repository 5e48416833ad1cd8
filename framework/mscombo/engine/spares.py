"""Workers that wait a while for the program's next job, which then need not start its own."""

import atexit
import threading
from collections.abc import Sequence

from mscombo.engine.isolation import Worker
from mscombo.engine.memory import available_gigabytes

_WAITING_SECONDS = 60.0
_SHARE_OF_MEMORY = 0.25

_waiting: dict[Worker, threading.Timer] = {}
_lock = threading.Lock()


def keep_spares(workers: Sequence[Worker]) -> None:
    """Let idle workers wait. If memory is short, only the last ones of the list do."""
    room = _SHARE_OF_MEMORY * available_gigabytes()
    kept = []
    for worker in reversed(workers):
        if worker.reusable and worker.gigabytes <= room:
            room -= worker.gigabytes
            kept.append(worker)
        else:
            worker.stop()
    with _lock:
        for worker in reversed(kept):
            timer = _waiting[worker] = threading.Timer(_WAITING_SECONDS, _expire, [worker])
            timer.daemon = True
            timer.start()


def take_spares() -> list[Worker]:
    """The waiting workers that can stand in for new ones. The others are stopped."""
    taken = []
    for worker in _withdraw_all():
        if worker.reusable:
            taken.append(worker)
        else:
            worker.stop()
    return taken


@atexit.register
def stop_spares() -> None:
    for worker in _withdraw_all():
        worker.stop()


def _withdraw_all() -> list[Worker]:
    with _lock:
        workers = list(_waiting)
        for worker in workers:
            _waiting.pop(worker).cancel()
    return workers


def _expire(worker: Worker) -> None:
    with _lock:
        if _waiting.get(worker) is not threading.current_thread():  # A job was quicker.
            return
        del _waiting[worker]
    worker.stop()
