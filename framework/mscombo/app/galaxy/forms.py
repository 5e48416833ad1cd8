"""From the declared options of a command to the fields of its form."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from mscombo.app.commands.shared.declaration import Command, Declared, options_of
from mscombo.app.galaxy import datatypes
from mscombo.app.galaxy.design import Design
from mscombo.app.galaxy.fields import Data, Field, Repeat, Section, Value
from mscombo.plugins.parameters import ParameterInfo

Special = Mapping[str, Field | dict[str, Any] | None]
"""By an option's spelling: its field, changes to the derived one, or None if another sets it."""

_SECTIONS = {
    "Identifications": ("matching", "Filtering and matching of identifications"),
    "Scoring": ("scoring", "Scoring"),
    "How the work is done": ("limits", "Limits"),
}
_TYPES = {float: "number", int: "integer", bool: "boolean"}
_UNITS = {"SECONDS": "s", "DA": "Da", "PPM": "ppm", "GB": "GB"}


def form_of(command: Command, special: Special) -> list[Field]:
    """The fields in the order of the options, and then a folded section for each panel."""
    fields: list[Field] = []
    panels: dict[str, list[Field]] = {}
    options = list(options_of(command))
    grouped = any(each.spelling == "--group-by" for each in options)
    for each in options:
        field: Any = special.get(each.spelling, {})
        if each.option.command_line_only or field is None:
            continue
        if isinstance(field, dict):
            derived: Any = _derived(each, grouped)
            field = dataclasses.replace(derived, **field)
        if each.option.panel and not each.option.holds:
            panels.setdefault(each.option.panel, []).append(field)
        else:
            fields.append(field)
    for panel, inner in panels.items():
        name, title = _SECTIONS.get(panel, (panel.lower().replace(" ", "_"), panel))
        fields.append(Section(name, title, inner, macro=name))
    return fields


def _derived(declared: Declared, grouped: bool) -> Field:
    option = declared.option
    text = option.help.replace("`", "'").replace("Default: ", "If empty, ")
    label, _, help = (text + " ").partition(". ")
    help = help.strip()
    if option.holds:
        data = Data(
            declared.name,
            label,
            datatypes.HOLDING[option.holds],
            declared.spelling if declared.flags else None,
            help,
            optional=not declared.required,
            multiple=declared.repeats,
        )
        return Design(data, grouped=grouped) if declared.name == "design" else data
    kind = get_args(declared.type)[0] if declared.repeats else declared.type
    if kind is Path or not declared.flags or "FILE" in (option.metavar or ""):
        # As text, it would let a user name any file of the server.
        raise TypeError(f"{declared.spelling}: say what it `holds`, or mark it `command_line_only`")
    default = None if declared.required else declared.default
    info = ParameterInfo(
        name=declared.spelling[2:].replace("-", "_") if declared.repeats else declared.name,
        type=_TYPES.get(kind, "string"),
        default=option.api_default if default is None else default,
        description=help,
        unit=_UNITS.get(option.metavar or ""),
        minimum=option.gt if option.ge is None else option.ge,
        maximum=option.le,
        choices=list(get_args(kind)) if get_origin(kind) is Literal else None,
    )
    value = Value(declared.flags[0], label, info, declared.required, option.gt is not None)
    return Repeat(declared.name, label, value) if declared.repeats else value
