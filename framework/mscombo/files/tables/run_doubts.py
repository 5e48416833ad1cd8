"""Signs that a column of numbers is not one more run like those beside it.

A column is doubted if it:

- is headed like another quantity, as `Sum PEP score` or `Height a` is beside `Area a`;
- repeats another heading, as `a.1` does;
- is not named after a file, or not numbered, while the others are;
- has values of quite another size, or holds only counts or shares;
- stands apart from the rest.
"""

import itertools
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from mscombo.core.arrays import Floats
from mscombo.core.errors import InputError
from mscombo.core.model.study import run_name
from mscombo.files.tables import headings
from mscombo.files.tables.table import Table

_QUANTITY = re.compile(
    r"(?<![a-z])(intensity|area|height|abundance|volume|(?:max)?lfq|ibaq|raw|log|"
    r"norm(?:ali[sz]ed)?|scaled|corrected|imputed)(?![a-z])"
)
_ATTRIBUTE = re.compile(  # Not beside a number, as in the runs `5ppm` and `RT_1`.
    r"(?<![a-z\d])(mass|m.?z|rt|retention|charge|score|length|probability|counts?|coverage|angle|"
    r"peptides|psms|spectra|scans|number|value|ratio|fold|fc|[pq]val(?:ue)?|padj|fdr|mean|average|"
    r"avg|median|sum|stdev|r?sd|cv|error|ppm|width|weight|snr|noise|quality|id|index|rank|row)"
    r"(?![a-z]|.?\d)"
)
_NUMBERED = re.compile(r"\d|(^|[\W_])[A-Za-z]$|[a-z][A-Z]$")
_SPECIAL_RUN = re.compile(r"(?i)blank|qc|pool(ed)?|control|ctrl|standard|reference|wash|solvent")
_COUNT = re.compile(r".*(peaks|counts?|runs|samples)")
_LARGEST_RATIO, _LARGEST_RATIO_IN_A_SERIES = 100, 1000
"""Between the usual values of two runs, one of which may be a blank."""


def doubts(table: Table, columns: Sequence[str]) -> dict[str, str]:
    """The columns that may be no runs, each with the reason. Those left are judged anew."""
    found: dict[str, str] = {}
    for reason, sign in _SIGNS.items():
        if rest := [each for each in columns if each not in found]:
            found |= dict.fromkeys(sign(table, rest), reason)
    return found


def by_quantity(columns: Sequence[str]) -> list[list[str]]:
    """The columns of each quantity, such as `Area a` and `Area b`; the largest set first."""
    sets = defaultdict(list)
    for heading in columns:
        if not _ATTRIBUTE.search(_words(heading)):
            sets[frozenset(_QUANTITY.findall(_words(heading)))].append(heading)
    return sorted(sets.values(), key=len, reverse=True)


def series(heading: str) -> str:
    """What `s1` and `s12` have in common."""
    return re.sub(r"\d+", "0", heading)


def are_like_runs(table: Table, columns: Sequence[str], intensity: str) -> list[str]:
    """Those of a list's other columns that are numbered, and as large as its intensities."""
    level = _level(_values(table, intensity))
    return [
        heading
        for heading in next(iter(by_quantity(columns)), [])
        if _NUMBERED.search(run_name(heading))
        and level / _LARGEST_RATIO_IN_A_SERIES < _level(_values(table, heading)) < level * 10
    ]


def _words(heading: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", run_name(heading)).lower()


def _of_another_quantity(_: Table, columns: list[str]) -> list[str]:
    if sets := by_quantity(columns):
        return [each for each in columns if each not in sets[0]]
    words = {tuple(_ATTRIBUTE.findall(_words(each))) for each in columns}
    return [] if len(words) == 1 < len(columns) else columns


def _repeating(_: Table, columns: list[str]) -> list[str]:
    """A second block of the same runs: `a_adj`, or as R and pandas rename them, `a.1`."""
    stems = Counter(re.sub(r"\.\.\.\d+$", "", each) for each in columns)

    def repeats(heading: str) -> bool:
        if own := re.fullmatch(r"(.*)\.\.\.\d+", heading):
            return stems[own[1]] > 1
        return any(heading[: gap.start()] in stems for gap in re.finditer(r"[\W_]+", heading))

    longer = list(filter(repeats, columns))
    return longer if 2 * len(longer) >= len(columns) else []


def _not_files(_: Table, columns: list[str]) -> list[str]:
    others = [each for each in columns if run_name(each) == each.removesuffix(".d")]
    return others if len(others) < len(columns) else []


def _not_numbered(_: Table, columns: list[str]) -> list[str]:
    """A lone `blank` is a run, but beside `blank1` and `blank2` it may sum them up."""
    numbered = [each.lower() for each in columns if _NUMBERED.search(run_name(each))]

    def is_special(heading: str) -> bool:
        parts = sum(each.startswith(heading.lower()) for each in numbered)
        return bool(_SPECIAL_RUN.fullmatch(heading)) and parts < 2

    others = [each for each in columns if each.lower() not in numbered and run_name(each) == each]
    return [each for each in others if not is_special(each)] if len(numbered) > 1 else []


def _of_another_size(table: Table, columns: list[str]) -> list[str]:
    values = {each: known for each in columns if len(known := _values(table, each))}
    if not values:
        return []
    levels = {each: _level(known) for each, known in values.items()}
    usual = statistics.median_high(levels.values())
    members = Counter(map(series, columns))

    def differs(heading: str) -> bool:
        known, level = values[heading], levels[heading]
        most = _LARGEST_RATIO_IN_A_SERIES if members[series(heading)] > 1 else _LARGEST_RATIO
        counts_or_shares = known.max() <= (1 if (known % 1).any() else len(columns))
        is_small = len(known) > 1 and counts_or_shares and usual > 10 * known.max()
        return bool(is_small) or not usual / most <= level <= usual * most

    return [each for each in values if differs(each)]


def _set_apart(table: Table, columns: list[str]) -> list[str]:
    groups = itertools.groupby(table.header, set(columns).__contains__)
    longest = max((list(block) for inside, block in groups if inside), key=len)
    members = Counter(map(series, columns))
    return [each for each in columns if each not in longest and members[series(each)] == 1]


def _parts_of_a_count(table: Table, columns: list[str]) -> list[str]:
    for heading in table.header:
        if heading not in columns and _COUNT.fullmatch(headings.key(heading)):
            largest = _values(table, heading).max(initial=0)
            parts = [_values(table, each) for each in columns]
            if largest and all((each <= largest).all() and not (each % 1).any() for each in parts):
                return columns
    return []


def _values(table: Table, heading: str) -> Floats:
    """The sizes of a column's numbers other than 0."""
    try:
        values = np.abs(table.numbers(heading))
    except InputError:  # Reported if the column turns out to be a run.
        return np.empty(0)
    return values[np.isfinite(values) & (values > 0)]


def _level(values: Floats) -> float:
    return float(np.median(values)) if len(values) else 0.0


_SIGNS: dict[str, Callable[[Table, list[str]], list[str]]] = {
    "headed like another quantity": _of_another_quantity,
    "repeating other headings": _repeating,
    "not named after files like the others": _not_files,
    "not numbered like the others": _not_numbered,
    "of another size than the others": _of_another_size,
    "set apart from the others": _set_apart,
    "more like counts than intensities": _parts_of_a_count,
}
