"""Writing a folder of results only once all of them are there."""

import contextlib
import os
import platform
import shutil
import uuid
import zlib
from collections.abc import Iterator
from pathlib import Path

import psutil

from mscombo.core.errors import InputError
from mscombo.files.atomic import write_error


@contextlib.contextmanager
def filling(folder: Path, *, last: str = "") -> Iterator[Path]:
    """Yield an empty folder whose files move into `folder` if the block succeeds.

    Other files in `folder` stay. The file named `last`, the index of the rest, moves last.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; give the name of a folder for the results")
    existed = folder.exists()
    remove_abandoned(folder)
    try:
        with scratch_in(folder) as staging:
            yield staging
            files = [path.relative_to(staging) for path in staging.rglob("*") if path.is_file()]
            for file in sorted(files, key=lambda file: file == Path(last)):
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (staging / file).replace(folder / file)
    finally:
        if not existed:
            with contextlib.suppress(OSError):
                folder.rmdir()  # Only if it is empty.


@contextlib.contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """An empty folder that is gone afterwards. Its name says which process owns it."""
    scratch = folder / f".unfinished-{_machine()}-{os.getpid()}-{uuid.uuid4().hex[:12]}"
    try:
        scratch.mkdir(parents=True)
        yield scratch
    except OSError as error:
        raise write_error(folder, error) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def remove_abandoned(folder: Path) -> None:
    """Remove the scratch folders that killed processes of this machine have left."""
    for scratch in folder.glob(f".unfinished-{_machine()}-*-*"):
        owner = scratch.name.split("-")[2]
        if owner.isdecimal() and not psutil.pid_exists(int(owner)):
            shutil.rmtree(scratch, ignore_errors=True)


def scratches_in(folder: Path) -> list[Path]:
    """The scratch folders of all processes and machines."""
    return list(folder.glob(".unfinished-*-*-*"))


def is_local(scratch: Path) -> bool:
    return scratch.name.split("-")[1] == _machine()


def _machine() -> str:
    """Containers may share a host name, but each numbers its processes anew."""
    namespace = Path("/proc/self/ns/pid")
    identity = f"{platform.node()} {namespace.stat().st_ino if namespace.exists() else ''}"
    return f"{zlib.crc32(identity.encode()):08x}"
