"""From our attributes to a tool's table.

Column rules are reversed, but formulas are not.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.core.errors import InputError, UnsuitableDataError
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.files.rules.definition import RUN, Definition, Rule
from mscombo.files.rules.evaluation import Column, as_kind
from mscombo.files.rules.resolution import Resolver, literal, own_attributes, seconds_in
from mscombo.files.tables.writing import write_delimited


def written_columns(definition: Definition) -> Sequence[Rule]:
    """Those of `<write>`, or else the first heading of each attribute."""
    if definition.written:
        return definition.written
    first: dict[tuple[str, bool], Rule] = {}
    for rule in (*definition.attributes, *definition.of_runs):
        if rule.columns:
            first.setdefault((rule.name, RUN in rule.columns[0]), Rule(rule.columns[0]))
    return list(first.values())


def reading_rule(definition: Definition, heading: str) -> Rule | None:
    """The rule that prefers this heading most: a height may also stand in for an area."""
    rules = (
        each for each in (*definition.attributes, *definition.of_runs) if heading in each.columns
    )
    return min(rules, key=lambda rule: rule.columns.index(heading), default=None)


def to_tool(
    definition: Definition, frame: pd.DataFrame, cells: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """The tool's columns from the attributes of the lines, and from those of each run's cells."""
    columns = written_columns(definition)
    values = _columns(definition, [each for each in columns if RUN not in each.name], frame)
    for run, own in cells.items():
        of_run = _columns(definition, [each for each in columns if RUN in each.name], own)
        values |= {name.replace(RUN, run): column for name, column in of_run.items()}
    return pd.DataFrame(values, index=pd.RangeIndex(len(frame)), copy=False)


def _columns(
    definition: Definition, columns: Sequence[Rule], frame: pd.DataFrame
) -> dict[str, Column]:
    """Of several rules for one column, the first that the attributes allow counts."""
    ours = own_attributes(frame)
    last = {column.name: column for column in columns}
    values = {}
    for column in columns:
        passed_over = column is not last[column.name] and not _has_source(definition, column, ours)
        if column.name in values or passed_over:
            continue
        if (found := _column(definition, column, ours)) is not None:
            values[column.name] = found
    return values


def _has_source(definition: Definition, column: Rule, ours: Resolver) -> bool:
    if column.formula:
        return ours.evaluation(column.formula) is not None
    return ours.get((reading_rule(definition, column.name) or column).name) is not None


def write(definition: Definition, data: FeatureList | FeatureMatrix, path: Path) -> None:
    if isinstance(data, FeatureList):
        table = to_tool(definition, data.features, {data.run: data.features})
    elif not definition.of_runs:
        raise UnsuitableDataError(f"the rules {definition.name} have no columns for runs")
    else:
        table = to_tool(definition, data.rows, {run: _cells(data, run) for run in data.runs})
    write_delimited(table, path, definition.delimiter)


def _cells(matrix: FeatureMatrix, run: str) -> pd.DataFrame:
    """A line for each row: its strongest member in this run, with the cell's linear intensity."""
    members = matrix.members[matrix.members["run"] == run]
    strongest = members.sort_values("intensity", ascending=False, kind="stable")
    cells = strongest.drop_duplicates("row").set_index("row").reindex(range(len(matrix)))
    intensity = matrix.intensity[matrix.runs.index(run)]
    # Else a run without values would get them from its members' heights.
    empty = ["height"] if np.isnan(intensity).all() else []
    cells = cells.drop(columns=["run", *empty], errors="ignore")
    return cells.assign(intensity=np.exp2(intensity) if matrix.log_scale else intensity)


def _column(definition: Definition, column: Rule, ours: Resolver) -> "Column | None":
    rule = reading_rule(definition, column.name)
    values = None
    if column.formula is None:
        values = ours.get(rule.name if rule else column.name)
        if values is not None and rule and (factor := seconds_in(rule.unit)):
            values = as_kind(values, "float") / factor
    elif evaluation := ours.evaluation(column.formula):
        try:
            values = evaluation.result()
        except (ValueError, TypeError) as error:
            raise InputError(f"rules {definition.name}: {column.name!r} fails: {error}") from None
    default = (
        rule.missing[0] if column.default is None and rule and rule.missing else column.default
    )
    if values is not None:
        return _filled(values, default, whole=_is_whole(rule))
    if not definition.written:
        return None
    if default is None:
        source = column.formula.attributes if column.formula else [(rule or column).name]
        absent = [name for name in source if ours.get(name) is None]
        raise UnsuitableDataError(
            f"the column {column.name!r} of {definition.name} needs {' and '.join(absent)}, "
            "which the data does not have"
        )
    return pd.Series(literal(default), pd.RangeIndex(len(ours.columns)))


def _is_whole(rule: Rule | None) -> bool:
    return rule is not None and (rule.type == "integer" or rule.name in ("charge", "isotopes"))


def _filled(values: Column, default: str | None, *, whole: bool) -> Column:
    if values.dtype == "boolean" or values.dtype == "bool":
        values = values.astype("str").str.lower()
    if whole:
        values = values.round().astype("Int64")
    if not default or not values.isna().any():
        return values
    filler = literal(default)
    if isinstance(filler, str) or values.dtype == "str":
        return values.astype("str").fillna(default)
    return (values if whole else values.astype("float64")).fillna(filler)
