"""Finding a .NET runtime, which Thermo's library runs on.

It is sought in `DOTNET_ROOT`, beside the program `dotnet` on the path, in the active conda
environment and that of our own Python, and in the folders that the installers use.
"""

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

OLDEST_VERSION = 8
_INSTALLERS_FOLDERS = (
    "~/.dotnet",
    "/usr/lib/dotnet",
    "/usr/lib64/dotnet",
    "/usr/share/dotnet",
    "/usr/local/share/dotnet",
    "/opt/homebrew/opt/dotnet/libexec",
    "${ProgramFiles}/dotnet",
)


def find_runtime() -> Path | None:
    """The first of the usual folders that holds a runtime that is new enough."""
    return next((folder.absolute() for folder in _usual_folders() if _has_runtime(folder)), None)


def _usual_folders() -> Iterator[Path]:
    if root := os.environ.get("DOTNET_ROOT"):
        yield Path(root)
    if program := shutil.which("dotnet"):
        yield Path(program).resolve().parent
    for prefix in filter(None, (os.environ.get("CONDA_PREFIX"), sys.prefix, sys.base_prefix)):
        yield from (Path(prefix, "lib", "dotnet"), Path(prefix, "dotnet"))
    for folder in _INSTALLERS_FOLDERS:
        yield Path(os.path.expanduser(os.path.expandvars(folder)))  # noqa: PTH111  It never raises.


def _has_runtime(folder: Path) -> bool:
    try:
        versions = [each.name for each in (folder / "shared" / "Microsoft.NETCore.App").iterdir()]
    except OSError:
        return False
    majors = (version.partition(".")[0] for version in versions)
    return any(major.isdecimal() and int(major) >= OLDEST_VERSION for major in majors)
