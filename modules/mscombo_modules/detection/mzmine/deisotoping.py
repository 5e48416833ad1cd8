"""The optional last pass: finished peaks are grouped into isotope patterns."""

import numpy as np
import pandas as pd

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.averagine import AVERAGINE_SPACING, averagine
from mscombo_modules.kernels.mass_traces import MzWindow
from mscombo_modules.kernels.window_search import Points, candidate_pairs

_RATIO_SLACK = 3.0
"""An isotope may be this many times as high, beside the one before, as averagine's second is."""


def deisotope(
    peaks: pd.DataFrame, window: MzWindow, rt_tolerance: float, max_charge: int
) -> pd.DataFrame:
    """Keep the lightest peak of each pattern, with its charge. Lone peaks keep charge 0.

    Each free peak, highest first, takes the charge that gives it the longest chain of free peaks.
    """
    mz, rt, height = (peaks[name].to_numpy() for name in ("mz", "rt", "height"))
    heavier, lighter = np.full((2, max_charge, len(peaks)), -1)
    unknown = np.zeros(len(peaks), np.int64)
    for row, charge in enumerate(range(1, max_charge + 1)):
        light, heavy = candidate_pairs(
            Points(mz + AVERAGINE_SPACING / charge, rt, unknown),
            Points(mz, rt, unknown),
            window.absolute + window.relative * mz,
            rt_tolerance,
        )
        shares = averagine(mz[light] * charge, 2)
        highest = _RATIO_SLACK * height[light] * shares[:, 1] / shares[:, 0]
        plausible = (mz[heavy] > mz[light]) & (height[heavy] <= highest)
        light, heavy = light[plausible], heavy[plausible]
        heavier[row] = _highest_partner(light, heavy, height)
        lighter[row] = _highest_partner(heavy, light, height)

    lightest, charges = np.full(len(peaks), -1), np.zeros(len(peaks), np.int64)
    _take_chains(np.argsort(-height, kind="stable"), heavier, lighter, lightest, charges)
    mz_max = peaks["mz_max"].to_numpy(copy=True)
    np.maximum.at(mz_max, lightest, mz_max.copy())
    isotopes = np.bincount(lightest, minlength=len(peaks))
    return peaks.assign(charge=charges, mz_max=mz_max, isotopes=isotopes)[isotopes > 0]


def _highest_partner(peak: Ints, partner: Ints, height: Floats) -> Ints:
    order = np.argsort(-height[partner], kind="stable")
    peaks, first = np.unique(peak[order], return_index=True)
    partners = np.full(len(height), -1)
    partners[peaks] = partner[order[first]]
    return partners


@mscombo.kernel
def _take_chains(order: Ints, heavier: Ints, lighter: Ints, lightest: Ints, charges: Ints) -> None:
    """Give each peak the lightest peak of its pattern, and that one the charge."""
    for seed in order:
        if lightest[seed] >= 0:
            continue
        best, longest, mono = -1, 1, seed
        for row in range(len(heavier)):
            length, first, last = 1, seed, seed
            while lighter[row, first] >= 0 and lightest[lighter[row, first]] < 0:
                length, first = length + 1, lighter[row, first]
            while heavier[row, last] >= 0 and lightest[heavier[row, last]] < 0:
                length, last = length + 1, heavier[row, last]
            if length > 1 and length >= longest:
                best, longest, mono = row, length, first
        lightest[seed], charges[mono] = mono, best + 1
        if best >= 0:
            for neighbour in (lighter, heavier):
                peak = neighbour[best, seed]
                while peak >= 0 and lightest[peak] < 0:
                    lightest[peak] = mono
                    peak = neighbour[best, peak]
