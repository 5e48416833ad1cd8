"""Extracted ion chromatograms of listed features.

By default, the m/z window is twice the first run's measured tolerance and at least 10 ppm, or the
tolerance itself at low resolution. The time window is four peak widths on each side, and at least
60 s.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.core.errors import InputError
from mscombo.core.model.run import Run, survey
from mscombo.core.model.study import Study
from mscombo.core.spectra.channels import match_labels
from mscombo.plugins.dispatch import open_source, read_run

_NARROWEST_PPM = 10.0  # A listed m/z is often theoretical, and a run's calibration is not exact.
_WINDOW_IN_PEAK_WIDTHS = 4
_SHORTEST_WINDOW = 60.0


def study_chromatograms(
    study: Study,
    features: pd.DataFrame,
    mz_tolerance: float | None,
    mz_tolerance_ppm: float | None,
    window: float | None,
) -> pd.DataFrame:
    files = raw_files(study)
    groups = {each.run: each.group for each in study.injections}
    mz, rt = features["mz"].to_numpy(np.float64), features["rt"].to_numpy(np.float64)
    half_widths = None if mz_tolerance is None else np.full(len(mz), mz_tolerance)
    if mz_tolerance_ppm is not None:
        half_widths = 1e-6 * mz_tolerance_ppm * mz
    parts = []
    for name, file in files.items():
        run = survey(read_run(file, time_unit=study.injections[study.runs.index(name)].time_unit))
        # The first run sets the defaults for all, so that the curves can be compared.
        half_widths = default_half_widths(run, mz) if half_widths is None else half_widths
        window = window or default_window(run)
        part = chromatograms(run, mz, half_widths, rt, window)
        parts.append(part.assign(run=name, group=groups[name]))
    return labelled(parts, features)


def raw_files(study: Study) -> Mapping[str, Path]:
    """Each run's file, once all are known to be there."""
    files = {}
    for each in study.injections:
        if each.file is None:
            raise InputError(f"{study.source}: run {each.run!r} has no file; add a `file` column")
        files[each.run] = open_source(each.file).path
    return files


def default_half_widths(run: Run, mz: Floats) -> Floats:
    if not run.traits.high_resolution:
        return np.full(len(mz), run.traits.mz_tolerance)
    return 1e-6 * max(2 * run.traits.mz_tolerance_ppm, _NARROWEST_PPM) * mz


def default_window(run: Run) -> float:
    return max(_WINDOW_IN_PEAK_WIDTHS * run.traits.peak_width, _SHORTEST_WINDOW)


def chromatograms(
    run: Run, mz: Floats, half_widths: Floats, rt: Floats, window: float
) -> pd.DataFrame:
    """`target` (a position in `mz`), `channel`, `rt` and the summed `intensity` of each scan."""
    parts = []
    for channel in run.split_channels():
        first = np.searchsorted(channel.rt, rt - window)
        counts = np.searchsorted(channel.rt, rt + window, "right") - first
        target = np.repeat(np.arange(len(mz)), counts)
        scan = np.arange(len(target)) + np.repeat(first - np.cumsum(counts) + counts, counts)
        intensity = np.zeros(len(target))
        for index, points in pd.Series(scan).groupby(scan).indices.items():
            masses, heights = channel.scan(int(index))  # type: ignore[call-overload]
            below = np.append(0.0, np.cumsum(heights, dtype=np.float64))
            centre, reach = mz[target[points]], half_widths[target[points]]
            upper = below[np.searchsorted(masses, centre + reach, "right")]
            intensity[points] = upper - below[np.searchsorted(masses, centre - reach)]
        label = channel.channels[0].label
        columns = {"channel": label, "rt": channel.rt[scan], "intensity": intensity}
        parts.append(pd.DataFrame({"target": target, **columns}))
    return pd.concat(parts, ignore_index=True)


def labelled(parts: Iterable[pd.DataFrame], targets: pd.DataFrame) -> pd.DataFrame:
    table = pd.concat(parts).sort_values("target", kind="stable", ignore_index=True)
    about = targets.iloc[table["target"]].reset_index(drop=True)
    names = about["name"] if "name" in about else about.get("sequence", "")
    table = table.assign(
        feature=table["target"] + 1, name=names, mz=about["mz"], feature_rt=about["rt"]
    )
    matched = match_labels(table.groupby("run")["channel"].unique())
    table["channel"] = table["channel"].map(matched)
    channel = ["channel"] if len(set(matched.values())) > 1 else []
    return table[
        ["feature", "name", "mz", "feature_rt", "run", "group", *channel, "rt", "intensity"]
    ]
