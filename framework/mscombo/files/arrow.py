"""Columns to and from Arrow, whose kernels format and parse millions of values at a time."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mscombo.core.model.columns import column_type, with_type

ARROW_TYPES = {
    "float": pa.float64(),
    "integer": pa.int64(),
    "boolean": pa.bool_(),
    "string": pa.large_string(),
}
_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}


def to_arrow(column: "pd.Series[Any]") -> Any:
    """The column as one array of one of our four types, with nulls for its gaps."""
    kind = column_type(column)
    values = pa.array(with_type(column, kind), ARROW_TYPES[kind], from_pandas=True)
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values


def to_series(values: Any) -> "pd.Series[Any]":
    series: pd.Series[Any] = values.to_pandas(
        types_mapper=_NULLABLE.get if values.null_count else None
    )
    return series


def to_pandas(columns: Mapping[str, Any], length: int) -> pd.DataFrame:
    series = {name: to_series(values) for name, values in columns.items()}
    return pd.DataFrame(series, index=pd.RangeIndex(length), copy=False)


def as_text(values: Any) -> Any:
    """Each value in the shortest form that reads back the same."""
    return pc.cast(values, pa.large_string())


def joined(*parts: Any, separator: str = "") -> Any:
    """Text arrays and plain strings joined line by line; null where a part is null."""
    typed = [
        pa.scalar(part, pa.large_string()) if isinstance(part, str) else part
        for part in (*parts, separator)
    ]
    return pc.binary_join_element_wise(*typed)


def concatenated(lines: Any) -> Any:
    """The UTF-8 bytes of all the strings of an array without nulls."""
    whole = pa.LargeListArray.from_arrays([0, len(lines)], lines)
    return pc.binary_join(whole, pa.scalar("", pa.large_string()))[0].as_buffer()
