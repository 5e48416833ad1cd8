"""The runs of a design table."""

import logging
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mscombo.core.model.study import Injection, RunType, run_name
from mscombo.core.wording import listed, unknown_name
from mscombo.files.design_layout import Layout, other_columns
from mscombo.files.tables import headings
from mscombo.files.tables.labels import labels, texts
from mscombo.files.tables.table import Table

logger = logging.getLogger("mscombo")

_GROUP_OF_TYPE = {"qc": "QC", "blank": "blank"}


def read_injections(
    table: Table, folder: Path, group_by: Sequence[str] = ()
) -> tuple[Injection, ...]:
    group = None if group_by else table.require("group")
    file, run = table.find("file"), table.find("run")
    if file is None and run is None:
        run = table.find("sample") or table.find("name")
        if run is None:
            raise table.error(
                f"has no column 'file' or 'run'; its columns are {listed(table.header)}"
            )
        if all(run_name(Path(cell)) != Path(cell).name for cell in texts(table, run)):
            file, run = run, None
    if not len(table):
        raise table.error("lists no runs")
    layout = Layout(table)
    groups = (
        _groups(table, [group], layout.types) if group else groups_by(table, group_by, layout.types)
    )
    for heading in filter(None, [file or run]):
        table.refuse(table.text(heading).isna().to_numpy(), heading, "is empty")

    files = [_path(folder, cell) if cell else None for cell in texts(table, file)]
    names = [
        name or run_name(path or Path())
        for name, path in zip(texts(table, run), files, strict=True)
    ]
    fractions = labels(table, table.find("fraction"))
    if any(fractions):
        table.refuse(np.array(fractions) == "", table.require("fraction"), "is empty")
    _check_distinct(table, names, "two runs are named {!r}", "; name them in a column 'run'")
    if file:
        _check_distinct(table, [os.path.normpath(str(path)) for path in files], "{!r} is listed")
    _doubt_spellings(table, groups)
    levels = _levels(table, groups)
    identifications = [
        tuple(_path(folder, part.strip()) for part in cell.split(";") if part.strip())
        for cell in texts(table, table.find("identifications"))
    ]
    alias_headings = [each for each in table.header if headings.key(each).startswith("alias")]
    aliases = [texts(table, each) for each in alias_headings]
    units, fields = _time_units(table), layout.fields(groups, run or file)
    plain = map(table.find, ("level", "fraction", "identifications", "time_unit"))
    used = {*filter(None, (group, file, run, *plain)), *alias_headings, *layout.used}
    columns = other_columns(table, used)
    return tuple(
        Injection(
            run=names[row],
            group=groups[row],
            file=files[row],
            level=levels.get(groups[row]),
            fraction=fractions[row] or None,
            identifications=identifications[row],
            aliases=tuple(column[row] for column in aliases),
            time_unit=units[row] or None,
            columns=columns[row],
            **fields[row],
        )
        for row in range(len(table))
    )


def groups_by(table: Table, names: Sequence[str], types: Sequence[RunType]) -> list[str]:
    """The group of each line, by the columns that the user has named."""
    return _groups(table, [_named_column(table, name) for name in names], types)


def _groups(table: Table, columns: Sequence[str | int], types: Sequence[RunType]) -> list[str]:
    """Blanks and QC runs need no group."""
    for column in columns:
        empty = table.text(column).isna().to_numpy()
        table.refuse(empty & (np.array(types) == "sample"), column, "is empty")
    lines = zip(*(labels(table, column) for column in columns), strict=True)
    return [
        " / ".join(cells) if all(cells) else _GROUP_OF_TYPE.get(kind, "")
        for cells, kind in zip(lines, types, strict=True)
    ]


def grouping_columns(table: Table) -> list[str]:
    """The headings under which some lines are alike, and not all."""
    return [
        heading
        for position, heading in enumerate(table.header)
        if 1 < table.text(position).nunique() < len(table)
    ]


def _named_column(table: Table, name: str) -> int:
    """`disease` also names SDRF's `characteristics[disease]`."""

    def positions(spellings: list[str]) -> list[int]:
        return [
            position
            for position, each in enumerate(spellings)
            if each and headings.key(each) == headings.key(name)
        ]

    bracketed = [headings.parse(each)[1] or "" for each in table.header]
    found = positions(table.header) or positions(bracketed)
    if not found:
        raise table.error(unknown_name("column", name, set(table.header)))
    if len({tuple(labels(table, position)) for position in found}) > 1:
        rivals = listed(table.header[position] for position in found)
        raise table.error(f"{name!r} could be any of the columns {rivals}, which differ")
    return found[0]


def _time_units(table: Table) -> list[str]:
    units = texts(table, heading := table.find("time_unit"))
    if heading:
        unknown = [bool(each) and headings.key(each) not in headings.SECONDS_IN for each in units]
        table.refuse(np.array(unknown), heading, "is no unit of time; use ms, s, min or h")
    return units


def _path(folder: Path, cell: str) -> Path:
    """A design made on Windows separates folders with backslashes."""
    return folder / os.path.expanduser(cell.replace("\\", "/"))  # noqa: PTH111  It never raises.


def _check_distinct(table: Table, values: list[str], cause: str, fix: str = "") -> None:
    first: dict[str, int] = {}
    for row, value in enumerate(values):
        if first.setdefault(value, row) != row:
            line = table.lines[first[value]]
            raise table.error(f"{cause.format(value)}, here and on line {line}{fix}", row)


def _doubt_spellings(table: Table, groups: list[str]) -> None:
    """`WT` and `wt` may be a slip, but `AA` and `Aa` are two genotypes."""
    spellings: dict[str, str] = {}
    for group in dict.fromkeys(groups):
        other = spellings.setdefault(group.casefold(), group)
        if other != group:
            doubt = f"{other!r} and {group!r} differ only in case, and count as two groups"
            logger.warning(table.error(doubt, groups.index(group)))


def _levels(table: Table, groups: list[str]) -> dict[str, float]:
    """The level of each group that has one. It is enough to give it on one line."""
    heading = table.find("level")
    if heading is None:
        return {}
    levels = table.numbers(heading)
    table.refuse((levels < 0) | np.isinf(levels), heading, "is not an amount")
    first: dict[str, int] = {}
    for row in np.flatnonzero(~np.isnan(levels)).tolist():
        other = first.setdefault(groups[row], row)
        if levels[other] != levels[row]:
            raise table.error(
                f"group {groups[row]!r} has level {levels[row]:g} here, "
                f"but {levels[other]:g} on line {table.lines[other]}",
                row,
            )
    return {group: float(levels[row]) for group, row in first.items()}
