"""Meta values and identifications, which featureXML and consensusXML write alike."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

import mscombo
from mscombo_converters.common.peptides import in_our_notation, parts
from mscombo_converters.identifications._idxml import best_match
from mscombo_converters.standards._exchange import COORDINATES, NOTE, Record, parse_note
from mscombo_converters.standards._markup import attribute, escaped, whole

USER_PARAMS = ("UserParam", "userParam")
UNASSIGNED = "UnassignedPeptideIdentification"
HEADER = (*USER_PARAMS, "ProteinHit", UNASSIGNED)

_OUR_NAMES = {"FWHM": "fwhm", "max_height": "height"} | {
    name: f"meta_{name}" for name in COORDINATES
}
_THEIR_NAMES = {ours: theirs for theirs, ours in _OUR_NAMES.items()}
_NO_DATE = "1970-01-01T00:00:00"  # A date is required, but equal work must give equal files.


def meta_values(element: Any) -> Record:
    """Numbers keep their type; lists stay text."""
    values: Record = {}
    for each in element.iterchildren(*USER_PARAMS):
        name, kind, text = attribute(each, "name"), each.get("type"), attribute(each, "value")
        value = float(text) if kind == "float" else whole(text) if kind == "int" else text
        values[_OUR_NAMES.get(name, name)] = value
    return values


def user_params(values: Record) -> str:
    written = []
    for name, value in values.items():
        kind = "float" if isinstance(value, float) else "string"
        if type(value) is int and abs(value) < 2**31:  # OpenMS reads no more than 32 bits.
            kind = "int"
        label = escaped(_THEIR_NAMES.get(name, name))
        written.append(f'<UserParam type="{kind}" name="{label}" value="{escaped(value)}"/>')
    return "".join(written)


class Header:
    """What stands before the features, and the identifications met so far."""

    def __init__(self) -> None:
        self.note: Record = {}
        self._proteins: dict[str, str] = {}
        self._matches: list[Record] = []

    def add(self, element: Any) -> None:
        if element.tag == "ProteinHit":
            self._proteins[element.get("id")] = element.get("accession")
        elif element.tag == UNASSIGNED:
            self.matches([element])
        elif element.get("name") == NOTE and element.getparent().getparent() is None:
            self.note = parse_note(attribute(element, "value"))

    def matches(self, spectra: Iterable[Any]) -> list[Record]:
        """The best hit of each spectrum, unless it is a decoy."""
        found = []
        for spectrum in spectra:
            if spectrum.find("PeptideHit") is not None:
                match = best_match(spectrum, self._proteins)
                stated = meta_values(spectrum)
                match["map_index"] = stated.get("map_index")
                match["mz"] = float(stated.get("theoretical_mz", math.nan))
                match["sequence"] = stated.get("sequence", match["sequence"])
                if not match["decoy"]:
                    found.append(match)
        self._matches += found
        return found

    def identifications(self) -> pd.DataFrame | None:
        if not self._matches:
            return None
        table = mscombo.with_theoretical_mz(pd.DataFrame(self._matches))
        table = table.dropna(subset=["sequence", "mz", "rt"])
        scores = [name for name in ("probability", "q_value") if name in table]
        columns = ["sequence", "charge", "mz", "rt", "protein", *scores]
        return table[columns].sort_values(["rt", "mz", "sequence"], ignore_index=True)


def identity(matches: Sequence[Record]) -> Record:
    """The sequence with most spectra; in a tie, that with the best score."""
    if not matches:
        return {}
    votes = Counter(match["sequence"] for match in matches)
    best = max(matches, key=lambda each: (votes[each["sequence"]], each["score"]))
    return {"sequence": best["sequence"], "protein": best["protein"]}


def with_our_notation(table: pd.DataFrame) -> pd.DataFrame:
    if "sequence" not in table:
        return table
    return table.assign(sequence=in_our_notation(table["sequence"].astype("str")))


class Search:
    """Writes identifications. The proteins must be known beforehand, as they come first."""

    def __init__(self, *tables: pd.DataFrame | None) -> None:
        named = [table for table in tables if table is not None and "sequence" in table]
        sequences = {each for table in named for each in table["sequence"].dropna().unique()}
        self._spellings = mscombo.call_quietly(lambda: {s: _spelling(s) for s in sequences})
        groups = [table["protein"].dropna().unique() for table in named if "protein" in table]
        proteins = sorted({name for each in groups for text in each for name in text.split(";")})
        self._proteins = {name: f"PH_{number}" for number, name in enumerate(proteins)}

    def header(self, note: str) -> Iterator[str]:
        yield user_params({NOTE: note})
        yield (
            f'<dataProcessing completion_time="{_NO_DATE}"><software name="mscombo" '
            f'version="{mscombo.__version__}"/></dataProcessing>'
        )
        if not self._spellings:
            return
        yield (
            f'<IdentificationRun id="PI_0" date="{_NO_DATE}" search_engine="mscombo" '
            'search_engine_version=""><SearchParameters db="" db_version="" charges="" '
            'mass_type="monoisotopic" precursor_peak_tolerance="0" peak_mass_tolerance="0"/>'
            '<ProteinIdentification score_type="" higher_score_better="true">'
        )
        for name, key in self._proteins.items():
            yield f'<ProteinHit id="{key}" accession="{escaped(name)}" score="0"/>'
        yield "</ProteinIdentification></IdentificationRun>"

    def spectrum(self, match: Record, tag: str = "PeptideIdentification", **meta: Any) -> str:
        """A name that OpenMS cannot parse is written as the unknown residue X and a meta value."""
        spelling = self._spellings[match["sequence"]]
        if spelling is None:
            meta["sequence"] = match["sequence"]
        known = {"q-value": match.get("q_value"), "probability": match.get("probability")}
        scores = {name: value for name, value in known.items() if value is not None}
        kind = next(iter(scores), "none")
        keys = " ".join(
            self._proteins[name] for name in match.get("protein", "").split(";") if name
        )
        references = f' protein_refs="{keys}"' if keys else ""
        return (
            f'<{tag} identification_run_ref="PI_0" score_type="{kind}" higher_score_better='
            f'"{escaped(kind != "q-value")}" MZ="{match["mz"]}" RT="{match["rt"]}">'
            f'<PeptideHit score="{scores.pop(kind, 0)}" sequence="{escaped(spelling or "X")}" '
            f'charge="{match.get("charge", 0)}"{references}>{user_params(scores)}</PeptideHit>'
            f"{user_params(meta)}</{tag}>"
        )


def file_name(run: str) -> str:
    """OpenMS names maps by raw file. It splits them at commas and copies them unescaped."""
    return escaped(re.sub(r'[&<",/\\]', "_", run)) + ".mzML"


def is_measured(feature: Record) -> bool:
    return "sequence" in feature and feature.get("identity_origin") != "transferred"


def _spelling(sequence: str) -> str | None:
    """OpenMS refuses a whole file for one modification that it does not know at its site."""
    split = parts(sequence)
    if split is None or not split[1]:
        return split and split[0]
    import pyopenms

    residues, tags = split
    places = [".", *residues, "."]
    for place, tag in tags:
        places[place] += f"[{tag}]" if tag[0] in "+-" else f"({tag})"
    spelling = "".join(each for each in places if each != ".")
    if len(dict(tags)) < len(tags):  # It would keep only one of two at a site.
        return None
    try:
        pyopenms.AASequence.fromString(spelling)
    except (RuntimeError, ValueError):
        return None
    return spelling
