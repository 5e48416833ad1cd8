"""Putting right the points and the times of scans, so that no detector has to.

Points are sorted, and those that are NaN are left out. Of the points of a scan at one m/z, copies
count once and different intensities are added. Empty scans among filled ones are left out if there
are at most three in a row or if they come regularly. Of the scans of a channel at one time, copies
are left out, and the others are spread evenly up to the next time.
"""

import itertools
import logging

import numpy as np

import mscombo
from mscombo_converters.raw._scan import Scan

logger = logging.getLogger("mscombo")

_LONGEST_DROPOUT = 3
"""More empty scans in a row are a stretch without ions, unless that is the run's rhythm."""


def clean_points(source: mscombo.Source, scans: list[Scan]) -> None:
    """Leave each scan with distinct m/z values in ascending order, all of which have a value."""
    if missing := sum(_drop_missing(source, scan) for scan in scans):
        logger.warning("%s: left out %d points that have no value", source.path, missing)
    if repeated := sum(_order_points(source, scan) for scan in scans):
        logger.info("%s: merged %d points that repeat an m/z of their scan", source.path, repeated)


def _drop_missing(source: mscombo.Source, scan: Scan) -> int:
    if np.isfinite(scan.mz).all() and np.isfinite(scan.intensity).all():
        return 0
    if np.isinf(scan.mz).any() or np.isinf(scan.intensity).any():
        raise source.error(f"the scan at {scan.rt:g} s is damaged: it holds infinity")
    missing = np.isnan(scan.mz) | np.isnan(scan.intensity)
    scan.mz, scan.intensity = scan.mz[~missing], scan.intensity[~missing]
    return int(missing.sum())


def _order_points(source: mscombo.Source, scan: Scan) -> int:
    """Gives the number of repeats. Some converters pad a scan with pairs of zeros."""
    if (scan.mz[1:] > scan.mz[:-1]).all() and (scan.mz[:1] > 0).all():
        return 0
    if scan.mz.min() < 0:
        raise source.error(f"the scan at {scan.rt:g} s is damaged: it holds a negative m/z")
    order = np.lexsort((scan.intensity, scan.mz))
    order = order[((scan.mz > 0) | (scan.intensity > 0))[order]]
    mz, intensity = scan.mz[order], scan.intensity[order]
    # A copy counts once. Different signals that were rounded to one m/z add up.
    first = np.diff(mz, prepend=-1) > 0
    intensity[1:][~first[1:] & (intensity[1:] == intensity[:-1])] = 0
    scan.mz, scan.intensity = mz[first], np.add.reduceat(intensity, np.flatnonzero(first))
    return len(mz) - len(scan.mz)


def clean_series(source: mscombo.Source, scans: list[Scan]) -> list[Scan]:
    """The scans of one channel without dropouts, and each at a time of its own."""
    recorded = _without_dropouts(scans)
    if count := len(scans) - len(recorded):
        logger.info("%s: left out %d empty scans between filled ones", source.path, count)
    times = np.unique([scan.rt for scan in recorded])
    if len(times) in (1, len(recorded)):
        return recorded
    logger.warning(
        "%s: %d MS1 scans have the time of the scan before; copies were left out, and the others "
        "spread evenly up to the next time",
        source.path,
        len(recorded) - len(times),
    )
    usual = np.median(np.diff(times))
    steps = np.minimum(np.diff(times, append=times[-1] + usual), 2 * usual).tolist()
    groups = [_distinct(list(group)) for _, group in itertools.groupby(recorded, lambda s: s.rt)]
    for group, step in zip(groups, steps, strict=True):
        for place, scan in enumerate(group):
            scan.rt += step * place / len(group)
    return [scan for group in groups for scan in group]


def _without_dropouts(scans: list[Scan]) -> list[Scan]:
    """An empty scan amid filled ones was not recorded, and would cut every trace in two."""
    filled = np.flatnonzero([s.intensity[:1].any() or s.intensity.any() for s in scans])
    between = np.diff(filled) - 1
    if not between.any():
        return scans
    longest = max(
        _LONGEST_DROPOUT, 2 * np.quantile(between, 0.5, method="lower") * (len(between) > 2)
    )
    kept = set(filled.tolist())
    for before, after in itertools.pairwise([-1, *filled.tolist(), len(scans)]):
        if after - before - 1 > longest:
            kept.update(range(before + 1, after))
    return [scans[index] for index in sorted(kept)]


def _distinct(scans: list[Scan]) -> list[Scan]:
    return list({(scan.mz.tobytes(), scan.intensity.tobytes()): scan for scan in scans}.values())
