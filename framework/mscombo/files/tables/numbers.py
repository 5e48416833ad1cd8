"""Numbers as people write them: decimal commas, thousands separators and marks for a gap."""

import math
from collections.abc import Iterable, Sequence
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
_TOTALS = ("total", "totals", "grand total", "sum")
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


def first_ambiguous(cells: Any, marks: str = ".,") -> int:
    """The position of the first cell like `1,234`, with one of these marks, or -1."""
    return _first(cells, rf"^[+-]?[1-9]\d{{0,2}}[{marks}]\d{{3}}$")


def looks_grouped(cells: Any) -> bool:
    """Whether the whole numbers are short, as they are where longer ones get a separator."""
    return _first(cells, r"^[+-]?[1-9]\d{0,3}$") >= 0 > _first(cells, r"^[+-]?\d{5,}$")


def has_padded_decimals(cells: Any) -> bool:
    """Whether a cell is like `950.000`, which a workbook's own numbers never are."""
    return _first(cells, r"^[+-]?[1-9]\d{0,2}\.\d\d0$") >= 0


def marks_of_mz(cells: Any) -> set[str]:
    """No m/z is 500,125, so there the mark is a decimal one."""
    return {mark for mark in ".," if _first(cells, rf"^[1-9]\d\d?[{mark}]\d{{3}}$") >= 0}


def with_point(cells: Any, mark: str) -> Any:
    return pc.replace_substring(pc.replace_substring(cells, _THOUSANDS[mark], ""), mark, ".")


def ends_with_totals(columns: Sequence[Any]) -> bool:
    """Whether the last row is called `Total`, has no other text, and does sum a column."""
    if len(columns[0]) < 3:
        return False
    last = pa.array([cells[-1].as_py() for cells in columns], pa.large_string())
    words = without_gaps(last.filter(pc.invert(is_number(last)))).drop_null().to_pylist()
    if len(words) != 1 or words[0].lower().rstrip(":") not in _TOTALS:
        return False
    for cells in columns:
        values = cast(without_gaps(pc.replace_substring(cells, ",", ".")), pa.float64())
        if values is not None and (total := values[-1].as_py()):
            above = pc.sum(values[:-1], min_count=0).as_py()
            if math.isclose(total, above, rel_tol=1e-4):
                return True
    return False


def _first(cells: Any, pattern: str) -> int:
    return int(pc.index(pc.match_substring_regex(cells, pattern), True).as_py())


def cast(cells: Any, to: Any) -> Any:
    """The cells as an Arrow type, or None if any of them is not of it."""
    try:
        pc.cast(cells[:64], to)  # Failing on a whole column is slow.
        return pc.cast(cells, to)
    except pa.ArrowInvalid:
        return None
