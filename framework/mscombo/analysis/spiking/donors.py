"""The ions whose points are copied, and where each of them is in each run.

A donor must have one clear partner along the drift in 80% of the runs. In the rest, the signal at
its expected place is copied. The runs in which it is strongest vote on its charge.
"""

import dataclasses
from collections.abc import Sequence
from statistics import median_high, mode

import numpy as np

from mscombo.analysis.spiking.envelopes import Ion, ion_of
from mscombo.analysis.spiking.following import Track
from mscombo.analysis.spiking.peaks import Survey
from mscombo.core.arrays import Floats
from mscombo.core.model.masses import ISOTOPE_SPACING

_SHARE_OF_RUNS = 0.8
_MOST_SPREAD = 5  # Chosen, of the usual drift. Such a peak was taken for another in some run.
_MOST_WITNESSES = 5  # Chosen: enough to outvote a chance peak, and quick in a large study.


@dataclasses.dataclass(frozen=True)
class Donor:
    """An ion. The arrays have a value for each run."""

    charge: int
    """0 if it shows no isotopes."""
    isotopes: int
    above_first: float
    """From the m/z of the first isotope to that of the tallest."""
    mz: Floats
    """Of the first isotope."""
    rt: Floats
    start: Floats
    end: Floats
    height: float
    """Of the tallest isotope: the median over the runs."""

    @property
    def spacing(self) -> float:
        return ISOTOPE_SPACING / max(self.charge, 1)


def find_donors(surveys: Sequence[Survey], tracks: Sequence[Track]) -> list[Donor]:
    """The ions whose tallest peak has one clear partner in nearly all runs."""
    donors, spreads = [], [np.ptp(track.rt) for track in tracks]
    usual = max(np.median(spreads) if tracks else 0, *(each.traits.peak_width for each in surveys))
    for track, spread in zip(tracks, spreads, strict=True):
        sure = track.share_of_runs >= _SHARE_OF_RUNS and spread <= _MOST_SPREAD * usual
        if sure and (ion := _agreed_ion(surveys, track)):
            height = float(np.nanmedian(track.height))
            mz = track.mz - ion.above_first
            donors.append(Donor(*ion, mz, track.rt, track.start, track.end, height))
    return donors


def _agreed_ion(surveys: Sequence[Survey], track: Track) -> Ion | None:
    """What most of the runs say in which the peak is about as strong as it gets.

    A weaker run loses isotopes under the limit, and in a single run noise may pass for one.
    """
    strongest = np.argsort(-track.height, kind="stable")[:_MOST_WITNESSES]
    witnesses = strongest[track.height[strongest] >= np.nanmax(track.height) / 2]
    ions = [ion for run in witnesses if (ion := ion_of(surveys[run], int(track.peak[run])))]
    if not ions:
        return None
    readings = [(ion.charge, round(ion.above_first * ion.charge)) for ion in ions]
    agreed = [ion for ion, each in zip(ions, readings, strict=True) if each == mode(readings)]
    if len(agreed) <= len(witnesses) / 2:
        return None
    return agreed[0]._replace(isotopes=median_high(ion.isotopes for ion in agreed))
