"""One notation for modified peptides, after ProForma, and their theoretical m/z.

The m/z comes from the file's theoretical m/z or neutral mass, or else from the sequence.
Carbamidomethyl is added to cysteines where only that explains the precursor. If the sequence is
still more than 3.5 Da from the precursor, the measured m/z is used.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from mscombo.core.model.masses import PROTON_MASS
from mscombo.plugins.identities.modifications import (
    AMMONIA_LOSS,
    CARBAMIDOMETHYL,
    WATER_LOSS,
    Modification,
    modification,
)

_HYDROGEN, _WATER = 1.00782503, 18.01056468
_RESIDUES = {
    "G": 57.021464, "A": 71.037114, "S": 87.032028, "P": 97.052764, "V": 99.068414,
    "T": 101.047678, "C": 103.009185, "L": 113.084064, "I": 113.084064, "J": 113.084064,
    "N": 114.042927, "D": 115.026943, "Q": 128.058578, "K": 128.094963, "E": 129.042593,
    "M": 131.040485, "H": 137.058912, "F": 147.068414, "U": 150.953636, "R": 156.101111,
    "Y": 163.063329, "W": 186.079313, "O": 237.147727,
    "B": np.nan, "X": np.nan, "Z": np.nan,
}  # fmt: skip
_PRECURSOR_ERROR = 3.5
"""In Da. A wrongly picked isotope explains this much; beyond it the name leaves something out."""

_TAG = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]|\((?:[^()]|\([^()]*\))*\)|<[^<>]*>|[+-]\d+\.\d+"
_TAGS = re.compile(_TAG)
_RESIDUE = re.compile(rf"([A-Z])((?:{_TAG})*)")
_FLANKED = re.compile(r"[A-Z-]\.(?!\d)(.+)\.[A-Z-]")
_PEPTIDE = re.compile(
    rf"(?:NH2-|(?P<word>[a-z]{{2,}})-|[n.]?(?P<start>(?:{_TAG})*)-?)"
    rf"(?P<residues>(?:[A-Z](?:{_TAG})*)+)"
    rf"(?:-COOH|[-.c](?P<end>(?:{_TAG})*))?"
)


class Peptide(NamedTuple):
    name: str
    mass: float


def peptide(text: str, *, alkylated: bool = False) -> Peptide:
    """The peptide in our notation. Any other name stays as it is, and has no mass.

    `alkylated` puts Carbamidomethyl on each cysteine whose thiol is free.

    >>> peptide("K.n[43]PEM[147]K.A").name
    '[Acetyl]-PEM[Oxidation]K'
    """
    flanked = _FLANKED.fullmatch(text)
    parts = _PEPTIDE.fullmatch(flanked[1] if flanked else text.strip("_"))
    if parts is None:
        return Peptide(text, np.nan)
    residues = _RESIDUE.findall(parts["residues"])
    start = f"[{parts['word']}]" if parts["word"] else parts["start"] or ""
    pyro = "[UNIMOD:27]" if residues[0][0] == "E" else "[UNIMOD:28]"
    try:
        first = _modifications(start.replace("[pyro]", pyro), _HYDROGEN)
        last = _modifications(parts["end"] or "", _WATER - _HYDROGEN)
        sites = [_modifications(tags, _RESIDUES[code]) if tags else [] for code, tags in residues]
    except LookupError:
        return Peptide(text, np.nan)
    # Programs disagree on whether the ring closes on the terminus or on the first residue.
    sites[0] += [each for each in first if each in (AMMONIA_LOSS, WATER_LOSS)]
    first = [each for each in first if each not in (AMMONIA_LOSS, WATER_LOSS)]
    name, mass = "", _WATER + sum(each.mass for each in first + last)
    for (code, _), site in zip(residues, sites, strict=True):
        free_thiol = code == "C" and site in ([], [AMMONIA_LOSS])
        own = [*site, CARBAMIDOMETHYL] if alkylated and free_thiol else site
        name += code + _written(own, code) if own else code
        mass += _RESIDUES[code] + (sum(each.mass for each in own) if own else 0)
    return Peptide("-".join(filter(None, [_written(first), name, _written(last)])), mass)


def with_theoretical_mz(matches: pd.DataFrame) -> pd.DataFrame:
    """Complete the peptide-spectrum matches that a reader has found.

    Args:
        matches: A table with the columns `sequence`, `charge`, `mz` and `measured_mz`. The last two
            may have gaps.

    Returns:
        The table with `sequence` in mscombo's notation, and with `mz` computed where it was
        missing. `measured_mz` stands in where the sequence does not explain it, as with a
        compound's name.
    """
    charge = matches["charge"].where(matches["charge"] != 0)
    stated = matches["mz"].fillna(matches["measured_mz"])

    def ions(texts: "pd.Series[str]", *, alkylated: bool) -> pd.DataFrame:
        codes, distinct = pd.factorize(texts)
        read = [peptide(text, alkylated=alkylated) for text in distinct]
        table = pd.DataFrame(read, columns=["sequence", "mass"]).iloc[codes].set_axis(texts.index)
        own = charge[texts.index]
        mz = (table["mass"].astype("float64") + own * PROTON_MASS) / own.abs()
        return table.assign(mz=mz, off=((mz - stated[texts.index]) * own).abs())

    best = ions(matches["sequence"], alkylated=False)
    # Several programs leave fixed modifications out of the sequence.
    retried = ions(matches["sequence"][best["off"] > _PRECURSOR_ERROR], alkylated=True)
    explained = retried[retried["off"] <= _PRECURSOR_ERROR]
    if len(explained):
        best.loc[explained.index] = explained
    computed = best["mz"].mask(best["off"] > _PRECURSOR_ERROR)
    return matches.assign(
        sequence=best["sequence"].astype("str"),
        mz=matches["mz"].fillna(computed).fillna(stated),
        charge=matches["charge"].abs(),
    )


def _modifications(tags: str, site_mass: float) -> list[Modification]:
    found = []
    for tag in _TAGS.findall(tags):
        known = modification(tag if tag[0] in "+-" else tag[1:-1], site_mass)
        if known is None:
            raise LookupError(tag)
        found.append(known)
    return found


def _written(modifications: list[Modification], residue: str = "") -> str:
    """The same losses are called pyro-Glu only on glutamine and glutamate."""
    other = {
        AMMONIA_LOSS: AMMONIA_LOSS.label if residue == "Q" else "Ammonia-loss",
        WATER_LOSS: WATER_LOSS.label if residue == "E" else "Dehydrated",
    }
    return "".join(sorted(f"[{other.get(each, each.label)}]" for each in modifications))
