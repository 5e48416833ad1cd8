"""One name and one mass for a modification, however a program writes it."""

import functools
import re
from typing import NamedTuple

from mscombo.core.native_output import call_quietly


class Modification(NamedTuple):
    label: str
    mass: float


_COMMON = (  # Unimod's name, number and mass, and what other programs call it.
    ("Carbamidomethyl", 4, 57.021464, "cam cmm carbamidomethylation"),
    ("Oxidation", 35, 15.994915, "ox"),
    ("Acetyl", 1, 42.010565, "ac ace acetylation"),
    ("Phospho", 21, 79.966331, "ph p phosphorylation"),
    ("Deamidated", 7, 0.984016, "de deam deamidation"),
    ("Gln->pyro-Glu", 28, -17.026549, "ammonia-loss"),
    ("Glu->pyro-Glu", 27, -18.010565, "dehydrated"),
    ("Amidated", 2, -0.984016, ""),
    ("Carbamyl", 5, 43.005814, ""),
    ("Methyl", 34, 14.015650, "me"),
    ("Dimethyl", 36, 28.031300, ""),
    ("Trimethyl", 37, 42.046950, ""),
    ("Methylthio", 39, 45.987721, ""),
    ("Propionamide", 24, 71.037114, ""),
    ("Dioxidation", 425, 31.989829, ""),
    ("GG", 121, 114.042927, "glygly"),
)
_BY_NAME = {
    spelling.lower(): Modification(name, mass)
    for name, number, mass, others in _COMMON
    for spelling in (name, f"unimod:{number}", *others.split())
}
AMMONIA_LOSS, WATER_LOSS = _BY_NAME["unimod:28"], _BY_NAME["unimod:27"]
CARBAMIDOMETHYL = _BY_NAME["carbamidomethyl"]

_NUMBER = re.compile(r"([+-]?)\d+(?:\.(\d*))?")
_SITE = re.compile(r"\s+\([^()]*\)$")
_MASS_ERROR = 0.002


def modification(text: str, site_mass: float) -> Modification | None:
    """Read a name, `UNIMOD:35`, a shift such as `+15.99`, or the mass of the site, as in `147`."""
    if number := _NUMBER.fullmatch(text):
        error = max(_MASS_ERROR, 0.6 * 10.0 ** -len(number[2] or ""))
        as_shift, as_site = _by_mass(float(text), error), _by_mass(float(text) - site_mass, error)
        # A few programs write shifts without a sign.
        only_as_shift = as_shift.label.lower() in _BY_NAME and as_site.label.lower() not in _BY_NAME
        return as_shift if number[1] or only_as_shift else as_site
    name = _SITE.sub("", text).removeprefix("U:")
    return _BY_NAME.get(name.lower()) or _from_unimod(name)


def _by_mass(shift: float, error: float) -> Modification:
    """Common ones get their name. A rare one is known by its mass, which several names share."""
    for name, _, mass, _ in _COMMON:
        if abs(mass - shift) <= error:
            return Modification(name, mass)
    return Modification(f"{shift:+.2f}", shift)


@functools.cache
def _from_unimod(name: str) -> Modification | None:
    mass = _unimod_masses().get(name.lower()) if re.search("[A-Za-z]{2}", name) else None
    return None if mass is None else _by_mass(mass, _MASS_ERROR)


@functools.cache
def _unimod_masses() -> dict[str, float]:
    def load() -> dict[str, float]:
        import pyopenms

        database = pyopenms.ModificationsDB()
        entries = map(database.getModification, range(database.getNumberOfModifications()))
        return {
            name.lower(): entry.getDiffMonoMass()
            for entry in entries
            for name in (entry.getId(), entry.getUniModAccession())
        }

    return call_quietly(load)
