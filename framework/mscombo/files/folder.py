"""Writing a folder of results only once all of them are there."""

import contextlib
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from mscombo.errors import InputError
from mscombo.files.atomic import write_error


@contextlib.contextmanager
def filling(folder: Path, *, last: str = "") -> Iterator[Path]:
    """Yield an empty folder whose files move into `folder` if the block succeeds.

    Other files in `folder` stay. The file named `last`, the index of the rest, moves last.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; give the name of a folder for the results")
    existed = folder.exists()
    staging = folder / f".unfinished-{uuid.uuid4().hex[:12]}"
    try:
        staging.mkdir(parents=True)
        yield staging
        files = [path.relative_to(staging) for path in staging.rglob("*") if path.is_file()]
        for file in sorted(files, key=lambda file: file == Path(last)):
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (staging / file).replace(folder / file)
    except OSError as error:
        raise write_error(folder, error) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        if not existed:
            with contextlib.suppress(OSError):
                folder.rmdir()  # Only if it is empty.
