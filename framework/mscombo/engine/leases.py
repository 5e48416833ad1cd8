"""Telling all who share a cache which entries a running job needs.

A job first writes down its keys, and then waits for evictions under way. An eviction first shows
itself, and then reads the keys. So one of the two always sees the other, without file locks,
which not every shared file system has.
"""

import contextlib
import shutil
import threading
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from mscombo.core.errors import MscomboError
from mscombo.files.folder import is_local, remove_abandoned, scratch_in, scratches_in

_HELD, _EVICTING = "held", "evicting"
_RENEWAL_SECONDS = 30
_LAPSE_SECONDS = 15 * 60
_SUSPENDED_SECONDS = 7 * 86400  # On this machine we know that the job's process is still there.
EVICTION_SECONDS = 30
"""The longest that an eviction may keep others waiting."""


class Lease:
    """It lies in a scratch folder, so that of a job killed on this machine goes with those."""

    def __init__(self, folder: Path) -> None:
        remove_abandoned(folder)
        self.keys: set[str] = set()
        self._folder = folder
        self._resources, self._closed = contextlib.ExitStack(), threading.Event()
        self._file: Path | None = None
        with contextlib.suppress(MscomboError):  # A cache that cannot be written can still be read.
            self._file = self._resources.enter_context(scratch_in(folder)) / _HELD
            threading.Thread(target=self._renew, args=[self._file], daemon=True).start()

    def hold(self, keys: Iterable[str]) -> None:
        """From now on, nobody evicts these entries, whether they are there yet or not."""
        new = set(keys) - self.keys
        self.keys |= new
        if not (new and self._file):
            return
        with contextlib.suppress(OSError):  # The first result to be stored reports a full disk.
            self._file.parent.mkdir(exist_ok=True)
            with self._file.open("a", encoding="ascii") as file:
                file.write("".join(f"{key}\n" for key in new))
            self._await_evictions(self._file)

    def close(self) -> None:
        self._closed.set()
        self._resources.close()

    def _await_evictions(self, own: Path) -> None:
        """One that is overdue was killed. `own` has just been written, so it tells the time."""
        deadline = time.monotonic() + 2 * EVICTION_SECONDS
        for scratch in scratches_in(self._folder):
            with contextlib.suppress(OSError):
                while time.monotonic() < deadline and (
                    own.stat().st_mtime - (scratch / _EVICTING).stat().st_mtime
                    < 2 * EVICTION_SECONDS
                ):
                    time.sleep(0.05)
                    remove_abandoned(self._folder)

    def _renew(self, file: Path) -> None:
        while not self._closed.wait(_RENEWAL_SECONDS):
            with contextlib.suppress(OSError):
                file.touch()


@contextlib.contextmanager
def evicting(folder: Path) -> Iterator[tuple[Path, set[str]]]:
    """Yield a folder to move entries into, and the keys that must stay. Jobs wait meanwhile."""
    remove_abandoned(folder)
    with scratch_in(folder) as discarded:
        sign = discarded / _EVICTING
        sign.touch()
        try:
            yield discarded, _held_keys(folder, sign.stat().st_mtime)
        finally:
            sign.unlink()  # Before the slow part, which is deleting.


def _held_keys(folder: Path, now: float) -> set[str]:
    """`now` is the file system's time, as the machines' clocks may differ."""
    keys: set[str] = set()
    for scratch in scratches_in(folder):
        with contextlib.suppress(FileNotFoundError, NotADirectoryError):
            age = now - (scratch / _HELD).stat().st_mtime
            if age > _SUSPENDED_SECONDS:
                shutil.rmtree(scratch, ignore_errors=True)
            elif age < _LAPSE_SECONDS or is_local(scratch):
                keys.update((scratch / _HELD).read_text("ascii", "replace").split())
    return keys
