"""What the standard formats have in common: cells as members, and a note for what they lack.

Members are written with their uncorrected times, and with intensities that are scaled to add up to
their cell. A cell without members gets one at the row's position, and a matrix without m/z and
times is refused. The note is JSON under the name `mscombo`, and holds exact run names, units,
column types and the scale. An intensity of 0 in a matrix is read as missing.
"""

import json
import logging
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import pandas as pd
import pydantic

import mscombo

logger = logging.getLogger("mscombo")

Record = dict[str, Any]

NOTE = "mscombo"
"""The name under which a file keeps run names, units, column types and the scale, as JSON."""
COORDINATES = ("mz", "rt", "intensity", "charge")

_TYPES = {"b": "boolean", "i": "Int64", "f": "float64"}
_BLOCK = 20_000
_OTHER_EXTENSIONS = re.compile(
    r"(?i)(\.(wiff2?(\.scan)?|d|lcd|baf|mgf|mzmlb|mz5))?(\.(zip|tar|tgz|gz|bz2|xz|7z|rar))*$"
)


def note_on(data: mscombo.FeatureList | mscombo.FeatureMatrix, **more: Any) -> str:
    if isinstance(data, mscombo.FeatureList):
        tables, own = [data.features], {"run": data.run, "fraction": data.fraction}
        more = own | more
    else:
        tables, more = [data.members, data.rows], {"log_scale": data.log_scale} | more
    types = {
        name: _TYPES.get(kind.kind, "str")
        for table in tables
        for name, kind in table.dtypes.items()
    }
    return json.dumps({**more, "units": dict(data.units), "types": types})


class _Note(pydantic.BaseModel, strict=True):
    run: str = ""
    runs: list[str] = []
    fraction: str | None = None
    log_scale: bool = False
    units: dict[str, str] = {}
    types: dict[str, str] = {}
    # Only in mzTab:
    header: str = ""
    rows: int = 0
    columns: dict[str, str] = {}
    order: list[str] = []


def parse_note(text: str) -> Record:
    try:
        return _Note.model_validate(json.loads(text)).model_dump(exclude_unset=True)
    except (ValueError, RecursionError):
        raise ValueError("the note that mscombo left in it is damaged") from None


def as_table(lines: Sequence[Record], note: Record, required: Iterable[str] = ()) -> pd.DataFrame:
    """The records as a table. Objects keep whole numbers whole where a column has gaps."""
    table = pd.DataFrame(lines, dtype=object)
    absent = {name: np.nan for name in required if name not in table}
    return with_noted_types(table.assign(**absent), note)


def with_noted_types(table: pd.DataFrame, note: Record) -> pd.DataFrame:
    typed = {}
    for name, kind in note.get("types", {}).items():
        if name in table and kind in _TYPES.values():
            column = table[name]
            if kind == "boolean":
                column = column.map({"true": True, "false": False, True: True, False: False})
            elif (
                kind == "Int64" and column.dtype == object
            ):  # Long ones may have been written as text.
                column = column.astype("str").where(column.notna())
            try:
                typed[name] = column.astype(kind)
            except TypeError:
                raise ValueError(f"column {name!r} holds a value of the wrong type") from None
    return table.assign(**typed)


def records(table: pd.DataFrame) -> Iterator[Record]:
    """Each line with plain Python values, and without its gaps."""
    names = list(table.columns)
    for start in range(0, len(table), _BLOCK):
        block = table.iloc[start : start + _BLOCK].astype(object)
        for line in block.where(block.notna(), None).to_numpy().tolist():
            yield {name: each for name, each in zip(names, line, strict=True) if each is not None}


def plain(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def run_at(location: str) -> str:
    """The run that a path on any system is named after."""
    name = _OTHER_EXTENSIONS.sub("", PureWindowsPath(location).name)
    return mscombo.run_name(Path(name)) if name else ""


def distinct_names(*candidates: Sequence[str]) -> list[str]:
    """The first naming that tells all runs apart."""
    fitting = (names for names in candidates if all(names) and len(set(names)) == len(names))
    return list(next(fitting, candidates[-1]))


def linear_intensity(matrix: mscombo.FeatureMatrix) -> mscombo.Floats:
    """Other programs expect plain intensities. Our readers take the logarithm again."""
    if not matrix.log_scale:
        return matrix.intensity
    with np.errstate(over="ignore"):
        linear: mscombo.Floats = np.exp2(matrix.intensity)
    if np.isinf(linear).any():
        raise mscombo.InputError("the matrix is marked as log2, but its values are too large")
    logger.warning("the matrix holds log2 values; 2^value is written, and read back as log2")
    return linear


def on_noted_scale(
    rows: pd.DataFrame,
    runs: Sequence[str],
    linear: mscombo.Floats,
    note: Record,
    members: pd.DataFrame | None = None,
) -> mscombo.FeatureMatrix:
    """The matrix of these plain intensities, in which 0 stands for missing."""
    log_scale = bool(note.get("log_scale"))
    intensity = np.where(linear > 0 if log_scale else linear != 0, linear, np.nan)
    return mscombo.FeatureMatrix(
        rows,
        runs,
        np.log2(intensity) if log_scale else intensity,
        members=pd.DataFrame() if members is None else members,
        units=note.get("units", {}),
        log_scale=log_scale,
    )


def matrix_of_members(
    rows: pd.DataFrame, runs: Sequence[str], members: pd.DataFrame, note: Record
) -> mscombo.FeatureMatrix:
    """A cell is the sum of its members, whose `run` is a position in `runs`."""
    run, row = (members[name].to_numpy(np.int64) for name in ("run", "row"))
    if run.max(initial=-1) >= len(runs):
        raise ValueError("it has more runs than the note that mscombo left in it")
    cells = np.zeros((len(runs), len(rows)))
    np.add.at(cells, (run, row), np.nan_to_num(members["intensity"].to_numpy(np.float64)))
    members = members.assign(row=row, run=np.array(runs, dtype=object)[run])
    if "origin" in members:
        members["origin"] = members["origin"].fillna("detected")
    return on_noted_scale(rows, runs, cells, note, members)


def rows_with_members(
    matrix: mscombo.FeatureMatrix, format_name: str
) -> tuple[int, Iterator[tuple[Record, list[Record]]]]:
    """The number of rows that have a value, and each with members that add up to its cells."""
    require_positions(matrix, format_name)
    members = _members_of_cells(matrix)
    sizes = np.bincount(members["row"].to_numpy(np.int64), minlength=len(matrix))
    if not sizes.all():
        empty = np.count_nonzero(sizes == 0)
        logger.warning(f"{empty} rows have no value and are left out, as {format_name} demands")
    stream = records(members.drop(columns="row"))
    pairs = zip(records(matrix.rows), sizes.tolist(), strict=True)
    filled = ((row, [next(stream) for _ in range(size)]) for row, size in pairs if size)
    return int(np.count_nonzero(sizes)), filled


def require_positions(matrix: mscombo.FeatureMatrix, format_name: str) -> None:
    if matrix.rows.reindex(columns=["mz", "rt"]).isna().any(axis=None):
        raise mscombo.InputError(
            f"{format_name} needs an m/z and a time for every row, which this matrix lacks; "
            "write it as mzTab or as a table"
        )


def _members_of_cells(matrix: mscombo.FeatureMatrix) -> pd.DataFrame:
    """Steps change cells and not members, so each member gets its share of its cell."""
    cells = linear_intensity(matrix).ravel()
    cell = matrix.member_runs * len(matrix) + matrix.member_rows
    own = np.nan_to_num(matrix.members["intensity"].to_numpy())
    count = np.bincount(cell, minlength=cells.size)
    total = np.bincount(cell, own, cells.size)[cell]
    share = np.divide(own, total, out=1 / count[cell], where=total != 0)
    intensity = np.where(total == cells[cell], own, share * cells[cell])
    members = matrix.members.assign(run=matrix.member_runs, intensity=intensity)
    members = members[~np.isnan(intensity)].astype({"origin": "str"})
    bare = np.flatnonzero((count == 0) & ~np.isnan(cells))
    if len(bare):
        run, row = np.divmod(bare, len(matrix))
        charge = matrix.rows["charge"].to_numpy()[row]
        added = pd.DataFrame({"row": row, "run": run, "charge": charge, "intensity": cells[bare]})
        with_gaps = {name: _TYPES.get(kind.kind, kind) for name, kind in members.dtypes.items()}
        members = pd.concat([members.astype(with_gaps), added])
    members = members.sort_values(["row", "run"], kind="stable", ignore_index=True)
    at_row = matrix.rows[["mz", "rt"]].iloc[members["row"]].reset_index(drop=True)
    return members.assign(**{name: members[name].fillna(at_row[name]) for name in ("mz", "rt")})


def without(record: Mapping[str, Any], *names: str) -> Record:
    return {name: value for name, value in record.items() if name not in names}
