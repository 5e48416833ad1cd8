"""One set of traits for the runs of a study, so that replicates and blanks are treated alike.

Each trait is the median over the runs, weighted by their numbers of peaks and rounded to two
digits, for each channel. A run is unlike the others if its tolerance or peak width differs
threefold, or its scan interval by half, and is then pooled only with runs like itself. A run whose
noise differs threefold keeps its own noise level.
"""

import logging
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from mscombo.core.spectra.channels import match_labels
from mscombo.core.spectra.traits import MeasuredTraits
from mscombo.core.wording import listed

logger = logging.getLogger("mscombo")

_FEWEST_PEAKS = 10
"""Tuned: a median of fewer widths is too easily that of some bumps in the background."""
_UNLIKE = 3.0
"""Tuned: runs whose tolerances or widths differ by this factor come from different methods."""
_LEAST_HELD = 0.9
_DIGITS = 2
"""Pooled figures are rounded, so that one more run seldom changes them and the cache holds."""


def pooled_traits(traits: Sequence[MeasuredTraits]) -> MeasuredTraits:
    """The median of each trait over some runs, weighted by their numbers of peaks."""
    peaks = np.array([1 if each.peaks_measured is None else each.peaks_measured for each in traits])
    weights = peaks if peaks.any() else np.ones(len(traits))

    def median(values: Sequence[float | None], digits: int = _DIGITS) -> float | None:
        known = np.array(values, np.float64)
        if not weights[np.isfinite(known)].any():
            return None
        known, own = known[np.isfinite(known)], weights[np.isfinite(known)]
        return float(f"{np.quantile(known, 0.5, weights=own, method='inverted_cdf'):.{digits}g}")

    fields = {name: median([getattr(each, name) for each in traits]) for name in dict(traits[0])}
    fields["scan_interval"] = median([each.scan_interval for each in traits], 3)
    # Each run states its tolerance at a typical m/z of its own.
    typical_mz = fields["typical_mz"] or 0.0
    fields["mz_tolerance"] = median([float(each.mz_window(typical_mz)) for each in traits])
    return MeasuredTraits.model_validate({**fields, "peaks_measured": int(peaks.sum())})


def study_traits(
    traits: Mapping[str, Mapping[str, MeasuredTraits]],
) -> dict[str, dict[str, MeasuredTraits]]:
    """By run and channel, the traits to process it with: those pooled over the runs like it.

    A warning names the runs that are unlike the others, and says where the estimate is poor.
    """
    return _by_channel(traits, _pooled_by_method)


def common_traits(
    traits: Mapping[str, Mapping[str, MeasuredTraits]],
) -> dict[str, dict[str, MeasuredTraits]]:
    """By run and channel, the traits pooled over all runs, however unlike they are."""
    return _by_channel(traits, lambda own: dict.fromkeys(own, pooled_traits(list(own.values()))))


def _by_channel(
    traits: Mapping[str, Mapping[str, MeasuredTraits]],
    pool: Callable[[Mapping[str, MeasuredTraits]], Mapping[str, MeasuredTraits]],
) -> dict[str, dict[str, MeasuredTraits]]:
    """Pool each of the study's channels apart. A run gets its traits under its own labels."""
    names = match_labels(traits.values())
    channels: dict[str, dict[str, MeasuredTraits]] = defaultdict(dict)
    for run, own in traits.items():
        for label, each in own.items():
            channels[names[label]][run] = each
    pooled = {name: pool(runs) for name, runs in channels.items()}
    return {run: {label: pooled[names[label]][run] for label in own} for run, own in traits.items()}


def _pooled_by_method(traits: Mapping[str, MeasuredTraits]) -> dict[str, MeasuredTraits]:
    shared: dict[str, MeasuredTraits] = {}
    rest = dict(traits)
    while rest:
        centre = pooled_traits(list(rest.values()))
        alike = [run for run, own in rest.items() if _alike(own, centre)] or list(rest)[:1]
        pooled = pooled_traits([rest.pop(run) for run in alike])
        if shared:
            logger.warning(
                f"{listed(alike)}: unlike the other runs, and so processed with settings of "
                f"their own ({described(pooled)})"
            )
        if doubt := doubts_about(pooled):
            logger.warning(f"{listed(alike)}: {doubt}")
        for run in alike:
            # The noise follows the gain and the injection time, which may be a run's own.
            own = {} if _near(traits[run].noise, pooled.noise) else {"noise": traits[run].noise}
            shared[run] = pooled.model_copy(update=own)
    return shared


def described(traits: MeasuredTraits) -> str:
    return (
        f"tolerance {traits.mz_tolerance:.2g} Da or {traits.mz_tolerance_ppm:.2g} ppm at m/z "
        f"{traits.typical_mz:.0f}, peak width {traits.peak_width:.2g} s"
    )


def doubts_about(traits: MeasuredTraits) -> str:
    """Why these traits may be wrong, and what to do about it; empty if their check passed."""
    if traits.peaks_measured is not None and traits.peaks_measured < _FEWEST_PEAKS:
        cause = f"only {traits.peaks_measured} chromatographic peaks could be measured"
    elif traits.centroids_held is not None and traits.centroids_held < _LEAST_HELD:
        cause = f"the m/z window holds only {traits.centroids_held:.0%} of weak centroids"
    else:
        return ""
    return (
        f"{cause}, so the defaults are uncertain ({described(traits)}); "
        "set the detector's mz_tolerance and peak_width if you know them"
    )


def _alike(own: MeasuredTraits, pooled: MeasuredTraits) -> bool:
    """A run with few peaks, such as a blank, need only have been scanned at the same rate."""
    if not _near(own.scan_interval, pooled.scan_interval, 1.5):
        return False
    if own.peaks_measured is not None and own.peaks_measured < _FEWEST_PEAKS:
        return True
    tolerance = float(own.mz_window(pooled.typical_mz))
    return _near(tolerance, pooled.mz_tolerance) and _near(own.peak_width, pooled.peak_width)


def _near(one: float, other: float, factor: float = _UNLIKE) -> bool:
    return one <= factor * other and other <= factor * one
