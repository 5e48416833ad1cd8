"""Reading APML 2.0 (Brusniak 2008): a peak list, or an alignment.

`intensity` is the area, and `apex_intensity` is the height. The format states no unit of time.
SuperHirn's files have minutes, as its APML writer and mzXML reader show. For other programs seconds
are assumed, with a warning if the times end below 150. A file with the peak lists of several runs
is refused. A modification's value is read as the residue's mass or as a shift, whichever is a known
modification, and otherwise as a shift.
"""

import functools
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

import pandas as pd

import mscombo
from mscombo_converters.common.peptides import accessions, in_our_notation, written
from mscombo_converters.standards._exchange import (
    COORDINATES,
    NOTE,
    Record,
    as_table,
    distinct_names,
    logger,
    matrix_of_members,
    parse_note,
    run_at,
)
from mscombo_converters.standards._markup import attribute, child, local_name, whole

RANGES = {"time_range": "rt", "mz_range": "mz"}
EXACT_SEQUENCE = "mscombo_sequence"

_NUMBERS = {
    "intensity": "intensity",
    "apex_intensity": "height",
    "mass": "mass",
    "background_estimate": "background",
    "median_estimate": "median",
}
_SCORE_TYPES: dict[str, Callable[[str], Any]] = {
    "integer": whole,
    "decimal": float,
    "boolean": lambda text: text.lower() in ("true", "1"),
}
_LONGEST_RUN_IN_MINUTES = 150


def read_apml(
    source: mscombo.Source, _: mscombo.Content | None
) -> mscombo.FeatureList | mscombo.FeatureMatrix:
    note: Record = {}
    sources: list[Record] = []
    lists: set[str] = set()
    rows: list[Record] = []
    features: list[Record] = []
    in_minutes = False
    for element in source.xml_elements("software", "source", "feature", "aligned_feature"):
        kind = local_name(element)
        if kind == "feature":
            lists.update(each.get("source", "") for each in element.iterancestors("{*}peak_list"))
            features.append(_feature(element))
        elif kind == "aligned_feature":
            for member in child(element, "features").iterchildren("{*}feature"):
                place = {"row": len(rows), "run": attribute(member, "source")}
                features.append(_feature(member) | place)
            rows.append(_feature(element))
        elif kind == "source":
            sources.append({"id": element.get("id"), "location": attribute(element, "location")})
        else:
            in_minutes |= "superhirn" in element.get("name", "").lower()
            for parameter in element.iter("{*}dataProcessingParam"):
                if parameter.get("name") == NOTE:
                    note = parse_note(attribute(parameter, "value"))
    if in_minutes:  # APML states no unit, but the program that wrote it tells.
        source.unit_read = 60.0
        for each in (*rows, *features):
            each |= {name: each[name] * 60 for name in ("rt", "rt_min", "rt_max") if name in each}
    elif not note:
        _doubt_seconds(source, features)
    if sources or rows:
        return _matrix(rows, features, sources, note)
    if len(lists) > 1:
        raise source.error(f"holds the peak lists of {len(lists)} runs; keep one in each file")
    run = run_at(unquote(next(iter(lists), ""))) or mscombo.run_name(source.path)
    return mscombo.FeatureList(
        note.get("run", run),
        _table(features, note, *COORDINATES),
        units=note.get("units", {}),
        fraction=note.get("fraction"),
    )


def _matrix(
    rows: list[Record], members: list[Record], sources: list[Record], note: Record
) -> mscombo.FeatureMatrix:
    """A member may name its source by location or by id."""
    places = {each[key]: at for key in ("id", "location") for at, each in enumerate(sources)}
    for member in members:
        if member["run"] not in places:
            raise ValueError(f"the source {member['run']!r} is not in the list of sources")
        member["run"] = places[member["run"]]
    if members and not any("intensity" in member for member in members):
        raise ValueError("its features have no intensities")
    locations = [unquote(each["location"]) for each in sources]
    runs = (
        distinct_names(locations) if note else distinct_names([*map(run_at, locations)], locations)
    )
    table = _table(rows, note, "mz", "rt").drop(columns="intensity", errors="ignore")
    table = table.drop(columns="identity_origin", errors="ignore")
    features = _table(members, note, "row", "run", *COORDINATES)
    return matrix_of_members(table, note.get("runs", runs), features, note)


def _table(lines: list[Record], note: Record, *required: str) -> pd.DataFrame:
    table = as_table(lines, note, required)
    if "sequence" in table and not note:
        table["sequence"] = in_our_notation(table["sequence"].astype("str"))
        table["identity_origin"] = table["sequence"].map(lambda _: "measured", na_action="ignore")
    return table


def _feature(element: Any) -> Record:
    coordinate = child(element, "coordinate")
    stated = dict(coordinate.attrib)
    feature: Record = {name: float(attribute(coordinate, name)) for name in ("mz", "rt")}
    feature["charge"] = int(stated.get("charge", 0))
    feature |= {ours: float(stated[name]) for name, ours in _NUMBERS.items() if name in stated}
    if "apex_scan" in stated:
        feature["scan"] = int(stated["apex_scan"])
    for bounds in coordinate:
        axis = RANGES.get(local_name(bounds))
        for end in ("min", "max"):
            text = attribute(bounds, end)
            feature[f"{axis or 'scan'}_{end}"] = float(text) if axis else int(text)
    if peaks := element.get("numPeaks"):
        feature["isotopes"] = int(peaks)
    if annotation := element.get("annotation"):
        feature["annotation"] = annotation
    for each in element.iterchildren("{*}ppids"):
        if len(each):
            feature |= _identity(each[0])
    for score in element.iterchildren("{*}qualityScore"):
        name, value = attribute(score, "scoreName"), attribute(score, "scoreValue")
        convert = _SCORE_TYPES.get(score.get("scoreType"), str)
        feature[f"score_{name}" if name in COORDINATES else name] = convert(value)
    return feature


def _identity(ppid: Any) -> Record:
    residues = (child(ppid, "peptide_sequence").text or "").strip()
    tags = []
    for each in ppid.iter("{*}modification"):
        place = int(attribute(each, "position"))
        tags.append((place + 1, _tag(residues[place : place + 1], float(attribute(each, "value")))))
    scores = {each.get("name"): each.get("value") for each in ppid.iter("{*}ms1_quality_score")}
    return {
        "sequence": scores.get(EXACT_SEQUENCE) or written(residues, tags) or None,
        "protein": accessions(each.get("accession_num") for each in ppid.iter("{*}protein")),
    }


@functools.lru_cache(maxsize=1024)
def _tag(residue: str, mass: float) -> str:
    """The schema calls the value both a shift and a modified mass. A known modification decides."""
    either = f"[{mass:.4f}]"
    name = in_our_notation(pd.Series([residue + either], dtype="str"))[0]
    return either if re.search(r"\[[A-Za-z]", name) else f"[{mass:+.4f}]"


def _doubt_seconds(source: mscombo.Source, features: list[Record]) -> None:
    if source.stated_unit or not features:
        return
    if (end := max(each["rt"] for each in features)) <= _LONGEST_RUN_IN_MINUTES:
        source.times_doubted = True
        logger.warning(
            f"{source.path}: its times end at {end:g} and may be minutes, but APML states no "
            "unit; they were read as seconds"
        )
