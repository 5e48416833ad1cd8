"""Between the columns of a table and the attributes of features, rows and members."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mscombo.core.model.columns import STANDARD_COLUMNS
from mscombo.files.tables import headings
from mscombo.files.tables.table import Table

ROW_MARK = "row:"
"""Before the heading of a row's attribute, where it could be taken for a run or a member's."""
SCALE, LOG_SCALE = "intensity_scale", "log2"

_WITH_UNIT = re.compile(r"(.+) \[([^\[\]]*)\]", re.DOTALL)


def standard_headings(table: Table, among: Iterable[str]) -> dict[str, str]:
    """For those of these headings that stand for a standard column, its name."""
    header = list(among)
    names: dict[str, str] = {}
    for name in STANDARD_COLUMNS:
        found = headings.matches(header, name)
        if len(set(found)) > 1 and name == "intensity" and all(map(names_a_run, found)):
            continue
        if len(found) > 1:
            raise table.error(f"columns {found[0]!r} and {found[1]!r} are both {name}; keep one")
        if found:
            names.setdefault(found[0], name)
    return names


def names_a_run(heading: str) -> bool:
    """Whether a heading is like `Area (sample 1)`."""
    key, bracketed = headings.parse(heading)
    return bracketed is not None and key in headings.SYNONYMS["intensity"].split()


def read_attributes(
    table: Table, columns: Iterable[str], standard: Mapping[str, str]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """These columns under our names and in our units, and the units of the others."""
    rt = next((heading for heading, name in standard.items() if name == "rt"), "")
    time_unit = table.time_unit(rt)
    values, units = {}, {}
    for heading in columns:
        if heading == headings.TIME_UNIT:
            continue
        name = standard.get(heading) or heading.removeprefix(ROW_MARK)
        if (match := _WITH_UNIT.fullmatch(name)) and match[1] not in values:
            name, units[match[1]] = match[1], match[2]
        if name in values:
            raise table.error(f"two columns stand for {name!r}; keep one")
        if name in STANDARD_COLUMNS:
            unit = time_unit if heading == rt else time_unit or "s"
            values[name] = _standard_values(table, heading, name, unit)
        else:
            values[name] = table.values(heading)
    return pd.DataFrame(values, index=pd.RangeIndex(len(table)), copy=False), units


def with_units(frame: pd.DataFrame, units: Mapping[str, str]) -> pd.DataFrame:
    """The table with headings such as `width [s]`. Standard columns always have our units."""

    def heading(name: str) -> str:
        needed = name not in STANDARD_COLUMNS and (name in units or _WITH_UNIT.fullmatch(name))
        return f"{name} [{units.get(name, '')}]" if needed else name

    return frame.rename(columns=heading)


def with_time_unit(frame: pd.DataFrame) -> pd.DataFrame:
    """The table with a column that says `s`, if its times could be taken for minutes."""
    is_short = "rt" in frame and frame["rt"].max() <= headings.LONGEST_RUN_IN_MINUTES
    needed = is_short or headings.TIME_UNIT in frame
    return frame.assign(**{headings.TIME_UNIT: "s"}) if needed else frame


def is_log_scale(table: Table) -> bool:
    if SCALE not in table.header:
        return False
    scale = table.text(SCALE).str.lower()
    is_log = bool((scale == LOG_SCALE).any())
    wrong = scale.notna() & (scale != (LOG_SCALE if is_log else "linear"))
    table.refuse(wrong.to_numpy(), SCALE, f"must be {LOG_SCALE} on every line, or linear")
    return is_log


def _standard_values(table: Table, heading: str, name: str, time_unit: str | None) -> Any:
    kind, unit = STANDARD_COLUMNS[name]
    if kind == "string":
        return table.text(heading)
    if name == "charge":
        return np.abs(table.charges(heading))
    if unit == "s":
        return table.seconds(heading, time_unit)
    values = table.numbers(heading)
    if kind == "integer":
        table.refuse(np.isfinite(values) & (values != np.round(values)), heading, "is not whole")
    return values
