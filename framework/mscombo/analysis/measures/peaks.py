"""Whether rows lie on a chromatographic peak, from the raw data alone.

A row's chromatograms in a few runs that measured it are laid over each other and averaged. It is
on a peak if that mean rises to twice the level on both sides, by five times its scatter from scan
to scan, in three scans in a row.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.compilation import kernel
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run import Run
from mscombo.core.spectra.channels import counterparts
from mscombo.core.spectra.traits import RunTraits

_MOST_RUNS = 6
_WIDTHS = 6
"""Of chromatogram on each side."""
_MOST_SAMPLES_PER_WIDTH = 8
_NARROWEST_PPM = 10.0
"""Another program's m/z may be recalibrated or theoretical."""
_UNKNOWN_DRIFT = 30.0
"""Seconds searched for the apex where a table gives only the row's time, and not each run's."""
_CONTRAST, _SIGNAL_TO_NOISE = 2.0, 5.0


def mz_reach(traits: RunTraits | None, mz: Floats) -> Floats:
    """The half-width in Da within which m/z values are one ion's."""
    return np.asarray(np.maximum(1e-6 * _NARROWEST_PPM * mz, traits.mz_window(mz) if traits else 0))


def on_peak(matrix: FeatureMatrix, measured: Bools, runs: Mapping[str, Run]) -> Bools:
    """For each row. `measured` says which cells, runs × rows, hold a measurement."""
    traits = runs[matrix.runs[0]].traits
    width = int(
        np.clip(round(traits.peak_width / traits.scan_interval), 2, _MOST_SAMPLES_PER_WIDTH)
    )
    sums = np.zeros((len(matrix), 2 * _WIDTHS * width + 1), np.float32)
    used = np.zeros(len(matrix), np.int64)
    column = matrix.rows.reindex(columns=["channel"])["channel"].astype("str").fillna("")
    channel, distinct = pd.factorize(column)
    labels = list(distinct)
    for position, name in enumerate(matrix.runs):
        if not (wanted := measured[position] & (used < _MOST_RUNS)).any():
            continue
        mz, rt, known = _places(matrix, position)
        run = runs[name]
        holders = {label: counterparts(run.channels, [label]).get(label) for label in labels}
        for part in run.split_channels():
            held = [label for label in labels if not label or holders[label] in part.channels]
            own = wanted & np.isin(channel, [labels.index(label) for label in held])
            rows = np.flatnonzero(own & np.isfinite(mz + rt))
            if len(part.rt) and len(rows):
                sums[rows] += _traces(part, mz[rows], rt[rows], known[rows], width)
                used[rows] += 1
    return _are_peaks(sums, width)


def _places(matrix: FeatureMatrix, run: int) -> tuple[Floats, Floats, Bools]:
    """Each row's m/z and time in a run, and whether those are a member's or only the row's."""
    mz, rt = (matrix.rows[name].to_numpy(np.float64, copy=True) for name in ("mz", "rt"))
    own = matrix.members[matrix.member_runs == run].dropna(subset=["mz", "rt"])
    own = own.sort_values("intensity", na_position="first").drop_duplicates("row", keep="last")
    mz[own["row"]], rt[own["row"]] = own["mz"], own["rt"]
    return mz, rt, np.bincount(own["row"], minlength=len(mz)) > 0


def _traces(run: Run, mz: Floats, rt: Floats, known: Bools, width: int) -> Floats:
    """Rows × samples, `width` samples to a peak width and each row's own time in the middle."""
    stride = max(run.traits.peak_width / run.traits.scan_interval / width, 1.0)
    reach = mz_reach(run.traits, mz)

    def read(rows: Ints | slice, steps: Floats) -> tuple[Ints, Floats]:
        scans = np.rint(centre[rows, None] + steps).astype(np.int64).clip(0, len(run.rt) - 1)
        heights = np.zeros(scans.shape, np.float32)
        _sum_centroids(run.offsets, run.mz, run.intensity, mz[rows], reach[rows], scans, heights)
        return scans, heights

    centre = np.rint(np.interp(rt, run.rt, np.arange(len(run.rt))))
    if len(loose := np.flatnonzero(~known)):
        most = _UNKNOWN_DRIFT / run.traits.scan_interval
        scans, heights = read(loose, np.arange(-most, most + stride, stride))
        centre[loose] = scans[np.arange(len(loose)), _smoothed(heights, width).argmax(axis=1)]
    return read(slice(None), stride * np.arange(-_WIDTHS * width, _WIDTHS * width + 1))[1]


@kernel
def _sum_centroids(
    offsets: Ints,
    mz: Floats,
    intensity: Floats,
    target: Floats,
    reach: Floats,
    scans: Ints,
    out: Floats,
) -> None:
    for row in range(len(target)):
        for column in range(scans.shape[1]):
            first, end = offsets[scans[row, column]], offsets[scans[row, column] + 1]
            point, high = first, end
            while point < high:
                middle = (point + high) >> 1
                if mz[middle] < target[row] - reach[row]:
                    point = middle + 1
                else:
                    high = middle
            while point < end and mz[point] <= target[row] + reach[row]:
                out[row, column] += intensity[point]
                point += 1


def _smoothed(traces: Floats, width: int) -> Floats:
    """The mean over about half a peak width."""
    half = max(width // 4, 1)
    padded = np.pad(traces, ((0, 0), (half, half)), mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * half + 1, axis=1)
    return np.asarray(windows.mean(axis=2))


def _are_peaks(traces: Floats, width: int) -> Bools:
    smooth, middle, rows = _smoothed(traces, width), traces.shape[1] // 2, np.arange(len(traces))
    apex = middle - width // 2 + smooth[:, middle - width // 2 : middle + width // 2 + 1].argmax(1)
    top = smooth[rows, apex]
    sides = smooth[:, : middle - width // 2], smooth[:, middle + width // 2 + 1 :]
    valley = np.maximum(*(side.min(axis=1) for side in sides))
    level = np.maximum(valley, np.minimum(*(np.median(side, axis=1) for side in sides)))
    scatter = np.median(np.abs(np.diff(traces, axis=1)), axis=1)
    is_top = (top >= smooth[rows, apex - 1]) & (top >= smooth[rows, apex + 1])
    unbroken = (traces[rows[:, None], apex[:, None] + np.arange(-1, 2)] > 0).all(axis=1)
    clear = (top > _CONTRAST * level) & (top - level > _SIGNAL_TO_NOISE * scatter)
    return np.asarray(is_top & unbroken & clear)
