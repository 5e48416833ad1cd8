"""The formula language. Python's parser reads a formula, but nothing is ever compiled or run.

A comparison is of text if one side is in quotes, and otherwise of numbers. `line()` counts from 1.
The new text of `replace` may be no longer than the old.
"""

import ast
import dataclasses
import math
import re
import warnings
from collections.abc import Mapping
from typing import Self

from mscombo.core.model.masses import ISOTOPE_SPACING, PROTON_MASS
from mscombo.core.wording import unknown_name

LONGEST_FORMULA = 500
DEEPEST_FORMULA = 24

CONSTANTS = {"proton": PROTON_MASS, "isotope_step": ISOTOPE_SPACING, "nan": math.nan}
ARGUMENT_COUNTS = {
    **dict.fromkeys(["abs", "sqrt", "exp", "ln", "log2", "log10", "round", "missing"], 1),
    **dict.fromkeys(["min", "max", "first", "contains", "startswith", "endswith"], 2),
    **dict.fromkeys(["where", "part", "replace"], 3),
    "line": 0,
}

_STRING_OR_COLUMN = re.compile(r"""('[^']*'|"[^"]*")|\{([^{}]+)\}""")
_ALLOWED = (
    *(ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow),
    *(ast.UnaryOp, ast.USub, ast.UAdd, ast.Not, ast.BoolOp, ast.And, ast.Or),
    *(ast.Compare, ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE),
    *(ast.Call, ast.Name, ast.Load, ast.Constant),
)


@dataclasses.dataclass(frozen=True)
class Formula:
    """A checked formula over our attributes (`mz`) and a tool's columns (`{m/z}`)."""

    text: str
    tree: ast.expr = dataclasses.field(compare=False, repr=False)
    columns: Mapping[str, str] = dataclasses.field(compare=False, repr=False)
    """The heading behind each name that stands for a column in the tree."""
    attributes: tuple[str, ...] = dataclasses.field(compare=False, repr=False)

    @classmethod
    def parse(cls, text: str) -> Self:
        """The formula, or a `ValueError` that says what is wrong with it."""
        if len(text) > LONGEST_FORMULA:
            raise ValueError(f"a formula may have {LONGEST_FORMULA} characters, not {len(text)}")
        columns: dict[str, str] = {}

        def as_python(match: re.Match[str]) -> str:
            if match[1]:
                return repr(match[1][1:-1])  # A backslash is only a backslash.
            name = f"_column{len(columns)}"
            columns[name] = match[2]
            return f" {name} "

        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(_STRING_OR_COLUMN.sub(as_python, text).strip(), mode="eval").body
            names = _checked_names(tree, 1)
        except (SyntaxError, RecursionError, MemoryError):
            raise ValueError(f"the formula {text!r} is not well formed") from None
        except ValueError as error:
            raise ValueError(f"in the formula {text!r}: {error}") from None
        attributes = [name for name in names if name not in columns and name not in CONSTANTS]
        return cls(text, tree, columns, tuple(dict.fromkeys(attributes)))


def _checked_names(node: ast.AST, depth: int) -> list[str]:
    if not isinstance(node, _ALLOWED):
        raise ValueError("only arithmetic, comparisons, and, or, not and functions are allowed")
    if isinstance(node, ast.Name):
        return [node.id]
    if isinstance(node, ast.Constant):
        if type(node.value) not in (int, float, str):
            raise ValueError(f"{node.value!r} is neither a number nor text")
        if isinstance(node.value, int) and node.value >= 2**63:
            raise ValueError("a whole number is too large")
    children = _arguments(node) if isinstance(node, ast.Call) else list(ast.iter_child_nodes(node))
    if children and depth >= DEEPEST_FORMULA:
        raise ValueError(f"it nests more than {DEEPEST_FORMULA} deep")
    return [name for child in children for name in _checked_names(child, depth + 1)]


def _arguments(call: ast.Call) -> list[ast.AST]:
    name = ast.unparse(call.func)
    if name not in ARGUMENT_COUNTS:
        raise ValueError(unknown_name("function", name, ARGUMENT_COUNTS))
    if call.keywords or len(call.args) != ARGUMENT_COUNTS[name]:
        raise ValueError(f"{name}() takes {ARGUMENT_COUNTS[name]} unnamed argument(s)")
    written = [getattr(each, "value", None) for each in call.args[1:]]
    if name in ("contains", "startswith", "endswith", "part", "replace"):
        if not isinstance(written[0], str) or not written[0]:
            raise ValueError(f"the second argument of {name}() must be text in quotes")
        if name == "part" and not (isinstance(written[1], int) and written[1] > 0):
            raise ValueError("the third argument of part() must be a position, from 1")
        # So that nested calls cannot make text grow without bound.
        if name == "replace" and not (
            isinstance(written[1], str) and len(written[1]) <= len(written[0])
        ):
            raise ValueError("replace() needs text in quotes that is no longer than the old")
    return list(call.args)
