"""Hoekman's FeatureMatcher: a draft of a rule file from a table's headings and values."""

import dataclasses
import re
from collections.abc import Callable

import numpy as np
from lxml import etree

from mscombo.core.arrays import Floats
from mscombo.core.model.columns import STANDARD_COLUMNS
from mscombo.files.tables import headings
from mscombo.files.tables.table import Table
from mscombo.files.versions import FORMAT_VERSION

_TIME = r"(rt|retention|time|elution)"
_HINTS = {  # What the key of a heading may contain. Narrow meanings come before wide ones.
    "rt_min": rf"{_TIME}.*(start|begin|left|lo$)|^(start|begin|left).*{_TIME}",
    "rt_max": rf"{_TIME}.*(end|stop|right|hi$)|^(end|stop|right).*{_TIME}",
    "fwhm": r"fwhm|halfwidth|halfheight",
    "mz": r"mz|moverz|masstocharge",
    "rt": r"^rt|rt$|rtapex|retention|time|elution",
    "charge": r"charge",
    "mass": r"mass$|^mw$",
    "height": r"height|^maxo$|(apex|max)int|int.*(apex|max)",
    "intensity": r"^(?!.*(mz|mass)).*(area|intens|abund|volume|^into$|quant|signal)",
    "isotopes": r"isotopes",
}
_NOT_MEASURED = r"theor|calc|expected|predicted|ms2|msms|precursor|error|delta|valley|num|range"
_NAMES = ("mz", "rt", "intensity", "charge", "mass", "rt_min", "rt_max", "fwhm", "height")
_OTHER_NAMES = ("mz_min", "mz_max", "isotopes", "sequence", "protein", "run")
_LONGEST_RUN_IN_MINUTES = 200
_LOOKS_LIKE: dict[str, Callable[[Floats], bool]] = {
    "charge": lambda v: bool(np.all(v % 1 == 0) and 1 <= np.median(v) <= 5 and v.max() <= 30),
    "intensity": lambda v: bool(v.min() >= 0 and v.max() > 2e4 and v.max() > 10 * np.median(v)),
    "mz": lambda v: bool(v.min() >= 30 and 100 < v.max() < 4000 and np.mean(v % 1 != 0) > 0.5),
    "rt": lambda v: bool(v.min() >= 0 and 2 < v.max() < 2e4 and np.any(v % 1 != 0)),
}


@dataclasses.dataclass(frozen=True)
class _Match:
    heading: str
    doubt: str = ""


def suggest(table: Table, name: str) -> str:
    """A rule file. Whatever the headings do not state outright carries `guess` and the reason."""
    usable = [
        heading
        for heading in table.header
        if table.header.count(heading) == 1 and "|" not in heading and heading.isprintable()
    ]
    numbers = {each: values for each in usable if len(values := _numbers(table, each))}
    pattern, of_runs = _run_pattern(list(numbers))
    matches = _matches([each for each in usable if each not in of_runs], numbers, bool(pattern))
    if not matches:
        raise table.error("no column looks like an m/z, a time, an intensity or a protein")
    name = "-".join(re.findall("[a-z0-9]+", name.lower())) or "table"
    root = etree.Element("FeatureConversion", version=FORMAT_VERSION, name=f"my-{name}")
    marks = [each.heading for each in matches.values()][:4]
    etree.SubElement(root, "recognise", columns="|".join(marks))
    for attribute, match in matches.items():
        rule = etree.SubElement(root, "attribute", name=attribute, column=match.heading)
        doubts = [match.doubt]
        if STANDARD_COLUMNS.get(attribute, ("", ""))[1] == "s":
            unit, doubt = _time_unit(table, match.heading, matches.get("rt", match).heading)
            rule.set("unit", unit)
            doubts.append(doubt)
        if any(doubts):
            rule.set("guess", "; ".join(filter(None, doubts)))
    if pattern:
        runs = etree.SubElement(root, "runs")
        reason = f"{len(of_runs)} headings fit"
        fields = {"name": "intensity", "column": pattern, "missing": "0", "guess": reason}
        etree.SubElement(runs, "attribute", fields)
    found = {*matches, *(["intensity"] if pattern else []), *(["mz"] if "mass" in matches else [])}
    for absent in sorted({"mz", "rt", "intensity"} - found):
        root.append(etree.Comment(f" No column was found for {absent}; add a rule. "))
    etree.SubElement(root, "write")
    return str(etree.tostring(root, encoding="unicode", pretty_print=True))


def _numbers(table: Table, heading: str) -> Floats:
    if table.numeric_share(heading) < 1 or (values := table.values(heading)).dtype == "str":
        return np.empty(0)
    known = np.asarray(values.dropna(), dtype=np.float64)
    return known[np.isfinite(known)]


def _matches(header: list[str], numbers: dict[str, Floats], has_runs: bool) -> dict[str, _Match]:
    """First by usual names, then by parts of names, and last by the range of the values."""
    names = [each for each in (*_NAMES, *_OTHER_NAMES) if not (has_runs and each == "intensity")]
    matches: dict[str, _Match] = {}

    def take(name: str, fitting: list[str], doubt: str) -> None:
        free = [each for each in fitting if all(each != m.heading for m in matches.values())]
        if free and name in names and name not in matches:
            rivals = f"{', '.join(free[1:4])} would fit too" if free[1:] else ""
            matches[name] = _Match(free[0], "; ".join(filter(None, [doubt, rivals])))

    for name in names:
        take(name, headings.matches(header, name), "")
    numeric = [each for each in header if each in numbers]
    for name, hint in _HINTS.items():
        fitting = [each for each in numeric if re.search(hint, headings.key(each))]
        fitting.sort(key=lambda heading: bool(re.search(_NOT_MEASURED, headings.key(heading))))
        take(name, fitting, "by its heading")
    for name, looks_like in _LOOKS_LIKE.items():
        if not (name == "mz" and "mass" in matches):
            take(name, [h for h in numeric if looks_like(numbers[h])], "only by its values")
    return {name: matches[name] for name in names if name in matches}


def _time_unit(table: Table, heading: str, rt: str) -> tuple[str, str]:
    for column in (heading, rt):
        if (unit := table.time_unit(column)) and unit.lower() in headings.SECONDS_IN:
            return unit.lower(), "" if column == heading else f"the unit is that of {rt}"
    last = _numbers(table, rt).max(initial=0)
    unit = "min" if last <= _LONGEST_RUN_IN_MINUTES else "s"
    return unit, f"{unit}, as the times end at {last:.4g}"


def _run_pattern(numeric: list[str]) -> tuple[str | None, list[str]]:
    """A pattern like `Area *` or `* Area` that several headings fit, and those headings."""
    word = r"(?:peak |lfq |norm\w* )?(?:area|intensity|abundance)"
    groups: dict[str, list[str]] = {}
    for heading in numeric:
        if match := re.fullmatch(rf"({word}[ _.:]+).+", heading, re.IGNORECASE):
            groups.setdefault(f"{match[1]}*", []).append(heading)
        elif match := re.fullmatch(rf".+?([ _.:]{word})", heading, re.IGNORECASE):
            groups.setdefault(f"*{match[1]}", []).append(heading)
    best = max(groups, key=lambda pattern: len(groups[pattern]), default=None)
    return (best, groups[best]) if best and len(groups[best]) > 1 else (None, [])
