"""Lists and matrices as one Parquet file each, without loss. docs/formats.md gives the layout."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pydantic

from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.provenance import Provenance
from mscombo.core.spectra.traits import RunTraits
from mscombo.files.arrow import to_arrow, to_pandas
from mscombo.files.format import Source
from mscombo.files.versions import FORMAT_VERSION, check_version

_METADATA_KEY = b"mscombo"
_LARGEST_RATIO = 2500  # Above that of gzip, as a matrix of many runs may be nearly all gaps.

Columns = dict[str, Any]
Header = dict[str, Any]


class _Header(pydantic.BaseModel):
    units: dict[str, str]
    provenance: Provenance


class _ListHeader(_Header):
    holds: Literal["list"]
    run: str
    fraction: str | None
    traits: RunTraits | None
    lengths: dict[Literal["feature", "identification"], pydantic.NonNegativeInt]


class _MatrixHeader(_Header):
    holds: Literal["matrix"]
    runs: list[str]
    log_scale: pydantic.StrictBool


def write_parquet(data: FeatureList | FeatureMatrix, path: Path) -> None:
    columns, own = _list_parts(data) if isinstance(data, FeatureList) else _matrix_parts(data)
    header = {
        "version": FORMAT_VERSION,
        **own,
        "units": dict(data.units),
        "provenance": data.provenance.model_dump(),
    }
    table = pa.table(columns, metadata={_METADATA_KEY: json.dumps(header, sort_keys=True)})
    with path.open("wb") as file:
        # Measured values hardly repeat, so building dictionaries of them only costs time.
        pq.write_table(
            table, file, compression="zstd", use_dictionary=False, write_page_checksum=True
        )


def read_parquet(source: Source) -> FeatureList | FeatureMatrix:
    try:
        with source.open() as stream:
            file = pq.ParquetFile(stream, page_checksum_verification=True)
            stored = (file.schema_arrow.metadata or {}).get(_METADATA_KEY)
            if stored is None:
                raise source.error("this Parquet file is not one of mscombo's; save it as TSV")
            header = json.loads(stored)
            check_version(source, header["version"])
            size = _unpacked_size(file.metadata, len(header.get("runs", ())))
            source.check_unpacked_size(size, ratio=_LARGEST_RATIO)
            table = file.read(use_threads=False)
        if header["holds"] == "list":
            return _list_from(table, _ListHeader.model_validate(header))
        return _matrix_from(table, _MatrixHeader.model_validate(header))
    except (pa.ArrowException, OSError, KeyError, TypeError) as error:
        cause = " ".join(str(error).split())
        raise source.error(f"the Parquet file is truncated or damaged ({cause})") from error


def _unpacked_size(metadata: Any, n_runs: int) -> int:
    """Gaps take no room in the file's own count, but eight bytes each in memory.

    The columns' metadata would say more, but PyArrow aborts the process if that is damaged.
    """
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    row_bytes = 8 * (metadata.num_columns + n_runs)
    return sum(max(each.total_byte_size, each.num_rows * row_bytes) for each in groups)


def _list_parts(data: FeatureList) -> tuple[Columns, Header]:
    """Features and identifications lie side by side, the shorter table padded with nulls."""
    tables = {"feature": data.features, "identification": data.identifications}
    present = {prefix: table for prefix, table in tables.items() if table is not None}
    length = max(len(table) for table in present.values())
    columns = {
        name: pa.concat_arrays([values, pa.nulls(length - len(values), values.type)])
        for prefix, table in present.items()
        for name, values in _prefixed(prefix, table)
    }
    return columns, {
        "holds": "list",
        "run": data.run,
        "fraction": data.fraction,
        "traits": data.traits.model_dump() if data.traits else None,
        "lengths": {prefix: len(table) for prefix, table in present.items()},
    }


def _list_from(table: Any, header: _ListHeader) -> FeatureList:
    if max(header.lengths.values(), default=None) != table.num_rows:
        raise ValueError(f"it holds {table.num_rows} records, but announces {header.lengths}")
    frames = {
        prefix: to_pandas(_unprefixed(prefix, table.slice(0, length)), length)
        for prefix, length in header.lengths.items()
    }
    return FeatureList(
        header.run,
        frames["feature"],
        identifications=frames.get("identification"),
        fraction=header.fraction,
        traits=header.traits,
        units=header.units,
        provenance=header.provenance,
    )


def _matrix_parts(data: FeatureMatrix) -> tuple[Columns, Header]:
    """One record per row, in which the intensities and the members' attributes are lists."""
    boundaries = np.arange(len(data) + 1)
    columns = dict(_prefixed("row", data.rows))
    columns["intensity"] = pa.LargeListArray.from_arrays(
        boundaries * len(data.runs), data.intensity.T.ravel()
    )
    members = data.members.drop(columns="row").assign(
        run=data.member_runs, origin=data.members["origin"].astype("str")
    )
    offsets = np.searchsorted(data.member_rows, boundaries)
    for name, values in _prefixed("member", members):
        columns[name] = pa.LargeListArray.from_arrays(offsets, values)
    return columns, {"holds": "matrix", "runs": list(data.runs), "log_scale": data.log_scale}


def _matrix_from(table: Any, header: _MatrixHeader) -> FeatureMatrix:
    runs, n_rows = header.runs, table.num_rows
    nested = {name: lists.combine_chunks() for name, lists in _unprefixed("member", table).items()}
    row = np.repeat(np.arange(n_rows), nested["run"].value_lengths().to_numpy())
    members = to_pandas({name: lists.flatten() for name, lists in nested.items()}, len(row))
    run = pd.Categorical.from_codes(members["run"].to_numpy(), pd.Index(runs, dtype="str"))
    intensity = table["intensity"].combine_chunks().flatten().to_numpy(zero_copy_only=False)
    return FeatureMatrix(
        to_pandas(_unprefixed("row", table), n_rows),
        runs,
        intensity.reshape(n_rows, len(runs)).T,
        members=members.assign(row=row, run=run),
        log_scale=header.log_scale,
        units=header.units,
        provenance=header.provenance,
    )


def _prefixed(prefix: str, table: pd.DataFrame) -> Iterator[tuple[str, Any]]:
    return ((f"{prefix}.{name}", to_arrow(column)) for name, column in table.items())


def _unprefixed(prefix: str, table: Any) -> Columns:
    return {
        name.removeprefix(f"{prefix}."): column
        for name, column in zip(table.column_names, table.columns, strict=True)
        if name.startswith(f"{prefix}.")
    }
