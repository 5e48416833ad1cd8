"""What a plugin declares to read or write a kind of file."""

import dataclasses
import functools
import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from mscombo.errors import InputError
from mscombo.plugins.module import check_name

if TYPE_CHECKING:
    from mscombo.files.tables.table import Table

Content = Literal["run", "list", "matrix", "identifications", "design"]

_HEAD_BYTES = 1 << 18
_PROLOG = re.compile(r"<\?.*?\?>|<!--.*?-->", re.DOTALL)
_START_TAG = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")


class Source:
    """A file to be recognised and read. What several formats ask of it is worked out once."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def error(self, cause: str) -> InputError:
        """The error to raise about this file."""
        return InputError(f"{self.path}: {cause}")

    @functools.cached_property
    def gzipped(self) -> bool:
        with self.path.open("rb") as file:
            return file.read(2) == b"\x1f\x8b"

    def open(self) -> Any:
        """The file's bytes as a stream, unpacked if it is gzipped."""
        return gzip.open(self.path) if self.gzipped else self.path.open("rb")

    @functools.cached_property
    def head(self) -> bytes:
        """The first 256 KiB, unpacked."""
        try:
            with self.open() as file:
                return bytes(file.read(_HEAD_BYTES))
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise self.error(f"the gzip file is truncated or damaged ({error})") from None

    @functools.cached_property
    def xml_root(self) -> str | None:
        """The name of the root element without its prefix, or None if this is not XML."""
        encoding = "utf-16" if self.head[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        text = self.head.decode(encoding, errors="replace").lstrip()
        tag = _START_TAG.search(_PROLOG.sub("", text)) if text.startswith("<") else None
        return tag[1] if tag else None

    def xml_elements(self, *names: str) -> Iterator[Any]:
        """Stream the lxml elements with these names, in any namespace, each with its children.

        Only the outermost ones are given, and each is dropped from the tree soon after; the
        attributes of its ancestors can be read meanwhile. If the root is named it comes first,
        for its attributes. A DOCTYPE, damage, a depth of over 256 and a text of over 10 MB
        raise `InputError`.
        """
        from mscombo.files.xml.streaming import stream_elements

        return stream_elements(self, names)

    @functools.cached_property
    def table(self) -> "Table | None":
        """The file as a table, or None if it cannot be one. Looking at its header is cheap."""
        from mscombo.files.tables.table import open_table

        return open_table(self)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Format:
    """A file format. Input is recognised by content, output by extension or by name."""

    kind: ClassVar[str] = "format"

    name: str
    summary: str
    holds: tuple[Content, ...]
    extensions: tuple[str, ...] = ()
    """Endings, in lower case with the dot, that choose this format for output."""
    recognise: Callable[[Source], bool] | None = None
    read: Callable[[Source, Content | None], Any] | None = None
    """Gets what the caller wants, which matters to formats that can be read in two ways."""
    write: Callable[[Any, Path], None] | None = None
    """Gets a scratch path; the framework moves the finished file into place."""
    generic: bool = False
    """Tried last, as plain tables are, when no specific format claims the file."""
    origin: str = ""

    def __post_init__(self) -> None:
        check_name(self.name)
        if self.read is None and self.write is None:
            raise ValueError(f"{self} neither reads nor writes")

    def __str__(self) -> str:
        return f"format {self.name}"
