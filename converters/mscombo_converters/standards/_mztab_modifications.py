"""The vocabulary terms by which mzTab names the modifications of peptides.

A modification is written with its Unimod accession, as in `3-UNIMOD:35`. One that is known by its
mass gets an accession if just one entry fits that mass and site, and otherwise becomes
`CHEMMOD:+123.45`. An unknown name becomes `MOD:00000`. All are declared as variable.
"""

import functools
import re
from typing import NamedTuple

import pandas as pd

import mscombo
from mscombo_converters.common.peptides import in_our_notation, parts

_ROUNDING = 0.00501
"""In Da. Our notation gives a rare modification by its mass, to two decimals."""
_SUBSTITUTION = re.compile(r"[A-Z][a-z]{2}->[A-Z][a-z]{2}")


class Term(NamedTuple):
    accession: str
    name: str

    def __str__(self) -> str:
        name = f'"{self.name}"' if "," in self.name else self.name
        return f"[{self.accession.partition(':')[0]}, {self.accession}, {name}, ]"


class _Entry(NamedTuple):
    term: Term
    mass: float
    site: list[str]
    """A residue, an end, or both."""


Sites = dict[str, list[tuple[int, Term]]]
"""By sequence, the place and the term of each modification."""


def modified_sites(sequences: "pd.Series[str]") -> Sites:
    distinct = sequences.dropna().drop_duplicates()
    modified = distinct[distinct.str.contains("[", regex=False)]
    sites = {}
    for given, ours in zip(modified, in_our_notation(modified), strict=True):
        residues, tags = parts(ours) or ("", [])
        places = ["N-term", *residues, "C-term"]
        sites[given] = [(place, _term(tag, places[place])) for place, tag in tags]
    return sites


@functools.cache
def _term(tag: str, site: str) -> Term:
    """A mass takes Unimod's term only where just one fits it at that site."""
    if not re.fullmatch(r"[+-]\d+(\.\d+)?", tag):
        named = (each.term for each in _unimod() if tag.lower() in map(str.lower, each.term))
        return next(named, Term("MOD:00000", "protein modification"))
    fitting = {
        each.term
        for each in _unimod()
        if abs(each.mass - float(tag)) <= _ROUNDING
        and site in each.site
        and not _SUBSTITUTION.fullmatch(each.term.name)
    }
    return fitting.pop() if len(fitting) == 1 else Term(f"CHEMMOD:{tag}", "unknown modification")


@functools.cache
def _unimod() -> list[_Entry]:
    def load() -> list[_Entry]:
        import pyopenms

        database = pyopenms.ModificationsDB()
        return [
            _Entry(
                Term(each.getUniModAccession().upper(), each.getId()),
                each.getDiffMonoMass(),
                each.getFullId().removeprefix(each.getId()).strip(" ()").split(),
            )
            for each in map(database.getModification, range(database.getNumberOfModifications()))
            if each.getUniModAccession() and not each.getId().startswith("MOD:")
        ]

    return mscombo.call_quietly(load)
