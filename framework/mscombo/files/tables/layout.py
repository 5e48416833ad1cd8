"""Finding the delimiter, and the header among title lines."""

import contextlib
import csv
import io
import itertools
import re
import statistics
from collections.abc import Iterator, Sequence

from mscombo.files.tables.headings import SECONDS_IN, is_known

TOP_LINES = 100
COMMENT_MARKS = ("#", "```")  # The second is left by copying a table from Markdown.

Row = tuple[int, list[str]]
"""The number of the line on which a row ends, counted from 1, and its cells."""

_DELIMITERS = "\t;,|"
_UNIT = re.compile(
    rf"[(\[]?({'|'.join(SECONDS_IN)}|-|m/z|th|m?da|ppm|%|counts?|cps|a\.?u\.?|[afpnµμum]mol)?[)\]]?",
    re.IGNORECASE,
)
_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_FILLER = re.compile(r"X(\.\d+)?|\.\.\.\d+|Unnamed: \d+")
_COLUMN_NUMBER = re.compile(r"(V|X|Column ?)\d+")


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    return ((reader.line_num, cells) for cells in reader)


def top_rows(text: str, delimiter: str) -> list[Row]:
    rows: list[Row] = []
    with contextlib.suppress(csv.Error):  # Reading the body reports it.
        rows.extend(itertools.islice(split_rows(text, delimiter), TOP_LINES))
    return without_fillers(rows)


def without_fillers(rows: list[Row]) -> list[Row]:
    """The rows without what R or pandas put into the gaps of a title, taken for a header."""
    first = [cell for cell in rows[0][1] if cell] if rows else []
    filler = _COLUMN_NUMBER if all(map(_COLUMN_NUMBER.fullmatch, first)) else _FILLER
    if len(first) < 2 or not all(map(filler.fullmatch, first[:2])):
        return rows
    header = next((place for place, row in enumerate(rows) if place and known_names(row)), 0)
    upper = [
        (line, ["" if cell == "NA" or filler.fullmatch(cell) else cell for cell in cells])
        for line, cells in rows[:header]
    ]
    if upper and len(upper[0][1]) + 1 == len(rows[header][1]):  # No heading above R's row names.
        upper[0][1].insert(0, "")
    return upper + rows[header:]


def find_delimiter(text: str) -> str:
    """The one that gives a header with the most known names, else the most regular rows."""
    if declared := _DECLARED.match(text):
        return declared[1]
    fits = {delimiter: _fit(top_rows(text, delimiter)) for delimiter in _DELIMITERS}
    best = max(fits, key=fits.__getitem__)
    if not fits[best][0] and (spaced := _fit(top_rows(text, " ")))[0] > 1 and spaced[1] == 1:
        return " "
    return best


def find_header(rows: Sequence[Row]) -> Row | None:
    """The first row that is as full as the data, or that names columns which we know."""
    filled = [row for row in rows if _filled(row)]
    plain = [row for row in filled if not is_comment(row[1])]
    if not plain:
        return None
    usual = statistics.median_high(_filled(row) for row in plain[len(plain) // 2 :])
    wide = [row for row in plain if 2 * _filled(row) > usual]
    full = [row for row in wide if _filled(row) >= usual]
    # NumPy and others mark the header itself as a comment.
    marked = [row for row in filled if row[0] < plain[0][0] and _filled(row) >= usual][-1:]
    # R and pandas leave the heading of their row names blank.
    nearly_full = [row for row in wide if _filled(row) + (not row[1][0].strip()) >= usual]
    choices = itertools.chain(
        (row for row in wide + marked if known_names(row) > 1),
        (row for row in nearly_full if known_names(row) and all(map(_is_wordy, row[1][:1]))),
        full,
    )
    return next(choices)


def known_names(row: Row) -> int:
    return len({cell for cell in row[1] if is_known(cell.strip())})


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a row starts with `#`, other than as the heading of a column of line numbers."""
    first = cells[0].strip() if cells else ""
    return first.startswith(COMMENT_MARKS) and (first != "#" or not any(cells[1:]))


def find_units(header: Row, rows: Sequence[Row]) -> Row | None:
    """The row of units between the header and the first numbers, if there is one."""
    below = [row for row in rows if row[0] > header[0] and _filled(row)]
    if len(below) < 2 or not all(_UNIT.fullmatch(cell.strip()) for cell in below[0][1]):
        return None
    pairs = zip(below[0][1], below[1][1], strict=False)
    return below[0] if any(unit.strip() and not _is_wordy(cell) for unit, cell in pairs) else None


def _is_wordy(cell: str) -> bool:
    return not cell.strip()[:1].isdigit()


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row[1])


def _fit(rows: Sequence[Row]) -> tuple[int, float, int]:
    """Known names, regular rows and, in a tie, fewer lines passed over as titles."""
    header = find_header(rows)
    if header is None:
        return 0, 0.0, -TOP_LINES
    widths = [len(row[1]) for row in rows if row[0] >= header[0] and _filled(row)]
    regular = widths.count(widths[0]) / len(widths) if _filled(header) > 1 else 0.0
    return known_names(header), regular, -header[0]
