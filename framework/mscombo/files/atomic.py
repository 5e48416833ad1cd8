"""Writing a file whole or not at all."""

import contextlib
import errno
import itertools
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path

from mscombo.core.errors import InputError, MscomboError

OUT_OF_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block succeeds.

    The scratch name ends like the real one, for writers that go by the extension.
    """
    check_writable(path)
    target = path.resolve()  # A link, as Galaxy makes, must keep pointing at the result.
    scratch = target.with_name(f".{uuid.uuid4().hex[:12]}.{path.name[-100:]}")
    try:
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def check_writable(path: Path) -> None:
    """Make the folder of an output file, and fail now if it could not be written later."""
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: is a folder or a device; give the name of a file to write")
    probe = path.resolve().with_name(f".{uuid.uuid4().hex[:12]}")
    try:
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise write_error(path, error) from error


def check_spared(inputs: Iterable[Path | None], results: Iterable[Path]) -> None:
    """Fail if one of the results would be written over one of the inputs."""
    for result, given in itertools.product(results, filter(None, inputs)):
        linked = result.exists() and given.exists() and result.samefile(given)
        if linked or result.resolve() == given.resolve():
            raise InputError(f"{given}: a result would replace this input; choose another output")


def write_error(path: Path, error: OSError) -> MscomboError:
    if error.errno in OUT_OF_SPACE:
        return MscomboError(f"{path}: the disk is full; free some space and run this again")
    return InputError(f"{path}: cannot be written: {error.strerror or error}")
