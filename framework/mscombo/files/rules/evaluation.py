"""Working out a formula on whole columns."""

import ast
import dataclasses
import functools
import itertools
import operator
from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from pandas.api import types

from mscombo.files.rules.formula import CONSTANTS, Formula

Column: TypeAlias = "pd.Series[Any]"
Kind = Literal["float", "string"] | None
"""What a column is wanted as; None leaves it as it is."""

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.And: operator.and_,
    ast.Or: operator.or_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_OF_NUMBERS: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ln": np.log,
    "log2": np.log2,
    "log10": np.log10,
    "round": np.rint,
    "min": np.minimum,
    "max": np.maximum,
}
_OF_TEXT: dict[str, Callable[..., Any]] = {
    "contains": lambda text, piece: text.str.contains(piece, regex=False, na=False),
    "startswith": lambda text, piece: text.str.startswith(piece, na=False),
    "endswith": lambda text, piece: text.str.endswith(piece, na=False),
    "replace": lambda text, old, new: text.str.replace(old, new, regex=False),
    "part": lambda text, mark, position: (
        text.str.split(mark, regex=False).str.get(position - 1).astype("str").str.strip()
    ),
}


def as_kind(values: Column, kind: Kind) -> Column:
    """The values as floats or text. Text that is no number raises `ValueError`."""
    if kind == "string":
        return values.astype("str")
    if kind == "float":
        return (values.replace("", None) if _is_text(values) else values).astype("float64")
    return values


@dataclasses.dataclass(frozen=True)
class Evaluation:
    """A formula with the means to look up what it names. Numbers are floats throughout."""

    formula: Formula
    n_lines: int
    column: Callable[[str, Kind], Column]
    attribute: Callable[[str], Column]

    def result(self, kind: Kind = None) -> Column:
        """The value on each line. What is not finite, as after a division by 0, is a gap."""
        with np.errstate(all="ignore"):
            values = self._value(self.formula.tree, kind)
        return values.where(np.isfinite(values)) if types.is_float_dtype(values) else values

    def truth(self, node: ast.expr | None = None) -> Column:
        """Where the value is true: no gap, no 0 and no empty text."""
        with np.errstate(all="ignore"):
            values = self._value(node or self.formula.tree, None)
        if _is_text(values):
            return values.fillna("") != ""
        return values.astype("float64").fillna(0) != 0

    def _value(self, node: ast.expr, kind: Kind) -> Column:
        return as_kind(self._raw(node, kind), kind)

    def _raw(self, node: ast.expr, kind: Kind) -> Any:
        match node:
            case ast.Constant(value=value):
                return pd.Series(value, index=pd.RangeIndex(self.n_lines))
            case ast.Name(id=name) if name in self.formula.columns:
                return self.column(self.formula.columns[name], kind)
            case ast.Name(id=name) if name in CONSTANTS:
                return pd.Series(np.full(self.n_lines, CONSTANTS[name]))
            case ast.Name(id=name):
                return self.attribute(name)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return ~self.truth(operand)
            case ast.UnaryOp(op=op, operand=operand):
                return _OPERATORS[type(op)](self._value(operand, "float"))
            case ast.BinOp(left=left, op=op, right=right):
                return _OPERATORS[type(op)](self._value(left, "float"), self._value(right, "float"))
            case ast.BoolOp(op=op, values=values):
                return functools.reduce(_OPERATORS[type(op)], map(self.truth, values))
            case ast.Compare():
                return self._comparison(node)
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments, kind)
        raise AssertionError(f"{ast.dump(node)} passed the check of formulas")

    def _comparison(self, node: ast.Compare) -> Column:
        """As text if one side is text in quotes, else as numbers."""
        sides = [node.left, *node.comparators]
        if any(isinstance(side, ast.Constant) and isinstance(side.value, str) for side in sides):
            values = [self._value(side, "string").fillna("") for side in sides]
        else:
            values = [self._value(side, "float") for side in sides]
        pairs = zip(node.ops, itertools.pairwise(values), strict=True)
        holds: Column = functools.reduce(
            operator.and_, (_OPERATORS[type(op)](*pair) for op, pair in pairs)
        )
        return holds

    def _call(self, name: str, arguments: list[ast.expr], kind: Kind) -> Any:
        if name in _OF_NUMBERS:
            return _OF_NUMBERS[name](*(self._value(each, "float") for each in arguments))
        if name in _OF_TEXT:
            text = self._value(arguments[0], "string")
            return _OF_TEXT[name](text, *map(ast.literal_eval, arguments[1:]))
        if name == "line":
            return pd.Series(np.arange(1, self.n_lines + 1))
        if name == "missing":
            return self._value(arguments[0], None).isna()
        choices = [self._value(each, kind) for each in arguments[-2:]]
        common: Kind = "string" if any(map(_is_text, choices)) else "float"
        one, other = (as_kind(each, common) for each in choices)
        return one.where(self.truth(arguments[0]) if name == "where" else one.notna(), other)


def _is_text(values: Column) -> bool:
    return not types.is_numeric_dtype(values.dtype)
