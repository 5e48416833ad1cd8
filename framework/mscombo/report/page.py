"""A page as sections of blocks, and writing it as one offline HTML file.

Blocks hold plain text, which the templates escape. The macro named like a block's class draws it.
"""

import dataclasses
import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Literal

import jinja2
import pandas as pd

from mscombo._version import __version__
from mscombo.files.atomic import write_text
from mscombo.files.tables.writing import write_table

FIGURES_FOLDER = "figures"
_STORED = "sections.json"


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
    """From `drawing.to_svg`: markup, which enters a page unescaped."""
    table: pd.DataFrame
    caption: str


@dataclasses.dataclass(frozen=True)
class Details:
    """Blocks that are folded away until asked for, or printed."""

    summary: str
    blocks: "Sequence[Block]"


@dataclasses.dataclass(frozen=True)
class Stored:
    """Blocks as `store_sections` drew and escaped them."""

    html: str


Block = Text | Facts | Table | Figure | Details | Stored


@dataclasses.dataclass(frozen=True)
class Section:
    """A section without blocks is left out."""

    title: str
    blocks: Sequence[Block]


def write_page(path: Path, title: str, subtitle: str, sections: Sequence[Section]) -> None:
    """Write the page, and its figures in a folder beside it."""
    filled = [section for section in sections if section.blocks]
    html = _template("page.html").render(title=title, subtitle=subtitle, sections=filled)
    _write_figures(sections, path.parent)
    # A file name that is not UTF-8 arrives with surrogates, which cannot be written.
    write_text(path, html.encode(errors="replace").decode())


def store_sections(sections: Sequence[Section], folder: Path) -> None:
    """Keep drawn sections for later pages."""
    draw = vars(_template("blocks.html").module)["draw"]
    drawn = {section.title: draw(section.blocks) for section in sections if section.blocks}
    write_text(folder / _STORED, json.dumps(drawn))
    _write_figures(sections, folder)


def restore_sections(stored: Path, folder: Path) -> list[Section]:
    """The sections for a page in `folder`, to which their figures are copied."""
    if (stored / FIGURES_FOLDER).exists():
        shutil.copytree(stored / FIGURES_FOLDER, folder / FIGURES_FOLDER, dirs_exist_ok=True)
    drawn = json.loads((stored / _STORED).read_bytes())
    return [Section(title, [Stored(html)]) for title, html in drawn.items()]


def block_templates() -> str:
    """What a stored section depends on, beside the code."""
    return (Path(__file__).parent / "templates" / "blocks.html").read_text("utf-8")


def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mscombo.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.globals.update(figures_folder=FIGURES_FOLDER, version=__version__)
    return environment.get_template(name)


def _write_figures(sections: Sequence[Section], folder: Path) -> None:
    for figure in _figures([block for section in sections for block in section.blocks]):
        write_text(folder / FIGURES_FOLDER / f"{figure.name}.svg", figure.svg)
        write_table(figure.table, folder / FIGURES_FOLDER / f"{figure.name}.tsv")


def _figures(blocks: Sequence[Block]) -> Iterator[Figure]:
    for block in blocks:
        if isinstance(block, Figure):
            yield block
        elif isinstance(block, Details):
            yield from _figures(block.blocks)
