"""OpenMS's idXML.

The confidence is a q-value, a posterior (error) probability or the main score.
"""

from typing import Any

import pandas as pd

import mscombo
from mscombo_converters.common.peptides import accessions
from mscombo_converters.identifications._matches import as_table
from mscombo_converters.identifications._scores import confidence, number


def read_idxml(source: mscombo.Source) -> pd.DataFrame:
    matches, runs = [], []
    proteins: dict[str, str] = {}
    files, search = [""], ""
    for element in source.xml_elements("ProteinIdentification", "PeptideIdentification"):
        if element.tag.endswith("ProteinIdentification"):
            hits = element.iterfind("{*}ProteinHit")
            proteins |= {hit.get("id"): hit.get("accession") for hit in hits}
            listed = _user_values(element).get("spectra_data", "")
            files = [name.strip() for name in listed.strip("[]").split(",")]
            search = element.getparent().get("search_engine", "")
            runs += files
        elif element.find("{*}PeptideHit") is not None:
            run = _file_of(element, files)
            matches.append({"run": run, "search": search, **best_match(element, proteins)})
    return as_table(matches, filter(None, runs))


def _file_of(spectrum: Any, files: list[str]) -> str:
    """In a merged file each spectrum says where it is from."""
    values = _user_values(spectrum)
    index = int(values.get("id_merge_index", 0 if len(files) == 1 else -1))
    named = files[index] if 0 <= index < len(files) else ""
    return named or values.get("file_origin", "")


def best_match(spectrum: Any, proteins: dict[str, str]) -> dict[str, Any]:
    sign = 1 if spectrum.get("higher_score_better") in ("true", "1") else -1
    hit = max(spectrum.iterfind("{*}PeptideHit"), key=lambda each: sign * number(each.get("score")))
    values = _user_values(hit)
    # A score that a later tool has replaced is kept as `NAME_score`.
    scores = {name.removesuffix("_score"): value for name, value in values.items()}
    scores[spectrum.get("score_type", "")] = hit.get("score")
    return {
        "sequence": hit.get("sequence"),
        "charge": int(hit.get("charge", 0)),
        "measured_mz": number(spectrum.get("MZ")),
        "rt": number(spectrum.get("RT")),
        "protein": accessions(map(proteins.get, hit.get("protein_refs", "").split())),
        "decoy": values.get("target_decoy") == "decoy",
        **confidence(scores),
        "score": sign * number(hit.get("score")),
    }


def _user_values(element: Any) -> dict[str, str]:
    return {
        each.get("name", ""): each.get("value", "") for each in element.iterfind("{*}UserParam")
    }
