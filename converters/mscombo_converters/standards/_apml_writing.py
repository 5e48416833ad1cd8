"""Writing APML 2.0.

Further columns of features and members are written as quality scores. A row keeps its position,
charge, bounds, height and identity. The result validates against the XSD, except that the schema
allows no empty list.
"""

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

import mscombo
from mscombo_converters.common.peptides import parts, shifts
from mscombo_converters.standards._apml_reading import EXACT_SEQUENCE, RANGES
from mscombo_converters.standards._exchange import (
    NOTE,
    Record,
    logger,
    note_on,
    records,
    rows_with_members,
)
from mscombo_converters.standards._markup import escaped, write_xml

_ATTRIBUTES = {name: name for name in ("mz", "rt", "intensity", "charge")} | {
    "height": "apex_intensity"
}
_SCORE_TYPES = {bool: "boolean", int: "integer", float: "decimal"}


def write_apml(data: mscombo.FeatureList | mscombo.FeatureMatrix, path: Path) -> None:
    if not len(data):
        logger.warning("there are no features, though APML's schema demands at least one")
    write_xml(_document(data), path)


def _document(data: mscombo.FeatureList | mscombo.FeatureMatrix) -> Iterator[str]:
    if isinstance(data, mscombo.FeatureList):
        kind, note, body = "peak_picking", note_on(data), _peak_list(data)
    else:
        kind, note, body = "alignment", note_on(data, runs=data.runs), _alignment(data)
    yield (
        '<apml xmlns="http://www.systemsbiology.org/apml">\n<dataProcessing>'
        f'<software name="mscombo" type="{kind}" version="{mscombo.__version__}">'
        f'<dataProcessingParam name="{NOTE}" value="{escaped(note)}"/></software>'
        "</dataProcessing>\n<data>"
    )
    yield from body
    yield "</data>\n</apml>"


def _peak_list(features: mscombo.FeatureList) -> Iterator[str]:
    yield f'<peak_lists count="1"><peak_list source="{_uri(features.run)}">'
    yield f'<features count="{len(features)}">'
    yield from (_feature(*numbered) for numbered in enumerate(records(features.features)))
    yield "</features></peak_list></peak_lists>"


def _alignment(matrix: mscombo.FeatureMatrix) -> Iterator[str]:
    count, rows = rows_with_members(matrix, "APML")
    sources = [_uri(run) for run in matrix.runs]
    yield f'<alignment><feature_source_list count="{len(sources)}">'
    yield from (f'<source id="{at}" location="{each}"/>' for at, each in enumerate(sources))
    yield f'</feature_source_list><aligned_features count="{count}">'
    key = count  # Clusters refer to rows and features alike, so they share one range of ids.
    for number, (row, members) in enumerate(rows):
        yield f'<aligned_feature id="{number}">{_coordinate(row)}<features count="{len(members)}">'
        for member in members:
            if member.get("origin") == "detected":
                del member["origin"]
            yield _feature(key, member, f' source="{sources[member.pop("run")]}"')
            key += 1
        # The schema types this element's count as a negative number, so it has none.
        yield f"</features>{_identity(row, '')}</aligned_feature>"
    yield "</aligned_features></alignment>"


def _uri(run: str) -> str:
    return quote(run, safe="", errors="replace")


def _feature(key: int, feature: Record, attributes: str = "") -> str:
    """Each part takes its values out of the record, and the rest become scores."""
    if "isotopes" in feature:
        attributes += f' numPeaks="{feature.pop("isotopes")}"'
    known = _coordinate(feature) + _identity(feature, ' count="1"')
    scores = "".join(
        f'<qualityScore scoreName="{escaped(name)}" scoreValue="{escaped(value)}" '
        f'scoreType="{_SCORE_TYPES.get(type(value), "other")}"/>'
        for name, value in feature.items()
    )
    return f'<feature id="{key}"{attributes}>{known}{scores}</feature>'


def _coordinate(feature: Record) -> str:
    stated = "".join(
        f' {theirs}="{feature.pop(ours)}"'
        for ours, theirs in _ATTRIBUTES.items()
        if ours in feature
    )
    ranges = "".join(
        f'<{tag} min="{feature.pop(f"{axis}_min")}" max="{feature.pop(f"{axis}_max")}"/>'
        for tag, axis in RANGES.items()
        if f"{axis}_min" in feature and f"{axis}_max" in feature
    )
    return f"<coordinate{stated}>{ranges}</coordinate>"


def _identity(feature: Record, count: str) -> str:
    """A terminal modification goes to the nearest residue, so the exact name is kept as well."""
    if "sequence" not in feature:
        return ""
    sequence = feature.pop("sequence")
    residues, tags = parts(sequence) or (sequence, [])
    exact = f'<ms1_quality_score name="{EXACT_SEQUENCE}" value="{escaped(sequence)}"/>'
    proteins = "".join(
        f'<protein accession_num="{escaped(name)}"/>'
        for name in feature.get("protein", "").split(";")
        if name
    )
    modifications = "".join(
        f'<modification position="{min(max(place, 1), len(residues)) - 1}" value="{mass}"/>'
        for place, mass in shifts(tags)
    )
    return (
        f"<ppids{count}><ppid>{exact if tags else ''}"
        f"<peptide_sequence>{escaped(residues)}</peptide_sequence>"
        f"{proteins and f'<proteins>{proteins}</proteins>'}"
        f"{modifications and f'<modifications>{modifications}</modifications>'}</ppid></ppids>"
    )
