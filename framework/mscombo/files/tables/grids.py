"""The cells of a text file or of a worksheet, before anything is made of them."""

import contextlib
import csv
import datetime
import functools
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mscombo.core.arrays import Ints
from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name
from mscombo.files.byte_source import ByteSource, chunks
from mscombo.files.tables import decoding, layout
from mscombo.files.tables.layout import Row

Body = tuple[Ints, list[Any]]
"""The line number of each row, and an Arrow array of text for each column."""

_LINE_END = re.compile(rb"\r\n?|\n")
_LAST_ROW_OF_A_SHEET = 1 << 20


class TextGrid:
    """Delimited text."""

    def __init__(self, source: ByteSource, beginning: str) -> None:
        self.source = source
        self.sheets: list[str] = []
        self.delimiter = layout.find_delimiter(beginning)
        self.top = layout.top_rows(beginning, self.delimiter)

    def rows(self) -> Iterator[Row]:
        return self._split(decoding.as_utf8(self.source), 0)

    def body(self, header_line: int, width: int) -> Body:
        data = decoding.as_utf8(self.source)
        end = next(itertools.islice(_LINE_END.finditer(data), header_line - 1, None), None)
        data = data[end.end() :] if end else b""
        columns = self._regular_columns(data, width)
        if columns:
            return header_line + 1 + np.arange(len(columns[0])), columns
        rows = [row for row in self._split(data, header_line) if row[1]]
        short = [line for line, cells in rows if len(cells) < width and "".join(cells).strip()]
        cut_off = short and short == [rows[-1][0]] and not data.endswith((b"\n", b"\r"))
        if cut_off and not layout.is_comment(rows[-1][1]):
            raise self.source.error(
                f"line {short[0]}: the file ends after {len(rows[-1][1])} of {width} cells; "
                "it is truncated, or needs a line end"
            )
        return _columns(self.source, rows, width)

    def _regular_columns(self, data: bytes, width: int) -> list[Any]:
        """The quick way, for files with one full row on each line; else nothing."""
        if self.delimiter == " " or f'{self.delimiter} "'.encode() in data:
            return []
        names = [str(position) for position in range(width)]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(data),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 24),
                pyarrow.csv.ParseOptions(
                    delimiter=self.delimiter, newlines_in_values=True, ignore_empty_lines=False
                ),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
            )
        except pa.ArrowInvalid:
            return []
        columns = [column.combine_chunks() for column in table.columns]
        broken = (pc.any(pc.match_substring_regex(each, r"[\r\n]")).as_py() for each in columns)
        return [] if b'"' in data and any(broken) else columns

    def _split(self, data: bytes, lines_before: int) -> Iterator[Row]:
        text, line = data.decode(), 0
        # Spaces after a closing quote are harmless; a quote that never closes swallows rows.
        lenient = layout.split_rows(text + "\n\n", self.delimiter)
        last = len(_LINE_END.findall(data + b"\n\n"))
        try:
            for end, cells in lenient:
                if end == last and cells:
                    raise csv.Error("a quotation mark is never closed")
                line = end
                yield lines_before + line, cells
        except csv.Error as error:
            raise self.source.error(f"line {lines_before + line + 1}: {error}") from None


class SheetGrid:
    """One sheet of an xlsx workbook: the one named, else the first that looks like ours."""

    delimiter = None

    def __init__(self, source: ByteSource, sheet: str | None) -> None:
        self.source = source
        with self._workbook() as book:
            visible = [each.title for each in book.worksheets if each.sheet_state == "visible"]
            if sheet is not None and sheet not in book.sheetnames:
                raise source.error(unknown_name("sheet", sheet, book.sheetnames))
            tops = {
                name: layout.without_fillers(
                    list(itertools.islice(_sheet_rows(book[name]), layout.TOP_LINES))
                )
                for name in (visible if sheet is None else [sheet])
            }
        headers = {name: row for name, top in tops.items() if (row := layout.find_header(top))}
        self.sheets = visible
        self.sheet = max(headers, key=lambda name: layout.known_names(headers[name]), default="")
        self.top = tops.get(self.sheet, [])

    def rows(self) -> Iterator[Row]:
        with self._workbook() as book:
            yield from _sheet_rows(book[self.sheet])

    def body(self, header_line: int, width: int) -> Body:
        return _columns(self.source, (row for row in self.rows() if row[0] > header_line), width)

    @functools.cached_property
    def _bytes(self) -> bytes:
        return b"".join(chunks(self.source))

    @contextlib.contextmanager
    def _workbook(self) -> Iterator[Any]:
        import openpyxl

        try:
            with zipfile.ZipFile(io.BytesIO(self._bytes)) as archive:
                self.source.check_unpacked_size(sum(each.file_size for each in archive.filelist))
            with warnings.catch_warnings(action="ignore"):  # About styles, which we do not use.
                yield openpyxl.load_workbook(
                    io.BytesIO(self._bytes), read_only=True, data_only=True
                )
        except (InputError, MemoryError):
            raise
        except Exception as error:  # openpyxl checks little, and fails wherever the damage leads.
            raise self.source.error(f"the workbook is truncated or damaged ({error})") from None


Grid = TextGrid | SheetGrid


def open_grid(source: ByteSource, sheet: str | None) -> Grid | None:
    """The file's cells, or None if it is neither plain text nor a workbook."""
    if source.head.startswith(b"PK\x03\x04"):
        is_workbook = re.search(rb"xl/(workbook|worksheets|_rels)", source.head)
        return SheetGrid(source, sheet) if is_workbook else None
    text = None if source.xml_root else decoding.beginning(source)
    return TextGrid(source, text) if text else None


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs record a size that is too small.
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        if line > _LAST_ROW_OF_A_SHEET:
            raise ValueError(f"a sheet has no more than {_LAST_ROW_OF_A_SHEET:,} rows")
        if values or line <= layout.TOP_LINES:
            yield line, [_cell_text(value) for value in values]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(sep=" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def _columns(source: ByteSource, rows: Iterable[Row], width: int) -> Body:
    lines, padded = [], []
    for line, cells in rows:
        if len(cells) != width and layout.is_comment(cells):
            continue
        if "".join(cells[width:]).strip():
            raise source.error(
                f"line {line}: has {len(cells)} cells, but the header has {width}; "
                "head every column, and put quotation marks around a cell that holds the delimiter"
            )
        lines.append(line)
        padded.append(cells[:width] + [""] * (width - len(cells)))
    columns = zip(*padded, strict=True) if padded else [()] * width
    return np.array(lines, np.int64), [pa.array(each, pa.large_string()) for each in columns]
