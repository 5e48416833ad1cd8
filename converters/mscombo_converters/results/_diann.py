"""DIA-NN's main report, as text or as Parquet.

Lines whose `Q.Value`, `Global.Q.Value` or `Lib.Q.Value` is above 0.01 are dropped. The matrix has
times and members if the report has `Precursor.Mz`.
"""

import re

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

import mscombo
from mscombo_converters.common.reading import table_of
from mscombo_converters.results._headings import hidden
from mscombo_converters.results._long import REQUIRED, as_matches, checked, pivoted, read_lines

_MARKS = {"Run", "Modified.Sequence", "Precursor.Charge"}
# A report has some 70 columns and may have millions of lines.
_USED = re.compile(r"Run|Channel|Decoy|RT.*|Modified\..*|Protein\..*|Precursor\..*|.*Q\.Value")
_LARGEST_RATIO = 2500


def is_parquet_report(source: mscombo.Source) -> bool:
    try:
        with source.open() as stream:
            return set(pq.ParquetFile(stream).schema_arrow.names) >= _MARKS
    except (pa.ArrowException, OSError, ValueError):
        return False  # Our own reader of Parquet says what is wrong.


def read_report(
    source: mscombo.Source, wanted: mscombo.Content | None, without: str
) -> mscombo.FeatureMatrix | pd.DataFrame:
    if source.head.startswith(b"PAR1"):
        lines = _parquet_lines(source, without)
        source.unit_read = 60.0
    else:
        table = table_of(source)
        lines = read_lines("diann", table.with_header(hidden(table.header, without)))
    return as_matches(lines) if wanted == "identifications" else pivoted(lines, source)


def _parquet_lines(source: mscombo.Source, without: str) -> pd.DataFrame:
    def error(cause: str, row: int | None = None) -> mscombo.InputError:
        return source.error(cause if row is None else f"row {row + 1}: {cause}")

    try:
        with source.open() as stream:
            file = pq.ParquetFile(stream)
            names = list(filter(_USED.fullmatch, hidden(file.schema_arrow.names, without)))
            source.check_unpacked_size(
                8 * file.metadata.num_rows * len(names), ratio=_LARGEST_RATIO
            )
            frame = file.read(names, use_threads=False).to_pandas(ignore_metadata=True)
    except (pa.ArrowException, OSError) as fault:
        raise error(f"the Parquet file is truncated or damaged ({fault})") from fault
    try:
        lines = mscombo.Rules.load("diann").to_ours(frame, required=REQUIRED)
    except mscombo.InputError as fault:  # A frame knows no file.
        raise error(str(fault)) from None
    return checked(lines, error)
