"""A file as bytes, which is all that the readers of tables and XML need of it."""

import functools
import hashlib
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from mscombo.core.errors import InputError
from mscombo.core.model.provenance import InputFile
from mscombo.core.threads import thread_count
from mscombo.files.unpacking import open_gzip

_HEAD_BYTES = 1 << 18
_HASHED_BYTES = 1 << 22
"""At once. Each block waits its turn for the interpreter if another thread is at work."""
_ALWAYS_UNPACKED_BYTES = 64 << 20
_ROOT_TAG = re.compile(  # Possessive, so that an unclosed comment is searched only once.
    r"(?:[^<]+|<\?.*?\?>|<!--.*?-->|<!(?!--))*+<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.DOTALL
)


class ByteSource:
    """What several formats ask of it is worked out once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.unit_read: float | None = 1.0
        """The seconds that the reader counted for one unit of time; None if it cannot tell."""
        self.stated_unit: float | None = None
        """The same as the user has stated it. The framework corrects the times after reading."""
        self.times_doubted = False
        """Whether a reader has warned of the times already."""

    def error(self, cause: str) -> InputError:
        """Make an error that names this file.

        Args:
            cause: What is wrong with the file.

        Returns:
            The error, for the caller to raise.
        """
        return InputError(f"{self.path}: {cause}")

    @functools.cached_property
    def gzipped(self) -> bool:
        """Whether the file starts as gzip does, whatever its name."""
        with self.path.open("rb") as file:
            return file.read(2) == b"\x1f\x8b"

    def open(self) -> Any:
        """Open the file for reading, and unpack it on the way if it is gzipped.

        Returns:
            A binary stream. Reading it raises `InputError` if the file unpacks beyond the limit of
            `check_unpacked_size`.
        """
        if self.gzipped:
            return open_gzip(self.path, self.check_unpacked_size)
        return self.path.open("rb")

    def check_unpacked_size(self, size: int, packed: int | None = None, ratio: int = 250) -> None:
        """Refuse content that unpacks to an implausible size.

        Measured data stays far below the limit; gzip reaches a ratio of 1000 only on endless
        repetition.

        Args:
            size: The unpacked size in bytes.
            packed: The packed size in bytes. By default it is that of the file.
            ratio: The largest ratio of the two that is accepted.

        Raises:
            InputError: `size` is over 64 MiB and over `ratio` times the packed size.
        """
        if size > _ALWAYS_UNPACKED_BYTES and size > ratio * (packed or self.path.stat().st_size):
            raise self.error(
                f"unpacks to over {ratio} times its size; if you trust it, give it uncompressed"
            )

    @functools.cached_property
    def head(self) -> bytes:
        """The first 256 KiB, unpacked."""
        with self.open() as file:
            return bytes(file.read(_HEAD_BYTES))

    @functools.cached_property
    def xml_root(self) -> str | None:
        """The name of the root element without its prefix, or None if this is not XML."""
        encoding = "utf-16" if self.head[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        text = self.head.decode(encoding, errors="replace").lstrip()
        tag = _ROOT_TAG.match(text) if text.startswith("<") else None
        return tag[1] if tag else None


Checked = TypeVar("Checked", bound=ByteSource)


def checked(source: Checked) -> Checked:
    """The file, once it is known to be there, readable and not empty."""
    try:
        if not source.head:
            raise source.error("the file is empty")
    except FileNotFoundError:
        raise source.error("no such file") from None
    except IsADirectoryError:
        vendor = source.path.suffix.lower() in (".d", ".raw")
        advice = "; convert a vendor's raw data to mzML with msconvert" if vendor else ""
        raise source.error(f"is a folder, not a file{advice}") from None
    except OSError as error:
        raise source.error(f"cannot be read: {error.strerror or error}") from None
    return source


def chunks(source: ByteSource) -> Iterator[bytes]:
    """The file's bytes piece by piece, unpacked if it is gzipped."""
    with source.open() as file:
        while chunk := file.read(_HEAD_BYTES):
            yield chunk


def input_file(path: Path) -> InputFile:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(_HASHED_BYTES):
            digest.update(block)
    return InputFile(name=path.name, sha256=digest.hexdigest())


def input_file_later(path: Path, *, beside: bool) -> Callable[[], InputFile]:
    """Gives `input_file` when called. With `beside`, a spare core starts on it now."""
    if not beside or thread_count() == 1:
        return functools.partial(input_file, path)
    thread = ThreadPoolExecutor(1)
    hashing = thread.submit(input_file, path)
    thread.shutdown(wait=False)
    return hashing.result
