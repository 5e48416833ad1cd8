"""OpenMS's consensusXML.

A run is named after its map's file, with the label or id added where two maps share a file. The
member that an identification's `map_index` names is `measured`, and the others of the row are
`transferred`. A member keeps its position, charge, intensity, origin and identity. Unassigned
identifications are dropped, since a matrix has no place for them.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import pydantic

import mscombo
from mscombo_converters.standards import _openms as openms
from mscombo_converters.standards._exchange import (
    COORDINATES,
    NOTE,
    Record,
    as_table,
    distinct_names,
    matrix_of_members,
    note_on,
    parse_note,
    rows_with_members,
    run_at,
    without,
)
from mscombo_converters.standards._markup import attribute, child, write_xml

_MARKS = "mscombo_members"
"""Members have no meta values, so their row says which are requantified, imputed or transferred."""
_MARKS_BY_ID = pydantic.TypeAdapter(dict[str, dict[Literal["origin", "identity_origin"], str]])
_USUAL = {"origin": "detected", "identity_origin": "measured"}


def read_consensusxml(source: mscombo.Source, _: mscombo.Content | None) -> mscombo.FeatureMatrix:
    header = openms.Header()
    maps: list[Record] = []
    positions: dict[int, int] = {}
    rows: list[Record] = []
    members: list[Record] = []
    for element in source.xml_elements(*openms.HEADER, "map", "consensusElement"):
        if element.tag == "map":
            if positions.setdefault(int(attribute(element, "id")), len(maps)) != len(maps):
                raise source.error(f"two maps have the id {element.get('id')}")
            note = parse_note(str(openms.meta_values(element).get(NOTE, "{}")))
            maps.append({"label": "", "name": "", **element.attrib, **note})
        elif element.tag == "consensusElement":
            row, own = _row(element, header, positions)
            members += ({"row": len(rows), **member} for member in own)
            rows.append(row)
        else:
            header.add(element)
    if not maps:
        raise source.error("lists no maps, so its runs are unknown")
    return matrix_of_members(
        openms.with_our_notation(as_table(rows, header.note, ("mz", "rt"))),
        _run_names(maps),
        openms.with_our_notation(as_table(members, {}, ("row", "run", *COORDINATES))),
        header.note,
    )


def _run_names(maps: list[Record]) -> list[str]:
    """The channels of a labelled run share its file."""
    names = [each.get("run") or run_at(each["name"]) for each in maps]
    return distinct_names(
        names,
        [f"{name} {each['label']}".strip() for name, each in zip(names, maps, strict=True)],
        [f"{name} map {each['id']}".strip() for name, each in zip(names, maps, strict=True)],
    )


def _row(
    element: Any, header: openms.Header, positions: dict[int, int]
) -> tuple[Record, list[Record]]:
    matches = header.matches(element.iterchildren("PeptideIdentification"))
    row = _position(child(element, "centroid")) | {"charge": int(element.get("charge", 0))}
    if quality := float(element.get("quality", 0)):
        row["quality"] = quality
    row |= openms.identity(matches) | openms.meta_values(element)
    marks = _MARKS_BY_ID.validate_json(str(row.pop(_MARKS, "{}")))
    shared = {name: row[name] for name in ("sequence", "protein") if name in row}
    located = any(match["map_index"] is not None for match in matches)
    members = []
    for each in element.iter("element"):
        index = int(attribute(each, "map"))
        if index not in positions:
            raise ValueError(f"line {each.sourceline}: map {index} is not in the list of maps")
        member = _position(each) | {
            "run": positions[index],
            "intensity": float(attribute(each, "it")),
            "charge": int(each.get("charge", 0)),
        }
        if own := openms.identity([match for match in matches if match["map_index"] == index]):
            member |= own | {"identity_origin": "measured"}
        elif located:
            member |= shared | {"identity_origin": "transferred"}
        members.append(member | marks.get(each.get("id"), {}))
    return row, members


def _position(element: Any) -> Record:
    return {"mz": float(attribute(element, "mz")), "rt": float(attribute(element, "rt"))}


def write_consensusxml(matrix: mscombo.FeatureMatrix, path: Path) -> None:
    write_xml(_document(matrix), path)


def _document(matrix: mscombo.FeatureMatrix) -> Iterator[str]:
    _, rows = rows_with_members(matrix, "consensusXML")
    search = openms.Search(matrix.rows, matrix.members)
    yield '<consensusXML version="1.7" experiment_type="label-free">'
    yield from search.header(note_on(matrix))
    yield f'<mapList count="{len(matrix.runs)}">'
    for index, run in enumerate(matrix.runs):
        note = openms.user_params({NOTE: json.dumps({"run": run})})
        yield f'<map id="{index}" name="{openms.file_name(run)}" label="">{note}</map>'
    yield "</mapList>\n<consensusElementList>"
    first = 1
    for number, (row, members) in enumerate(rows, 1):
        yield _element(number, row, dict(enumerate(members, first)), search)
        first += len(members)
    yield "</consensusElementList>\n</consensusXML>"


def _element(number: int, row: Record, members: dict[int, Record], search: openms.Search) -> str:
    meta = without(row, "mz", "rt", "charge")
    if "intensity" in meta:
        meta["meta_intensity"] = meta.pop("intensity")
    quality = meta.pop("quality") if isinstance(meta.get("quality"), float) else 0
    measured = [each for each in members.values() if openms.is_measured(each)]
    spectra = "".join(search.spectrum(each, map_index=each["run"]) for each in measured)
    if not measured and "sequence" in row:
        spectra = search.spectrum(row)
    if marks := {key: mark for key, each in members.items() if (mark := _unusual(each))}:
        meta[_MARKS] = json.dumps(marks)
    elements = "".join(
        f'<element map="{each["run"]}" id="{key}" rt="{each["rt"]}" mz="{each["mz"]}" '
        f'it="{each["intensity"]}" charge="{each["charge"]}"/>'
        for key, each in members.items()
    )
    mean = sum(each["intensity"] for each in members.values()) / len(members)
    return (
        f'<consensusElement id="e_{number}" quality="{quality}" charge="{row["charge"]}">'
        f'<centroid rt="{row["rt"]}" mz="{row["mz"]}" it="{mean}"/>'
        f"<groupedElementList>{elements}</groupedElementList>"
        f"{spectra}{openms.user_params(meta)}</consensusElement>"
    )


def _unusual(member: Record) -> Record:
    return {
        name: member[name] for name, usual in _USUAL.items() if member.get(name, usual) != usual
    }
