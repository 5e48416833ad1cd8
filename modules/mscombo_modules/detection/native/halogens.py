"""The heavy peaks of chlorine, bromine and sulfur in small molecules, which averagine lacks."""

import numpy as np

from mscombo_modules.detection.native.evidence import (
    Seed,
    Signal,
    reach_at,
    sight,
    strongest_near,
    subtract,
)
from mscombo_modules.kernels.averagine import AVERAGINE_SPACING
from mscombo_modules.kernels.lean import inlined_kernel

_SPACING = 1.9974
"""Physical: Da from the light to the heavy isotope of chlorine (1.9970) or bromine (1.9980)."""
_LARGEST_RATIO = 3.5
"""Physical, with a margin: between neighbouring peaks. Three bromines give 1:3:3:1."""
_LEAST_EVIDENCE = 5.0
"""Tuned: from the profile and m/z terms alone, as these peaks have no expected abundance."""
_FEWEST_SCANS = 3
"""Tuned: the scans in which a heavy peak must show."""
_MOST_ATOMS = 10
"""Physical: the chlorines of decachlorobiphenyl; few molecules have more."""


@inlined_kernel
def has_lighter_twin(signal: Signal, seed: Seed, sighting: np.record) -> bool:
    """Whether the seed is the heavy isotope peak of a halogenated ion."""
    return _ratio_at(signal, seed, sighting, -1) > 1 / _LARGEST_RATIO


@inlined_kernel
def claim_halogens(
    signal: Signal, seed: Seed, sighting: np.record, carbon_ratio: float, envelope: np.record
) -> None:
    """Add the heavy peaks, each with its own carbon-13 peak, and take them out of the signal."""
    before = 1.0
    for atoms in range(1, _MOST_ATOMS + 1):
        ratio = _ratio_at(signal, seed, sighting, atoms)
        if not 0 < ratio < _LARGEST_RATIO * before:
            break
        subtract(signal, seed, atoms * _SPACING, ratio)
        subtract(signal, seed, atoms * _SPACING + AVERAGINE_SPACING, ratio * carbon_ratio)
        envelope.charge = 1
        envelope.isotopes += 1
        envelope.abundance += ratio * (1 + carbon_ratio)
        envelope.mz_max = max(envelope.mz_max, sighting.mz)
        before = ratio


@inlined_kernel
def _ratio_at(signal: Signal, seed: Seed, sighting: np.record, atoms: int) -> float:
    """The ratio to the seed of a peak with so many more heavy atoms, or 0."""
    shift = atoms * _SPACING
    reach = reach_at(signal, seed.mz, shift)
    from_carbon = abs(atoms) * (2 * AVERAGINE_SPACING - _SPACING)
    if reach > 2 * from_carbon:
        return 0.0  # Too coarse to tell it from carbon, or from one double bond less.
    scan, point = seed.scan[seed.apex], seed.point[seed.apex]
    if strongest_near(signal, scan, point, seed.mz + shift, reach) < 0:
        return 0.0
    sight(signal, seed, shift, sighting)
    if sighting.scans < _FEWEST_SCANS or sighting.evidence < _LEAST_EVIDENCE:
        return 0.0
    return float(sighting.ratio) if abs(sighting.mz - seed.mz - shift) < from_carbon / 2 else 0.0
