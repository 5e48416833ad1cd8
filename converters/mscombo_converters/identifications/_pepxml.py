"""pepXML, from a search engine or from PeptideProphet or iProphet.

The confidence is iProphet's probability, or else PeptideProphet's, or else the search score.
"""

import dataclasses
from typing import Any

import pandas as pd

import mscombo
from mscombo_converters.common.peptides import accessions, shift, written
from mscombo_converters.identifications._matches import as_table
from mscombo_converters.identifications._scores import confidence, number

_BARE_ENDS = {"mod_nterm_mass": 1.007825, "mod_cterm_mass": 17.002740}


@dataclasses.dataclass
class _Search:
    """What a `search_summary` declares."""

    engine: str = ""
    shifts: dict[tuple[str, float], str] = dataclasses.field(default_factory=dict)
    """By residue and modified mass, which may be an average mass."""
    fixed: dict[str, str] = dataclasses.field(default_factory=dict)


def read_pepxml(source: mscombo.Source) -> pd.DataFrame:
    matches, runs, search = [], [], _Search()
    for element in source.xml_elements("search_summary", "spectrum_query"):
        run = element.getparent().get("base_name", "")
        if element.tag.endswith("search_summary"):
            search = _search(element)
            runs.append(run)
        elif (hit := _best_hit(element)) is not None:
            matches.append({"run": run, **_match(element, hit, search)})
    table = as_table(matches, runs)
    # Probabilities compare across engines, and a match that was given none has not passed.
    return table.assign(search="") if "probability" in table else table


def _search(summary: Any) -> _Search:
    search = _Search(summary.get("search_engine", ""))
    for declared in summary.iterfind("{*}aminoacid_modification"):
        residue, tag = declared.get("aminoacid"), shift(number(declared.get("massdiff")))
        search.shifts.setdefault((residue, round(number(declared.get("mass")), 2)), tag)
        only_at_ends = declared.get("peptide_terminus") or declared.get("protein_terminus")
        if declared.get("variable") == "N" and not only_at_ends:
            search.fixed[residue] = tag
    # A variable modification on top of a fixed one declares only its own share of the mass.
    search.shifts = {
        site: tag for site, tag in search.shifts.items() if search.fixed.get(site[0], tag) == tag
    }
    return search


def _best_hit(query: Any) -> Any:
    hits = query.iterfind("{*}search_result/{*}search_hit")
    return min(hits, key=lambda hit: int(hit.get("hit_rank", 1)), default=None)


def _match(query: Any, hit: Any, search: _Search) -> dict[str, Any]:
    scores = {each.get("name", ""): each.get("value") for each in hit.iterfind("{*}search_score")}
    for program in ("peptideprophet", "interprophet"):
        if (result := hit.find(f"{{*}}analysis_result/{{*}}{program}_result")) is not None:
            scores = {"probability": result.get("probability")}
    charge = int(query.get("assumed_charge", 0))
    mass = number(query.get("precursor_neutral_mass"))
    proteins = [hit, *hit.iterfind("{*}alternative_protein")]
    return {
        "search": search.engine,
        "sequence": _sequence(hit, search),
        "charge": charge,
        "measured_mz": (mass + charge * mscombo.PROTON_MASS) / abs(charge) if charge else None,
        "rt": number(query.get("retention_time_sec")),
        "protein": accessions(each.get("protein") for each in proteins),
        **confidence(scores),
    }


def _sequence(hit: Any, search: _Search) -> str:
    residues = hit.get("peptide", "")
    tags = {i: search.fixed[code] for i, code in enumerate(residues, 1) if code in search.fixed}
    if (info := hit.find("{*}modification_info")) is not None:
        for place, (name, bare) in zip((0, len(residues) + 1), _BARE_ENDS.items(), strict=True):
            if number(info.get(name)) > 0:
                tags[place] = shift(number(info.get(name)) - bare)
        for site in info.iterfind("{*}mod_aminoacid_mass"):
            place, mass = int(site.get("position", 0)), number(site.get("mass"))
            declared = search.shifts.get((residues[place - 1 : place], round(mass, 2)))
            tags[place] = f"[{site.get('mass')}]" if declared is None else declared
    return written(residues, tags.items())
