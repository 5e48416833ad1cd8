"""Isotope envelopes of averagine, the average amino acid (Senko 1995)."""

import functools

import numpy as np

from mscombo import Floats

AVERAGINE_SPACING = 1.003
"""Physical: Da between isotope peaks. Carbon's 1.00335, drawn down by nitrogen and sulfur."""
MASS_STEP = 20.0
"""Da from one row of `averagine_table` to the next."""

_HEAVIEST = 25_000.0
_ISOTOPES = 32
_RESIDUE_MASS = 111.0543
# Atoms in one residue, and the abundances of the element's isotopes by extra neutrons.
_ELEMENTS = {
    "C": (4.9384, (0.9893, 0.0107)),
    "H": (7.7583, (0.999885, 0.000115)),
    "N": (1.3577, (0.99636, 0.00364)),
    "O": (1.4773, (0.99757, 0.00038, 0.00205)),
    "S": (0.0417, (0.9499, 0.0075, 0.0425, 0.0, 0.0001)),
}


@functools.cache
def averagine_table() -> Floats:
    """Row `i` holds the shares of the isotope peaks at monoisotopic mass `i * MASS_STEP`.

    An envelope is the convolution of its atoms' distributions, and so a product of their Fourier
    transforms, which also allows fractions of atoms.
    """
    length = 2 * _ISOTOPES
    residue = sum(atoms * np.log(np.fft.rfft(each, length)) for atoms, each in _ELEMENTS.values())
    residues = np.arange(0.0, _HEAVIEST + MASS_STEP, MASS_STEP) / _RESIDUE_MASS
    shares = np.fft.irfft(np.exp(residues[:, None] * residue), length)
    table: Floats = np.maximum(shares[:, :_ISOTOPES], 1e-12)
    table.flags.writeable = False
    return table


def averagine(mass: Floats | float, isotopes: int = 6) -> Floats:
    """The shares of the first isotope peaks, along a new last axis, for monoisotopic masses.

    >>> averagine(1000.0, 3).round(2).tolist()
    [0.57, 0.3, 0.1]
    """
    table = averagine_table()
    row = np.clip(np.rint(np.divide(mass, MASS_STEP)), 0, len(table) - 1).astype(np.int64)
    shares: Floats = table[row, :isotopes]
    return shares
