"""Warn of ions whose charge is above the detector's `max_charge`.

The warning is given if such ions make up a twentieth of the strong peaks.
"""

import logging

import numpy as np

import mscombo
from mscombo_modules.kernels.averagine import AVERAGINE_SPACING

logger = logging.getLogger("mscombo")

_SCANS, _PEAKS_PER_SCAN, _SIGNAL_TO_NOISE = 64, 30, 10.0
"""Tuned: the sample of strong peaks."""
_STEPS = 3
"""Tuned: the even steps in a row that make an isotope envelope."""
_LEAST_SHARE, _FEWEST = 0.05, 3
"""Tuned: how many of the strong peaks must start such steps."""


def warn_of_higher_charges(run: mscombo.Run, max_charge: int) -> None:
    """Warn of such ions, since each is split into many features with the wrong charge."""
    scans = range(0, len(run.rt), 1 + len(run.rt) // _SCANS)
    mz = np.concatenate([np.empty(0), *(_strong_peaks(run, scan) for scan in scans)])
    if len(mz) <= _STEPS:
        return
    steps = np.lib.stride_tricks.sliding_window_view(np.diff(mz), _STEPS)
    tolerance = run.traits.mz_tolerance
    steps = steps[steps.min(axis=1) > 2 * tolerance]  # Also drops the steps from scan to scan.
    charges = np.maximum(np.rint(AVERAGINE_SPACING / steps.mean(axis=1)), 1)
    even = (np.abs(steps - AVERAGINE_SPACING / charges[:, None]) <= tolerance).all(axis=1)
    higher = charges[even & (charges > max_charge)]
    if len(higher) >= max(_FEWEST, _LEAST_SHARE * len(mz)):
        logger.warning(
            f"{run.name}: strong ions have charges of up to {higher.max():.0f}, but max_charge is "
            f"{max_charge}; raise it, or they are missed or come apart into wrong features"
        )


def _strong_peaks(run: mscombo.Run, scan: int) -> mscombo.Floats:
    mz, intensity = run.scan(scan)
    strong = np.flatnonzero(intensity > _SIGNAL_TO_NOISE * run.traits.noise)
    if len(strong) > _PEAKS_PER_SCAN:
        strong = strong[np.argpartition(intensity[strong], -_PEAKS_PER_SCAN)[-_PEAKS_PER_SCAN:]]
    return mz[np.sort(strong)]
