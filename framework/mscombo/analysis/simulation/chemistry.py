"""Masses and isotope patterns of peptides, from their elements.

The detectors' averagine is not used: a simulation that shared their model would favour them.
"""

from collections.abc import Sequence

import numpy as np

from mscombo.core.arrays import Floats, Ints

N_ISOTOPES = 7

# Mass and natural abundance of each stable isotope, the lightest first.
_ELEMENTS = {
    "C": ((12.0, 0.9893), (13.00335484, 0.0107)),
    "H": ((1.00782503, 0.999885), (2.01410178, 0.000115)),
    "N": ((14.00307400, 0.99636), (15.00010890, 0.00364)),
    "O": ((15.99491462, 0.99757), (16.99913176, 0.00038), (17.99915961, 0.00205)),
    "S": ((31.97207117, 0.9499), (32.97145891, 0.0075), (33.96786700, 0.0425), (35.967081, 1e-4)),
}
_WATER = (0, 2, 0, 1, 0)
_RESIDUES = {
    "A": (3, 5, 1, 1, 0),
    "C": (3, 5, 1, 1, 1),
    "D": (4, 5, 1, 3, 0),
    "E": (5, 7, 1, 3, 0),
    "F": (9, 9, 1, 1, 0),
    "G": (2, 3, 1, 1, 0),
    "H": (6, 7, 3, 1, 0),
    "I": (6, 11, 1, 1, 0),
    "K": (6, 12, 2, 1, 0),
    "L": (6, 11, 1, 1, 0),
    "M": (5, 9, 1, 1, 1),
    "N": (4, 6, 2, 2, 0),
    "P": (5, 7, 1, 1, 0),
    "Q": (5, 8, 2, 2, 0),
    "R": (6, 12, 4, 1, 0),
    "S": (3, 5, 1, 2, 0),
    "T": (4, 7, 1, 2, 0),
    "V": (5, 9, 1, 1, 0),
    "W": (11, 10, 2, 1, 0),
    "Y": (9, 9, 1, 2, 0),
}
_TRANSFORM_SIZE = 32


def count_residues(sequences: Sequence[str], residues: str) -> Ints:
    """Peptides × residues: how often each occurs."""
    return np.strings.count(np.array(sequences)[:, None], np.array(list(residues)))


def isotope_patterns(sequences: Sequence[str]) -> tuple[Floats, Floats]:
    """Peptides × isotope peaks: the mean neutral mass of each, and its share of the molecules.

    A molecule's pattern is the convolution of its atoms' patterns: a product of their transforms.
    """
    atoms = count_residues(sequences, "".join(_RESIDUES)) @ np.array([*_RESIDUES.values()]) + _WATER
    abundance, excess_mass = np.zeros((2, len(_ELEMENTS), _TRANSFORM_SIZE))
    lightest = np.array([isotopes[0][0] for isotopes in _ELEMENTS.values()])
    for element, isotopes in enumerate(_ELEMENTS.values()):
        for mass, share in isotopes:
            excess = mass - lightest[element]
            abundance[element, round(excess)] = share
            excess_mass[element, round(excess)] = share * excess
    of_atom = np.fft.rfft(abundance)
    of_molecule = np.exp(atoms @ np.log(of_atom))
    weighted = of_molecule * (atoms @ (np.fft.rfft(excess_mass) / of_atom))
    shares = np.fft.irfft(of_molecule)[:, :N_ISOTOPES]
    masses = (atoms @ lightest)[:, None] + np.fft.irfft(weighted)[:, :N_ISOTOPES] / shares
    return masses, shares
