"""The filter along m/z: each scan is reduced to monoisotopic peaks by fitting templates.

A pattern needs two isotopes, and may not stop before one that would be prominent and well above the
noise. The averagine template is scaled by least squares, and the charge that explains the most
intensity wins. A centroid that exceeds the template by more than `intensity_tolerance` is left out
of the fit. The template is then subtracted, and the excess can start or join another pattern.
"""

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.averagine import (
    AVERAGINE_SPACING,
    MASS_STEP,
    averagine_table,
)
from mscombo_modules.kernels.lean import lean_kernel
from mscombo_modules.kernels.mass_traces import MzWindow

_SPACING_SPREAD = 0.002
"""Da by which the elements of an ion can move an isotope peak from averagine's spacing."""
_WEAKEST = 0.3
"""A centroid under this share of the template is not that isotope."""
_PROMINENT, _DETECTABLE = 0.3, 5.0
"""An isotope must be there if it is this share of the pattern's top, and so many noise levels."""

PATTERN = np.dtype([("intensity", "f4"), ("charge", "i1"), ("isotopes", "i1")])


def fit_templates(
    run: mscombo.Run, window: MzWindow, noise: float, max_charge: int, tolerance: float
) -> np.ndarray:
    """For each centroid, the `PATTERN` that it is the monoisotopic peak of; charge 0 for none.

    Centroids are tried in ascending m/z, so what lighter patterns put on one has been subtracted
    by its turn. That separates overlapping patterns. The intensity is the fitted template's total.
    """
    patterns = np.zeros(len(run.mz), PATTERN)
    templates = averagine_table()
    members = np.empty((max_charge + 1, templates.shape[1]), np.int64)
    left = run.intensity.copy()
    _reduce_scans(run.offsets, run.mz, left, templates, window, noise, tolerance, members, patterns)
    return patterns


@lean_kernel
def _reduce_scans(
    offsets: Ints,
    mz: Floats,
    left: Floats,
    templates: Floats,
    window: MzWindow,
    noise: float,
    tolerance: float,
    members: Ints,
    patterns: np.ndarray,
) -> None:
    for scan in range(len(offsets) - 1):
        end = offsets[scan + 1]
        for mono in range(offsets[scan], end):
            if not left[mono] > 0:
                continue
            best, best_row, best_size, best_scale, most = 0, 0, 0, 0.0, 0.0
            for charge in range(1, len(members)):
                row = min(max(int(mz[mono] * charge / MASS_STEP + 0.5), 0), len(templates) - 1)
                template, peaks = templates[row], members[charge]
                size = _match(mz, left, mono, end, charge, template, window, peaks)
                if size > 1:
                    scale, explained = _fit(left, peaks, size, template, noise, tolerance)
                    if explained > most:
                        best, best_row, best_size = charge, row, size
                        best_scale, most = scale, explained
            if best == 0:
                continue
            pattern = patterns[mono]
            pattern.intensity, pattern.charge, pattern.isotopes = best_scale, best, best_size
            for isotope in range(best_size):
                peak, fitted = members[best, isotope], best_scale * templates[best_row, isotope]
                # A small excess is the template's error, and must not start a pattern.
                excess = left[peak] - fitted
                left[peak] = excess if excess > tolerance * fitted else 0.0


@lean_kernel
def _match(
    mz: Floats,
    left: Floats,
    mono: int,
    end: int,
    charge: int,
    template: Floats,
    window: MzWindow,
    peaks: Ints,
) -> int:
    """Write the centroids of the isotopes to `peaks`, up to the first gap, and count them."""
    reach = window.absolute + window.relative * mz[mono] + _SPACING_SPREAD / charge
    peaks[0] = mono
    for isotope in range(1, len(template)):
        point = peaks[isotope - 1] + 1
        expected = mz[point - 1] + AVERAGINE_SPACING / charge
        weakest = _WEAKEST * left[mono] * template[isotope] / template[0]
        nearest, error = -1, reach
        while point < end and mz[point] <= expected + reach:
            if abs(mz[point] - expected) <= error and left[point] > weakest:
                nearest, error = point, abs(mz[point] - expected)
            point += 1
        # A template ends where it falls under a thousandth.
        if nearest < 0 or template[isotope] < min(1e-3, template[isotope - 1]):
            return isotope
        peaks[isotope] = nearest
    return len(template)


@lean_kernel
def _fit(
    left: Floats, peaks: Ints, size: int, template: Floats, noise: float, tolerance: float
) -> tuple[float, float]:
    """The template's least-squares scale, and the intensity that it explains (0: no fit).

    A centroid far above the template is shared with another ion, and tells nothing of the scale.
    """
    highest_scale = (1 + tolerance) * left[peaks[0]] / template[0]
    product = square = top = 0.0
    for isotope in range(size):
        top = max(top, template[isotope])
        if left[peaks[isotope]] <= highest_scale * template[isotope]:
            product += left[peaks[isotope]] * template[isotope]
            square += template[isotope] * template[isotope]
    scale = product / square
    missing = template[size] if size < len(template) else 0.0
    if missing > _PROMINENT * top and scale * missing > _DETECTABLE * noise:
        return scale, 0.0
    explained = 0.0
    for isotope in range(size):
        seen, fitted = left[peaks[isotope]], scale * template[isotope]
        explained += min(seen, fitted) * min(1.0, (1 + tolerance) * fitted / seen)
    return scale, explained
