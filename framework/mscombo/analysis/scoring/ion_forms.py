"""The ions that a line of a spike list could stand for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from mscombo.plugins.identities.compounds import Adduct, adduct, formula_mass, protonated
from mscombo.plugins.identities.peptides import peptide

_OTHER_ADDUCTS = {1: ("[M+Na]+", "[M+NH4]+", "[M+K]+"), -1: ("[M+HCOO]-", "[M+Cl]-")}
_MOST_CHARGES = 6
MASS_PER_CHARGE = 300.0
"""Chosen: electrospray seldom puts more than one charge on this many Da."""


def candidate_ions(lines: pd.DataFrame, signs: Sequence[int]) -> pd.DataFrame:
    """`line`, `mz`, `charge`, `sign`, `is_peptide` and `fallback`, the likeliest of a line first.

    `signs` are the polarities of the runs. A `fallback` counts only if no other ion is found.
    A line that names a protein alone has no candidates.
    """
    found = [
        (index, *each)
        for index, line in lines.to_dict("index").items()
        for each in _ions_of(line, signs)
    ]
    return pd.DataFrame(found, columns=["line", "mz", "charge", "sign", "is_peptide", "fallback"])


def _ions_of(
    line: Mapping[Any, Any], signs: Sequence[int]
) -> Iterator[tuple[float, int, int, bool, bool]]:
    stated = adduct(line["adduct"]) if isinstance(line["adduct"], str) else None
    charge = stated.charge if stated else line["charge"]
    # Lists write the charge of a negative ion with or without its sign.
    signs = [1 if charge > 0 else -1] if stated or charge < 0 else signs
    if not math.isnan(line["mz"]):
        yield from ((line["mz"], abs(charge), sign, False, False) for sign in signs)
        return
    is_peptide = isinstance(line["sequence"], str)
    if not (is_peptide or isinstance(line["formula"], str)):
        return
    mass = peptide(line["sequence"]).mass if is_peptide else formula_mass(line["formula"])
    if math.isnan(mass):
        return
    for sign in signs:
        usual = [stated] if stated else _protonated_forms(mass, sign, abs(charge))
        others = () if stated or is_peptide or abs(charge) > 1 else _OTHER_ADDUCTS[sign]
        for form in filter(None, [*usual, *map(adduct, others)]):
            yield form.mz(mass), abs(form.charge), sign, is_peptide, form not in usual


def _protonated_forms(mass: float, sign: int, charge: int) -> list[Adduct]:
    most = min(max(int(mass / MASS_PER_CHARGE), 1), _MOST_CHARGES)
    return [protonated(sign * each) for each in ([charge] if charge else range(1, most + 1))]
