"""The pieces of a wrapper's XML."""

from typing import Any

from lxml import etree

from mscombo.plugins.parameters import ParameterInfo

Element = Any

MACRO = "macro"
"""An attribute of ours: the element moves to macros.xml under this name."""

_TYPES = {"number": "float", "integer": "integer", "boolean": "boolean"}


def element(tag: str, /, *children: Element, text: str | None = None, **attributes: Any) -> Element:
    """Attributes that are None or empty are left out."""
    made = etree.Element(
        tag, {key: as_text(value) for key, value in attributes.items() if value not in (None, "")}
    )
    made.extend(children)
    made.text = text
    return made


def as_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def select(
    name: str, label: str, options: dict[str, str], *chosen: str, **attributes: Any
) -> Element:
    listed = [
        element("option", value=value, selected=value in chosen or None, text=text)
        for value, text in options.items()
    ]
    return element("param", *listed, name=name, type="select", label=label, **attributes)


def param(info: ParameterInfo, label: str, *, above_minimum: bool = False) -> Element:
    """A typed, bounded field. Without a default it may stay empty."""
    label = f"{label} ({info.unit})" if info.unit else label
    default = info.default if isinstance(info.default, str | int | float) else None
    shared: dict[str, Any] = {"optional": default is None or None, "help": info.description}
    if info.choices or (info.type == "boolean" and default is None):
        options = {as_text(each): as_text(each) for each in info.choices or (True, False)}
        return select(info.name, label, options, as_text(default), **shared)
    field = element("param", name=info.name, type=_TYPES.get(info.type, "text"))
    if info.type == "boolean":
        own: dict[str, Any] = {"checked": default}
    elif info.type in _TYPES:
        number = int if info.type == "integer" else float
        least, most = (
            None if each is None else number(each) for each in (info.minimum, info.maximum)
        )
        own = {"value": default, "min": least, "max": most}
        if above_minimum:
            field.append(element("validator", type="in_range", min=least, exclude_min=True))
    else:
        own = {"value": default}
        # The text travels in a JSON file, so it needs no escaping and must not be changed.
        field.append(element("sanitizer", sanitize=False))
    field.attrib.update(element("param", **own, label=label, **shared).attrib)
    return field


def document(root: Element) -> str:
    etree.indent(root, "    ")
    text: str = etree.tostring(root, encoding="unicode")
    return f"<!-- Written by `mscombo galaxy export`. Do not edit. -->\n{text}\n"
