"""mzIdentML 1.1 to 1.3. Its matches refer to peptides and proteins that are listed before them.

The confidence is a q-value, a probability or the search score. `passThreshold` counts only where
there are no q-values, probabilities or decoys.
"""

import math
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

import pandas as pd

import mscombo
from mscombo_converters.common.peptides import accessions, shift, written
from mscombo_converters.identifications._matches import as_table
from mscombo_converters.identifications._scores import confidence, number

_TIMES = ("MS:1000016", "MS:1000894", "MS:1001114")
_MINUTE = "UO:0000031"
_TIME_IN_TITLE = re.compile(r"RTINSECONDS[=:]\s*(\d+(?:\.\d+)?)", re.IGNORECASE)


def read_mzidentml(source: mscombo.Source) -> pd.DataFrame:
    known: dict[str, dict[str, Any]] = {name: {} for name in _LISTED}
    matches = []
    for element in source.xml_elements(*_LISTED, "SpectrumIdentificationResult"):
        name = element.tag.rpartition("}")[2]
        if name in _LISTED:
            known[name][element.get("id")] = _LISTED[name](element)
        elif (item := _best_item(element)) is not None:
            try:
                matches.append(_match(element, item, known))
            except KeyError as error:
                raise source.error(
                    f"line {item.sourceline}: refers to {error}, which the file does not define"
                ) from None
    table = as_table(matches, known["SpectraData"].values())
    # The file's own verdict counts where it has one; often every match or none is marked.
    if "rejected" in table and not table["rejected"].all():
        unscored = table.reindex(columns=["q_value", "probability"]).isna().all(axis=None)
        if unscored and not table["decoy"].any():
            return table[table["rejected"].ne(True)]
    return table


def _peptide(element: Any) -> str:
    residues = list(element.findtext("{*}PeptideSequence", "").strip())
    for change in element.iterfind("{*}SubstitutionModification[@location]"):
        place = int(change.get("location"))
        residues[place - 1 : place] = change.get("replacementResidue", "X")
    sites = element.iterfind("{*}Modification")
    return written(
        "".join(residues), ((int(each.get("location", 0)), _tag(each)) for each in sites)
    )


def _tag(modification: Any) -> str:
    if mass := modification.get("monoisotopicMassDelta"):
        return shift(float(mass))
    term = modification.find("{*}cvParam")
    if term is None:
        return "[unknown]"
    accession = term.get("accession", "")
    return f"[{accession if accession.startswith('UNIMOD') else term.get('name')}]"


def _best_item(result: Any) -> Any:
    items = result.iterfind("{*}SpectrumIdentificationItem")
    return min(items, key=lambda item: int(item.get("rank", 1)), default=None)


def _match(result: Any, item: Any, known: dict[str, dict[str, Any]]) -> dict[str, Any]:
    evidence = [
        known["PeptideEvidence"][each.get("peptideEvidence_ref")]
        for each in item.iterfind("{*}PeptideEvidenceRef")
    ]
    terms = item.iterchildren("{*}cvParam", "{*}userParam")
    return {
        "run": known["SpectraData"].get(result.get("spectraData_ref"), ""),
        "search": result.getparent().get("id"),
        "sequence": known["Peptide"][
            item.get("peptide_ref") or (evidence and evidence[0][2]) or ""
        ],
        "charge": int(item.get("chargeState", 0)),
        "mz": number(item.get("calculatedMassToCharge")) or None,
        "measured_mz": number(item.get("experimentalMassToCharge")),
        "rt": _seconds(result, item),
        "protein": accessions(known["DBSequence"].get(protein) for protein, _, _ in evidence),
        "decoy": bool(evidence) and all(decoy for _, decoy, _ in evidence),
        "rejected": item.get("passThreshold") in ("false", "0"),
        **confidence({term.get("name", ""): term.get("value") for term in terms}),
    }


def _seconds(result: Any, item: Any) -> float:
    terms = [*result.iterfind("{*}cvParam"), *item.iterfind("{*}cvParam")]
    for term in terms:
        if term.get("accession") in _TIMES:
            minutes = term.get("unitAccession") == _MINUTE or term.get("unitName") == "minute"
            return number(term.get("value")) * (60 if minutes else 1)
    title = _TIME_IN_TITLE.search(" ".join(term.get("value", "") for term in terms))
    return float(title[1]) if title else math.nan


def _location(element: Any) -> str:
    """It should be a URI, but many programs write a plain path."""
    location: str = element.get("location") or element.get("name", "")
    return unquote(location) if re.match(r"[a-z]{2,}:/", location) else location


def _evidence(element: Any) -> tuple[str, bool, str]:
    decoy = element.get("isDecoy") in ("true", "1")
    return element.get("dBSequence_ref"), decoy, element.get("peptide_ref")


_LISTED: dict[str, Callable[[Any], Any]] = {
    "DBSequence": lambda element: element.get("accession"),
    "Peptide": _peptide,
    "PeptideEvidence": _evidence,
    "SpectraData": _location,
}
