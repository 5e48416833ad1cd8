"""Running a call in a worker process, so that a crash or a hang costs that call alone."""

import contextlib
import dataclasses
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil

from mscombo.engine.task import Cost, Outcome
from mscombo.engine.worker import Call

_POLL_SECONDS = 0.1
_FAMILY_SECONDS = 0.5  # Finding a process's children takes a look at all processes.
# One thread each: the workers fill the cores, and sums must not depend on how many there are.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclasses.dataclass(frozen=True)
class Limits:
    seconds: float
    gigabytes: float | None


class Worker:
    """A process that is kept from call to call, as imports and compiled code are costly."""

    def __init__(self) -> None:
        self._environment = environment = _environment()
        self._has_shipped_code = False
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from mscombo.engine.worker import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        self._guardian = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("guardian.py"), str(self._process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        self._answers: queue.SimpleQueue[Outcome | OSError | None] = queue.SimpleQueue()
        self._known_family, self._family_due = self._family(), 0.0
        self._resident = self.gigabytes = 0.0
        """What it held at the last look, without mapped files, which give way."""
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def reusable(self) -> bool:
        """Whether it would do what a new one does. Code that was sent to it may be edited."""
        return self.alive and not self._has_shipped_code and self._environment == _environment()

    def call(
        self, call: Call, folder: Path, log: Path, limits: Limits, cancelled: threading.Event
    ) -> Outcome:
        assert self._process.stdin
        self._has_shipped_code |= bool(call.shipped)
        with contextlib.suppress(OSError):  # The listener reports a dead worker.
            pickle.dump((call, folder, log, _working_folder()), self._process.stdin)
            self._process.stdin.flush()
        start, peak = time.monotonic(), 0.0
        self._family_due = start + _FAMILY_SECONDS
        while not (reason := self._overstepped(limits, time.monotonic() - start, cancelled)):
            try:
                answer = self._answers.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            finally:
                self._measure()
                peak = max(peak, self.gigabytes)
            if isinstance(answer, OSError):
                raise answer
            if answer:
                return dataclasses.replace(answer, cost=Cost(answer.seconds, peak))
            reason = _cause_of_death(self._process.wait())
            break
        self.stop()
        return Outcome(status="failed", reason=reason)

    def stop(self) -> None:
        """Kill the process, with any program that it has started."""
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._guardian.kill()
        for ended in (self._process, self._guardian):
            ended.wait()
            assert ended.stdin
            with contextlib.suppress(OSError):
                ended.stdin.close()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._answers.put(pickle.load(self._process.stdout))
        self._answers.put(None)

    def _overstepped(self, limits: Limits, seconds: float, cancelled: threading.Event) -> str:
        if cancelled.is_set():
            return "cancelled"
        if seconds > limits.seconds:
            return f"stopped after {limits.seconds:g} s; allow more with --timeout"
        if limits.gigabytes and self._resident > limits.gigabytes:
            return f"stopped at over {limits.gigabytes:g} GB of memory; allow more with --memory"
        return ""

    def _measure(self) -> None:
        if time.monotonic() > self._family_due:
            self._known_family = self._family()
            self._family_due = time.monotonic() + _FAMILY_SECONDS
        resident = mapped = 0
        for process in self._known_family:
            with contextlib.suppress(psutil.Error):
                memory = process.memory_info()
                resident, mapped = resident + memory.rss, mapped + getattr(memory, "shared", 0)
        self._resident, self.gigabytes = resident / 1e9, (resident - mapped) / 1e9

    def _family(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            if self.alive:
                process = psutil.Process(self._process.pid)
                return [process, *process.children(recursive=True)]
        return []


def _environment() -> dict[str, str]:
    paths = [str(_working_folder() / each) for each in sys.path]
    return {**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(paths)}


def _working_folder() -> Path:
    try:
        return Path.cwd()
    except OSError:  # It has been removed.
        return Path()


def _cause_of_death(code: int) -> str:
    if code >= 0:
        return f"the worker process ended with exit code {code}"
    hint = ", probably for lack of memory" if -code == signal.SIGKILL else ""
    return f"the worker process crashed ({signal.strsignal(-code)}){hint}"
