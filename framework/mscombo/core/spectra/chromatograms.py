"""Short chromatograms around a sample of strong centroids: what the traits are measured on."""

import dataclasses

import numpy as np

from mscombo.core.arrays import Floats, Ints
from mscombo.core.spectra.scans import Scans

_SAMPLED_SCANS = 200
_CANDIDATES_PER_SCAN = (20, 200)
"""The second number reaches below the background ions, which may be all of the strongest. The
first is for crowded spectra, in which weak centroids repeat by chance."""
_SEED_RULES = ((9.0, 2), (3.0, 2), (9.0, 1))
"""By what factor a repeat is nearer than the runner-up, in how many scans on each side. The later
rules are for crowded low-resolution spectra, and for peaks only three scans wide."""
_STEEPEST_STEP = 5.0


@dataclasses.dataclass(frozen=True)
class Chromatograms:
    """One row for each seed, which lies in the middle column; one column for each scan read."""

    scan: Ints
    mz_error: Floats
    """From the seed to the nearest centroid; infinite in an empty scan or outside the run."""
    runner_up: Floats
    """The distance to the nearest centroid on the seed's other side."""
    intensity: Floats

    def within(self, window: Floats) -> Floats:
        """The intensities, with 0 where the centroid is further from the seed than its `window`."""
        return np.where(np.abs(self.mz_error) <= window[:, None], self.intensity, 0.0)


def sampled_scans(run: Scans) -> Ints:
    """Evenly spread scans that hold points."""
    filled = np.flatnonzero(np.diff(run.offsets))
    return filled[:: max(1, -(-len(filled) // _SAMPLED_SCANS))]


def sampled_points(run: Scans) -> Ints:
    """The positions of all points of the sampled scans."""
    parts = [np.arange(run.offsets[scan], run.offsets[scan + 1]) for scan in sampled_scans(run)]
    return np.concatenate([np.empty(0, np.int64), *parts])


def find_seeds(run: Scans) -> Ints:
    """Strong centroids that the scans on both sides repeat, so that they are ions, not noise.

    The strongest come first.
    """
    few, many = (_repeated(run, _strongest(run, count)) for count in _CANDIDATES_PER_SCAN)
    seeds = np.union1d(few, many)
    return seeds[np.argsort(-run.intensity[seeds], kind="stable")]


def _strongest(run: Scans, per_scan: int) -> Ints:
    strongest = [np.empty(0, np.int64)]
    for scan in sampled_scans(run):
        intensity = run.scan(scan)[1]
        count = min(per_scan, len(intensity))
        strongest.append(run.offsets[scan] + np.argpartition(intensity, -count)[-count:])
    points = np.sort(np.concatenate(strongest))
    return points[run.intensity[points] > 0]


def _repeated(run: Scans, points: Ints) -> Ints:
    steps = np.array([-2, -1, 1, 2])
    near = extract(run, points, steps)
    own = run.intensity[points, None]
    alike = (near.intensity < own * _STEEPEST_STEP) & (near.intensity > own / _STEEPEST_STEP)
    for factor, scans in _SEED_RULES:
        repeated = alike & (np.abs(near.mz_error) < np.minimum(near.runner_up / factor, 0.5))
        seeds: Ints = points[repeated[:, np.abs(steps) <= scans].all(axis=1)]
        # Among crowded random centroids a repeat has the chance 2 / (1 + factor); else less.
        chance = min(2 / (1 + factor), repeated.sum() / max(repeated.size, 1))
        if len(seeds) > 2 + 4 * len(points) * chance ** (2 * scans):
            return seeds
    return points[:0]


def extract(run: Scans, seeds: Ints, steps: Ints) -> Chromatograms:
    """The centroid nearest to each seed's m/z in the scans that lie `steps` away from its own."""
    wanted = np.searchsorted(run.offsets, seeds, side="right")[:, None] - 1 + steps
    scan = wanted.clip(0, len(run.rt) - 1)
    start = run.offsets[scan]
    end = np.where(scan == wanted, run.offsets[scan + 1], start)
    mz = run.mz[seeds, None]

    # One bisection for all cells at once, so the cost does not grow with the run.
    last = len(run.mz) - 1
    above = start.copy()
    for power in reversed(range(int((end - start).max(initial=0)).bit_length())):
        probe = above + (1 << power)
        is_below = (probe <= end) & (run.mz.take(probe - 1, mode="clip") < mz)
        above += is_below * (1 << power)
    up = np.where(above < end, run.mz[above.clip(max=last)] - mz, np.inf)
    down = np.where(above > start, mz - run.mz[above - 1], np.inf)
    nearest = np.where(up <= down, above, above - 1).clip(max=last)
    return Chromatograms(
        scan=scan,
        mz_error=np.where(up <= down, up, -down),
        runner_up=np.maximum(up, down),
        intensity=np.where(end > start, run.intensity[nearest], 0.0).astype(np.float64),
    )
