"""A page as sections of blocks, and writing it as one offline HTML file.

Blocks hold plain text, which the templates escape. The macro named like a block's class draws it.
"""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Literal

import jinja2
import pandas as pd

from mscombo._version import __version__
from mscombo.files.atomic import write_text
from mscombo.files.tables.writing import write_table

FIGURES_FOLDER = "figures"


@dataclasses.dataclass(frozen=True)
class Text:
    text: str
    style: Literal["plain", "aside", "notice", "headline", "command"] = "plain"


@dataclasses.dataclass(frozen=True)
class Facts:
    """Values by label: a few key figures as tiles, or else a list."""

    values: Mapping[str, str]
    style: Literal["list", "tiles"] = "list"


@dataclasses.dataclass(frozen=True)
class Column:
    title: str
    style: Literal["text", "name", "number", "code"] = "text"
    help: str = ""


@dataclasses.dataclass(frozen=True)
class Cell:
    text: str = ""
    value: float | None = None
    """What a column of numbers is sorted by."""
    bar: float | None = None
    """The length of a bar beside the text, from 0 to 1."""
    link: str | None = None
    """A file, relative to the page."""
    note: str = ""
    """Small print under the text."""

    @classmethod
    def number(cls, value: float | None, format: str, bar: float | None = None) -> "Cell":
        return cls() if value is None else cls(f"{value:{format}}".replace("-", "−"), value, bar)

    @classmethod
    def measure(cls, value: float, format: str) -> "Cell":
        """A number from a table, where NaN is a gap."""
        return cls() if pd.isna(value) else cls.number(value, format)


@dataclasses.dataclass(frozen=True)
class Table:
    """A table that a click on a heading sorts."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]


@dataclasses.dataclass(frozen=True, eq=False)
class Figure:
    """Shown in the page, and saved as figures/NAME.svg with its numbers in NAME.tsv."""

    name: str
    svg: str
    """From `drawing.to_svg`: the only markup that enters a page unescaped."""
    table: pd.DataFrame
    caption: str


@dataclasses.dataclass(frozen=True)
class Details:
    """Blocks that are folded away until asked for, or printed."""

    summary: str
    blocks: "Sequence[Block]"


Block = Text | Facts | Table | Figure | Details


@dataclasses.dataclass(frozen=True)
class Section:
    """A section without blocks is left out."""

    title: str
    blocks: Sequence[Block]


def write_page(path: Path, title: str, subtitle: str, sections: Sequence[Section]) -> None:
    """Write the page, and its figures in a folder beside it."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mscombo.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    html = environment.get_template("page.html").render(
        title=title,
        subtitle=subtitle,
        sections=[section for section in sections if section.blocks],
        figures_folder=FIGURES_FOLDER,
        version=__version__,
    )
    for figure in _figures([block for section in sections for block in section.blocks]):
        write_text(path.parent / FIGURES_FOLDER / f"{figure.name}.svg", figure.svg)
        write_table(figure.table, path.parent / FIGURES_FOLDER / f"{figure.name}.tsv")
    # A file name that is not UTF-8 arrives with surrogates, which cannot be written.
    write_text(path, html.encode(errors="replace").decode())


def _figures(blocks: Sequence[Block]) -> Iterator[Figure]:
    for block in blocks:
        if isinstance(block, Figure):
            yield block
        elif isinstance(block, Details):
            yield from _figures(block.blocks)
