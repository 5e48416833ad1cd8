"""Finding the columns of an SDRF file, and reading their cells."""

import re
from collections import Counter
from collections.abc import Collection

import mscombo

_UNKNOWN = re.compile(r"(?i)not[ _](available|applicable)|anonymi[sz]ed")
_TERM_NAME = re.compile(r"(?i)(?:^|;)\s*NT=([^;]*)")


def positions(table: mscombo.Table, pattern: str) -> list[int]:
    """SDRF may repeat a heading, so columns are found by position."""
    headings = (re.sub(r"\s*\[\s*", "[", each.lower()) for each in table.header)
    return [at for at, heading in enumerate(headings) if re.fullmatch(pattern, heading)]


def cells(table: mscombo.Table, position: int | None) -> list[str]:
    """A cell is empty if it has one of the words that SDRF reserves for an unknown value."""
    if position is None:
        return [""] * len(table)
    texts = (" ".join(text.split()) for text in table.text(position).fillna(""))
    return ["" if _UNKNOWN.fullmatch(text) else text for text in texts]


def first_filled(table: mscombo.Table, *patterns: str) -> int | None:
    """The first column that has a value, by the first pattern that finds one."""
    found = (at for pattern in patterns for at in positions(table, pattern))
    return next((at for at in found if any(cells(table, at))), None)


def term_name(cell: str) -> str:
    """`NT=blank;AC=…` gives `blank`, and plain text stays."""
    found = _TERM_NAME.search(cell)
    return found[1].strip() if found else cell


def other_columns(table: mscombo.Table, used: Collection[int | None]) -> dict[str, list[str]]:
    """The cells by heading. The second column of a heading is `heading (2)`."""
    seen: Counter[str] = Counter()
    columns = {}
    for at, heading in enumerate(table.header):
        seen[heading] += 1
        if heading and at not in used:
            name = heading if seen[heading] == 1 else f"{heading} ({seen[heading]})"
            columns[name] = cells(table, at)
    return columns
