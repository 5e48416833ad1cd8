"""The masses of molecular formulas, and the ions that adducts make of them."""

import functools
import math
import re
from typing import NamedTuple

from mscombo.core.model.masses import PROTON_MASS
from mscombo.core.native_output import call_quietly

_ELECTRON = 0.000548579909  # Da
_FORMULA = re.compile(r"(?:(?:\(\d+\))?[A-Z][a-z]?\d{0,5})+")
_ISOTOPE = re.compile(r"\[(\d+)([A-Z][a-z]?)(\d*)\]")
_DEUTERIUM = re.compile(r"D(?![a-z])")
_TERM = re.compile(r"([+-])(\d*)([A-Za-z][A-Za-z0-9]*)")
_ADDUCT = re.compile(
    r"\[(?P<molecules>[1-9]?)M(?P<terms>[^\]]*)\](?P<count>[1-9]\d?)?(?P<sign>[+-])"
)
_ABBREVIATIONS = {"FA": "CH2O2", "HAc": "C2H4O2", "Hac": "C2H4O2", "ACN": "C2H3N", "TFA": "C2HF3O2"}


class Adduct(NamedTuple):
    charge: int
    """With its sign."""
    added_mass: float
    molecules: int = 1

    def mz(self, mass: float) -> float:
        return (self.molecules * mass + self.added_mass) / abs(self.charge)


def protonated(charge: int) -> Adduct:
    """The ion that gains protons or, with a negative charge, loses them."""
    return Adduct(charge, charge * PROTON_MASS)


@functools.cache
def formula_mass(text: str) -> float:
    """The monoisotopic mass, or NaN. Labels are written `[13C]6`, `[13C6]`, `(13)C6` or `D3`."""
    formula = _DEUTERIUM.sub("(2)H", _ISOTOPE.sub(r"(\1)\2\3", "".join(text.split())))
    if not _FORMULA.fullmatch(formula):
        return math.nan

    def weigh() -> float:
        import pyopenms

        try:
            return float(pyopenms.EmpiricalFormula(formula).getMonoWeight())
        except RuntimeError:  # An unknown element.
            return math.nan

    return call_quietly(weigh)


def adduct(text: str) -> Adduct | None:
    """Read `[M+Na]+`, `[M+2H]2+`, `[2M-H]-`, `[M+H-H2O]+` or, for a ready cation, `[M]+`."""
    parts = _ADDUCT.fullmatch("".join(text.split()).replace("\N{MINUS SIGN}", "-"))
    if parts is None or _TERM.sub("", parts["terms"]):
        return None
    charge = int(parts["sign"] + (parts["count"] or "1"))
    added = sum(
        int(sign + (count or "1")) * formula_mass(_ABBREVIATIONS.get(formula, formula))
        for sign, count, formula in _TERM.findall(parts["terms"])
    )
    if math.isnan(added):
        return None
    return Adduct(charge, added - charge * _ELECTRON, int(parts["molecules"] or 1))
