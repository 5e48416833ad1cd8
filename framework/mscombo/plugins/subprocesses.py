"""Starting a process that must not see our packages, and hearing what it says."""

import collections
import logging
import os
import shlex
import signal
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from mscombo.core.errors import MscomboError

logger = logging.getLogger("mscombo")

_LINES_IN_NOTE = 20
_THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL", "NUMBA")
_PLACES_WRITTEN = (
    *("HOME", "USERPROFILE", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR"),
    *("NUMBA_CACHE_DIR", "JOBLIB_TEMP_FOLDER"),
)


def without_our_python() -> dict[str, str]:
    """A worker's PYTHONPATH lists our packages, which would shadow the program's own."""
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def confined(scratch: Path) -> dict[str, str]:
    """The variables for a program that is to write only there, and to repeat its results."""
    return {
        **without_our_python(),
        **dict.fromkeys(_PLACES_WRITTEN, str(scratch)),
        **{f"{library}_NUM_THREADS": "1" for library in _THREAD_LIMITS},
        "MPLBACKEND": "agg",
        "PYTHONHASHSEED": "0",
        "PYTHONSAFEPATH": "1",
        "PYTHONUNBUFFERED": "1",
        "PYTHONUTF8": "1",
    }


def execute(
    what: str, command: Sequence[str | Path], folder: str | Path, variables: Mapping[str, str]
) -> Sequence[str]:
    """Log the output as it comes, for the process may hang, and return the last lines."""
    logger.debug("running %s", shlex.join(map(str, command)))
    printed: collections.deque[str] = collections.deque(maxlen=_LINES_IN_NOTE)
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        )
    except OSError as error:
        raise failure(f"{what} cannot be started: {error.strerror}", ()) from None
    with process:
        try:
            for line in filter(None, map(str.rstrip, process.stdout or ())):
                logger.debug("%s", line)
                printed.append(line)
        except BaseException:
            process.kill()
            raise
    if (code := process.returncode) < 0:
        raise failure(f"{what} crashed ({signal.strsignal(-code)})", printed)
    if code:
        raise failure(f"{what} failed with exit code {code}", printed)
    return printed


def failure(message: str, printed: Sequence[str]) -> MscomboError:
    error = MscomboError(message)
    if printed:
        error.add_note("\n".join(printed))
    return error
