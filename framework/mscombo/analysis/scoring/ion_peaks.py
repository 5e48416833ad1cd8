"""The chromatographic peaks of given ions in one run, found without any detector."""

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.raw_evidence import SIGNS
from mscombo.core.arrays import Bools, Floats
from mscombo.core.model.masses import ISOTOPE_SPACING
from mscombo.core.model.run import Run
from mscombo.core.spectra.traits import MeasuredTraits

FAINTEST_IN_NOISE = 0.5
"""The height of the faintest peak that is reported. Smoothing takes weak ones below the noise."""
_IONS_AT_ONCE = 500  # Bounds the memory that the chromatograms take.
_SMOOTHING_IN_WIDTHS = 0.25
_BASELINE_IN_WIDTHS = 12
_MASS_OF_EQUAL_ISOTOPES = 1850.0
"""Derived from averagine: a peptide's second isotope is mass / 1850 Da times its first."""
_LEAST_ISOTOPE = 0.3
"""Chosen: the share of its expected height that the second isotope must reach."""


def ion_peaks(run: Run, ions: pd.DataFrame, traits: MeasuredTraits) -> pd.DataFrame:
    """`ion` (a label of `ions`), `rt`, `height` above the baseline, and whether the isotopes `fit`.

    `ions` has `mz`, `tolerance`, `charge`, `sign` and `is_peptide`.
    """
    from scipy.signal import find_peaks  # Slow to import.

    found = []
    for channel in run.split_channels():
        if len(channel.rt) < 3:
            continue
        width = max(traits.peak_width / float(np.median(np.diff(channel.rt)) or 1), 1.0)  # Scans.
        fitting = ions[ions["sign"].isin(SIGNS[channel.polarity])]
        for start in range(0, len(fitting), _IONS_AT_ONCE):
            some = fitting.iloc[start : start + _IONS_AT_ONCE]
            curves = _chromatograms(channel, some, width)
            for (label, ion), isotopes in zip(some.to_dict("index").items(), curves, strict=True):
                apex, shape = find_peaks(
                    isotopes[1],
                    prominence=FAINTEST_IN_NOISE * traits.noise,
                    wlen=_BASELINE_IN_WIDTHS * width,
                )
                fit = np.ones(len(apex), np.bool_)
                if ion["is_peptide"] and traits.high_resolution:
                    fit = _isotopes_fit(isotopes[:, apex], ion["mz"] * ion["charge"], traits.noise)
                peaks = zip(channel.rt[apex], shape["prominences"], fit, strict=True)
                found += [(label, *peak) for peak in peaks]
    types = {"ion": "int64", "rt": "float64", "height": "float64", "fit": "bool"}
    return pd.DataFrame(found, columns=list(types)).astype(types)


def _chromatograms(run: Run, ions: pd.DataFrame, width: float) -> Floats:
    """Ions × (one isotope lighter, the ion, one heavier) × scans, smoothed."""
    from scipy.ndimage import gaussian_filter1d, median_filter

    spacing = ISOTOPE_SPACING / np.maximum(ions[["charge"]].to_numpy(), 1)
    mz, reach = ions[["mz"]].to_numpy() + spacing * [-1, 0, 1], ions[["tolerance"]].to_numpy()
    bounds = np.stack([mz - reach, mz + reach])
    curves = np.zeros((*mz.shape, len(run.rt)), np.float32)
    for scan in range(len(run.rt)):
        masses, heights = run.scan(scan)
        below = np.append(0.0, np.cumsum(heights, dtype=np.float64))
        first, last = below[np.searchsorted(masses, bounds)]
        curves[..., scan] = last - first
    # The median removes lone centroids, which are noise.
    smooth: Floats = gaussian_filter1d(
        median_filter(curves, size=(1, 1, 3)), _SMOOTHING_IN_WIDTHS * width
    )
    return smooth


def _isotopes_fit(heights: Floats, mass: float, noise: float) -> Bools:
    """The peak is no isotope of a lighter ion, and has its own where that should be visible."""
    lighter, own, heavier = heights
    least = _LEAST_ISOTOPE * own * mass / _MASS_OF_EQUAL_ISOTOPES
    fit: Bools = (lighter < own) & ((heavier >= least) | (least < noise))
    return fit
