"""The columns of a design that a test adjusts for, each read as a factor or as a covariate.

Case and punctuation in a name do not matter, and `disease` finds SDRF's `characteristics[disease]`.
A cell that is empty, `NA`, `not available` or text among numbers is refused. In a group that is not
compared, a sample with an empty cell is left out instead.
"""

import dataclasses
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from mscombo.core.errors import InputError
from mscombo.core.model.study import Injection, Study
from mscombo.core.wording import listed, unknown_name

_FIELDS = ("sample", "batch", "order", "fraction", "level")
_NO_VALUE = {"", "na", "n/a", "#n/a", "nan", "not available", "not applicable"}
_SUBJECTS = {"subject", "patient", "individual", "participant", "person", "volunteer", "donor"}
_SUBJECTS |= {"pair", "twin", "animal", "mouse", "rat", "plant", "litter", "family", "block"}
_IDENTIFIERS = {"id", "no", "nr", "code", "name", "identifier"}
_LABELS = {"sample", "batch", "fraction", "plate", "cage", "site", "centre", "center", "lab"}
_LABELS |= {"replicate", "operator", "instrument", "column", "cohort", "date"}
_QUANTITIES = {"order", "level", "age", "weight", "mass", "height", "bmi", "dose", "amount"}
_QUANTITIES |= {"concentration", "volume", "score", "count"}
# A comma before three digits may part thousands, so that is not read as a number.
_QUANTITY = re.compile(r"([+-]?(?:\d+(?:\.\d*|,(?!\d{3}\b)\d+)?|\.\d+)(?:[eE][+-]?\d\d?)?)\s*(\D*)")


@dataclasses.dataclass(frozen=True)
class Term:
    """A column of the design, with its value in each run."""

    heading: str
    is_factor: bool
    values: Mapping[str, str | float]

    def __str__(self) -> str:
        if self.is_factor:
            levels = len(set(self.values.values()))
            return f"{self.heading} (a factor with {levels} level{'s' * (levels > 1)})"
        return f"{self.heading} (a numeric covariate)"


def requested(study: Study, adjust: str | Sequence[str]) -> dict[str, str]:
    """The heading of each column to adjust for, and `factor`, `numeric` or nothing, as asked."""
    found = {}
    for text in adjust.split(",") if isinstance(adjust, str) else adjust:
        name, _, kind = (part.strip() for part in text.rpartition(":"))
        if not name or kind not in ("factor", "numeric"):
            name, kind = text.strip(), ""
        if name:
            found[_heading(study, name)] = kind
    return found


def read_term(heading: str, kind: str, runs: Sequence[Injection], source: str) -> Term:
    """Read a column as the `kind` that was asked for, or else as its name and values suggest."""
    texts = {each.run: cell(each, heading) for each in runs}
    if empty := [run for run, text in texts.items() if not text]:
        raise InputError(
            f"{source}: cannot adjust for {heading!r}, which has no value for {listed(empty)}; "
            "fill it in, or take these runs out of the design"
        )
    words = _words(heading)
    measured = not _QUANTITIES.isdisjoint(words)
    # The last word tells `MS batch` and `mouse no` from `mouse glucose`.
    labelled = not (_SUBJECTS | _LABELS | _IDENTIFIERS).isdisjoint(words[-1:]) or (
        not (_SUBJECTS | _LABELS).isdisjoint(words[-2:-1]) and words[-1] == "number"
    )
    if kind == "factor" or (labelled and not kind):
        return Term(heading, True, texts)
    numbers = _numbers(texts)
    if others := [run for run in texts if run not in numbers]:
        if kind or len(others) < len(numbers):
            raise InputError(
                f"{source}: {heading!r} of run {others[0]} is {texts[others[0]]!r}, which is not a "
                f"number in the column's unit; correct it, or adjust for '{heading}:factor'"
            )
        return Term(heading, True, texts)
    is_factor = not (kind or measured) and _is_numbering(list(numbers.values()))
    return Term(heading, is_factor, numbers)


def headings(study: Study) -> list[str]:
    """The columns that a test could adjust for."""
    fields = [name for name in _FIELDS if any(cell(each, name) for each in study.injections)]
    others = [name for each in study.injections for name in each.columns]
    return list(dict.fromkeys([*fields, *others]))


def cell(run: Injection, heading: str) -> str:
    """The text of a run in a column. It is empty for the usual ways to write a missing value."""
    value = getattr(run, heading) if heading in _FIELDS else None
    text = run.columns.get(heading, "") if value is None else str(value)
    return "" if text.strip().casefold() in _NO_VALUE else text.strip()


def names_subjects(heading: str) -> bool:
    """Whether the heading is like `patient` or `Donor ID`, and not like `patient age`."""
    words = set(_words(heading)) - _IDENTIFIERS - {"number"}
    return bool(words) and words <= _SUBJECTS


def _heading(study: Study, name: str) -> str:
    known = headings(study)
    if name in known:
        return name
    for spelling in (_letters, lambda text: _letters(_inner(text))):
        found = [each for each in known if spelling(each) == _letters(name)]
        if len(found) > 1:
            raise InputError(f"{study.source}: {name!r} could be any of {listed(found)}")
        if found:
            return found[0]
    if _letters(name) == "group":
        raise InputError("the groups are always in the model; adjust only for other columns")
    if _letters(name) == "order":
        raise InputError(
            f"{study.source}: has no column 'order', and no raw files that tell when each run "
            "was acquired"
        )
    short = {_inner(each) for each in known}
    raise InputError(f"{study.source}: {unknown_name('column', name, short)}")


def _inner(heading: str) -> str:
    """SDRF's `characteristics[disease]` gives `disease`."""
    bracketed = re.fullmatch(r"(?i)(?:characteristics|comment|factor ?value)\s*\[(.+)\]", heading)
    return bracketed[1] if bracketed else heading


def _letters(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _words(heading: str) -> list[str]:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _inner(heading)).casefold()
    known = _SUBJECTS | _LABELS
    words = re.findall(r"[^\W\d_]+", parted)
    stems = (re.sub("(id|e?s)$", "", word) for word in words)
    return [stem if stem in known else word for word, stem in zip(words, stems, strict=True)]


def _numbers(texts: Mapping[str, str]) -> dict[str, float]:
    """The cells that are numbers with the commonest unit, such as SDRF's `45Y`, or with none."""
    matches = {run: match for run, text in texts.items() if (match := _QUANTITY.fullmatch(text))}
    units = Counter(match[2].casefold() for match in matches.values())
    unit = max(sorted(units), key=units.__getitem__, default="")
    return {
        run: float(match[1].replace(",", "."))
        for run, match in matches.items()
        if match[2].casefold() == unit
    }


def _is_numbering(numbers: Sequence[float]) -> bool:
    """Consecutive whole numbers, most of which recur, are labels and not amounts."""
    counts = Counter(numbers)
    return (
        all(number.is_integer() for number in counts)
        and max(counts) - min(counts) + 1 == len(counts)
        and 2 * sum(count > 1 for count in counts.values()) > len(counts)
    )
