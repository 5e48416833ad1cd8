"""Ions of the solvent, which reach the detector throughout a run.

Their heights follow a power law from 5,000,000 counts down to 0.6 of the detection limit, so most
are weak and many flicker. A third are steady, and the rest change slowly.
"""

import dataclasses

import numpy as np

from mscombo.analysis.simulation.sample import MZ_RANGE
from mscombo.analysis.simulation.settings import Settings
from mscombo.core.arrays import Floats
from mscombo.core.model.masses import ISOTOPE_SPACING

_CARBON_13 = 0.0107  # Physical: its natural abundance.
_ISOTOPES = 4
_DALTONS_PER_CARBON = (14.0, 60.0)  # Physical: from an alkane to a cluster of formate salts.
# Tuned by eye on the solvent ions of a QTOF and an Orbitrap run, as are the next three.
_HEIGHT_EXPONENT = 0.6  # The number of ions above a height falls with this power of it.
_WEAKEST = 0.6  # Of the detection limit.
_STRONGEST = 5e6  # Counts: some twenty times the tallest peptide.
_COURSE = (0.3, 0.15, 0.08)  # The standard deviations of three slow waves in the log height.
_RUN_VARIATION = 0.1


@dataclasses.dataclass(frozen=True)
class Background:
    """What all runs share. Every array has one line per ion."""

    isotope_mz: Floats
    isotope_height: Floats
    course: Floats
    """The amplitudes of the slow waves. They are 0 for a steady ion."""

    def heights(self, fraction: Floats, random: np.random.Generator) -> Floats:
        """Ions × scans: this run's factor on the heights, at each fraction of the run."""
        waves = np.cos(np.pi * np.outer(np.arange(1, len(_COURSE) + 1), fraction))
        level = random.normal(0, _RUN_VARIATION, (len(self.course), 1))
        factor: Floats = np.exp(level + self.course @ waves)
        return factor


def draw_background(settings: Settings, random: np.random.Generator) -> Background:
    """Singly charged ions, the strongest first. Most are weak, and most are light."""
    from scipy.stats import binom  # Slow to import, and every benchmark loads this file.

    count = settings.background_ions
    # Even quantiles of the power law, so that a few ions span the whole range too.
    ends = np.array([_STRONGEST, _WEAKEST * settings.detection_limit]) ** -_HEIGHT_EXPONENT
    height = np.linspace(ends[0], ends[1], count) ** (-1 / _HEIGHT_EXPONENT)
    mz = random.triangular(MZ_RANGE[0], MZ_RANGE[0], MZ_RANGE[1] - _ISOTOPES, count)
    carbons = np.round(mz / random.uniform(*_DALTONS_PER_CARBON, count))
    shares = binom.pmf(np.arange(_ISOTOPES), carbons[:, None], _CARBON_13)
    changing = random.random((count, 1)) < 2 / 3
    return Background(
        isotope_mz=mz[:, None] + ISOTOPE_SPACING * np.arange(_ISOTOPES),
        isotope_height=height[:, None] * shares / shares.max(axis=1, keepdims=True),
        course=changing * random.normal(0, _COURSE, (count, len(_COURSE))),
    )
