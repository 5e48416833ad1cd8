"""Writing XML as text, which is several times quicker than building elements, and reading it."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mscombo_converters.standards._exchange import plain

_SPECIAL = re.compile(r'[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')
_REFERENCES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {
    each: f"&#{ord(each)};" for each in "\t\n\r"
}


def escaped(value: Any) -> str:
    """The value for an attribute or a text. What XML cannot hold becomes U+FFFD."""
    if not isinstance(value, str):
        return plain(value)
    return _SPECIAL.sub(lambda found: _REFERENCES.get(found[0], "\ufffd"), value)


def write_xml(parts: Iterable[str], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        file.writelines(f"{part}\n" for part in parts)


def local_name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def attribute(element: Any, name: str) -> str:
    value: str | None = element.get(name)
    if value is None:
        raise ValueError(f"line {element.sourceline}: <{local_name(element)}> has no {name!r}")
    return value


def child(element: Any, name: str) -> Any:
    found = next(element.iterchildren(f"{{*}}{name}"), None)
    if found is None:
        raise ValueError(f"line {element.sourceline}: <{local_name(element)}> has no <{name}>")
    return found


def whole(text: str) -> int | str:
    """An identifier too long for 64 bits stays text."""
    return int(text) if abs(int(text)) < 2**63 else text
