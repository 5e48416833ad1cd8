"""Ions in which another cation takes the place of one proton."""

import numpy as np

from mscombo.analysis.simulation.sample import MZ_RANGE, Sample

# Physical: each cation's mass less the proton's.
_EXCESS_MASS = {"NH4": 17.026549, "Na": 21.981944, "K": 37.955882}
_RELATIVE_AREA = (0.03, 0.5)  # Of the protonated ion. Chosen, and drawn evenly in the logarithm.


def with_adducts(sample: Sample, chance: float, random: np.random.Generator) -> Sample:
    """The sample with further ions at its end. Each ion forms each adduct with this chance.

    An adduct keeps its peptide's number, and so its time, its amount and its level in every run.
    """
    if not chance:
        return sample
    count = len(sample.ions)
    shifts = np.array([*_EXCESS_MASS.values()]) / sample.ions["charge"].to_numpy()[:, None]
    in_range = sample.isotope_mz[:, :1] + shifts < MZ_RANGE[1]
    parent, kind = np.nonzero((random.random(shifts.shape) < chance) & in_range)
    line = np.r_[np.arange(count), parent]
    isotope_mz = sample.isotope_mz[line] + np.r_[np.zeros(count), shifts[parent, kind]][:, None]
    least, most = np.log(_RELATIVE_AREA)
    share = np.exp(random.uniform(least, most, len(parent)))
    names = np.r_[["H"] * count, np.array([*_EXCESS_MASS])[kind]]
    ions = sample.ions.take(line).reset_index(drop=True)
    return Sample(
        ions=ions.assign(mz=isotope_mz[:, 0], adduct=names),
        peptide=sample.peptide[line],
        area=sample.area[line] * np.r_[np.ones(count), share],
        width=sample.width[line],
        tailing=sample.tailing[line],
        isotope_mz=isotope_mz,
        isotope_share=sample.isotope_share[line],
    )
