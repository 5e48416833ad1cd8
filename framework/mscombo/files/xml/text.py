"""Any text in XML 1.0, which has no way to write control characters: they become `_x001F_`."""

import re

_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-F]{4})")
_ESCAPED = re.compile(r"_x([0-9A-F]{4})_")


def encode(text: str) -> str:
    return _FORBIDDEN.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def decode(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
