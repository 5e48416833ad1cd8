"""What a plugin declares to read or write a kind of file."""

import dataclasses
import functools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from mscombo.core.declaring import check_name
from mscombo.files.byte_source import ByteSource

if TYPE_CHECKING:
    from mscombo.core.model.study import Study
    from mscombo.files.tables.table import Table

Content = Literal["run", "list", "matrix", "identifications", "design"]


class Source(ByteSource):
    """A file to be recognised and read."""

    study: "Study | None" = None
    """The design that the file is read beside, if there is one."""
    run_columns: tuple[str, ...] = ()
    """The headings that the user has named as runs, in which `*` stands for any text."""

    def xml_elements(self, *names: str) -> Iterator[Any]:
        """Stream the lxml elements with these names, in any namespace, each with its children.

        Only the outermost ones are given, and each is dropped from the tree soon after; the
        attributes of its ancestors can be read meanwhile. If the root is named it comes first,
        for its attributes. A DOCTYPE, damage, a depth of over 256 and a text of over 10 MB
        raise `InputError`.
        """
        from mscombo.files.xml_stream import stream_elements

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
