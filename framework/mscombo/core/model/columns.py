"""The four types that a column can have, and the columns that mean the same everywhere."""

from collections.abc import Container, Iterable, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from pandas.api import types

ColumnType = Literal["float", "integer", "boolean", "string"]

STANDARD_COLUMNS: dict[str, tuple[ColumnType, str | None]] = {
    "mz": ("float", "m/z"),  # of the monoisotopic peak
    "rt": ("float", "s"),  # at the apex
    "intensity": ("float", None),  # what is quantified; an area where the detector gives one
    "charge": ("integer", None),  # absolute value; 0 is unknown and matches any
    "mz_min": ("float", "m/z"),  # bounds over all isotopes
    "mz_max": ("float", "m/z"),
    "rt_min": ("float", "s"),
    "rt_max": ("float", "s"),
    "rt_aligned": ("float", "s"),  # a member's time on the matrix's common axis
    "fwhm": ("float", "s"),
    "height": ("float", None),
    "isotopes": ("integer", None),  # how many isotope peaks were seen
    "sequence": ("string", None),  # the identity: a peptide, or a compound's name
    "protein": ("string", None),  # accessions, joined by ";"
    "identity_origin": ("string", None),  # "measured" or "transferred"
    "channel": ("string", None),  # only where a run or a study has several
    "fraction": ("string", None),
}


def column_type(column: "pd.Series[Any]") -> ColumnType:
    if types.is_bool_dtype(column.dtype):
        return "boolean"
    if types.is_integer_dtype(column.dtype):
        return "integer"
    if types.is_float_dtype(column.dtype):
        return "float"
    if column.dtype == object:
        return _INFERRED.get(types.infer_dtype(column, skipna=True), "string")
    return "string"


def with_type(column: "pd.Series[Any]", kind: ColumnType) -> "pd.Series[Any]":
    """The column in the one dtype used for its type; nullable only if it has gaps."""
    if kind == "float":
        return column.astype("float64")
    if kind == "string":
        return column.astype("str")
    has_gaps = bool(column.isna().any())
    if kind == "boolean":
        return column.astype("boolean") if has_gaps else column.astype("bool")
    whole = column if column.dtype == np.int64 else column.astype("Int64")  # Refuses 2.5.
    return whole if has_gaps else whole.astype("int64")


def with_room_for_gaps(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """The column in a dtype that stays what it is when values are missing."""
    if column.dtype == np.int64:
        return column.astype("Int64")
    return column.astype("boolean") if column.dtype == np.bool_ else column


def normalised(
    table: pd.DataFrame, first: Iterable[str] = (), *, untouched: Container[str] = ()
) -> pd.DataFrame:
    """The table with a plain index, our dtypes, and the `first` columns in front.

    Every stage passes its tables through here, so what is already in order is not rebuilt.
    """
    names = table.columns.tolist()
    if len(set(names)) < len(names) or not all(isinstance(name, str) and name for name in names):
        raise ValueError(f"columns need distinct names, not {names}")
    table = table.reset_index(drop=True)
    retyped = {
        name: _retyped(name, table[name])
        for name, dtype in zip(names, table.dtypes.tolist(), strict=True)
        if name not in untouched and not _is_settled(name, dtype)
    }
    order = list(dict.fromkeys([*(name for name in first if name in names), *names]))
    if not retyped and order == names and table.columns.dtype == "str" and not table.columns.name:
        return table
    columns = {name: retyped[name] if name in retyped else table[name] for name in order}
    return pd.DataFrame(columns, index=table.index, copy=False)


def _is_settled(name: str, dtype: object) -> bool:
    """Whether the dtype alone shows that the column needs no conversion."""
    kind = _PLAIN_DTYPES.get(dtype)
    return kind is not None and STANDARD_COLUMNS.get(name, (kind,))[0] == kind


def _retyped(name: str, column: "pd.Series[Any]") -> "pd.Series[Any]":
    kind = STANDARD_COLUMNS[name][0] if name in STANDARD_COLUMNS else column_type(column)
    try:
        return with_type(column, kind)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"column {name!r} must hold values of type {kind}") from error


def with_charge(table: pd.DataFrame) -> pd.DataFrame:
    """The table with a charge for every line: absolute, and 0 where unknown."""
    if "charge" not in table:
        return table.assign(charge=0)
    charge = table["charge"]
    if charge.dtype == np.int64 and charge.to_numpy().min(initial=0) >= 0:
        return table
    return table.assign(charge=charge.fillna(0).abs())


def units_of(columns: Iterable[str], given: Mapping[str, str]) -> dict[str, str]:
    """The unit of each column that has one. Standard columns always have ours."""
    units = {name: STANDARD_COLUMNS.get(name, ("", None))[1] or given.get(name) for name in columns}
    return {name: unit for name, unit in units.items() if unit}


_PLAIN_DTYPES: dict[object, ColumnType] = {
    np.dtype(np.float64): "float",
    np.dtype(np.int64): "integer",
    np.dtype(np.bool_): "boolean",
    types.pandas_dtype("str"): "string",
}
_INFERRED: dict[str, ColumnType] = {
    "boolean": "boolean",
    "integer": "integer",
    "floating": "float",
    "mixed-integer-float": "float",
}
