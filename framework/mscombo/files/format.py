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
"""What a file can hold."""


class Source(ByteSource):
    """A file that a `Format` is asked to recognise or read.

    Attributes:
        path: The path of the file. It is the constructor's only argument.
        study: The design that the file is read with, if there is one.
        run_columns: The headings that the user has named as runs, in which `*` stands for any text.
    """

    study: "Study | None" = None
    run_columns: tuple[str, ...] = ()

    def xml_elements(self, *names: str) -> Iterator[Any]:
        """Stream some elements of an XML file, without holding the whole file in memory.

        Only the outermost matching elements are given, and each is dropped from the tree soon
        after. The attributes of its ancestors can be read meanwhile. If the root is named, it comes
        first, for the sake of its attributes.

        Args:
            *names: The names of the elements, in any namespace.

        Returns:
            An iterator over the lxml elements, each with its children.

        Raises:
            InputError: The file is damaged, has a DOCTYPE, is nested more than 256 deep, or has a
                text of over 10 MB.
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
    """A file format. Input is recognised by its content, and output is chosen by extension.

    Attributes:
        name: The name by which `--from` and `--to` choose it.
        summary: A line that describes it.
        holds: What its files can hold, of `run`, `list`, `matrix`, `identifications` and `design`.
        extensions: The endings, in lower case and with the dot, that choose it for output.
        recognise: A function that tells whether a `Source` is in this format.
        read: A function of a `Source` and of the content that the caller wants, which returns the
            data. The second argument matters to formats that can be read in two ways.
        write: A function of the data and a scratch path. mscombo moves the finished file into
            place.
        writes_groups: Whether `write` also takes `study=` where there is a design. The runs then
            have the design's names.
        generic: Whether it is tried last, as plain tables are, when no specific format claims a
            file.
        origin: Whose code or specification it follows.

    Raises:
        ValueError: The name is not valid, or the format neither reads nor writes.
    """

    kind: ClassVar[str] = "format"

    name: str
    summary: str
    holds: tuple[Content, ...]
    extensions: tuple[str, ...] = ()
    recognise: Callable[[Source], bool] | None = None
    read: Callable[[Source, Content | None], Any] | None = None
    write: Callable[..., None] | None = None
    writes_groups: bool = False
    generic: bool = False
    origin: str = ""

    def __post_init__(self) -> None:
        check_name(self.name)
        if self.read is None and self.write is None:
            raise ValueError(f"{self} neither reads nor writes")

    def __str__(self) -> str:
        return f"format {self.name}"
