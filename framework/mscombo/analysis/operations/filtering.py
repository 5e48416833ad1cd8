"""Keeping the features or rows that meet conditions."""

import dataclasses
import functools
import operator
import re
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Ints
from mscombo.core.errors import InputError
from mscombo.core.model.cells import blocks
from mscombo.core.model.columns import column_type
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix, cells_of, changed
from mscombo.core.model.provenance import built_in
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study
from mscombo.core.wording import unknown_name

Data = TypeVar("Data", bound=FeatureList | FeatureMatrix)
Attributes = dict[str, Callable[[], "pd.Series[Any]"]]
"""Each is computed only if a condition names it."""

_CONDITION = re.compile(r"([^<>=!~]+)(<=|>=|==|!=|!~|<|>|=|~)(.*)", re.DOTALL)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "==": operator.eq,
}


def filter(
    data: Data,
    where: str | Sequence[str] = (),
    *,
    min_present: int | str | None = None,
    study: Study | None = None,
    groups: Literal["each", "any"] = "each",
) -> Data:
    """Keep the features of a list, or the rows of a matrix, that meet every condition.

    Args:
        data: A feature list or a matrix.
        where: One condition or several, such as `charge >= 2`, `protein ~ UPS` (contains) or
            `sequence !=` (is not empty).
        min_present: The number of runs, or a share such as `"50%"`, in which a row must have a
            measured value. Imputed values do not count.
        study: The design. With it, `min_present` is counted within groups, not over all runs.
        groups: Whether a row must be present often enough in `each` group or in `any`.

    Returns:
        A list or matrix like `data`, with what was kept.

    Raises:
        InputError: A condition cannot be read or names an unknown attribute, or `min_present` is
            given for a list or exceeds the number of runs.

    Examples:
        >>> matrix = mscombo.read_matrix("matrix.parquet")
        >>> doubly_charged = mscombo.filter(matrix, "charge = 2", min_present="100%")
        >>> doubly_charged.missing
        0.0
    """
    conditions = [where] if isinstance(where, str) else list(where)
    if groups not in ("each", "any"):
        raise InputError(f"groups must be 'each' or 'any', not {groups!r}")
    attributes = _columns(data.features) if isinstance(data, FeatureList) else _row_attributes(data)
    kept = np.ones(len(data), np.bool_)
    for condition in conditions:
        kept &= _meets(attributes, condition)
    values = {"where": conditions, "min_present": min_present, "groups": study and groups}
    history = data.provenance.then(built_in("filter", values))
    if isinstance(data, FeatureList):
        if min_present is not None:
            raise InputError(f"{data.run} is the list of one run; presence needs a matrix")
        return dataclasses.replace(data, features=data.features[kept], provenance=history)
    if min_present is not None:
        enough = _present_enough(data, str(min_present).strip(), study)
        kept &= enough.all(axis=0) if groups == "each" else enough.any(axis=0)
    return changed(data.select_rows(kept), provenance=history)


def _columns(table: pd.DataFrame) -> Attributes:
    def column(name: str) -> "pd.Series[Any]":
        return table[name]

    return {name: functools.partial(column, name) for name in table.columns}


def _row_attributes(matrix: FeatureMatrix) -> Attributes:
    """The rows' own attributes, and the median of each number that only members or cells have."""

    def median(name: str) -> "pd.Series[Any]":
        if name == "intensity":
            parts = (pd.DataFrame(part.T).median(axis=1) for part in blocks(cells_of(matrix)))
            return pd.concat(parts, ignore_index=True).rename(name)
        return matrix.members.groupby("row")[name].median().reindex(range(len(matrix)))

    numbers = matrix.members.head(0).select_dtypes("number").columns
    others = numbers.difference(["row", *matrix.rows.columns])
    return _columns(matrix.rows) | {name: functools.partial(median, name) for name in others}


def _meets(attributes: Attributes, condition: str) -> Bools:
    match = _CONDITION.fullmatch(condition)
    if not match:
        raise InputError(f"{condition!r} is no condition like 'charge >= 2' or 'protein ~ UPS'")
    name, sign, text = match[1].strip(), match[2], match[3].strip()
    if name not in attributes:
        raise InputError(f"{condition!r}: {unknown_name('attribute', name, attributes)}")
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        text = text[1:-1]
    elif re.search(r"\s(and|or|&+|\|+)\s|^[<>=!~]", text, re.IGNORECASE):
        raise InputError(f"{condition!r}: give conditions one by one, or put the value in quotes")
    column, negated = attributes[name](), sign.startswith("!")
    sign = sign.removeprefix("!")
    if sign == "~":
        met = column.astype("str").str.contains(text, case=False, regex=False)
    elif not text and sign.startswith("="):
        met = column.isna()
    else:
        met = _COMPARISONS[sign](column, _value(column, text, condition))
    return np.asarray(met.fillna(False), np.bool_) ^ negated


def _value(column: "pd.Series[float]", text: str, condition: str) -> float | bool | str:
    kind = column_type(column)
    try:
        if kind == "boolean":
            return {"true": True, "false": False}[text.lower()]
        return text if kind == "string" else float(text)
    except (KeyError, ValueError):
        held = "true or false" if kind == "boolean" else "numbers, written with a decimal point"
        raise InputError(f"{condition!r}: {column.name} holds {held}") from None


def _present_enough(matrix: FeatureMatrix, least: str, study: Study | None) -> Bools:
    """Groups × rows. Imputed cells are not measured, so they do not count."""
    match = re.fullmatch(r"(\d{1,9})|(100|\d{1,2}(?:\.\d+)?) *%", least)
    if not match:
        raise InputError(f"presence {least!r}: give a number of runs like 3, or a share like 50%")
    if study:
        matrix = with_design_names(matrix, study)
        study = study_of_matrix(matrix, study)
    groups = study.groups.values() if study else [list(matrix.runs)]
    if match[1] and int(match[1]) > (most := max(map(len, groups))):
        raise InputError(f"presence {least!r}: no row can be in more than {most} runs")
    places = [[matrix.runs.index(run) for run in runs] for runs in groups]
    valued = np.hstack([np.isfinite(part) for part in blocks(cells_of(matrix))])
    measured = valued & ~matrix.cells_from("imputed")
    present = np.array([measured[at].sum(axis=0) for at in places])
    if match[1]:
        return np.asarray(present >= int(match[1]))
    possible = np.maximum(_runs_of_fraction(matrix.rows, valued, places), 1)
    return np.asarray(100 * present >= float(match[2]) * possible)


def _runs_of_fraction(rows: pd.DataFrame, valued: Bools, places: list[list[int]]) -> Ints:
    """Groups × rows: how many of the group's runs have any value in the row's fraction."""
    counts = np.repeat([[len(at)] for at in places], len(rows), axis=1)
    if "fraction" in rows and rows["fraction"].nunique() > 1:
        for own in rows.groupby("fraction").indices.values():
            takes_part = np.asarray(valued[:, own].any(axis=1))
            counts[:, own] = [[takes_part[at].sum()] for at in places]
    return counts
