"""Lists and matrices as one Parquet file each, without loss. docs/files.md gives the layout.

A matrix is written in row groups of about four million cells, and is read in parts too. Equal data
gives equal bytes with one version of PyArrow, and values that fail their checksums are refused.
"""

import itertools
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pydantic

from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.cells import assembled, block, block_length, row_spans
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix, cells_of, from_cells
from mscombo.core.model.heap import make_room
from mscombo.core.model.provenance import Provenance
from mscombo.core.spectra.channels import Channel
from mscombo.core.spectra.traits import RunTraits
from mscombo.files.arrow import to_arrow, to_pandas, to_series
from mscombo.files.format import Source
from mscombo.files.versions import FORMAT_VERSION, check_version

_METADATA_KEY = b"mscombo"
_LARGEST_RATIO = 2500  # Above that of gzip, as a matrix of many runs may be nearly all gaps.

Columns = dict[str, Any]
Header = dict[str, Any]


class _Header(pydantic.BaseModel):
    units: dict[str, str]
    provenance: Provenance
    channels: tuple[Channel, ...] = ()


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
    parts, own = _list_parts(data) if isinstance(data, FeatureList) else _matrix_parts(data)
    header = {
        "version": FORMAT_VERSION,
        **own,
        "units": dict(data.units),
        "provenance": data.provenance.model_dump(),
    }
    if data.channels:
        header["channels"] = [channel.model_dump(exclude={"analyser"}) for channel in data.channels]
    metadata = {_METADATA_KEY: json.dumps(header, sort_keys=True)}
    tables = (pa.table(columns, metadata=metadata) for columns in parts)
    first = next(tables)
    # Measured values hardly repeat, so building dictionaries of them only costs time.
    options = {"compression": "zstd", "use_dictionary": False, "write_page_checksum": True}
    with path.open("wb") as file, pq.ParquetWriter(file, first.schema, **options) as writer:
        for table in itertools.chain([first], tables):
            writer.write_table(table)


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
            if header["holds"] == "list":
                return _list_from(file.read(use_threads=False), _ListHeader.model_validate(header))
            return _matrix_from(file, _MatrixHeader.model_validate(header))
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


def _list_parts(data: FeatureList) -> tuple[Iterable[Columns], Header]:
    """Features and identifications lie side by side, the shorter table padded with nulls."""
    tables = {"feature": data.features, "identification": data.identifications}
    present = {prefix: table for prefix, table in tables.items() if table is not None}
    length = max(len(table) for table in present.values())
    columns = {
        name: pa.concat_arrays([values, pa.nulls(length - len(values), values.type)])
        for prefix, table in present.items()
        for name, values in _prefixed(prefix, table)
    }
    return [columns], {
        "holds": "list",
        "run": data.run,
        "fraction": data.fraction,
        "traits": data.traits.model_dump() if data.traits else None,
        "lengths": {prefix: len(table) for prefix, table in present.items()},
    }


def _list_from(table: Any, header: _ListHeader) -> FeatureList:
    if max(header.lengths.values(), default=None) != table.num_rows:
        raise ValueError(f"it holds {table.num_rows} records, but announces {header.lengths}")
    # Copies, since many lists that stay in Arrow's buffers take half as much memory again.
    frames = {
        prefix: to_pandas(_unprefixed(prefix, table.slice(0, length)), length).copy()
        for prefix, length in header.lengths.items()
    }
    return FeatureList(
        header.run,
        frames["feature"],
        identifications=frames.get("identification"),
        fraction=header.fraction,
        traits=header.traits,
        channels=header.channels,
        units=header.units,
        provenance=header.provenance,
    )


def _matrix_parts(data: FeatureMatrix) -> tuple[Iterable[Columns], Header]:
    """Block by block, so that a large matrix is never in memory twice, or with all its gaps."""
    make_room(len(data.members))
    parts = (_records(data, span) for span in row_spans(len(data.runs), len(data)))
    return parts, {"holds": "matrix", "runs": list(data.runs), "log_scale": data.log_scale}


def _records(data: FeatureMatrix, span: slice) -> Columns:
    """One record per row, in which the intensities and the members' attributes are lists."""
    boundaries = np.arange(span.start, span.stop + 1)
    columns = dict(_prefixed("row", data.rows.iloc[span]))
    columns["intensity"] = pa.LargeListArray.from_arrays(
        (boundaries - span.start) * len(data.runs), block(cells_of(data), span).T.ravel()
    )
    offsets = np.searchsorted(data.member_rows, boundaries)
    members = data.members.iloc[offsets[0] : offsets[-1]].drop(columns="row")
    run = members["run"].cat.codes.astype(np.int64)
    members = members.assign(run=run, origin=members["origin"].astype("str"))
    for name, values in _prefixed("member", members):
        columns[name] = pa.LargeListArray.from_arrays(offsets - offsets[0], values)
    return columns


def _matrix_from(file: Any, header: _MatrixHeader) -> FeatureMatrix:
    runs = header.runs
    rows = file.read(_names_with("row", file), use_threads=False)
    members = _members(file, runs)
    shape = len(runs), rows.num_rows
    # A table from another program has no members to tell how full it is.
    cells = assembled(_intensities(file, len(runs)), shape, len(members) or shape[0] * shape[1])
    pa.default_memory_pool().release_unused()  # NumPy, which works next, cannot use that memory.
    return from_cells(
        to_pandas(_unprefixed("row", rows), rows.num_rows),
        runs,
        cells,
        members=members,
        log_scale=header.log_scale,
        channels=header.channels,
        units=header.units,
        provenance=header.provenance,
    )


def _members(file: Any, runs: list[str]) -> pd.DataFrame:
    """Column by column, so that only one is in memory in both Arrow's form and ours."""

    def column(name: str) -> "pd.Series[Any]":
        values = pc.list_flatten(_read_column(file, f"member.{name}"))
        return to_series(values.dictionary_encode() if name == "origin" else values)

    row, run = _member_cells(_read_column(file, "member.run"), runs)
    names = [name.removeprefix("member.") for name in _names_with("member", file)]
    columns: Columns = {name: column(name) for name in names if name != "run"}
    columns |= {"row": row, "run": run}
    if len(set(map(len, columns.values()))) > 1:
        raise ValueError("the members' columns differ in length")
    return pd.DataFrame(columns, copy=False)


def _member_cells(lists: Any, runs: list[str]) -> tuple[Ints, Any]:
    row = np.repeat(np.arange(len(lists)), pc.list_value_length(lists).to_numpy())
    codes = pc.list_flatten(lists).to_numpy()
    return row, pd.Categorical.from_codes(codes, pd.Index(runs, dtype="str"))


def _read_column(file: Any, name: str) -> Any:
    return file.read([name], use_threads=False)[name]


def _names_with(prefix: str, file: Any) -> list[str]:
    return [name for name in file.schema_arrow.names if name.startswith(f"{prefix}.")]


def _intensities(file: Any, n_runs: int) -> Iterator[Floats]:
    for batch in file.iter_batches(block_length(n_runs), columns=["intensity"], use_threads=False):
        values = pc.list_flatten(batch["intensity"]).to_numpy(zero_copy_only=False)
        yield values.reshape(batch.num_rows, n_runs).T


def _prefixed(prefix: str, table: pd.DataFrame) -> Iterator[tuple[str, Any]]:
    return ((f"{prefix}.{name}", to_arrow(column)) for name, column in table.items())


def _unprefixed(prefix: str, table: Any) -> Columns:
    return {
        name.removeprefix(f"{prefix}."): column
        for name, column in zip(table.column_names, table.columns, strict=True)
        if name.startswith(f"{prefix}.")
    }
