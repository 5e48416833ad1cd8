"""Thermo RAW files, through pyOpenMS.

Thermo's library runs in a process of its own, because .NET answers a serious fault by ending the
process that it is in.

Thermo's own centroids are read. Where a hybrid instrument repeats its FT scans in the ion trap, the
run holds those as a channel of their own, which is neither processed nor converted. A file is first
copied to the temporary folder if it is gzipped, is not named `.raw` or has a path that is not
ASCII.
"""

import logging
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import mscombo
from mscombo_converters.raw._dotnet import OLDEST_VERSION, find_runtime
from mscombo_converters.raw._scan import Scan
from mscombo_converters.raw._scans import assemble_run

logger = logging.getLogger("mscombo")

_PROGRAM = ("-P", "-m", "mscombo_converters.raw._thermo_process")
_CONVERT = "convert the file to mzML with ProteoWizard's msconvert or ThermoRawFileParser"
_DOTNET_SETTINGS = {
    # Without these two, .NET stops on a system that lacks the ICU library, as containers do.
    "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1",
    "DOTNET_SYSTEM_GLOBALIZATION_PREDEFINED_CULTURES_ONLY": "0",
    "DOTNET_EnableDiagnostics": "0",  # Else it leaves a socket and pipes in the temporary folder.
}


def read_thermo(source: mscombo.Source) -> mscombo.Run:
    return assemble_run(source, ms1_scans(source), every_analyser=True)


def ms1_scans(source: mscombo.Source) -> list[Scan]:
    runtime = find_runtime()
    if runtime is None:
        raise source.error(
            f"is a Thermo RAW file, and reading it needs the .NET runtime {OLDEST_VERSION} or "
            f"later; install that (`conda install -c conda-forge dotnet-runtime={OLDEST_VERSION}`, "
            f"or from https://dotnet.microsoft.com/download) or set DOTNET_ROOT to its folder, "
            f"or {_CONVERT}"
        )
    environment = {
        **os.environ,
        **_DOTNET_SETTINGS,
        "DOTNET_ROOT": str(runtime),
        "PYTHONPATH": os.pathsep.join(str(Path(each).absolute()) for each in sys.path),
    }
    with tempfile.TemporaryDirectory(prefix="mscombo-") as folder:
        result = Path(folder, "scans")
        process = subprocess.run(
            [sys.executable, *_PROGRAM, _path_for_library(source, Path(folder)), result.name],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=False,
        )
        said = process.stdout.decode(errors="replace").strip()
        logger.debug("%s", said)
        if process.returncode:
            raise source.error(_cause(said, process.returncode, runtime))
        with result.open("rb") as file:
            scans: list[Scan] = pickle.load(file)
    return scans


def _path_for_library(source: mscombo.Source, folder: Path) -> str:
    """The library opens only a plain file named `.raw`, and no link. Any other is copied.

    So is one whose path is not ASCII, which OpenMS does not pass on in every locale.
    """
    path = source.path.resolve()
    if path.suffix.lower() == ".raw" and str(path).isascii() and not source.gzipped:
        return str(path)
    with source.open() as stream, (folder / "run.raw").open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    return "run.raw"


def _cause(said: str, status: int, runtime: Path) -> str:
    if "hostfxr" in said:  # The library that starts .NET.
        return f"the .NET runtime in {runtime} does not start; install it again, or {_CONVERT}"
    if "Could not open RAW file" in said:
        return "this Thermo RAW file is damaged, cut short or still being acquired; copy it again"
    last_words = said.splitlines()[-1] if said and status > 0 else f"it ended with status {status}"
    return f"Thermo's library could not read it ({last_words}); copy it again, or {_CONVERT}"
