"""How `--help` presents an option: in words, without Python's types."""

import re
from typing import Any

from typer.core import TyperCommand, TyperGroup

from mscombo.app.commands.shared.declaration import Declared


def help_of(declared: Declared) -> str:
    """The option's text, which ends with its default if it has one."""
    text, _, default = declared.option.help.partition(" Default: ")
    if declared.repeats and declared.flags:
        text += " You can repeat this option."
    value = declared.option.api_default if declared.default is None else declared.default
    if not (declared.required or value is None or isinstance(value, bool)):
        default = f"{value:g}." if isinstance(value, float) else f"{value}."
    # Without colours, only quotes tell the column `name` from the words around it.
    return re.sub("`[^`]+`", r"'\g<0>'", f"{text} Default: {default}" if default else text)


def _without_types(parameters: list[Any]) -> list[Any]:
    """Typer has no setting that leaves out `<bool>`, `<list[str]>` and `[x>=0]`."""
    for each in parameters:
        each._get_number_range_help_str = lambda: None
        if each.param_type_name == "argument" or each.is_flag:
            each.display_type_rich = lambda ctx: None
    return parameters


class PlainCommand(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        pieces = super().collect_usage_pieces(ctx)
        return [piece.replace("{", "").replace("}", "") for piece in pieces]


class PlainGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))
