"""A list as one line per feature, and a matrix as one line per row with a column per run."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.core.model.columns import STANDARD_COLUMNS
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import run_name
from mscombo.files import run_columns
from mscombo.files.format import Content, Source
from mscombo.files.run_columns import RUN_MARK
from mscombo.files.tables import attributes, headings
from mscombo.files.tables.attributes import LOG_SCALE, ROW_MARK, SCALE
from mscombo.files.tables.table import Table, required_table
from mscombo.files.tables.writing import write_delimited

logger = logging.getLogger("mscombo")

_LARGEST_LOGARITHM = 50.0


def read_wide(source: Source, wanted: Content | None) -> FeatureList | FeatureMatrix:
    table = required_table(source, source.table)
    runs = run_columns.named_runs(source, table)
    unmarked = [each for each in table.header if not run_columns.is_marked(each)]
    if runs:
        unmarked = [each for each in unmarked if not (each in runs or attributes.names_a_run(each))]
    standard = attributes.standard_headings(table, unmarked)
    heading_of = {name: heading for heading, name in standard.items()}
    if "protein" not in heading_of:
        for name in ("mz", "rt"):
            table.require(name)
    if not runs and {"mz", "rt", "intensity"} <= heading_of.keys():
        # Beside columns of runs, `area` or `height` only sums them up.
        may_sum_up = headings.key(heading_of["intensity"]) != "intensity"
        if wanted != "matrix" or not may_sum_up:
            features = _read_list(source, table, standard)
            ask = may_sum_up and wanted is None
            run_columns.check_one_run(source, table, heading_of["intensity"], ask=ask)
            return features
    if wanted == "list":  # It is none; what it is instead makes the better message.
        runs = [each for each in run_columns.candidates(table) if each not in standard]
        for name in () if runs else ("mz", "rt", "intensity"):
            table.require(name)
    runs = runs or run_columns.evident_runs(source, table, standard)
    return _read_matrix(source, table, standard, runs)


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


def _read_matrix(
    source: Source, table: Table, standard: dict[str, str], runs: list[str]
) -> FeatureMatrix:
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
    names = [heading.removeprefix(RUN_MARK) for heading in runs]
    return FeatureMatrix(rows, names, intensity, units=units, log_scale=log_scale)


def _needs_run_mark(run: str) -> bool:
    return run_columns.is_attribute(run) or run.startswith(RUN_MARK) or headings.is_known(run)


def _attribute_heading(name: str) -> str:
    plain = name != "intensity" if name in STANDARD_COLUMNS else name in ("name", "id")
    return name if plain else ROW_MARK + name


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
