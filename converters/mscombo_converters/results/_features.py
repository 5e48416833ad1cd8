"""Matrices of aligned features, from tables whose runs a reader has found by position."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.common.reading import table_of
from mscombo_converters.results._run_files import stem


def with_blank_corner(source: mscombo.Source) -> mscombo.Table:
    """R and pandas put no heading above row names, so their header can pass for a title."""
    table = table_of(source)
    first = table.preamble[0] if table.preamble else []
    if len(first) >= len(table.header) > 1 and not first[0] and all(first[1:]):
        return mscombo.read_table(source.path, header_line=1)
    return table


def feature_rows(rules: str, table: mscombo.Table, without: Collection[int] = ()) -> pd.DataFrame:
    """The attributes in the columns other than those at these positions."""
    header = ["" if at in without else each for at, each in enumerate(table.header)]
    rows = mscombo.Rules.load(rules).to_ours(table.with_header(header), required=("mz", "rt"))
    for name in ("mz", "rt"):
        if (gaps := ~np.isfinite(rows[name].to_numpy())).any():
            raise table.error(f"the {name} is missing or not finite", int(gaps.argmax()))
    return rows


def runs_and_cells(table: mscombo.Table, at: Sequence[int]) -> tuple[list[str], mscombo.Floats]:
    """The runs in the columns at these positions, and their intensities. Zero is missing."""
    if not at:
        raise table.error("has no column of a run's intensities")
    cells = np.array([table.numbers(position) for position in at])
    for position, values in zip(at, cells, strict=True):
        table.refuse((values < 0) | np.isinf(values), position, "is negative or infinite")
    cells[cells == 0] = np.nan
    return [stem(table.header[position]) for position in at], cells
