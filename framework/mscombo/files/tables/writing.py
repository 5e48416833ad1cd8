"""Writing a table in which text stays text."""

import os
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mscombo.files.arrow import as_text, concatenated, joined, to_arrow
from mscombo.files.atomic import replacing
from mscombo.files.tables.protection import protect

_CELLS_PER_BLOCK = 2_000_000


def write_table(frame: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write a table as UTF-8 text. The file appears whole or not at all.

    Gaps become empty cells, and numbers keep every digit. Text that a spreadsheet would run as a
    formula gets a leading apostrophe, which `read_table` takes off again.

    Args:
        frame: The table. Its index is not written.
        path: The file to write. A `.csv` file is separated by commas, and any other by tabs.

    Raises:
        InputError: The file cannot be written.
    """
    path = Path(path)
    with replacing(path) as scratch:
        write_delimited(frame, scratch, "," if path.suffix.lower() == ".csv" else "\t")


def write_delimited(frame: pd.DataFrame, path: Path, delimiter: str) -> None:
    header = _cells(pa.array([str(name) for name in frame.columns], pa.large_string()), delimiter)
    columns = [to_arrow(column) for _, column in frame.items()]
    step = _CELLS_PER_BLOCK // max(len(columns), 1) + 1
    with path.open("wb") as file:
        file.write(f"{delimiter.join(header.to_pylist())}\n".encode())
        for start in range(0, len(frame) if columns else 0, step):
            cells = [_cells(column.slice(start, step), delimiter) for column in columns]
            file.write(concatenated(joined(joined(*cells, separator=delimiter), "\n")))


def _cells(values: Any, delimiter: str) -> Any:
    cells = as_text(values)
    if pa.types.is_floating(values.type):  # 2.0 must not come back as an integer.
        whole = pc.ascii_is_decimal(pc.ascii_ltrim(cells, "-"))
        cells = pc.if_else(whole, joined(cells, ".0"), cells)
    elif pa.types.is_large_string(values.type):
        cells = protect(cells)
        # A spreadsheet set to another delimiter would find a formula behind that one.
        needs_quotes = pc.match_substring_regex(cells, rf'["\r\n\t{delimiter}]|[,;] *[=+\-@]')
        quoted = joined('"', pc.replace_substring(cells, '"', '""'), '"')
        cells = pc.if_else(needs_quotes, quoted, cells)
    return cells.fill_null("")
