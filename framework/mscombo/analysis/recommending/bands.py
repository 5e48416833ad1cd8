"""Parts of a run that keep whole gradients and whole isotope envelopes: bands of m/z.

Modules see each band with a margin on both sides, and only the rows inside the band are judged.

The margin is 1.1 m/z below a band and 3 to 5 above it. The three rounds have 3, 5 and 8 bands,
spread evenly over the centroids. The first has at least 1,000 isotope peaks and 40,000 centroids of
each run. With real spikes, further bands are laid around them until the rounds have 30, 75 and 188
spikes, or all there are. In-silico spikes are drawn anew for each round.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.model.run import Run, given_traits, with_traits

Bands = Sequence[tuple[float, float]]
"""Ascending and disjoint ranges of m/z. No bands stand for the whole run."""

_BELOW = 1.1
"""Physical: one isotope, so that an envelope from below the band does not seem to start in it."""
_ABOVE, _MZ_PER_ISOTOPE = 3.1, 800.0
"""Derived: a singly charged ion has three isotopes over 1%, and one more for this much m/z."""
_NARROWEST = 3
_GOLDEN = (5**0.5 - 1) / 2
_BANDS = (3, 5, 8)
"""Chosen: in each round, besides those that spikes call for."""
_GROWTH = 2.5
_FEWEST_CENTROIDS, _FEWEST_PEAKS, _FEWEST_SPIKES = 40_000, 1000, 30
"""Chosen, for the first round: 1,000 isotope peaks are some 300 features to align by."""
_WORTH_CUTTING = 0.5


@dataclasses.dataclass(frozen=True)
class Part:
    bands: Bands = ()
    share: float = 1.0
    """Of the centroids, margins included."""


def inside(bands: Bands, mz: Floats) -> Bools:
    if not bands:
        return np.ones(len(mz), np.bool_)
    return np.asarray(np.searchsorted(np.ravel(bands), mz, "right") % 2 == 1)


def widened(bands: Bands, reach: float) -> Bands:
    return _merged([(low - reach, high + reach) for low, high in bands])


def with_margins(bands: Bands) -> Bands:
    return _merged([(low - _BELOW, high + _ABOVE + high / _MZ_PER_ISOTOPE) for low, high in bands])


def cut(run: Run, bands: Bands) -> Run:
    """Every scan of the run, with only its points in the bands."""
    if not bands:
        return run
    edges = np.ravel(bands)
    ends = np.array([run.scan(at)[0].searchsorted(edges) for at in range(len(run.rt))], np.int64)
    first, end = (ends.reshape(len(run.rt), len(bands), 2) + run.offsets[:-1, None, None]).T
    first, sizes = first.T.ravel(), (end - first).T.ravel()
    kept = np.arange(sizes.sum()) + np.repeat(first - sizes.cumsum() + sizes, sizes)
    part = dataclasses.replace(
        run, offsets=kept.searchsorted(run.offsets), mz=run.mz[kept], intensity=run.intensity[kept]
    )
    return with_traits(part, given_traits(run))


def growing_parts(
    centroids: Ints, peaks_per_centroid: float, spikes: Floats, seed: int
) -> list[Part]:
    """The data of each round; the last may be the whole run.

    `centroids` counts those of a typical run at each whole m/z, and `spikes` has the m/z of any
    real spikes. Bands are spread over the centroids, and more are laid around spikes.
    """
    total, offset = centroids.sum(), np.random.default_rng(seed).random()
    cumulative = np.r_[0, centroids.cumsum()]
    places = _evenly(offset, max(_BANDS))
    spread = np.interp(places * total, cumulative, np.arange(len(cumulative)))
    at_spikes = np.sort(spikes)[np.argsort(_evenly(offset, len(spikes)))]

    def size(bands: Bands) -> float:
        below = np.interp(with_margins(bands), np.arange(len(cumulative)), cumulative)
        return float(np.diff(below).sum())

    wanted = max(_FEWEST_CENTROIDS, _FEWEST_PEAKS / max(peaks_per_centroid, 1 / max(total, 1)))
    parts: list[Part] = []
    width, around = _NARROWEST, 0
    for number, count in enumerate(_BANDS):
        enough = min(_FEWEST_SPIKES * _GROWTH**number, len(spikes))
        while (
            inside(bands := _bands([*spread[:count], *at_spikes[:around]], width), spikes).sum()
            < enough
        ):
            around += 1
        while size(bands) < min(wanted, _WORTH_CUTTING * total):
            width += 1
            bands = _bands([*spread[:count], *at_spikes[:around]], width)
        if size(bands) >= _WORTH_CUTTING * total:
            return [*parts, Part()]
        parts.append(Part(bands, size(bands) / int(total)))
        wanted = _GROWTH * size(bands)
    return parts


def _evenly(offset: float, count: int) -> Floats:
    """Numbers from 0 to 1, of which any first few are evenly spread."""
    return (offset + _GOLDEN * np.arange(count)) % 1


def _bands(centres: Sequence[float], width: int) -> Bands:
    return widened([(each, each) for each in np.round(centres, 1).tolist()], width / 2)


def _merged(ranges: Bands) -> Bands:
    merged: list[tuple[float, float]] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1]:
            low, high = merged[-1][0], max(merged.pop()[1], high)
        merged.append((round(low, 2), round(high, 2)))
    return merged
