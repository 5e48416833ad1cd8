"""The program of a worker process: it answers pickled calls on standard input, one at a time."""

import contextlib
import ctypes
import dataclasses
import faulthandler
import gc
import logging
import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mscombo.core.errors import MscomboError, UnsuitableDataError
from mscombo.core.garbage import collect_rarely
from mscombo.engine.task import Outcome, Status
from mscombo.engine.warmup import WarmupClock
from mscombo.files.atomic import OUT_OF_SPACE
from mscombo.plugins.registry import register, registry

_WORTH_TIDYING_SECONDS = 2.0


@dataclasses.dataclass(frozen=True, kw_only=True)
class Call:
    """A task with its inputs at hand. It holds paths, never data."""

    function: Callable[..., None]
    inputs: Sequence[Path]
    arguments: Mapping[str, Any]
    shipped: Sequence[bytes]
    """Modules that the caller has registered but not installed."""


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent handles Ctrl-C.
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    collect_rarely()
    registry()
    warmup = WarmupClock()
    logging.getLogger("mscombo").setLevel(logging.DEBUG)
    logging.getLogger("mscombo").addHandler(logging.StreamHandler())
    while calls.peek(1):
        call, folder, log, working_folder = pickle.load(calls)
        with contextlib.suppress(OSError):
            os.chdir(working_folder)
        answer = _answer(call, folder, log, warmup)
        # Windows and NFS cannot remove a log that is open, or a folder that a process is in.
        _print_to(Path(os.devnull))
        os.chdir(Path(sys.executable).anchor)
        if isinstance(answer, Outcome) and answer.seconds > _WORTH_TIDYING_SECONDS:
            _give_memory_back()
        pickle.dump(answer, answers)
        answers.flush()


def _print_to(path: Path) -> None:
    with path.open("ab") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)


def _answer(call: Call, folder: Path, log: Path, warmup: WarmupClock) -> Outcome | OSError:
    _print_to(log)
    said = _Messages()
    logging.getLogger("mscombo").addHandler(said)
    status: Status = "ok"
    reason, start = "", time.perf_counter() - warmup.seconds
    try:
        register(*map(pickle.loads, call.shipped))
        call.function(folder, call.inputs, **call.arguments)
    except UnsuitableDataError as error:
        status, reason = "skipped", str(error)
    except (Exception, SystemExit) as error:
        if disk_full := _disk_full(error):
            return disk_full
        traceback.print_exc()
        kind = "" if isinstance(error, MscomboError) else f"{type(error).__name__}: "
        status, reason = "failed", f"{kind}{error}"
    finally:
        logging.getLogger("mscombo").removeHandler(said)
        with contextlib.suppress(OSError):
            sys.stdout.flush()
    seconds = max(time.perf_counter() - warmup.seconds - start, 0.0)
    return Outcome(
        status=status, reason=reason, seconds=seconds, warnings=said.warnings, notes=said.notes
    )


def _disk_full(error: BaseException | None) -> OSError | None:
    """A full disk is no fault of the module, and must not count against its workflows."""
    while error:
        if isinstance(error, OSError) and error.errno in OUT_OF_SPACE:
            return OSError(error.errno, error.strerror)
        error = error.__cause__
    return None


class _Messages(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        kept = self.warnings if record.levelno >= logging.WARNING else self.notes
        kept.append(record.getMessage())


def _give_memory_back() -> None:
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
