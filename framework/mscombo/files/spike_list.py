"""The ions or proteins of a spike list."""

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.files.tables import headings
from mscombo.files.tables.labels import labels, texts
from mscombo.files.tables.table import Table

DEFAULT_MZ_TOLERANCE_PPM = 10.0
DEFAULT_RT_TOLERANCE = 30.0

_DALTONS_IN = {"": 1.0, "da": 1.0, "th": 1.0, "mz": 1.0, "u": 1.0, "mda": 1e-3}
_WIDEST_PLAIN_MZ_TOLERANCE = 3.0  # Da. Beyond it, a number without a unit was meant as ppm.


def read_spikes(table: Table) -> pd.DataFrame:
    protein = table.find("protein")
    by_protein = protein is not None and not table.has("mz") and not table.has("rt")
    columns = {} if by_protein else _coordinates(table)
    if not len(table):
        raise table.error("lists no spikes")
    spikes = pd.DataFrame(columns, index=pd.RangeIndex(len(table)))
    fallback = [f"spike {row + 1}" for row in range(len(table))]
    if protein is not None:
        spikes["protein"] = table.text(protein)
        if by_protein:
            table.refuse(spikes["protein"].isna().to_numpy(), protein, "is empty")
            fallback = texts(table, protein)
    names = labels(table, table.find("name"))
    spikes.insert(0, "name", [own or other for own, other in zip(names, fallback, strict=True)])
    return spikes


def _coordinates(table: Table) -> dict[str, Floats]:
    mz_heading, rt_heading = table.require("mz"), table.require("rt")
    mz, rt = table.numbers(mz_heading), table.seconds(rt_heading)
    table.refuse(~np.isfinite(mz) | (mz <= 0), mz_heading, "is not an m/z")
    table.refuse(~np.isfinite(rt) | (rt < 0), rt_heading, "is not a retention time")
    charge = table.find("charge")
    charges = np.zeros(len(table)) if charge is None else np.abs(table.charges(charge))
    return {
        "mz": mz,
        "rt": rt,
        "charge": charges.astype(np.int64),
        "mz_tolerance": _mz_tolerances(table, mz),
        "rt_tolerance": _rt_tolerances(table, rt_heading),
    }


def _mz_tolerances(table: Table, mz: Floats) -> Floats:
    default = mz * DEFAULT_MZ_TOLERANCE_PPM / 1e6
    heading = table.find("mz_tolerance")
    if heading is None:
        return default
    values, unit = table.numbers(heading), headings.key(headings.parse(heading)[1] or "")
    if unit != "ppm" and unit not in _DALTONS_IN:
        raise table.error(f"column {heading!r}: the unit must be (Da) or (ppm)")
    if not unit:
        table.refuse(
            values > _WIDEST_PLAIN_MZ_TOLERANCE,
            heading,
            f"looks like ppm; head the column '{heading} (ppm)' or '{heading} (Da)'",
        )
    daltons = values * mz / 1e6 if unit == "ppm" else values * _DALTONS_IN[unit]
    return _tolerances(table, heading, daltons, default)


def _rt_tolerances(table: Table, rt_heading: str) -> Floats:
    default = np.full(len(table), DEFAULT_RT_TOLERANCE)
    heading = table.find("rt_tolerance")
    if heading is None:
        return default
    values = table.seconds(heading, "s")
    rt_unit = table.time_unit(rt_heading) or "s"
    seconds = headings.SECONDS_IN[headings.key(rt_unit)]
    if headings.parse(heading)[1] is None and seconds != 1:
        table.refuse(
            values * seconds <= 10 * DEFAULT_RT_TOLERANCE,
            heading,
            f"may be in seconds or, like {rt_heading!r}, in {rt_unit}; "
            f"head the column '{heading} (s)' or '{heading} ({rt_unit})'",
        )
    return _tolerances(table, heading, values, default)


def _tolerances(table: Table, heading: str, values: Floats, default: Floats) -> Floats:
    table.refuse((values <= 0) | np.isinf(values), heading, "must be a number above 0")
    return np.where(np.isnan(values), default, values)
