"""What a plugin declares to read or write a kind of file."""

import dataclasses
import functools
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from mscombo.core.errors import InputError
from mscombo.files.unpacking import open_gzip
from mscombo.plugins.module import check_name

if TYPE_CHECKING:
    from mscombo.files.tables.table import Table

Content = Literal["run", "list", "matrix", "identifications", "design"]

_HEAD_BYTES = 1 << 18
_ALWAYS_UNPACKED_BYTES = 64 << 20
_ROOT_TAG = re.compile(  # Possessive, so that an unclosed comment is searched only once.
    r"(?:[^<]+|<\?.*?\?>|<!--.*?-->|<!(?!--))*+<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.DOTALL
)


class Source:
    """A file to be recognised and read. What several formats ask of it is worked out once."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def error(self, cause: str) -> InputError:
        """The error to raise about this file."""
        return InputError(f"{self.path}: {cause}")

    @functools.cached_property
    def gzipped(self) -> bool:
        """Whether the file starts as gzip does, whatever its name."""
        with self.path.open("rb") as file:
            return file.read(2) == b"\x1f\x8b"

    def open(self) -> Any:
        """The file's bytes as a stream, unpacked if it is gzipped, within the limit."""
        if self.gzipped:
            return open_gzip(self.path, self.check_unpacked_size)
        return self.path.open("rb")

    def check_unpacked_size(self, size: int, packed: int | None = None, ratio: int = 250) -> None:
        """Refuse `size` bytes if they are over 64 MiB and over `ratio` times their packed size.

        That is by default the file's. Measured data stays far below; gzip reaches 1000 only on
        endless repetition.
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
    write: Callable[..., None] | None = None
    """Gets the data and a scratch path; the framework moves the finished file into place."""
    writes_groups: bool = False
    """Whether `write` also takes `study=`, where there is one. Runs then have its names."""
    generic: bool = False
    """Tried last, as plain tables are, when no specific format claims the file."""
    origin: str = ""

    def __post_init__(self) -> None:
        check_name(self.name)
        if self.read is None and self.write is None:
            raise ValueError(f"{self} neither reads nor writes")

    def __str__(self) -> str:
        return f"format {self.name}"
