"""The ions of a simulated sample: random tryptic peptides, some of them spiked."""

import dataclasses

import numpy as np
import pandas as pd

from mscombo.analysis.simulation.chemistry import count_residues, isotope_patterns
from mscombo.analysis.simulation.settings import Settings
from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.masses import PROTON_MASS

MZ_RANGE = (300.0, 1600.0)

# The residues before the final K or R, from hydrophilic to hydrophobic, and roughly how many
# of a hundred residues in proteins they are.
_INNER_RESIDUES = "HNSGDQETAPCVYMILFW"
_PERCENT = np.array([2, 4, 7, 7, 5, 4, 7, 5, 8, 5, 1, 7, 3, 2, 6, 10, 4, 1])
_HYDROPHOBICITY = np.linspace(-0.3, 1, len(_INNER_RESIDUES))
_CHARGES = np.arange(1, 5)
_LEAST_CHARGE_SHARE = 0.1
_ISOMER_SHARE = 0.15
_MEDIAN_HEIGHT = 12_000.0
_LOG_HEIGHT_SPREAD = 1.3


@dataclasses.dataclass(frozen=True)
class Sample:
    """What all runs share. Every array has one line per ion."""

    ions: pd.DataFrame
    """`peptide`, `charge`, `mz`, `rt`, `spiked` and, if there are adducts, `adduct`."""
    peptide: Ints
    """A number that the charge states of one peptide share."""
    area: Floats
    """Over all isotopes. A spiked ion has this area at the highest level."""
    width: Floats
    tailing: Floats
    isotope_mz: Floats
    isotope_share: Floats


def draw_sample(settings: Settings, random: np.random.Generator) -> Sample:
    sequences, rt = _draw_peptides(settings, random)
    masses, shares = isotope_patterns(sequences)
    charge_share = _charge_shares(sequences, masses[:, 0], random)
    peptide, state = np.nonzero(charge_share >= _LEAST_CHARGE_SHARE)
    charge = _CHARGES[state]
    isotope_mz = masses[peptide] / charge[:, None] + PROTON_MASS
    count = len(sequences)
    area = settings.peak_width * _MEDIAN_HEIGHT * random.lognormal(0, _LOG_HEIGHT_SPREAD, count)
    ions = {
        "peptide": np.array(sequences)[peptide],
        "charge": charge,
        "mz": isotope_mz[:, 0],
        "rt": rt[peptide],
        "spiked": peptide < settings.spiked_peptides,
    }
    return Sample(
        ions=pd.DataFrame(ions),
        peptide=peptide,
        area=area[peptide] * charge_share[peptide, state],
        width=settings.peak_width * random.lognormal(0, 0.15, count)[peptide],
        tailing=random.uniform(0.4, 1.6, count)[peptide],
        isotope_mz=isotope_mz,
        isotope_share=shares[peptide],
    )


def _draw_peptides(settings: Settings, random: np.random.Generator) -> tuple[list[str], Floats]:
    """Sequences and retention times, the spiked peptides first.

    Some background peptides are isomers that elute beside another one. They give a small sample
    the close neighbours with which a real, crowded one misleads detectors and aligners.
    """
    n_isomers = int(_ISOMER_SHARE * settings.background_peptides)
    count = settings.spiked_peptides + settings.background_peptides - n_isomers
    lengths = np.minimum(6 + random.negative_binomial(2, 0.25, count), 24)
    letters = random.choice(list(_INNER_RESIDUES), lengths.sum(), p=_PERCENT / _PERCENT.sum())
    sequences = [
        "".join(inner) + last
        for inner, last in zip(
            np.split(letters, lengths.cumsum()[:-1]), random.choice(["K", "R"], count), strict=True
        )
    ]
    retention = count_residues(sequences, _INNER_RESIDUES) @ _HYDROPHOBICITY
    rank = (retention + random.normal(0, 0.5, count)).argsort().argsort()
    rt = settings.gradient * (rank + random.random(count)) / count

    originals = random.choice(np.arange(settings.spiked_peptides, count), n_isomers, replace=False)
    for original in originals:
        *inner, last = sequences[original]
        sequences.append("".join(random.permutation(inner)) + last)
    gap = settings.peak_width * random.uniform(1.2, 4, n_isomers)
    inwards = np.where(rt[originals] < settings.gradient / 2, 1, -1)
    isomer_rt = np.clip(rt[originals] + inwards * gap, 0, settings.gradient)
    return sequences, settings.margin + np.concatenate([rt, isomer_rt])


def _charge_shares(sequences: list[str], mass: Floats, random: np.random.Generator) -> Floats:
    """Peptides × charges. Heavy peptides and those with histidine take up more protons."""
    histidines = count_residues(sequences, "H")[:, 0]
    typical = 1.2 + mass / 1600 + 0.5 * histidines + random.normal(0, 0.2, len(mass))
    weight = np.exp(-0.5 * ((_CHARGES - typical[:, None]) / 0.55) ** 2)
    mz = mass[:, None] / _CHARGES + PROTON_MASS
    weight *= (mz > MZ_RANGE[0]) & (mz < MZ_RANGE[1])
    shares: Floats = weight / weight.sum(axis=1, keepdims=True)
    return shares
