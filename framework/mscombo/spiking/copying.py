"""Copying the donors' measured points within one run."""

from collections.abc import Iterator, Sequence

import numpy as np

from mscombo.arrays import Floats, Ints
from mscombo.model.run import Run
from mscombo.spiking.instrument import Points, mz_window, nearest_point, record
from mscombo.spiking.placement import Spike


def with_spikes(run: Run, index: int, spikes: Sequence[Spike], dose: float) -> Run:
    """The study's run number `index`, spiked. `dose` is its level as a share of the highest."""
    copies = [
        Points(points.scan, points.mz + spike.shift, points.intensity * spike.scale * dose)
        for spike in spikes
        for points in _isotopes(run, index, spike)
    ]
    if not (copies and dose):
        return run
    return record(run, Points(*map(np.concatenate, zip(*copies, strict=True))))


def _isotopes(run: Run, index: int, spike: Spike) -> Iterator[Points]:
    """The donor's known isotopes, and further ones for as long as they get weaker."""
    donor = spike.donor
    first = int(np.searchsorted(run.rt, donor.start[index]))
    end = int(np.searchsorted(run.rt, donor.end[index], "right"))
    scans = np.arange(first, end)
    flank = max(3, round(run.traits.peak_width / run.traits.scan_interval))
    sides = np.arange(max(first - flank, 0), first), np.arange(end, min(end + flank, len(run.rt)))
    isotope, previous = 0, np.inf
    while donor.charge or not isotope:
        target = donor.mz[index] + isotope * donor.spacing
        mz, intensity = _trace(run, scans, target)
        # A background under the peak is not the ion's, and its copy would have two cliffs.
        levels = [float(np.median(_trace(run, side, target)[1])) for side in sides if len(side)]
        intensity = np.maximum(intensity - min(levels, default=0.0), 0.0)
        if isotope >= donor.isotopes and not 0 < intensity.sum() < previous:
            return
        yield Points(scans[intensity > 0], mz[intensity > 0], intensity[intensity > 0])
        isotope, previous = isotope + 1, intensity.sum()


def _trace(run: Run, scans: Ints, mz: float) -> tuple[Floats, Floats]:
    """The point nearest to an m/z in each scan. Its intensity is 0 where there is none."""
    window = float(mz_window(run.traits, mz))
    points = np.array(
        [nearest_point(run.mz, run.offsets[at], run.offsets[at + 1], mz, window) for at in scans],
        np.int64,
    )
    return run.mz[points], np.where(points >= 0, run.intensity[points], 0).astype(np.float64)
