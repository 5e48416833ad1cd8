"""Getting attributes from a table by rule, each when it is first asked for."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from mscombo.core.errors import InputError
from mscombo.core.model.columns import STANDARD_COLUMNS
from mscombo.files.rules.definition import RUN, Rule, derivations
from mscombo.files.rules.evaluation import Column, Evaluation, Kind, as_kind
from mscombo.files.rules.formula import Formula
from mscombo.files.rules.naming import folded
from mscombo.files.tables import headings
from mscombo.files.tables.table import Table, source_of

LONGEST_CHAIN = 12
"""How many formulas may wait for each other."""

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


class Columns:
    """A file's table or a DataFrame, behind one face."""

    def __init__(self, table: Table | pd.DataFrame, rules_name: str) -> None:
        self.table = table
        self.header = list(table.header if isinstance(table, Table) else map(str, table.columns))
        self._rules_name = rules_name
        self._positions: dict[str, list[int]] = defaultdict(list)
        for position, heading in enumerate(self.header):
            self._positions[folded(heading)].append(position)

    def __len__(self) -> int:
        return len(self.table)

    def error(self, cause: str, row: int | None = None) -> InputError:
        if isinstance(self.table, Table):
            return self.table.error(cause, row)
        where = "" if row is None else f"row {row + 1}: "
        return InputError(f"rules {self._rules_name}: {where}{cause}")

    def find(self, heading: str) -> int | None:
        alike = self._positions.get(folded(heading), [])
        found = [each for each in alike if self.header[each] == heading] or alike
        if len(found) > 1:
            raise self.error(f"{len(found)} columns are headed {heading!r}; keep one")
        return found[0] if found else None

    def read(self, position: int, kind: Kind) -> Column:
        if isinstance(self.table, pd.DataFrame):
            return as_kind(self.table.iloc[:, position].reset_index(drop=True), kind)
        if kind == "float":
            return pd.Series(self.table.numbers(position))
        return self.table.text(position) if kind else self.table.values(position)


class Resolver:
    """Of the rules for an attribute the first that applies counts, and then the derivations."""

    def __init__(self, columns: Columns, rules: Iterable[Rule], run: str | None = None) -> None:
        self.columns = columns
        self.units: dict[str, str] = {}
        self.renamed: set[int] = set()
        """The positions of the columns that became attributes."""
        self.derived: set[str] = set()
        """The attributes that only a derivation gave."""
        self._run = run
        self._rules: dict[str, list[Rule]] = defaultdict(list)
        for rule in rules:
            self._rules[rule.name].append(rule)
        self.names = list(self._rules)
        self._known: dict[str, Column] = {}
        self._waiting: list[str] = []
        self._steps_left = 0

    def get(self, name: str) -> "Column | None":
        """The attribute in our units, or None if no rule gives it."""
        if name in self._known or name in self._waiting:
            return self._known.get(name)
        rules = self._rules.get(name, [])
        with self._working_on(name):
            values = self._first(rules)
            if values is None and (values := self._first(_derivations_of(name))) is not None:
                self.derived.add(name)
            default = next((rule for rule in rules if rule.default is not None), None)
            if default is not None:
                values = self._with_default(values, default)
                self.derived.discard(name)
        if values is not None:
            self._known[name] = values
        return values

    def evaluation(self, formula: Formula) -> Evaluation | None:
        """The formula ready to be worked out, or None if it names something absent."""
        found = {name: self._find(name) for name in formula.columns.values()}
        positions = {name: position for name, position in found.items() if position is not None}
        if len(positions) < len(found) or any(self.get(n) is None for n in formula.attributes):
            return None
        return Evaluation(
            formula,
            len(self.columns),
            lambda heading, kind: self.columns.read(positions[heading], kind),
            self._known.__getitem__,
        )

    def ways_to(self, name: str) -> str:
        """What would give an absent attribute, for a message."""
        ways = []
        for rule in (*self._rules.get(name, []), *_derivations_of(name)):
            ways += [f"a column {heading!r}" for heading in rule.columns]
            if formula := rule.formula:
                ways.append(
                    " and ".join([*map(repr, formula.columns.values()), *formula.attributes])
                )
        return ", or ".join(dict.fromkeys(ways)) or "a rule"

    @contextlib.contextmanager
    def _working_on(self, name: str) -> Iterator[None]:
        # Rules that lead to each other in circles would take a time exponential in their number.
        self._steps_left = self._steps_left - 1 if self._waiting else 10_000
        if len(self._waiting) > LONGEST_CHAIN or not self._steps_left:
            raise self.columns.error(
                f"the formulas for {self._waiting[0]!r} go in circles or through more than "
                f"{LONGEST_CHAIN} others"
            )
        self._waiting.append(name)
        try:
            yield
        except InputError:
            raise
        except (ValueError, TypeError) as error:
            raise self.columns.error(f"the rule for {name!r} fails: {error}") from None
        finally:
            self._waiting.pop()

    def _first(self, rules: Iterable[Rule]) -> "Column | None":
        return next((each for each in map(self._apply, rules) if each is not None), None)

    def _find(self, heading: str) -> int | None:
        return self.columns.find(heading if self._run is None else heading.replace(RUN, self._run))

    def _apply(self, rule: Rule) -> "Column | None":
        kind, unit = _kind_of(rule), rule.unit
        position = next((each for each in map(self._find, rule.columns) if each is not None), None)
        if position is not None:
            self.renamed.add(position)
            values = self._read(rule, position, kind)
            in_heading = headings.parse(self.columns.header[position])[1]
            if seconds_in(in_heading) and (seconds_in(unit) or _is_time(rule.name)):
                unit = in_heading
        elif rule.formula and (evaluation := self.evaluation(rule.formula)):
            values = evaluation.result(kind)
        else:
            return None
        if rule.missing:
            values = values.mask(values.isin([*rule.missing, *map(literal, rule.missing)]))
        return self._in_our_unit(rule.name, values, unit)

    def _read(self, rule: Rule, position: int, kind: Kind) -> Column:
        table, heading = self.columns.table, self.columns.header[position]
        if isinstance(table, Table):
            if rule.name == "charge" and not rule.missing:
                charges = pd.Series(np.abs(table.charges(heading)))
                return charges if rule.default is None else charges.mask(table.text(heading).isna())
            if kind == "float" and any(isinstance(literal(each), str) for each in rule.missing):
                text = table.text(position)
                if text.isin(rule.missing).any():
                    return as_kind(text.mask(text.isin(rule.missing)), kind)
            if rule.name == "rt" and not rule.unit and not seconds_in(headings.parse(heading)[1]):
                return pd.Series(table.seconds(heading))  # Which doubts times like minutes.
        return self.columns.read(position, kind)

    def _in_our_unit(self, name: str, values: Column, unit: str | None) -> Column:
        if factor := seconds_in(unit):
            values, unit = as_kind(values, "float") * factor, "s"
            if name == "rt" and isinstance(self.columns.table, Table):
                source_of(self.columns.table).unit_read = factor
        elif unit and _is_time(name):
            raise ValueError(f"{unit!r} is no unit of time; use ms, s, min or h")
        if unit:
            self.units[name] = unit
        return values

    def _with_default(self, values: "Column | None", rule: Rule) -> Column:
        assert rule.default is not None
        default = rule.default if _kind_of(rule) == "string" else literal(rule.default)
        filler = as_kind(pd.Series(default, pd.RangeIndex(len(self.columns))), _kind_of(rule))
        filler = self._in_our_unit(rule.name, filler, rule.unit)
        return filler if values is None else values.where(values.notna(), filler)


def own_attributes(frame: pd.DataFrame) -> Resolver:
    """A resolver over a table that has our attributes already. An empty column counts as none."""
    filled = [name for name in frame.columns if frame[name].notna().any() or not len(frame)]
    return Resolver(Columns(frame, "mscombo"), [Rule(name, (name,)) for name in filled])


def seconds_in(unit: str | None) -> float | None:
    return headings.SECONDS_IN.get(unit.strip().lower()) if unit else None


def literal(text: str) -> int | float | str:
    if not _NUMBER.fullmatch(text):
        return text
    number = float(text)
    return int(text) if text.lstrip("+-").isdigit() and abs(number) < np.exp2(53) else number


def _derivations_of(name: str) -> list[Rule]:
    return [rule for rule in derivations() if rule.name == name]


def _is_time(name: str) -> bool:
    return name in STANDARD_COLUMNS and STANDARD_COLUMNS[name][1] == "s"


def _kind_of(rule: Rule) -> Kind:
    declared = STANDARD_COLUMNS[rule.name][0] if rule.name in STANDARD_COLUMNS else rule.type
    if declared == "string":
        return "string"
    return "float" if declared or rule.unit else None
