"""Each row's elution profile and bounds, which are the same in every run.

A clear peak without a neighbour gets its measured profile. Other peaks get a model that is close to
two half Gaussians, with the row's own rise and fall times.
"""

import math
from typing import NamedTuple

import numpy as np

from mscombo import Bools, Floats, Ints
from mscombo_modules.kernels.lean import inner_kernel
from mscombo_modules.kernels.window_search import Points, candidate_pairs
from mscombo_modules.steps.requantify.calibration import joined
from mscombo_modules.steps.requantify.chromatograms import SAMPLES
from mscombo_modules.steps.requantify.templates import Ions

BOUND = 1.9
"""Derived: half-widths from the apex at which the model profile is down to 3%."""
_HALF_HEIGHT = math.sqrt(1 - 0.5**0.25)
"""Derived: where the model profile (1 - u²)⁴, which is close to a Gaussian, is at half height."""
_MIDDLE = 32
"""Tuned: the samples of a profile on each side of its apex."""
_TOP = (-0.3, 0, 0.3)
"""Tuned: where, in half-widths from the apex, a measured profile's height is averaged."""
_NEAREST_BOUND = 0.5
"""Tuned: the least distance, in half-widths, of a bound that lies in a valley."""
_MEASURED_QUALITY = 12.0
"""Tuned: at this quality, and height in noise levels, measurement and model count alike."""
_OPEN = 0.2
"""Tuned: a side that ends above this share of the height runs into a neighbour or the run's end."""
_NO_HEIGHT = 1e-9  # Keeps a division finite.
_LAST_PLACE = SAMPLES - 1.001  # Leaves a sample above it to interpolate with.
_ROWS_PER_BATCH = 512


class Templates(NamedTuple):
    """A line per row, or per cell of one run: its isotopes, and the shape of its peak."""

    mz: Floats
    share: Floats
    rt: Floats
    rise: Floats
    """Seconds from half height to the apex."""
    fall: Floats
    before: Floats
    """Seconds from the first bound to the apex."""
    after: Floats
    step: Floats
    """Seconds between the samples of `root`."""
    root: Floats
    """Rows × samples: the square root of the profile, whose apex of about 1 is in the middle."""
    area: Floats
    """Of the profile, in seconds."""

    @property
    def width(self) -> Floats:
        return self.rise + self.fall

    def take(self, which: Ints) -> "Templates":
        return Templates(*(column[which] for column in self))


def templates_of(
    ions: Ions,
    sides: Floats,
    peaks: np.ndarray,
    chromatograms: Floats,
    sample_step: Floats,
    noise: float,
    alone: Bools,
) -> Templates:
    """The measured profile of each clear peak that is `alone`, and the model for the others.

    `sides` holds the rise and fall of each of the consensus `peaks`.
    """
    # In batches that stay in the processor's cache, as there are many passes over each sample.
    batches = np.array_split(np.arange(len(peaks)), 1 + len(peaks) // _ROWS_PER_BATCH)
    return joined(
        [
            _shaped(
                ions.take(at), sides[at], peaks[at], chromatograms, sample_step, noise, alone[at]
            )
            for at in batches
        ]
    )


def _shaped(
    ions: Ions,
    sides: Floats,
    peaks: np.ndarray,
    chromatograms: Floats,
    sample_step: Floats,
    noise: float,
    alone: Bools,
) -> Templates:
    row, apex = peaks["row"], peaks["apex"][:, None]
    sample_step = sample_step[row, None]

    def measured(seconds: Floats) -> Floats:
        place = np.clip(apex + seconds / sample_step, 0, _LAST_PLACE)
        below = place.astype(np.int64)
        at = row[:, None] * SAMPLES + below
        low, high = chromatograms.take(at), chromatograms.take(at + 1)
        signal: Floats = low + (high - low) * (place - below) - peaks["baseline"][:, None]
        return signal.clip(min=0)

    found = np.abs(np.stack([peaks["start"], peaks["end"]], axis=1) - apex) * sample_step
    height = measured(np.outer(sides.min(axis=1), _TOP)).mean(axis=1, keepdims=True) + _NO_HEIGHT
    is_open = measured(found * [-1, 1]) > _OPEN * height
    clarity = alone[:, None] * np.minimum(peaks["quality"][:, None], height / noise)
    trust = np.where(is_open, 0.0, clarity**2 / (clarity**2 + _MEASURED_QUALITY**2))
    bounds = np.where(
        is_open & (peaks["valley"] > 0)[:, None],
        np.clip(found, _NEAREST_BOUND * sides, BOUND * sides),
        np.maximum(trust * found + (1 - trust) * BOUND * sides, sides),
    )

    step = np.maximum(bounds, sides / _HALF_HEIGHT).max(axis=1) / (_MIDDLE - 1)
    seconds = np.arange(-_MIDDLE, _MIDDLE + 1) * step[:, None]

    def by_side(pairs: Floats) -> Floats:
        return np.where(seconds < 0, pairs[:, :1], pairs[:, 1:])

    profile = np.maximum(1 - (_HALF_HEIGHT * seconds / by_side(sides)) ** 2, 0) ** 4
    weight = by_side(trust) * (np.abs(seconds) <= by_side(found))
    profile += weight * (measured(seconds) / height - profile)
    root = np.sqrt(profile).astype(np.float32)
    area = profile.sum(axis=1) * step
    (rise, fall), (before, after) = sides.T.copy(), bounds.T.copy()
    return Templates(ions.mz, ions.share, ions.rt, rise, fall, before, after, step, root, area)


def stand_alone(templates: Templates, present: Bools, half_width: Floats) -> Bools:
    """Which rows share no centroid with another that is `present`, and so have a pure profile."""
    row, isotope = np.nonzero((templates.share > 0) & present[:, None])
    start, end = (templates.rt - templates.before)[row], (templates.rt + templates.after)[row]
    # Of two spans that overlap, the longer one reaches the other's middle within its own length.
    traces = Points(templates.mz[row, isotope], (start + end) / 2, np.zeros(len(row), np.int64))
    a, b = candidate_pairs(traces, traces, half_width[row], end - start)
    overlap = (row[a] != row[b]) & (start[a] <= end[b]) & (start[b] <= end[a])
    alone = np.ones(len(present), np.bool_)
    alone[row[a[overlap]]] = alone[row[b[overlap]]] = False
    return alone


@inner_kernel
def root_profile(cells: Templates, cell: int, offset: float) -> float:
    """The square root of a cell's profile, so many seconds after its apex."""
    place = _MIDDLE + offset / cells.step[cell]
    if not 0 <= place < 2 * _MIDDLE:
        return 0.0
    below = int(place)
    low, high = cells.root[cell, below], cells.root[cell, below + 1]
    return float(low + (high - low) * (place - below))
