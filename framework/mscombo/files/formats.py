"""mscombo's own file formats, declared like any plugin's. Their code is imported on first use."""

import pkgutil
from collections.abc import Callable
from typing import Any

from mscombo.core.declaring import hookimpl
from mscombo.files.format import Format, Source


def _later(name: str, n_arguments: int = 2, **options: str) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        return pkgutil.resolve_name(f"mscombo.files.{name}")(*arguments[:n_arguments], **options)

    return call


def _is_wide_table(source: Source) -> bool:
    """Half a header is enough, so that the reader can name the column that is missing."""
    return source.table is not None and any(map(source.table.has, ("mz", "rt", "protein")))


def _is_long_table(source: Source) -> bool:
    return source.table is not None and source.table.has("row", "run", "intensity")


XML = Format(
    name="xml",
    summary="FeatureList and FeatureMatrix XML: lossless, with an XSD",
    holds=("list", "matrix"),
    extensions=(".xml",),
    recognise=lambda source: source.xml_root in ("FeatureList", "FeatureMatrix"),
    read=_later("xml.reading:read_xml", 1),
    write=_later("xml.writing:write_xml"),
)
PARQUET = Format(
    name="parquet",
    summary="A feature list or matrix as Parquet: lossless, small and fast",
    holds=("list", "matrix"),
    extensions=(".parquet",),
    recognise=lambda source: source.head.startswith(b"PAR1"),
    read=_later("parquet:read_parquet", 1),
    write=_later("parquet:write_parquet"),
)
TSV = Format(
    name="tsv",
    summary="A plain table of features, or of rows with a column per run; also reads CSV and xlsx",
    holds=("list", "matrix"),
    extensions=(".tsv",),
    recognise=_is_wide_table,
    read=_later("wide_table:read_wide"),
    write=_later("wide_table:write_wide", delimiter="\t"),
    generic=True,
)
CSV = Format(
    name="csv",
    summary="The plain table with commas",
    holds=("list", "matrix"),
    extensions=(".csv",),
    read=TSV.read,
    write=_later("wide_table:write_wide", delimiter=","),
    generic=True,
)
LONG_TSV = Format(
    name="long-tsv",
    summary="A matrix as one line per member feature",
    holds=("matrix",),
    extensions=(".long.tsv",),
    recognise=_is_long_table,
    read=_later("long_table:read_long", 1),
    write=_later("long_table:write_long"),
    generic=True,
)


@hookimpl
def mscombo_modules() -> list[Format]:
    return [XML, PARQUET, TSV, CSV, LONG_TSV]
