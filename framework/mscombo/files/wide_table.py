"""A list as one line per feature, and a matrix as one line per row with a column per run."""

import logging
import re
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.core.model.columns import STANDARD_COLUMNS
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import run_name
from mscombo.core.wording import listed
from mscombo.files.format import Content, Source
from mscombo.files.tables import attributes, headings
from mscombo.files.tables.attributes import LOG_SCALE, ROW_MARK, SCALE
from mscombo.files.tables.table import Table, required_table
from mscombo.files.tables.writing import write_delimited

logger = logging.getLogger("mscombo")

RUN_MARK = "run:"
"""Before a run's name, where that could be taken for an attribute."""

_LARGEST_LOGARITHM = 50.0
_STANDARD_KEYS = {
    spelling
    for name in (*STANDARD_COLUMNS, "mz_tolerance", "rt_tolerance")
    for spelling in headings.SYNONYMS.get(name, headings.key(name)).split()
}
_ATTRIBUTE_WORD = re.compile(
    r"(?<![a-z])(mass|m/?z|retention|charge|score|length|probability|counts?|coverage|angle|"
    r"peptides|psms|number|value|ratio)(?![a-z]|.?\d)",
    re.IGNORECASE,
)
_USUAL_ATTRIBUTES = re.compile(
    r"(row|feature|peak|compound|cluster|group)?(id|index|number|no|name)|row|feature|"
    r"(neutral|monoisotopic|exact)?mass|mw|score|quality|(adj)?[pq](val|value)|padj|fdr|pep|"
    r"(log2?)?(fc|foldchange)|(n|num|unique)?(peaks|peptides|scans|runs)|count|coverage|length|"
    r"mean|median|sum|total|cv|rsd|snr|ccs|mobility|width|"
    r"genes?|description|comments?|notes?|remarks?|adduct|formula|annotation|column\d+|unnamed\d+|"
)


def read_wide(source: Source, wanted: Content | None) -> FeatureList | FeatureMatrix:
    table = required_table(source, source.table)
    unmarked = [each for each in table.header if not _is_marked(each)]
    standard = attributes.standard_headings(table, unmarked)
    heading_of = {name: heading for heading, name in standard.items()}
    if "protein" not in heading_of:
        for name in ("mz", "rt"):
            table.require(name)
    is_list = {"mz", "rt", "intensity"} <= heading_of.keys()
    # Beside columns of runs, `area` or `height` only sums them up.
    if is_list and (wanted != "matrix" or headings.key(heading_of["intensity"]) == "intensity"):
        return _read_list(source, table, standard)
    if wanted == "list" and not _run_headings(table):
        for name in ("mz", "rt", "intensity"):
            table.require(name)
    return _read_matrix(source, table, standard)


def write_wide(data: FeatureList | FeatureMatrix, path: Path, delimiter: str) -> None:
    if isinstance(data, FeatureList):
        features = attributes.with_units(data.features, data.units)
        write_delimited(attributes.with_time_unit(features), path, delimiter)
        return
    rows = attributes.with_units(data.rows, data.units).rename(columns=_attribute_heading)
    rows = attributes.with_time_unit(rows)
    if data.log_scale:
        rows = rows.assign(**{SCALE: LOG_SCALE})
    names = [RUN_MARK + run if _needs_run_mark(run) else run for run in data.runs]
    cells = pd.DataFrame(data.intensity.T, columns=names, copy=False)
    write_delimited(pd.concat([rows, cells], axis="columns"), path, delimiter)


def _read_list(source: Source, table: Table, standard: dict[str, str]) -> FeatureList:
    features, units = attributes.read_attributes(table, table.header, standard)
    for heading, name in standard.items():
        if name in ("mz", "rt", "intensity"):
            table.refuse(~np.isfinite(features[name].to_numpy()), heading, "is not a number")
    if "run" in table.header and (count := table.text("run").nunique()) > 1:
        raise table.error(
            f"holds the features of {count} runs; give a file for each run, "
            "or add a column 'row' that says which features belong together"
        )
    return FeatureList(run_name(source.path), features, units=units)


def _read_matrix(source: Source, table: Table, standard: dict[str, str]) -> FeatureMatrix:
    if {"run", "intensity"} <= {
        headings.key(each) for each in table.header if not _is_marked(each)
    }:
        raise table.error(
            "has a line for each run; add a column 'row' that says which lines belong together"
        )
    runs = [heading for heading in _run_headings(table) if heading not in standard]
    if not runs:
        raise table.error("has neither a column 'intensity' nor a column of numbers for each run")
    others = [heading for heading in table.header if heading not in {*runs, SCALE}]
    rows, units = attributes.read_attributes(table, others, standard)
    if "protein" not in rows:
        for heading, name in standard.items():
            if name in ("mz", "rt"):
                table.refuse(~np.isfinite(rows[name].to_numpy()), heading, "is not a number")
    intensity = np.array([table.numbers(heading) for heading in runs])
    log_scale = attributes.is_log_scale(table)
    for heading, values in zip(runs, intensity, strict=True):
        if log_scale:
            values[values == -np.inf] = np.nan
        table.refuse(np.isinf(values), heading, "is not finite")
    if not log_scale:
        intensity[intensity == 0] = np.nan
    if SCALE not in table.header:
        _doubt_linear_scale(source, intensity)
    _doubt_runs(source, runs)
    names = [heading.removeprefix(RUN_MARK) for heading in runs]
    return FeatureMatrix(rows, names, intensity, units=units, log_scale=log_scale)


def _run_headings(table: Table) -> list[str]:
    """A column of mostly numbers is a run, so that a mistyped cell is refused and drops no run."""
    return [
        heading
        for heading in table.header
        if heading.startswith(RUN_MARK)
        or (not _is_attribute(heading) and table.numeric_share(heading) >= 0.5)
    ]


def _is_marked(heading: str) -> bool:
    return heading.startswith((ROW_MARK, RUN_MARK))


def _is_attribute(heading: str) -> bool:
    key = headings.parse(heading)[0]
    if heading in (SCALE, headings.TIME_UNIT) or heading.startswith(ROW_MARK):
        return True
    named = key in _STANDARD_KEYS or _USUAL_ATTRIBUTES.fullmatch(key)
    return bool(named) and not attributes.names_a_run(heading)


def _needs_run_mark(run: str) -> bool:
    return _is_attribute(run) or run.startswith(RUN_MARK) or headings.is_known(run)


def _attribute_heading(name: str) -> str:
    plain = name != "intensity" if name in STANDARD_COLUMNS else name in ("name", "id")
    return name if plain else ROW_MARK + name


def _doubt_runs(source: Source, runs: list[str]) -> None:
    doubtful = [run for run in runs if not _is_marked(run) and _ATTRIBUTE_WORD.search(run)]
    if doubtful:
        logger.warning(
            f"{source.path}: these columns were read as runs: {listed(doubtful)}; "
            f"if they are not, remove them or put {ROW_MARK!r} before their headings"
        )


def _doubt_linear_scale(source: Source, intensity: Floats) -> None:
    known = intensity[~np.isnan(intensity)]
    if len(known) and known.max() < _LARGEST_LOGARITHM and (known != np.round(known)).any():
        logger.warning(
            f"{source.path}: the intensities end at {known.max():.3g} and were read as linear; "
            f"if they are base-2 logarithms, add a column {SCALE!r} that says {LOG_SCALE}"
        )
    elif negative := int((known < 0).sum()):
        logger.warning(
            f"{source.path}: {negative:,} intensities are negative; "
            "steps and statistics that take logarithms treat them as missing"
        )
