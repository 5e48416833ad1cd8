"""Ways to damage a file. Most keep its syntax, so that they get past the first check."""

import re

from hypothesis import strategies as st

VALUES = (
    *("", " ", "0", "-1", "1", "2.5", "1,5", "1e999", "-inf", "nan", "4000000000", "9" * 25),
    *("x", "true", "null", "[]", "{}", '""', "é", "²", "*", ".", "|", "\0", "a" * 300),
    *("mz", "rt", "run", "row", "intensity", "charge", "sequence", "protein"),
)
_PIECES = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        rb"-?\d[\d.]*",  # a number
        rb"[\w.-]+",  # a word
        rb'(?<==")[^"]*|(?<=>)[^<>\n]+(?=<)|(?<=[=:] )[^,\n]+|(?<=[\t,])[^\t,\n]*',  # a value
        rb' [\w:]+="[^"]*"|"\w+": [^,]*, |[\t,][^\t,\n]*',  # an attribute or a cell
        rb"<(\w+)[^<>]*(?:/>|>[^<]*</\1>)|^[^<\n]*\n",  # an innermost element
        rb"[^\n]*\n",  # a line
        rb".",  # a byte
    )
]
_ACTIONS = ("replace", "replace", "remove", "repeat", "copy", "flip", "everywhere")
_CHOICE = st.integers(0, 1 << 16)

EDITS = st.lists(st.tuples(_CHOICE, _CHOICE, _CHOICE, _CHOICE), min_size=1, max_size=3)


def damaged(content, edits):
    for kind, place, action, choice in edits:
        if action % 29 == 28:
            content = content[: place % (len(content) + 1)]
        elif pieces := list(_PIECES[kind % len(_PIECES)].finditer(content)):
            content = _edited(content, pieces, place, _ACTIONS[action % len(_ACTIONS)], choice)
    return content


def _edited(content, pieces, place, action, choice):
    piece, value = pieces[place % len(pieces)], VALUES[choice % len(VALUES)].encode()
    old = piece[0]
    if action == "everywhere":
        return content.replace(old, value if choice % 3 else b"") if len(old) > 1 else content
    new = {
        "replace": value,
        "remove": b"",
        "repeat": old * 2,
        "copy": pieces[choice % len(pieces)][0],
        "flip": bytes(byte ^ (1 << choice % 8) for byte in old[:1]) + old[1:],
    }[action]
    return content[: piece.start()] + new + content[piece.end() :]
