"""The one check that every reader's times pass, and the unit that a user states in their place.

A warning names the file if its times end after 8 hours, or if they look like minutes: scans lie
under 0.06 s apart or end before 10 s, or features are under 1 s wide or end before 30 s. Fewer than
ten scans or features are not doubted as too short. A reader that converts times sets
`source.unit_read` to its factor, so that a stated unit can replace it.
"""

import dataclasses
import logging
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.core.errors import InputError
from mscombo.core.model.columns import STANDARD_COLUMNS
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.model.run import Run
from mscombo.files.byte_source import ByteSource
from mscombo.files.tables import headings

logger = logging.getLogger("mscombo")

Data = Run | FeatureList | FeatureMatrix

# Chosen, in seconds. Chromatography lies well within these, and a factor of 60 well outside.
_SHORTEST_GRADIENT, _LONGEST_GRADIENT = 30.0, 8 * 3600.0
_SHORTEST_SCAN_INTERVAL, _SHORTEST_PEAK = 0.06, 1.0
_FEWEST_TIMES = 10
"""An excerpt with fewer scans or features may well end early."""
_HOW_TO_STATE = "state the unit of its times with --time-unit, or in a design's column `time_unit`"


def seconds_in(unit: str) -> float:
    if (factor := headings.SECONDS_IN.get(headings.key(unit))) is None:
        raise InputError(f"{unit!r} is no unit of time; use ms, s, min or h")
    return factor


def with_checked_times(data: Data, source: ByteSource) -> Data:
    """The data in the unit that the user has stated. Without one, odd times get a warning."""
    if source.stated_unit:
        return _scaled(data, source.stated_unit / (source.unit_read or 1.0))
    times = _times(data)
    if source.times_doubted or not len(times := times[np.isfinite(times)]):
        return data
    end = float(times.max())
    if end > _LONGEST_GRADIENT:
        doubt = f"its times end at {end / 3600:.3g} hours, which is too long for a gradient"
    elif len(times) < _FEWEST_TIMES or not _like_minutes(data, end):
        return data
    elif source.unit_read is None:
        logger.warning(
            f"{source.path}: its times have no unit and end at {end:g}, so they were read as "
            f"minutes; if that is wrong, {_HOW_TO_STATE}"
        )
        return _scaled(data, 60.0)
    else:
        doubt = f"its times end at {end:g} s, and look like minutes"
    logger.warning(f"{source.path}: {doubt}. They were left as they are; {_HOW_TO_STATE}")
    return data


def _times(data: Data) -> Floats:
    if isinstance(data, Run):
        return data.rt
    table = data.features if isinstance(data, FeatureList) else data.rows
    return table["rt"].to_numpy(np.float64) if "rt" in table else np.empty(0)


def _like_minutes(data: Data, end: float) -> bool:
    """A short run may be real, but not with scans or peaks that no instrument makes."""
    if not 0 < end <= headings.LONGEST_RUN_IN_MINUTES * 4:
        return False
    if isinstance(data, Run):
        intervals = np.diff(np.unique(data.rt))
        return bool(len(intervals) and np.median(intervals) < _SHORTEST_SCAN_INTERVAL) or (
            end < _SHORTEST_GRADIENT / 3
        )
    table = data.features if isinstance(data, FeatureList) else data.members
    if {"rt_min", "rt_max"} <= set(table):
        widths = table["rt_max"] - table["rt_min"]
        if 0 < widths[widths > 0].median() < _SHORTEST_PEAK:
            return True
    return end < _SHORTEST_GRADIENT


def _scaled(data: Data, factor: float) -> Data:
    if factor == 1:
        return data
    if isinstance(data, Run):
        return dataclasses.replace(data, rt=data.rt * factor)
    if isinstance(data, FeatureList):
        features = _scaled_columns(data.features, data.units, factor)
        return dataclasses.replace(data, features=features, traits=None)
    rows, members = (_scaled_columns(e, data.units, factor) for e in (data.rows, data.members))
    return changed(data, rows=rows, members=members)


def _scaled_columns(table: pd.DataFrame, units: Mapping[str, str], factor: float) -> pd.DataFrame:
    known = {**units, **{name: unit for name, (_, unit) in STANDARD_COLUMNS.items()}}
    times = [name for name in table.select_dtypes("number").columns if known.get(name) == "s"]
    return table.assign(**{name: table[name] * factor for name in times})
