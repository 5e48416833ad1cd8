"""The grouped features of xcms: peakTable(), diffreport(), or featureDefinitions() with values.

The columns after `npeaks` that count the samples of each class stay as attributes, as do CAMERA's
annotations. The other numeric columns after them are the runs, as is any column that is headed by a
file's name. Times are seconds. Minutes are converted if names like `M207T2717` show them, and
otherwise times that end below 150 get a warning.
"""

import logging
import re

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.common.reading import table_of
from mscombo_converters.results._features import feature_rows, runs_and_cells
from mscombo_converters.results._run_files import stem

logger = logging.getLogger("mscombo")

_RULES = "xcms-features"
_LONGEST_RUN_IN_MINUTES = 150
_BEFORE_RUNS = re.compile(r"(?i)(mz|rt)(med|min|max)?|npeaks")
_AFTER_COUNTS = ("peakidx", "ms_level", "metlin")
_NO_RUNS = re.compile(  # What xcms, CAMERA and merging in R add, wherever it stands
    r"(?i)peakidx|ms_level|metlin|name|row\.names|feature_?(id|idx|group)|isotopes|adducts?|"
    r"pcgroup|maxint|(log2)?fold|tstat|[pq]value|anova|(.*_)?(mean|sd|rsd|count|perc)|(mean|sd)\d"
)


def recognise(source: mscombo.Source) -> bool:
    return has_features(source) and not is_variable_metadata(source)


def has_features(source: mscombo.Source) -> bool:
    return mscombo.Rules.load(_RULES).recognises(source)


def is_variable_metadata(source: mscombo.Source) -> bool:
    """Workflow4Metabolomics adds statistics to these, which no heading would tell from runs."""
    table = table_of(source)
    if not table.has("mz"):
        return False
    names = re.sub(r"[\W_]", "", source.path.name + "".join(table.header[:1])).lower()
    return "variablemetadata" in names or table.has("namecustom")


def read_matrix(source: mscombo.Source) -> mscombo.FeatureMatrix:
    table = table_of(source)
    positions = _run_positions(table)
    if not positions:
        raise table.error(
            "defines the features of xcms but has no intensities; add the columns of "
            "featureValues(), or save the two as NAME.variableMetadata.tsv and NAME.dataMatrix.tsv"
        )
    runs, cells = runs_and_cells(table, positions)
    return mscombo.FeatureMatrix(rows_of(source, table, positions), runs, cells)


def rows_of(source: mscombo.Source, table: mscombo.Table, runs: list[int]) -> pd.DataFrame:
    """xcms has seconds, which Workflow4Metabolomics turns into minutes if it is asked to."""
    rows = feature_rows(_RULES, table, set(runs))
    source.unit_read = 1.0
    if source.stated_unit or not len(rows) or (end := rows["rt"].max()) > _LONGEST_RUN_IN_MINUTES:
        return rows
    # A name like M207T2717 that xcms gave has the time in seconds.
    names = rows["name"] if "name" in rows else pd.Series("", rows.index)
    seconds = names.str.extract(r"^M[\d.]+T(\d+)", expand=False).astype("float64")
    if end > 1 and ((seconds - 60 * rows["rt"]).abs() <= 1 + 0.02 * seconds).all():
        times = [name for name in ("rt", "rt_min", "rt_max") if name in rows]
        return rows.assign(**{name: rows[name] * 60 for name in times})
    doubt = f"its times end at {end:g} and may be minutes; they were read as seconds"
    logger.warning(table.error(f"{doubt}, unless you give --time-unit min"))
    source.times_doubted = True
    return rows


def _run_positions(table: mscombo.Table) -> list[int]:
    header = table.header
    last = max((at for at, each in enumerate(header) if _BEFORE_RUNS.fullmatch(each)), default=-1)
    numeric = [
        at
        for at in range(last + 1, len(header))
        if not _NO_RUNS.fullmatch(header[at]) and table.numeric_share(at) >= 0.5
    ]
    files = [at for at in range(last) if stem(header[at]) != header[at]]
    return files + numeric[_count_classes(table, numeric) :]


def _count_classes(table: mscombo.Table, columns: list[int]) -> int:
    """How many of the first columns count the samples of a class that have a peak.

    Such counts are whole, and together they never exceed `npeaks`.
    """
    if not table.has("npeaks"):
        return 0
    left = table.numbers("npeaks")
    for count, at in enumerate(columns):
        values = table.numbers(at)
        left = left - values
        is_file = stem(table.header[at]) != table.header[at]
        is_past = table.header[at - 1].lower() in _AFTER_COUNTS
        if is_file or is_past or not ((values == np.round(values)) & (left >= 0)).all():
            return count
    return len(columns)
