"""The rules from one tool to another, derived through our attributes."""

import re
from typing import NamedTuple

from mscombo.files.rules.definition import RUN, Definition, Rule, derivations
from mscombo.files.rules.formula import Formula
from mscombo.files.rules.resolution import LONGEST_CHAIN, seconds_in
from mscombo.files.rules.writing import reading_rule, written_columns

_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|\{[^{}]+\}|\w+""")
_ATOM = re.compile(r"\{[^{}]+\}|[\w.]+")
_LONGEST_TEXT = 2000


class DerivedRule(NamedTuple):
    """How one column of a tool follows from the columns of another, as `Rules.towards` finds it.

    Attributes:
        column: The heading of the column.
        formula: A formula over the first tool's columns, or None if nothing gives the column.
        note: The attributes that the formula goes through, or why there is none.
    """

    column: str
    formula: str | None
    note: str


def derive(source: Definition, target: Definition) -> list[DerivedRule]:
    """How each column of `target` follows from the columns of `source`."""
    rules = [*source.attributes, *source.of_runs, *derivations()]
    if source.name == "mscombo":
        rules = [Rule(rule.name, (rule.name,)) for rule in (*target.attributes, *target.of_runs)]
    if target.name == "mscombo":
        names = dict.fromkeys(rule.name for rule in (*source.attributes, *source.of_runs))
        return [DerivedRule(name, _expression(name, rules, ()), "") for name in names]
    derived: dict[str, DerivedRule] = {}
    for column in written_columns(target):
        found = _derived(column, target, [*source.of_runs, *rules] if RUN in column.name else rules)
        if column.name not in derived or derived[column.name].formula is None:
            derived[column.name] = found
    return list(derived.values())


def _derived(column: Rule, target: Definition, rules: list[Rule]) -> DerivedRule:
    rule = reading_rule(target, column.name)
    if column.formula:
        text, through = _expanded(column.formula, rules, ()), ", ".join(column.formula.attributes)
    else:
        through = (rule or column).name
        text = _expression(through, rules, (), 1 / (seconds_in(rule.unit if rule else None) or 1))
    if text is not None:
        return DerivedRule(column.name, text, f"through {through}" if through else "")
    default = (
        rule.missing[0] if column.default is None and rule and rule.missing else column.default
    )
    if default is not None:
        return DerivedRule(column.name, default or "''", "default")
    return DerivedRule(column.name, None, f"nothing gives {through}")


def _expression(
    name: str, rules: list[Rule], waiting: tuple[str, ...], scale: float = 1.0
) -> str | None:
    if name in waiting or len(waiting) > LONGEST_CHAIN:
        return None
    for rule in (each for each in rules if each.name == name):
        text = f"{{{rule.columns[0]}}}" if rule.columns else rule.default
        if rule.formula:
            text = _expanded(rule.formula, rules, (*waiting, name)) or text
        if text is not None:
            factor = scale * (seconds_in(rule.unit) or 1)
            if abs(factor - 1) < 1e-12:
                return text
            scaling = f"* {factor:g}" if factor > 1 else f"/ {1 / factor:g}"
            return f"{_bracketed(text)} {scaling}"
    return "0" if name == "charge" else None


def _expanded(formula: Formula, rules: list[Rule], waiting: tuple[str, ...]) -> str | None:
    parts = {}
    for name in formula.attributes:
        text = _expression(name, rules, waiting)
        if text is None:
            return None
        parts[name] = _bracketed(text) if len(text) < _LONGEST_TEXT else name
    return _TOKEN.sub(lambda token: parts.get(token[0], token[0]), formula.text)


def _bracketed(text: str) -> str:
    return text if _ATOM.fullmatch(text) else f"({text})"
