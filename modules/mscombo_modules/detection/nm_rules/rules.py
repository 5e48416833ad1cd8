"""The M rule, the N rule and the merging of channels, on sparse chromatograms.

A channel is here an m/z bin that is two tolerances wide, in one of two grids that overlap by half.
Only occupied cells are stored, so memory depends on the number of centroids at any resolution.

- M rule. A centroid must exceed `m` times the baseline of both its channels. The baseline is the
  running median over `baseline_window` peak widths, and at least the noise level.
- N rule. It must do so for `n` consecutive scans: by default two thirds of a peak width, and at
  least three.
- Merging. Stretches that share a centroid are one feature.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import mscombo
from mscombo import Bools, Floats, Ints
from mscombo_modules.detection.nm_rules import NmRulesParameters
from mscombo_modules.kernels.binned_chromatograms import (
    binned_chromatograms,
    highest_per_scan,
    mz_bins,
)
from mscombo_modules.kernels.mass_traces import MassTraces
from mscombo_modules.kernels.trace_settings import trace_settings
from mscombo_modules.kernels.trace_table import trace_table


def find_features(run: mscombo.Run, parameters: NmRulesParameters) -> mscombo.FeatureList:
    settings = trace_settings(run, parameters)
    n = parameters.n or max(3, round(settings.width_in_scans * 2 / 3))
    reach = max(1, round(parameters.baseline_window * settings.width_in_scans / 2))
    grids = [binned_chromatograms(run, mz_bins(run, settings.window, shift)) for shift in (0, 0.5)]

    # Where a channel is empty its baseline is the noise, which the file may have left out.
    above = run.intensity > parameters.m * settings.noise
    for channels in grids:
        _apply_m_rule(*channels, run.intensity, parameters.m, reach, len(run.rt), above)
    stretches = [_apply_n_rule(channels, above, n) for channels in grids]
    return mscombo.FeatureList(run.name, trace_table(run, _merge_touching(run, *stretches)))


@mscombo.kernel
def _apply_m_rule(
    offsets: Ints,
    point: Ints,
    scan: Ints,
    intensity: Floats,
    m: float,
    reach: int,
    scans: int,
    above: Bools,
) -> None:
    """Clear `above` for the points not above M times the median of the scans within `reach`.

    That is so if most of those scans reach an Mth of the point, which needs no sorting.
    """
    for channel in range(len(offsets) - 1):
        first = end = offsets[channel]
        for cell in range(offsets[channel], offsets[channel + 1]):
            if not above[point[cell]]:
                continue
            # At the ends of the run the window keeps its length, and is no longer centred.
            earliest = max(min(scan[cell] - reach, scans - 1 - 2 * reach), 0)
            latest = min(earliest + 2 * reach, scans - 1)
            while scan[first] < earliest:
                first += 1
            while end < offsets[channel + 1] and scan[end] <= latest:
                end += 1
            half = (latest - earliest + 1) / 2
            if end - first > half:
                level, as_high = intensity[point[cell]] / m, 0
                for other in range(first, end):
                    as_high += intensity[point[other]] >= level
                above[point[cell]] = as_high <= half


def _apply_n_rule(channels: MassTraces, above: Bools, n: int) -> MassTraces:
    """The stretches of at least N consecutive scans in which a channel is above its baseline."""
    high = above[channels.point]
    continues = high & np.roll(high, 1) & (np.diff(channels.scan, prepend=0) == 1)
    continues[channels.offsets[:-1]] = False
    stretch = np.cumsum(~continues) - 1
    kept = high & (np.bincount(stretch)[stretch] >= n)
    offsets = np.append(np.flatnonzero(~continues[kept]), kept.sum())
    return MassTraces(offsets, channels.point[kept], channels.scan[kept])


def _merge_touching(run: mscombo.Run, first: MassTraces, second: MassTraces) -> MassTraces:
    """Join the stretches of the two grids of channels wherever they share a centroid."""
    sizes = np.concatenate([np.diff(first.offsets), np.diff(second.offsets)])
    stretch = np.repeat(np.arange(len(sizes)), sizes)
    points, entry, same = np.unique(
        np.concatenate([first.point, second.point]), return_index=True, return_inverse=True
    )
    touching = coo_array(
        (np.ones(len(stretch)), (stretch, stretch[entry][same])), shape=(len(sizes), len(sizes))
    )
    _, feature = connected_components(touching, directed=False)
    scan = np.concatenate([first.scan, second.scan])
    return highest_per_scan(run, points, scan[entry], feature[stretch[entry]])
