"""Numbers as people write them: decimal commas, thousands separators and marks for a gap."""

from collections.abc import Iterable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

_GAP_WORDS = ["na", "n/a", "n.a.", "#n/a", "#nv", "nan", "null", "none", "nd", "n.d.", "<na>"]
_GAPS = pa.array(
    ["", "-", "--", "–", "—", "NaN", r"\N"]
    + [spell(word) for word in _GAP_WORDS for spell in (str.lower, str.upper, str.title)],
    pa.large_string(),
)
_SPACED_THOUSANDS = r"^[+-]?\d{1,3}([\p{Zs}'’]\d{3})+([.,]\d*)?$"
_EITHER_MARK = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_THOUSANDS = {".": ",", ",": "."}


def without_gaps(cells: Any) -> Any:
    """The cells with nulls for `NA` and its kin."""
    return pc.if_else(pc.is_in(cells, _GAPS), None, cells)


def tidied(cells: Any) -> Any:
    """The cells with plain signs and digits, and without spaces between thousands."""
    cells = pc.replace_substring(pc.utf8_normalize(cells, "NFKC"), "−", "-")
    spaced = pc.match_substring_regex(cells, _SPACED_THOUSANDS)
    return pc.if_else(spaced, pc.replace_substring_regex(cells, r"[\p{Zs}'’]", ""), cells)


def is_number(cells: Any, marks: str = ".,") -> Any:
    """Which of the tidied cells are numbers under one of these decimal marks."""
    forms = [
        rf"(\d+|[1-9]\d{{0,2}}([{_THOUSANDS[mark]}]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+"
        for mark in marks
    ]
    return pc.match_substring_regex(
        cells, rf"(?i)^[+-]?(({'|'.join(forms)})(e[+-]?\d+)?|inf|infinity)$"
    )


def proven_marks(columns: Iterable[Any]) -> set[str]:
    """The decimal marks without which some cell would be no number."""
    marks = set()
    for cells in columns:
        fits = {mark: is_number(cells, mark) for mark in ".,"}
        for mark, other in _THOUSANDS.items():
            if pc.any(pc.and_not(fits[mark], fits[other])).as_py():
                marks.add(mark)
    return marks


def first_ambiguous(cells: Any) -> int:
    """The position of the first cell like `1,234`, or -1."""
    return int(pc.index(pc.match_substring_regex(cells, _EITHER_MARK), True).as_py())


def with_point(cells: Any, mark: str) -> Any:
    return pc.replace_substring(pc.replace_substring(cells, _THOUSANDS[mark], ""), mark, ".")


def cast(cells: Any, to: Any) -> Any:
    """The cells as an Arrow type, or None if any of them is not of it."""
    try:
        pc.cast(cells[:64], to)  # Failing on a whole column is slow.
        return pc.cast(cells, to)
    except pa.ArrowInvalid:
        return None
