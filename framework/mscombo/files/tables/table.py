"""The one reader of tables.

It accepts titles and `#` comments above a header in the first 100 lines, a row of units below it,
blank rows, a last row of totals, and the row names that R and pandas add. Where the header has no
cell above the row names, they must be the numbers from 1.

If no other number shows the decimal mark, `950.000` or `950,000` is ambiguous. It is refused beside
whole numbers such as `512`, or if the mark is not the usual one, which is a comma between
semicolons and otherwise a point. In other cases it is read as 950, with a warning unless commas
part the columns. Times without a unit that end at 150 or less are read as seconds under the heading
`rt`, with a warning, and are refused under a synonym.
"""

import copy
import functools
import logging
import os
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.errors import InputError
from mscombo.core.wording import listed
from mscombo.files.arrow import to_pandas
from mscombo.files.byte_source import ByteSource, checked
from mscombo.files.tables import headings, layout, numbers
from mscombo.files.tables.grids import Body, Grid, open_grid
from mscombo.files.tables.parts import read_body, read_head

logger = logging.getLogger("mscombo")

_TEXT_COLUMNS = ("protein", "name", "run", "file", "group", "fraction", "sequence")
_SAMPLED_CELLS = 2000


def read_table(
    path: str | os.PathLike[str], *, sheet: str | None = None, header_line: int | None = None
) -> "Table":
    """Open delimited text or an xlsx sheet. The delimiter, encoding and header are recognised.

    Args:
        path: The file.
        sheet: The name of the sheet, if the file is a workbook with several.
        header_line: The line of the header, counted from 1, if it should not be searched for.

    Returns:
        The table, whose body is read when it is first asked for.

    Raises:
        InputError: The file cannot be read, or holds no table.

    Examples:
        >>> table = mscombo.read_table("spikes.tsv")
        >>> times = table.seconds(table.require("rt"))
        >>> len(times) == len(table)
        True
    """
    source = checked(ByteSource(Path(path)))
    return required_table(source, open_table(source, sheet, header_line))


def source_of(table: "Table") -> ByteSource:
    return table._grid.source


def required_table(source: ByteSource, table: "Table | None") -> "Table":
    if table is None:
        raise source.error("holds no table; save it as TSV, CSV or xlsx")
    return table


def open_table(
    source: ByteSource, sheet: str | None = None, header_line: int | None = None
) -> "Table | None":
    grid = open_grid(source, sheet)
    if grid is None:
        return None
    if header_line is None:
        header = layout.find_header(grid.top)
    else:
        header = next((row for row in grid.top if row[0] == header_line), None)
    return Table(grid, header) if header else None


class Table:
    """A table from `read_table` or `Source.table`. It is not meant to be constructed directly.

    Its body is read when it is first asked for. Cells are trimmed, and blank rows are left out.
    Every error names the file and the line.

    Attributes:
        header: The headings. A blank one is named after its position, as in `column 3`.
        header_line: The line of the header, counted from 1.
        preamble: The cells of each line above the header, such as titles, `#` comments and upper
            headings.
        sheets: The names of the visible sheets, if the file is a workbook.
    """

    def __init__(self, grid: Grid, header: layout.Row) -> None:
        self._grid = grid
        self.header_line = header[0]
        self.sheets = grid.sheets
        self.preamble = [cells for line, cells in grid.top if line < self.header_line and cells]
        self._head = read_head(grid, header)
        self._has_warned_of_marks = False
        self.header = self._head.headings

    def __len__(self) -> int:
        return len(self.lines)

    def __bool__(self) -> bool:
        return True  # Else `if source.table` would read the whole body to count it.

    @property
    def lines(self) -> Ints:
        """The line number of each row."""
        return self._body[0]

    def grid(self) -> list[list[str]]:
        """Read the file without regard to its header.

        Returns:
            The untouched cells of every row that is not empty, from the top of the file.
        """
        return [cells for _, cells in self._grid.rows() if cells]

    def with_header(self, header: list[str]) -> "Table":
        """Give the columns other headings.

        Args:
            header: A heading for each column.

        Returns:
            A table of the same cells under those headings.

        Raises:
            ValueError: The number of headings is not that of the columns.
        """
        if len(header) != len(self.header):
            raise ValueError(f"{len(self.header)} headings are needed, not {len(header)}")
        table = copy.copy(self)
        table.header = list(header)
        vars(table).pop("_positions", None)
        return table

    def error(self, cause: str, row: int | None = None) -> InputError:
        """Make an error that names the file and, if a row is given, its line.

        Args:
            cause: What is wrong.
            row: The position of the row at fault, from 0.

        Returns:
            The error, for the caller to raise.
        """
        return self._grid.source.error(cause if row is None else f"line {self.lines[row]}: {cause}")

    def has(self, *names: str) -> bool:
        """Tell whether the table has some columns.

        Args:
            *names: The names of the columns. A heading matches in any case or spacing, or as a
                synonym.

        Returns:
            True if there is a column for every name.
        """
        return all(headings.matches(self.header, name) for name in names)

    def find(self, name: str) -> str | None:
        """Find the heading that stands for a name, such as `Retention time (min)` for `rt`.

        Args:
            name: The name of the column.

        Returns:
            The heading, or None if there is none.

        Raises:
            InputError: Several headings could be meant.
        """
        found = headings.matches(self.header, name)
        if len(found) > 1:
            raise self.error(f"{len(found)} columns could be {name} ({listed(found)}); keep one")
        return found[0] if found else None

    def require(self, name: str) -> str:
        """Find the heading of a column that the table must have.

        Args:
            name: The name of the column, as for `find`.

        Returns:
            The heading.

        Raises:
            InputError: The column is absent or ambiguous.
        """
        found = self.find(name)
        if found is None:
            raise self.error(f"has no column {name!r}; its columns are {listed(self.header)}")
        return found

    def text(self, column: str | int) -> "pd.Series[str]":
        """Read a column as text.

        Args:
            column: The column's heading, a name that stands for it, or its position from 0.

        Returns:
            The cells, with missing values for the empty ones.

        Raises:
            InputError: The column is absent or ambiguous.
        """
        cells = self._cells(column)
        text: pd.Series[str] = pc.if_else(pc.equal(cells, ""), None, cells).to_pandas()
        return text

    def numbers(self, column: str | int) -> Floats:
        """Read a column of numbers, with a decimal point or a decimal comma.

        Args:
            column: The column's heading, a name that stands for it, or its position from 0.

        Returns:
            The numbers, with NaN for gaps.

        Raises:
            InputError: The column is absent or ambiguous, or a cell is not clearly a number.
        """
        cells = numbers.without_gaps(self._cells(column))
        values = numbers.cast(cells, pa.float64())
        if values is None or self._may_group_with_points(cells):
            cells = numbers.tidied(cells)
            mark = self._decimal_mark(cells, column)
            self.refuse(
                ~numbers.is_number(cells, mark).fill_null(True).to_numpy(zero_copy_only=False),
                column,
                "is not a number" + (" with a decimal comma" if mark == "," else ""),
            )
            values = pc.cast(numbers.with_point(cells, mark), pa.float64())
        return np.array(values.to_numpy(zero_copy_only=False))

    def charges(self, column: str | int) -> Floats:
        """Read a column of charges, written as `2`, `+2`, `2+` or `2-`.

        Args:
            column: The column's heading, a name that stands for it, or its position from 0.

        Returns:
            The charges with their signs, and 0 for gaps.

        Raises:
            InputError: The column is absent or ambiguous, or a cell is not a charge.
        """
        cells = numbers.without_gaps(self._cells(column))
        if pc.any(pc.match_substring_regex(cells, "[+-]$")).as_py():
            signed = pc.replace_substring_regex(cells, r"^(\d*)([+-])$", r"\20\1").fill_null("0")
            charges = pd.to_numeric(signed.to_pandas(), errors="coerce").to_numpy(np.float64)
        else:
            charges = np.nan_to_num(self.numbers(column), posinf=np.inf, neginf=np.inf)
        is_whole = (np.abs(charges) < 1e9) & (charges == np.round(charges))
        self.refuse(~is_whole, column, "is not a charge")
        return np.asarray(charges)

    def seconds(self, column: str, unit: str | None = None) -> Floats:
        """Read a column of times, and convert them to seconds.

        Args:
            column: The column's heading.
            unit: The unit to assume if the table states none. Without either, the times are taken
                as seconds.

        Returns:
            The times in seconds, with NaN for gaps.

        Raises:
            InputError: A cell is not a number, the unit is unknown, or times without a unit look
                like minutes. Under the heading `rt`, the last gives only a warning.
        """
        times = self.numbers(column)
        unit = self.time_unit(column) or unit
        if unit is None:
            self._doubt_seconds(column, times)
            return times
        if headings.key(unit) not in headings.SECONDS_IN:
            raise self.error(f"column {column!r}: {unit!r} is no unit of time; use (s) or (min)")
        factor = headings.SECONDS_IN[headings.key(unit)]
        if column in headings.matches(self.header, "rt"):
            self._grid.source.unit_read = factor
        return times * factor

    def time_unit(self, column: str) -> str | None:
        """Find the unit that the table states for a column of times.

        Args:
            column: The column's heading.

        Returns:
            The unit in the heading or, for `rt`, in the column `rt_unit`. It is None if there is
            none.

        Raises:
            InputError: The column `rt_unit` holds several units.
        """
        name, unit = headings.parse(column)
        if name == "rt" and not unit and headings.TIME_UNIT in self.header:
            units = self.text(headings.TIME_UNIT)
            unit = next(iter(units.dropna()), None)
            other = units.notna() & (units != unit)
            self.refuse(other.to_numpy(), headings.TIME_UNIT, "differs from the unit above it")
        is_time = name == "rtmin" and column in headings.matches(self.header, "rt")
        return unit or ("min" if is_time else None)

    def values(self, column: str | int) -> "pd.Series[Any]":
        """Read a column as the type that fits all its cells.

        Args:
            column: The column's heading, a name that stands for it, or its position from 0.

        Returns:
            Integers, floats or booleans if all the cells are such, and otherwise text.

        Raises:
            InputError: The column is absent or ambiguous.
        """
        cells = numbers.without_gaps(self._cells(column))
        if cells.null_count == len(cells):
            return pd.Series(np.full(len(cells), np.nan))
        if pc.any(pc.match_substring_regex(cells, r"^0[\dxX]")).as_py():
            return self.text(column)  # `007` is a label.
        typed = numbers.cast(cells, pa.int64())
        if typed is None and self.numeric_share(column) == 1:
            try:
                return pd.Series(self.numbers(column))
            except InputError:
                return self.text(column)
        if typed is None:
            typed = numbers.cast(cells, pa.bool_())
        return self.text(column) if typed is None else to_pandas({"": typed}, len(cells))[""]

    def frame(self) -> pd.DataFrame:
        """Read the whole table.

        Returns:
            Every column under its heading, as `values` reads it.

        Raises:
            InputError: Two columns have the same heading.
        """
        columns = {heading: self.values(heading) for heading in self.header}
        return pd.DataFrame(columns, copy=False)

    def numeric_share(self, column: str | int) -> float:
        """Measure how much of a column is numbers.

        Args:
            column: The column's heading, a name that stands for it, or its position from 0.

        Returns:
            The share of numbers among the first 2000 cells that are not gaps, or 1 if all are gaps.

        Raises:
            InputError: The column is absent or ambiguous.
        """
        cells = numbers.without_gaps(self._cells(column)).drop_null()[:_SAMPLED_CELLS]
        if numbers.cast(cells, pa.float64()) is not None:
            return 1.0
        return float(pc.mean(numbers.is_number(numbers.tidied(cells))).as_py())

    def refuse(self, rows: Bools, column: str | int, cause: str) -> None:
        """Raise an error about the first faulty cell of a column, if there is one.

        Args:
            rows: A boolean for each row, which is true where the cell is faulty.
            column: The column's heading, a name that stands for it, or its position from 0.
            cause: The words that follow the cell in the message, such as `is not a number`.

        Raises:
            InputError: Any row is marked.
        """
        if rows.any():
            row = int(rows.argmax())
            heading = column if isinstance(column, str) else self.header[column]
            cell = self._cells(column)[row].as_py()
            what = f"{cell[:80]!r} in column {heading!r} {cause}"
            raise self.error(what if cell else f"the cell in column {heading!r} is empty", row)

    @functools.cached_property
    def _body(self) -> Body:
        return read_body(self._grid, self._head)

    @functools.cached_property
    def _positions(self) -> dict[str, int]:
        counts = Counter(self.header)
        return {name: position for position, name in enumerate(self.header) if counts[name] == 1}

    def _cells(self, column: str | int) -> Any:
        if isinstance(column, str) and column not in self._positions:
            if column in self.header:
                raise self.error(f"line {self.header_line}: two columns are headed {column!r}")
            column = self.require(column)
        return self._body[1][column if isinstance(column, int) else self._positions[column]]

    @functools.cached_property
    def _proven_marks(self) -> set[str]:
        """The decimal marks of the coordinates or, if they show none, of the other columns."""
        for names, wanted in ((("mz", "rt"), True), (_TEXT_COLUMNS, False)):
            named = {heading for name in names for heading in headings.matches(self.header, name)}
            marks = numbers.proven_marks(
                numbers.tidied(cells[:_SAMPLED_CELLS])
                for heading, cells in zip(self.header, self._body[1], strict=False)
                if (heading in named) == wanted
            )
            if marks:
                return marks
        found = headings.matches(self.header, "mz")
        return numbers.marks_of_mz(self._body[1][self.header.index(found[0])]) if found else set()

    def _may_group_with_points(self, cells: Any) -> bool:
        if self._grid.delimiter is None:
            return numbers.has_padded_decimals(cells) and "." not in self._proven_marks
        if self._proven_marks:
            return self._proven_marks == {","}
        return numbers.first_ambiguous(cells) >= 0

    def _decimal_mark(self, cells: Any, column: str | int) -> str:
        """The mark that the column proves, else the table; `1,234` alone proves none."""
        own = numbers.proven_marks([cells])
        marks = own if len(own) == 1 else self._proven_marks
        if len(marks) == 1:
            return next(iter(marks))
        usual, other = (",", ".") if self._grid.delimiter == ";" else (".", ",")
        if own or (first := numbers.first_ambiguous(cells)) < 0:
            return "." if marks else usual
        doubt = "may have a decimal mark or a thousands separator"
        advice = "save the numbers without separators, or with another number of decimals than 3"
        row = first if numbers.looks_grouped(cells) else numbers.first_ambiguous(cells, other)
        self.refuse(np.arange(len(self)) == row, column, f"{doubt}; {advice}")
        # Those who part columns by commas do not group digits by points.
        if self._grid.delimiter != "," and not self._has_warned_of_marks:
            self._has_warned_of_marks = True
            cause = f"{cells[first].as_py()!r} {doubt}, and was read as a decimal; if it is none"
            logger.warning(self.error(f"{cause}, save the numbers without separators", first))
        return usual

    def _doubt_seconds(self, column: str, times: Floats) -> None:
        known = times[np.isfinite(times)]
        if (
            self._grid.source.stated_unit
            or not len(known)
            or known.max() > headings.LONGEST_RUN_IN_MINUTES
        ):
            return
        doubt = (
            f"the times in column {column!r} end at {known.max():g} and look like minutes; "
            f"head the column '{column} (min)' or '{column} (s)'"
        )
        if headings.key(column) != "rt":
            raise self.error(doubt)
        # Our own tables say `rt` and mean seconds, however short the run.
        self._grid.source.times_doubted = True
        logger.warning(f"{self._grid.source.path}: {doubt}; they were read as seconds")
