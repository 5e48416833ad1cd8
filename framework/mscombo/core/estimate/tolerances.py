"""The m/z and retention-time tolerances between runs, measured from the feature lists alone.

1. Drift. The 1,000 strongest features of two runs, or else the 4,000 strongest, are paired by m/z
   (landmarks.py). Decoy pairs, 13 Da apart, show what chance gives. The drift curve is accepted if
   its Bayes factor against chance exceeds 1,000 (drift.py).
2. Errors. This is tried with m/z windows from 1 mDa to 2 Da, on up to eight pairs of runs. A
   mixture model of true partners and chance neighbours gives the errors (partners.py).
3. Missed partners. The m/z window doubles for as long as unmatched features find each other further
   out more often than by chance (missed_partners.py).
4. Every run must match another within the windows. Otherwise they are widened for it, but never
   from high resolution to low. A run of 30 or more features that still matches no other is named in
   a warning.

Two features are partners if they are the same ion in different runs. A process remembers its
estimates for studies of up to 50,000 features, so the aligners of a benchmark share them.
"""

import dataclasses
import hashlib
import logging
from collections.abc import Sequence

import numpy as np

from mscombo.core.arrays import Floats
from mscombo.core.estimate.landmarks import find_drift
from mscombo.core.estimate.missed_partners import BELOW_ISOTOPES, WIDEST_WINDOW
from mscombo.core.estimate.partners import Differences, measure_differences
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.masses import MASS_PER_NUCLEON
from mscombo.core.spectra.traits import window_at

logger = logging.getLogger("mscombo")

_MOST_PAIRS = 8
_SAME_WITHIN = 1.5  # Derived: two thirds of a window still hold nine partners in ten.
_HUBS = 2  # The longest lists that are known to link; each other list is tried against them.
_ENOUGH_TO_MEASURE = 30  # Features. That a shorter list cannot be measured is no news.
_COARSEST_HIGH_RESOLUTION_PPM = 250.0  # Between an old time-of-flight and a quadrupole.
_DRIFT_IN_TOLERANCES = 4
_UNINFORMED_PPM = 20.0
_UNINFORMED_SECONDS = 30.0
# Tuned: lists from an Orbitrap, a QTOF or a quadrupole have 0.4 or more, an ion trap's 0.1 at most.
_LEAST_CLUSTERING = 0.2
_SMALL_STUDY = 50_000  # Features. Up to here, estimating can take longer than aligning.
_MOST_REMEMBERED = 256


@dataclasses.dataclass(frozen=True)
class Tolerances:
    """The tolerances, on each side, that hold nearly all differences between matching features.

    Attributes:
        mz_tolerance: The m/z tolerance in Da, at `typical_mz`.
        typical_mz: The median m/z of the features.
        high_resolution: True if errors grow with m/z, so that ppm apply, and False if they are
            constant in Da.
        rt_drift: The retention-time tolerance in seconds, before drift is corrected.
        rt_tolerance: The retention-time tolerance in seconds, after drift is corrected.
    """

    mz_tolerance: float
    typical_mz: float
    high_resolution: bool
    rt_drift: float
    rt_tolerance: float

    @property
    def mz_tolerance_ppm(self) -> float:
        """`mz_tolerance` relative to `typical_mz`."""
        return 1e6 * self.mz_tolerance / self.typical_mz

    def mz_window(self, mz: Floats) -> Floats:
        """Give the m/z tolerance at each of some m/z values.

        Args:
            mz: The m/z values.

        Returns:
            The tolerance on each side, in Da.
        """
        return window_at(mz, self.mz_tolerance, self.typical_mz, self.high_resolution)


_remembered: dict[bytes, tuple[Tolerances, list[str]]] = {}


def estimate_tolerances(lists: Sequence[FeatureList], *, warn: bool = True) -> Tolerances:
    """Measure the tolerances within which an aligner should look for matching features.

    They are measured on up to eight pairs of lists, and widened for any list that links to no other
    within them. Where the lists are too short or share nothing, the tolerances follow from the
    runs' `traits`. Without those they are 20 ppm (2 Da if the m/z values are plainly those of an
    ion trap), 120 s before drift correction and 30 s after it.

    Args:
        lists: The feature lists of a study, in any order.
        warn: Whether to log a warning about each list that links to no other.

    Returns:
        The tolerances in m/z and retention time.
    """
    filled = sorted((each for each in lists if len(each)), key=lambda each: (each.run, len(each)))
    small = sum(map(len, filled)) <= _SMALL_STUDY
    windows, unrelated = _estimated_once(filled) if small else _estimated(filled)
    if warn:
        for run in unrelated:
            logger.warning(
                f"run {run} shares too few features with the other runs to measure its drift and "
                f"m/z error; the windows ({windows.mz_tolerance:.2g} m/z, {windows.rt_drift:.0f} s "
                "of drift) may not fit it"
            )
    return windows


def _estimated_once(lists: Sequence[FeatureList]) -> tuple[Tolerances, list[str]]:
    """A benchmark gives the same lists to every aligner, so results are cached by content."""
    content = hashlib.blake2b()
    for each in lists:
        content.update(repr((each.run, len(each), each.traits)).encode())
        for column in (each.mz, each.rt, each.charge, each.intensity):
            content.update(column.tobytes())
    key = content.digest()
    estimate = _remembered.get(key) or _estimated(lists)
    if len(_remembered) >= _MOST_REMEMBERED:
        _remembered.clear()
    _remembered[key] = estimate
    return estimate


def _estimated(lists: Sequence[FeatureList]) -> tuple[Tolerances, list[str]]:
    """The windows, and the names of the lists that link to no other."""
    typical_mz = float(np.median([np.median(each.mz) for each in lists])) if lists else 500.0
    measured = {
        (first, second): differences
        for first, second in _sampled_pairs(len(lists))
        if (differences := measure_differences(lists[first], lists[second]))
    }
    if measured:
        usual = Differences(*np.quantile(list(measured.values()), 0.75, axis=0).tolist())
        usual = usual._replace(rt_drift=max(each.rt_drift for each in measured.values()))
    else:
        usual = _assumed(lists, typical_mz)
    return _checked(lists, _tolerances(usual, typical_mz, lists), measured)


def _tolerances(found: Differences, typical_mz: float, lists: Sequence[FeatureList]) -> Tolerances:
    # A feature's m/z is a mean over scans, so even a quadrupole's can agree well between runs.
    in_scans = [each.traits.mz_tolerance for each in lists if each.traits]
    coarsest = max(found.mz_tolerance, float(np.median(in_scans or [0.0])))
    high_resolution = 1e6 * coarsest <= _COARSEST_HIGH_RESOLUTION_PPM * typical_mz
    return Tolerances(
        found.mz_tolerance, typical_mz, high_resolution, found.rt_drift, found.rt_tolerance
    )


def _checked(
    lists: Sequence[FeatureList], windows: Tolerances, measured: dict[tuple[int, int], Differences]
) -> tuple[Tolerances, list[str]]:
    """Windows within which every list links to another, and the names of those that do not."""
    limit = _SAME_WITHIN * windows.mz_tolerance
    fitting = [pair for pair, own in measured.items() if own.mz_tolerance <= limit]
    linked = sorted({index for pair in fitting for index in pair})
    hubs = sorted(linked or range(len(lists)), key=lambda index: -len(lists[index]))[:_HUBS]
    # One odd run must not cost all the others their high resolution.
    widest = BELOW_ISOTOPES if measured and windows.high_resolution else np.inf
    unrelated = []
    for index, run in enumerate(lists):
        if index in linked or len(lists) < 2:
            continue
        # Neighbours by name are often of one kind, as blanks are.
        near = dict.fromkeys([*hubs, index - 1, index + 1])
        others = [lists[at] for at in near if at != index and 0 <= at < len(lists)]
        drifts = (find_drift(run, other, windows.mz_window) for other in others)
        if drift := next(filter(None, drifts), None):
            # The curve is coarse, so only a shift that is surely too large widens the window.
            shift = float(np.quantile(np.abs(drift.shift), 0.9))
            if shift - drift.resolution + windows.rt_tolerance > windows.rt_drift:
                windows = dataclasses.replace(windows, rt_drift=shift + windows.rt_tolerance)
        elif (own := measure_differences(run, others[0])) and own.mz_tolerance <= widest:
            so_far = (windows.mz_tolerance, windows.rt_drift, windows.rt_tolerance)
            windows = _tolerances(Differences(*map(max, own, so_far)), windows.typical_mz, lists)
        elif len(run) >= _ENOUGH_TO_MEASURE:
            unrelated.append(run.run)
    return windows, unrelated


def _sampled_pairs(count: int) -> list[tuple[int, int]]:
    """Pairs from all over the study: far apart for the drift, and neighbours, which are alike."""
    if count < 2:
        return []
    starts = np.linspace(0, count, _MOST_PAIRS, endpoint=False).astype(int).tolist()
    steps = (count - 1, count // 2, 1, count // 2) * (_MOST_PAIRS // 4)
    ends = [(start + step) % count for start, step in zip(starts, steps, strict=True)]
    return sorted({(min(pair), max(pair)) for pair in zip(starts, ends, strict=True)})


def _assumed(lists: Sequence[FeatureList], typical_mz: float) -> Differences:
    mz_tolerance, rt_tolerance = 1e-6 * _UNINFORMED_PPM * typical_mz, _UNINFORMED_SECONDS
    if traits := [each.traits for each in lists if each.traits]:
        mz_tolerance = max(each.mz_tolerance for each in traits)
        rt_tolerance = 2 * max(each.peak_width for each in traits)
    elif _is_inaccurate(lists):
        mz_tolerance = WIDEST_WINDOW
    return Differences(mz_tolerance, _DRIFT_IN_TOLERANCES * rt_tolerance, rt_tolerance)


def _is_inaccurate(lists: Sequence[FeatureList]) -> bool:
    """Whether lists without charges lack the clusters around whole masses that accurate m/z form.

    The length of the mean phase measures those, for each charge (Rayleigh's test).
    """
    if not lists or any(each.charge.any() for each in lists):
        return False
    mz = np.concatenate([each.mz for each in lists])
    phases = (np.exp(2j * np.pi * mz * charge / MASS_PER_NUCLEON) for charge in (1, 2, 3))
    clustering = max(abs(each.mean()) for each in phases)
    return bool(clustering + 1 / np.sqrt(len(mz)) < _LEAST_CLUSTERING)
