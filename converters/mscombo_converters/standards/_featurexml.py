"""OpenMS's featureXML.

Convex hulls become `rt_min`, `rt_max`, `mz_min` and `mz_max`, and their number becomes `isotopes`.
They are written as one box. `FWHM`, `max_height` and the overall quality become `fwhm`, `height`
and `quality`, and other meta values become columns of the same name and type. The list's
identifications are the best hit of each spectrum, assigned or not, without decoys.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from lxml import etree

import mscombo
from mscombo_converters.standards import _openms as openms
from mscombo_converters.standards._exchange import (
    COORDINATES,
    Record,
    as_table,
    note_on,
    records,
    without,
)
from mscombo_converters.standards._markup import attribute, child, write_xml

_BOUNDS = ("rt_min", "rt_max", "mz_min", "mz_max")
_HULL_POINTS = {  # Subordinate features hold the hulls of a targeted extraction.
    axis: etree.XPath(f".//pt/@{name} | .//hposition[@dim={dimension}]/text()", smart_strings=False)
    for dimension, (axis, name) in enumerate([("rt", "x"), ("mz", "y")])
}


def read_featurexml(source: mscombo.Source, _: mscombo.Content | None) -> mscombo.FeatureList:
    header, features = openms.Header(), []
    for element in source.xml_elements(*openms.HEADER, "feature"):
        if element.tag == "feature":
            features.append(_feature(element, header))
        elif element.tag.startswith("{"):
            raise source.error("has an XML namespace, which featureXML does not")
        else:
            header.add(element)
    note = header.note
    table = as_table(features, note, COORDINATES)
    return mscombo.FeatureList(
        note.get("run", mscombo.run_name(source.path)),
        openms.with_our_notation(table),
        units=note.get("units", {}),
        fraction=note.get("fraction"),
        identifications=header.identifications(),
    )


def _feature(element: Any, header: openms.Header) -> Record:
    position = {attribute(each, "dim"): each.text for each in element.iterchildren("position")}
    feature: Record = {
        "mz": float(position.get("1") or "nan"),
        "rt": float(position.get("0") or "nan"),
        "intensity": float(child(element, "intensity").text or "nan"),
        "charge": int(float(element.findtext("charge") or 0)),
    }
    if quality := element.findtext("overallquality"):
        feature["quality"] = float(quality)
    for axis, points_of in _HULL_POINTS.items():
        if points := [*map(float, points_of(element))]:
            feature[f"{axis}_min"], feature[f"{axis}_max"] = min(points), max(points)
    hulls = len(element.findall("convexhull"))
    if hulls and not header.note:  # Ours is one box around all isotopes.
        feature["isotopes"] = hulls
    if matches := header.matches(element.iterchildren("PeptideIdentification")):
        feature |= openms.identity(matches) | {"identity_origin": "measured"}
    return feature | openms.meta_values(element)


def write_featurexml(features: mscombo.FeatureList, path: Path) -> None:
    write_xml(_document(features), path)


def _document(features: mscombo.FeatureList) -> Iterator[str]:
    search = openms.Search(features.features, features.identifications)
    spectra = _spectra_by_feature(features)

    def written(match: Record, tag: str = "PeptideIdentification") -> str:
        return search.spectrum(match, tag, theoretical_mz=match["mz"])

    yield '<featureMap version="1.9">'
    run = openms.file_name(features.run)
    yield f'<UserParam type="stringList" name="spectra_data" value="[{run}]"/>'
    yield from search.header(note_on(features))
    yield from (written(match, openms.UNASSIGNED) for match in spectra[-1])
    yield f'<featureList count="{len(features)}">'
    for number, feature in enumerate(records(features.features)):
        identifications = "".join(map(written, spectra.get(number, ())))
        if features.identifications is None and openms.is_measured(feature):
            identifications = search.spectrum(feature)
        yield _element(number, feature, identifications)
    yield "</featureList>\n</featureMap>"


def _element(number: int, feature: Record, identifications: str) -> str:
    meta, hull, quality = without(feature, *COORDINATES), "", ""
    if all(name in meta for name in _BOUNDS):
        start, end, low, high = map(meta.pop, _BOUNDS)
        corners = ((start, low), (end, low), (end, high), (start, high))
        points = "".join(f'<pt x="{x}" y="{y}"/>' for x, y in corners)
        hull = f'<convexhull nr="0">{points}</convexhull>'
    if isinstance(meta.get("quality"), float):
        quality = f"<overallquality>{meta.pop('quality')}</overallquality>"
    return (
        f'<feature id="f_{number + 1}"><position dim="0">{feature["rt"]}</position>'
        f'<position dim="1">{feature["mz"]}</position><intensity>{feature["intensity"]}</intensity>'
        f"{quality}<charge>{feature['charge']}</charge>{hull}{identifications}"
        f"{openms.user_params(meta)}</feature>"
    )


def _spectra_by_feature(features: mscombo.FeatureList) -> dict[int, list[Record]]:
    """Each identification under the nearest feature that it may have named, or under -1."""
    named: dict[str, list[tuple[int, Record]]] = defaultdict(list)
    if "sequence" in features.features:
        for number, feature in enumerate(records(features.features)):
            if openms.is_measured(feature):
                named[feature["sequence"]].append((number, feature))
    spectra: dict[int, list[Record]] = defaultdict(list)
    found = features.identifications
    for match in records(pd.DataFrame() if found is None else found):
        charge = match.get("charge", 0)
        fitting = [
            (abs(feature["rt"] - match["rt"]), number)
            for number, feature in named[match["sequence"]]
            if feature["charge"] == charge or not (charge and feature["charge"])
        ]
        spectra[min(fitting)[1] if fitting else -1].append(match)
    return spectra
