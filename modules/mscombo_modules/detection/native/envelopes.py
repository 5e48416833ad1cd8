"""Gather isotope envelopes, strongest first, each taking its share out of the signal.

Isotopes are read from the centroids of the seed's own scans. So they need be no peaks of their
own: a single centroid counts, and so does what an overlapping envelope has left.
"""

import math
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.detection.native.evidence import (
    SIGHTING,
    Seed,
    Signal,
    reach_at,
    sight,
    strongest_near,
    weigh,
)
from mscombo_modules.detection.native.splitting import Peaks
from mscombo_modules.kernels.averagine import ISOTOPE_SPACING, MASS_STEP, averagine_table
from mscombo_modules.kernels.mass_traces import MassTraces

_LEAST_UNEXPLAINED = 0.3
"""A peak of which stronger features have left less than this share is no seed."""
_LEAST_SEED_SHARE = 0.4
"""The seed is the highest peak that is left, so it is at least this near its envelope's top."""
_CROWDING_POINTS = 16
_UNREAD = -1.0

ENVELOPE = np.dtype(
    [
        ("peak", "i8"),
        ("charge", "i8"),
        ("isotopes", "i8"),
        ("mz", "f8"),
        ("mz_max", "f8"),
        ("abundance", "f8"),  # of all isotope peaks seen, as a ratio to the seed
        ("evidence", "f8"),
        ("scans", "i8"),
        ("crowding", "f8"),
    ]
)


class _Search(NamedTuple):
    templates: Floats
    max_charge: int
    min_evidence: float
    sightings: np.ndarray
    """By charge, and by isotope steps from the seed; negative steps count from the end."""
    found: Floats


def find_envelopes(
    signal: Signal, traces: MassTraces, peaks: Peaks, max_charge: int, min_evidence: float
) -> tuple[np.ndarray, Floats]:
    """An `ENVELOPE` for each seed, and for each entry of the traces its intensity in the seed.

    A seed without isotopes has charge 0. `signal.unexplained` is used up.
    """
    templates = averagine_table()
    sightings = np.empty((max_charge + 1, 2 * templates.shape[1]), SIGHTING)
    search = _Search(templates, max_charge, min_evidence, sightings, np.empty(len(signal.offsets)))
    profiles = signal.unexplained[traces.point]
    envelopes = np.empty(len(peaks.start), ENVELOPE)
    order = np.argsort(-peaks.height, kind="stable")
    count = _pursue(signal, traces, peaks, order, search, profiles, envelopes)
    return envelopes[:count], profiles


@mscombo.kernel
def _pursue(
    signal: Signal,
    traces: MassTraces,
    peaks: Peaks,
    order: Ints,
    search: _Search,
    profiles: Floats,
    envelopes: np.ndarray,
) -> int:
    count = 0
    for peak in order:
        start, end = peaks.start[peak], peaks.end[peak]
        whole = left = moment = height = 0.0
        apex, scans = start, 0
        for entry in range(start, end):
            point = traces.point[entry]
            whole += profiles[entry]
            profiles[entry] = value = signal.unexplained[point]
            left += value
            moment += value * signal.mz[point]
            scans += value > 0
            if value > height:
                apex, height = entry, value
        if scans < 2 or left < _LEAST_UNEXPLAINED * whole:
            continue
        for entry in range(start, end):
            signal.unexplained[traces.point[entry]] = 0.0

        crowding = _crowding(signal, traces.scan[apex], traces.point[apex])
        points, profile = traces.point[start:end], profiles[start:end]
        seed = Seed(points, traces.scan[start:end], profile, moment / left, height, crowding)
        envelope = envelopes[count]
        envelope.peak, envelope.scans, envelope.crowding = peak, scans, crowding
        envelope.mz = envelope.mz_max = seed.mz
        envelope.isotopes, envelope.abundance = 1, 1.0
        envelope.charge, position, envelope.evidence = _best_reading(signal, seed, search)
        if envelope.charge:
            _claim(signal, seed, search, position, envelope)
        count += 1
    return count


@mscombo.kernel
def _crowding(signal: Signal, scan: int, point: int) -> float:
    low = max(point - _CROWDING_POINTS, signal.offsets[scan])
    high = min(point + _CROWDING_POINTS, signal.offsets[scan + 1] - 1)
    return float((high - low + 1) / (signal.mz[high] - signal.mz[low] + 1))


@mscombo.kernel
def _template_row(search: _Search, seed: Seed, charge: int) -> int:
    return min(max(int(seed.mz * charge / MASS_STEP + 0.5), 0), len(search.templates) - 1)


@mscombo.kernel
def _spread(charge: int, step: int) -> float:
    """Singly charged ions may be any small molecule, from a sugar to a lipid; others are not."""
    return math.hypot(0.1, (0.25 if charge == 1 else 0.15) * step)


@mscombo.kernel
def _best_reading(signal: Signal, seed: Seed, search: _Search) -> tuple[int, int, float]:
    """The likeliest charge and place of the seed in its envelope, and the evidence for them."""
    best_charge, best_position, best = 0, 0, search.min_evidence
    length = search.templates.shape[1]
    for charge in range(1, search.max_charge + 1):
        spacing = ISOTOPE_SPACING / charge
        if charge > 1 and spacing < 2 * reach_at(signal, seed.mz, 0.0):
            break  # The instrument does not tell these isotopes apart.
        row = _template_row(search, seed, charge)
        for step in range(2 * length):
            search.sightings[charge, step].scans = _UNREAD
        top = 0.0
        for position in range(length):
            share = search.templates[row, position]
            top = max(top, share)
            if share < _LEAST_SEED_SHARE * top:
                break
            # Each charge beyond 2 is about half as common as the one before.
            evidence = -0.7 * max(charge - 2, 0)
            for step in range(-position, length - position):
                if step == 0:
                    continue
                sighting = search.sightings[charge, step]
                if sighting.scans == _UNREAD:
                    sight(signal, seed, step * spacing, search.found, sighting)
                expected = search.templates[row, position + step] / share
                weight = weigh(signal, seed, sighting, expected, _spread(charge, step))
                evidence += weight
                if step > 0 and weight <= 0 and (weight != -1.0 or step > 1):
                    break
            if evidence > best:
                best_charge, best_position, best = charge, position, evidence
    return best_charge, best_position, best if best_charge else 0.0


@mscombo.kernel
def _claim(signal: Signal, seed: Seed, search: _Search, position: int, envelope: np.record) -> None:
    """Add the isotope peaks to the envelope and take them out of the signal."""
    charge = envelope.charge
    spacing = ISOTOPE_SPACING / charge
    row = _template_row(search, seed, charge)
    envelope.mz = seed.mz - position * spacing
    for step in range(-position, search.templates.shape[1] - position):
        if step == 0:
            continue
        sighting = search.sightings[charge, step]
        if sighting.scans == _UNREAD:
            sight(signal, seed, step * spacing, search.found, sighting)
        expected = search.templates[row, position + step] / search.templates[row, position]
        if step > 0 and (sighting.scans == 0 or expected < 1e-4):
            break
        if sighting.scans == 0:
            continue
        fits = weigh(signal, seed, sighting, expected, _spread(charge, step)) > 0
        ratio = sighting.ratio if fits else min(sighting.ratio, expected)
        if fits and step == -position:
            envelope.mz = sighting.mz
        if fits or ratio * seed.height > signal.noise:
            envelope.isotopes += 1
            envelope.abundance += ratio
            envelope.mz_max = max(envelope.mz_max, sighting.mz)
        _subtract(signal, seed, step * spacing, ratio)


@mscombo.kernel
def _subtract(signal: Signal, seed: Seed, shift: float, ratio: float) -> None:
    """Take an isotope peak out; of a centroid that it nearly explains, nothing is left."""
    reach = reach_at(signal, seed.mz, shift)
    for i in range(len(seed.point)):
        point = strongest_near(signal, seed.scan[i], seed.point[i], seed.mz + shift, reach)
        if point >= 0:
            share = ratio * seed.profile[i]
            rest = signal.unexplained[point] - share
            signal.unexplained[point] = rest if rest > 0.6 * share else 0.0
