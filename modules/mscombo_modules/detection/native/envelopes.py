"""Find isotope envelopes, strongest first, and subtract each from the signal.

Isotopes are read from the centroids in the scans of the seed peak, so they need not be peaks
themselves: a single centroid counts, and so does the remainder of an overlapping envelope. A
"reading" is a hypothesis about the seed's charge and its position in the envelope, and
likelihood.py has the equation that scores it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mscombo import Floats, Ints
from mscombo_modules.detection.native.evidence import (
    SIGHTING,
    Seed,
    Signal,
    crowding_at,
    reach_at,
    sight,
    subtract,
    weigh,
)
from mscombo_modules.detection.native.halogens import claim_halogens, has_lighter_twin
from mscombo_modules.detection.native.likelihood import HIDDEN, averagine_spread
from mscombo_modules.detection.native.splitting import Peaks
from mscombo_modules.kernels.averagine import AVERAGINE_SPACING, MASS_STEP, averagine_table
from mscombo_modules.kernels.lean import inlined_kernel, inner_kernel, lean_kernel
from mscombo_modules.kernels.mass_traces import MassTraces
from mscombo_modules.kernels.prefetch import prefetch

_LEAST_UNEXPLAINED = 0.3
"""Tuned: a peak of which stronger features have left less than this share is no seed."""
_MAJOR_PEAK = 0.4
"""Tuned: the share of an envelope's top from which a peak is a major one."""
_FAINTEST_ISOTOPE = 1e-4
"""Physical: a ratio to the seed that is beyond the dynamic range of one scan."""
_PURE_WITHIN = 2
"""Derived: 39 pure isotope peaks in 40 exceed averagine by fewer `averagine_spread` than this."""
_SCANS_PER_NEIGHBOUR, _MOST_NEIGHBOURS = 6, 4
"""Tuned: charges are proposed from a sixth of the seed on each side of its apex, up to 4 scans."""

_PRIOR_IONS = 20.0
"""Tuned: the weight, in ions, of the prior on charge before the run or band has shown its own."""
_COMMON_CHARGE, _RARER = 2, 0.5
"""Tuned: in that prior, each charge beyond 2 is half as common as the last."""
_BEYOND_DOUBT = 5.0
"""Tuned: the evidence from which an envelope counts towards the run's charges."""
_RAREST_CHARGE = 0.01
"""Tuned: the least prior probability of a charge."""
_BANDS_PER_OCTAVE = 3
"""Tuned: the bands of m/z, each with its own prior on charge."""
_BANDS = 15 * _BANDS_PER_OCTAVE
"""Derived: enough for m/z 2¹⁵."""
_UNREAD = -1.0
_PEAKS_PER_BATCH = 1 << 14

ENVELOPE = np.dtype(
    [
        ("start", "i4"),  # the seed's entries in the traces
        ("end", "i4"),
        ("charge", "i8"),
        ("isotopes", "i8"),
        ("mz", "f8"),
        ("mz_max", "f8"),
        ("seed_mz", "f8"),
        ("abundance", "f8"),  # of all isotope peaks seen, as a ratio to the seed
        ("evidence", "f8"),
        ("scans", "i8"),
        ("level", "f8"),  # the seed's mean intensity
        ("crowding", "f8"),
    ]
)


class _Search(NamedTuple):
    templates: Floats
    major_peaks: Ints
    """For each template, the range of its major peaks."""
    max_charge: int
    min_evidence: float
    sightings: np.ndarray
    """By charge, and by isotope steps from the seed; negative steps count from the end."""
    charge_counts: Floats
    """How often each charge has been found among the stronger ions."""
    band_counts: Floats
    """The same in each band of m/z."""


def find_envelopes(
    signal: Signal,
    traces: MassTraces,
    peaks: Peaks,
    max_charge: int,
    min_evidence: float,
    profiles: Floats,
) -> Iterator[np.ndarray]:
    """An `ENVELOPE` for each seed, in at least one batch. `signal.unexplained` is used up.

    A seed without isotopes has charge 0. `profiles` is given the seed's intensity in each of its
    entries of the traces. Later batches change nothing of an earlier one.
    """
    templates = averagine_table()
    sightings = np.empty((max_charge + 1, 2 * templates.shape[1]), SIGHTING)
    counts = _PRIOR_IONS * _RARER ** np.maximum(np.arange(max_charge + 1) - _COMMON_CHARGE, 0)
    major = templates >= _MAJOR_PEAK * templates.max(axis=1, keepdims=True)
    major_peaks = np.stack([major.argmax(axis=1), major.argmax(axis=1) + major.sum(axis=1)], axis=1)
    in_bands = np.zeros((_BANDS, max_charge + 1))
    search = _Search(templates, major_peaks, max_charge, min_evidence, sightings, counts, in_bands)
    found = np.empty(len(signal.offsets))
    order = _highest_first(peaks.height)
    for batch in np.array_split(order, 1 + len(order) // _PEAKS_PER_BATCH):
        envelopes = np.empty(len(batch), ENVELOPE)
        ordered = Peaks._make(column[batch] for column in peaks)
        yield envelopes[: _pursue(signal, traces, ordered, search, profiles, found, envelopes)]


def _highest_first(height: Floats) -> Ints:
    """A stable order, but far quicker: positive float32 values sort as their bits do."""
    keys = -height.view(np.int32).astype(np.int64) << 32 | np.arange(len(height))
    order: Ints = np.sort(keys) & 0xFFFFFFFF
    return order


@lean_kernel
def _pursue(
    signal: Signal,
    traces: MassTraces,
    peaks: Peaks,
    search: _Search,
    profiles: Floats,
    found: Floats,
    envelopes: np.ndarray,
) -> int:
    count = 0
    for peak in range(len(peaks.start)):
        _fetch_ahead(signal, traces, peaks, profiles, peak)
        start, end = peaks.start[peak], peaks.end[peak]
        left, scans = 0.0, 0
        for entry in range(start, end):
            profiles[entry] = value = signal.unexplained[traces.point[entry]]
            left += value
            scans += value > 0
        if scans < 2 or left < _LEAST_UNEXPLAINED * peaks.total[peak]:
            continue

        apex, moment, height = start, 0.0, 0.0
        for entry in range(start, end):
            point = traces.point[entry]
            moment += profiles[entry] * signal.mz[point]
            if profiles[entry] > height:
                apex, height = entry, profiles[entry]
        crowding = crowding_at(signal, traces.scan[apex], traces.point[apex])
        points, profile = traces.point[start:end], profiles[start:end]
        seed = Seed(
            points,
            traces.scan[start:end],
            profile,
            apex - start,
            moment / left,
            height,
            crowding,
            found,
        )
        envelope = envelopes[count]
        envelope.start, envelope.end, envelope.scans = start, end, scans
        envelope.level, envelope.crowding = left / scans, crowding
        envelope.mz = envelope.mz_max = envelope.seed_mz = seed.mz
        envelope.isotopes, envelope.abundance = 1, 1.0
        envelope.charge, position, envelope.evidence = _best_reading(signal, seed, search)
        small_molecule = envelope.charge <= 1 and position == 0
        spare = search.sightings[0, 0]
        if small_molecule and has_lighter_twin(signal, seed, spare):
            continue  # The lighter peak will be a seed, and claim this one.
        for point in points:
            signal.unexplained[point] = 0.0
        if envelope.charge:
            if envelope.evidence > _BEYOND_DOUBT:
                search.charge_counts[envelope.charge] += 1
                search.band_counts[_band(seed), envelope.charge] += 1
            _claim(signal, seed, search, position, envelope)
        if small_molecule:
            carbon = search.sightings[1, 1]
            carbon_ratio = carbon.ratio if envelope.charge and carbon.scans > 0 else 0.0
            claim_halogens(signal, seed, spare, carbon_ratio, envelope)
        count += 1
    return count


@inlined_kernel
def _fetch_ahead(
    signal: Signal, traces: MassTraces, peaks: Peaks, profiles: Floats, peak: int
) -> None:
    """Prefetch the next peaks, which are scattered in memory because they are sorted by height."""
    last = len(peaks.start) - 1
    later, soon = min(peak + 6, last), min(peak + 3, last)
    for entry in range(peaks.start[later], peaks.end[later] + 15, 16):
        prefetch(traces.point, entry)
        prefetch(traces.scan, entry)
        prefetch(profiles, entry)
    for entry in range(peaks.start[soon], peaks.end[soon]):
        prefetch(signal.unexplained, traces.point[entry])
    first, end = peaks.start[min(peak + 1, last)], peaks.end[min(peak + 1, last)]
    if signal.unexplained[traces.point[(first + end) // 2]] > 0:  # Likely to be a seed.
        for point in traces.point[first:end]:
            for aside in (-6, 2, 10):
                prefetch(signal.mz, point + aside)


@inner_kernel
def _template_row(search: _Search, seed: Seed, charge: int) -> int:
    return min(max(int(seed.mz * charge / MASS_STEP + 0.5), 0), len(search.templates) - 1)


@inner_kernel
def _band(seed: Seed) -> int:
    return min(int(_BANDS_PER_OCTAVE * math.log2(1 + seed.mz)), _BANDS - 1)


@inner_kernel
def _charge_prior(search: _Search, seed: Seed, charge: int) -> float:
    """log P(charge): its share at this m/z; where ions are few, that in the whole run."""
    band = _band(seed)
    in_run = in_band = 0.0
    for each in range(1, search.max_charge + 1):
        in_run += search.charge_counts[each]
        in_band += search.band_counts[band, each]
    borrowed = _PRIOR_IONS * search.charge_counts[charge] / in_run
    share = (search.band_counts[band, charge] + borrowed) / (in_band + _PRIOR_IONS)
    return math.log(max(share, _RAREST_CHARGE))


@inlined_kernel
def _candidate_charges(signal: Signal, seed: Seed, max_charge: int) -> int:
    """One bit for each charge that has a centroid one isotope away, near the seed's apex."""
    candidates = 0
    reach = reach_at(signal, seed.mz, AVERAGINE_SPACING)
    around = min(1 + len(seed.point) // _SCANS_PER_NEIGHBOUR, _MOST_NEIGHBOURS)
    for i in range(max(seed.apex - around, 0), min(seed.apex + around + 1, len(seed.point))):
        first, end = signal.offsets[seed.scan[i]], signal.offsets[seed.scan[i] + 1]
        for direction in range(-1, 2, 2):
            point = seed.point[i] + direction
            while first <= point < end:
                distance = abs(signal.mz[point] - seed.mz)
                if distance > AVERAGINE_SPACING + reach:
                    break
                # Most centroids miss even the lowest charge whose spacing is not too long.
                lowest = np.floor(AVERAGINE_SPACING / (distance + reach)) + 1
                near = lowest * (distance - reach) <= AVERAGINE_SPACING
                if near & (lowest <= max_charge) & (signal.unexplained[point] > 0):
                    for charge in range(1, max_charge + 1):
                        if abs(distance * charge - AVERAGINE_SPACING) <= reach * charge:
                            candidates |= 1 << charge
                point += direction
    return candidates


@inlined_kernel
def _best_reading(signal: Signal, seed: Seed, search: _Search) -> tuple[int, int, float]:
    """The most likely charge and position of the seed in its envelope, and their evidence."""
    best_charge, best_position, best = 0, 0, search.min_evidence
    length = search.templates.shape[1]
    candidates = _candidate_charges(signal, seed, search.max_charge)
    if not candidates:
        return 0, 0, 0.0
    for charge in range(1, search.max_charge + 1):
        if not candidates >> charge & 1:
            continue
        spacing = AVERAGINE_SPACING / charge
        if charge > 1 and spacing < 2 * reach_at(signal, seed.mz, 0.0):
            break  # The instrument does not tell these isotopes apart.
        row = _template_row(search, seed, charge)
        for step in range(2 * length):
            search.sightings[charge, step].scans = _UNREAD
        prior = _charge_prior(search, seed, charge)
        # The seed is the highest peak that is left, so it is a major one of its envelope.
        for position in range(search.major_peaks[row, 0], search.major_peaks[row, 1]):
            evidence = prior + _weigh_reading(signal, seed, search, charge, position)
            if evidence > best:
                best_charge, best_position, best = charge, position, evidence
    return best_charge, best_position, best if best_charge else 0.0


@inlined_kernel
def _isotope(
    signal: Signal, seed: Seed, search: _Search, charge: int, position: int, step: int
) -> tuple[float, float]:
    """The expected ratio to the seed and the weight of the peak `step` isotopes away from it."""
    sighting = search.sightings[charge, step]
    if sighting.scans == _UNREAD:
        sight(signal, seed, step * AVERAGINE_SPACING / charge, sighting)
    row = _template_row(search, seed, charge)
    expected = search.templates[row, position + step] / search.templates[row, position]
    return expected, weigh(signal, seed, sighting, expected, averagine_spread(charge, step))


@inlined_kernel
def _weigh_reading(
    signal: Signal, seed: Seed, search: _Search, charge: int, position: int
) -> float:
    """Σ weight, if the seed is isotope peak `position` of an ion of this charge."""
    evidence = 0.0
    for step in range(-1, -position - 1, -1):
        expected, weight = _isotope(signal, seed, search, charge, position, step)
        if weight <= 0 and weight != HIDDEN and expected > _MAJOR_PEAK:
            return -math.inf  # No monoisotopic peak is supposed where it would have shown.
        evidence += weight
    for step in range(1, search.templates.shape[1] - position):
        weight = _isotope(signal, seed, search, charge, position, step)[1]
        evidence += weight
        if weight <= 0 and (weight != HIDDEN or step > 1):
            break
    return evidence


@inlined_kernel
def _claim(signal: Signal, seed: Seed, search: _Search, position: int, envelope: np.record) -> None:
    """Add the isotope peaks to the envelope and take them out of the signal."""
    charge = envelope.charge
    spacing = AVERAGINE_SPACING / charge
    envelope.mz = seed.mz - position * spacing
    for step in range(-position, search.templates.shape[1] - position):
        if step == 0:
            continue
        expected, weight = _isotope(signal, seed, search, charge, position, step)
        sighting = search.sightings[charge, step]
        if step > 0 and (sighting.scans == 0 or expected < _FAINTEST_ISOTOPE):
            break
        if sighting.scans == 0:
            continue
        fits = weight > 0
        # What is clearly too much is left for another ion.
        most = expected * math.exp(_PURE_WITHIN * averagine_spread(charge, step))
        pure = fits and sighting.ratio < most
        ratio = sighting.ratio if pure else min(sighting.ratio, expected)
        if fits and step == -position:
            envelope.mz = sighting.mz
        if fits or ratio * seed.height > signal.noise:
            envelope.isotopes += 1
            envelope.abundance += ratio
            envelope.mz_max = max(envelope.mz_max, sighting.mz)
        subtract(signal, seed, step * spacing, ratio)
