"""The ions, peptides, formulas or proteins of a spike list."""

from typing import Any

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Floats
from mscombo.core.wording import listed
from mscombo.files.tables import headings
from mscombo.files.tables.labels import labels
from mscombo.files.tables.table import Table

DEFAULT_MZ_TOLERANCE_PPM = 10.0
DEFAULT_RT_TOLERANCE = 30.0
FORMULA_HEADINGS = ("formula", "molecular formula", "chemical formula", "sum formula")

_DALTONS_IN = {"": 1.0, "da": 1.0, "th": 1.0, "mz": 1.0, "u": 1.0, "mda": 1e-3}
_WIDEST_PLAIN_MZ_TOLERANCE = 3.0  # Da. Beyond it, a number without a unit was meant as ppm.


def read_spikes(table: Table) -> pd.DataFrame:
    """The ions if the table places them all. Else what it does say, which `with_ions` completes."""
    protein = table.find("protein")
    by_protein = protein is not None and not table.has("mz") and not table.has("rt")
    placed = not by_protein and _is_placed(table)
    columns = {} if by_protein else _coordinates(table) if placed else _clues(table)
    if not len(table):
        raise table.error("lists no spikes")
    spikes = pd.DataFrame(columns, index=pd.RangeIndex(len(table)))
    fallback = [f"spike {row + 1}" for row in range(len(table))]
    if protein is not None:
        spikes["protein"] = table.text(protein)
        if by_protein:
            table.refuse(spikes["protein"].isna().to_numpy(), protein, "is empty")
    for known_as in () if placed else ("protein", "formula", "sequence"):
        if known_as in spikes:
            fallback = spikes[known_as].fillna(pd.Series(fallback)).tolist()
    names = labels(table, table.find("name"))
    spikes.insert(0, "name", [own or other for own, other in zip(names, fallback, strict=True)])
    return spikes


def with_peptides(proteins: pd.DataFrame, table: Table) -> pd.DataFrame:
    """A list of proteins with the peptides and charges that its table gives beside them."""
    return proteins.assign(**_clues(table))


def formula_heading(table: Table) -> str | None:
    return next(filter(None, map(table.find, FORMULA_HEADINGS)), None)


def _is_placed(table: Table) -> bool:
    """A gap in `mz` or `rt` is a mistake, unless the list also says what its spikes are."""
    if not table.has("mz", "rt"):
        return False
    if not any(map(table.has, ("sequence", "protein", *FORMULA_HEADINGS))):
        return True
    return not any(np.isnan(table.numbers(table.require(name))).any() for name in ("mz", "rt"))


def _coordinates(table: Table) -> dict[str, Floats]:
    mz_heading, rt_heading = table.require("mz"), table.require("rt")
    mz, rt = table.numbers(mz_heading), table.seconds(rt_heading)
    table.refuse(~np.isfinite(mz) | (mz <= 0), mz_heading, "is not an m/z")
    table.refuse(~np.isfinite(rt) | (rt < 0), rt_heading, "is not a retention time")
    charges = np.abs(_charges(table))
    daltons, ppm = _mz_tolerances(table)
    ppm = np.where(np.isnan(ppm), DEFAULT_MZ_TOLERANCE_PPM, ppm)
    return {
        "mz": mz,
        "rt": rt,
        "charge": charges.astype(np.int64),
        "mz_tolerance": np.where(np.isnan(daltons), ppm * mz / 1e6, daltons),
        "rt_tolerance": np.nan_to_num(_rt_tolerances(table, rt_heading), nan=DEFAULT_RT_TOLERANCE),
    }


def _clues(table: Table) -> dict[str, Any]:
    """The columns that the table fills, without defaults. A charge keeps its sign."""
    mz_heading, rt_heading = table.find("mz"), table.find("rt")
    mz, rt = np.full((2, len(table)), np.nan)
    if mz_heading is not None:
        mz = table.numbers(mz_heading)
        table.refuse(np.isinf(mz) | (mz <= 0), mz_heading, "is not an m/z")
    if rt_heading is not None:
        rt = table.seconds(rt_heading)
        table.refuse(np.isinf(rt) | (rt < 0), rt_heading, "is not a retention time")
    named = {"sequence": table.find("sequence"), "formula": formula_heading(table)}
    _require_identities(table, ~np.isnan(mz), mz_heading, [*named.values(), table.find("protein")])
    named["adduct"] = table.find("adduct")
    daltons, ppm = _mz_tolerances(table)
    columns: dict[str, Any] = {
        "mz": mz,
        "rt": rt,
        "charge": _charges(table).astype(np.int64),
        "mz_tolerance": daltons,
        "mz_tolerance_ppm": ppm,
        "rt_tolerance": _rt_tolerances(table, rt_heading),
        **{name: table.text(heading) for name, heading in named.items() if heading},
    }
    return {name: values for name, values in columns.items() if pd.notna(values).any()}


def _require_identities(
    table: Table, has_mz: Bools, mz_heading: str | None, others: list[str | None]
) -> None:
    if mz_heading is None and not any(others):
        raise table.error(
            "has no column 'mz', 'sequence', 'formula' or 'protein'; "
            f"its columns are {listed(table.header)}"
        )
    named = [table.text(each).notna().to_numpy() for each in others if each]
    known = np.any([has_mz, *named], axis=0)
    if not known.all():
        raise table.error("gives no m/z, sequence, formula or protein", int(known.argmin()))


def _charges(table: Table) -> Floats:
    heading = table.find("charge")
    return np.zeros(len(table)) if heading is None else table.charges(heading)


def _mz_tolerances(table: Table) -> tuple[Floats, Floats]:
    """In Da and in ppm; NaN where none is given in that unit."""
    absent = np.full(len(table), np.nan)
    heading = table.find("mz_tolerance")
    if heading is None:
        return absent, absent
    values, unit = table.numbers(heading), headings.key(headings.parse(heading)[1] or "")
    if unit != "ppm" and unit not in _DALTONS_IN:
        raise table.error(f"column {heading!r}: the unit must be (Da) or (ppm)")
    if not unit:
        table.refuse(
            values > _WIDEST_PLAIN_MZ_TOLERANCE,
            heading,
            f"looks like ppm; head the column '{heading} (ppm)' or '{heading} (Da)'",
        )
    _require_positive(table, heading, values)
    return (absent, values) if unit == "ppm" else (values * _DALTONS_IN[unit], absent)


def _rt_tolerances(table: Table, rt_heading: str | None) -> Floats:
    heading = table.find("rt_tolerance")
    if heading is None:
        return np.full(len(table), np.nan)
    values = table.seconds(heading, "s")
    rt_unit = (rt_heading and table.time_unit(rt_heading)) or "s"
    seconds = headings.SECONDS_IN[headings.key(rt_unit)]
    if headings.parse(heading)[1] is None and seconds != 1:
        table.refuse(
            values * seconds <= 10 * DEFAULT_RT_TOLERANCE,
            heading,
            f"may be in seconds or, like {rt_heading!r}, in {rt_unit}; "
            f"head the column '{heading} (s)' or '{heading} ({rt_unit})'",
        )
    _require_positive(table, heading, values)
    return values


def _require_positive(table: Table, heading: str, values: Floats) -> None:
    table.refuse((values <= 0) | np.isinf(values), heading, "must be a number above 0")
