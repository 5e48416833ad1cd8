"""From MS1 scans as a file lists them to a run: ordered, cleaned and told apart."""

import dataclasses
import logging
import math
from collections import defaultdict
from typing import Literal

import numpy as np

import mscombo
from mscombo_converters.raw._peak_shape import holds_profiles
from mscombo_converters.raw._scan_ranges import Range, interleaved_ranges

logger = logging.getLogger("mscombo")

Polarity = Literal["positive", "negative", "unknown"]


@dataclasses.dataclass(slots=True)
class Scan:
    """One MS1 scan, and what the file says about it. NaN or None where it says nothing."""

    rt: float
    mz: mscombo.Floats
    intensity: mscombo.Floats
    polarity: Polarity = "unknown"
    faims_voltage: float | None = None
    window: Range | None = None
    centroided: bool | None = None
    experiment: str = ""
    """The analyser or acquisition function. The survey's sorts first."""


def assemble_run(source: mscombo.Source, scans: list[Scan]) -> mscombo.Run:
    """The run of these scans, which are used up."""
    if not scans:
        raise source.error("holds no MS1 scans")
    for scan in scans:
        _tidy_points(source, scan)
    if not any(len(scan.mz) for scan in scans):
        raise source.error("its MS1 scans are all empty")
    channels = {
        channel: _survey_only(source, members)
        for channel, members in _by_channel(_in_time(source, scans)).items()
    }
    centroided = _settle_peak_shape(source, list(channels.values()))
    numbered = [(scan, n) for n, members in enumerate(channels.values()) for scan in members]
    numbered.sort(key=lambda pair: pair[0].rt)
    kept = [scan for scan, _ in numbered]
    return mscombo.Run(
        name=mscombo.run_name(source.path),
        rt=np.array([scan.rt for scan in kept]),
        offsets=np.cumsum([0, *(len(scan.mz) for scan in kept)]),
        mz=np.concatenate([scan.mz for scan in kept]),
        intensity=np.concatenate([scan.intensity for scan in kept]),
        centroided=centroided,
        channels=tuple(channels),
        scan_channel=np.array([n for _, n in numbered]) if len(channels) > 1 else None,
    )


def _tidy_points(source: mscombo.Source, scan: Scan) -> None:
    """Sort by m/z, and drop the pairs of zeros with which some converters pad a scan."""
    if not (np.isfinite(scan.mz).all() and np.isfinite(scan.intensity).all()):
        raise source.error(f"the scan at {scan.rt:g} s is damaged: it holds NaN or infinity")
    if (scan.mz[1:] < scan.mz[:-1]).any():
        order = np.argsort(scan.mz, kind="stable")
        scan.mz, scan.intensity = scan.mz[order], scan.intensity[order]
    if len(scan.mz) and scan.mz[0] <= 0:
        if scan.mz[0] < 0:
            raise source.error(f"the scan at {scan.rt:g} s is damaged: it holds a negative m/z")
        real = (scan.mz > 0) | (scan.intensity > 0)
        scan.mz, scan.intensity = scan.mz[real], scan.intensity[real]


def _in_time(source: mscombo.Source, scans: list[Scan]) -> list[Scan]:
    if len(scans) == 1 and not math.isfinite(scans[0].rt):
        scans[0].rt = 0.0
    timed = sorted((scan for scan in scans if math.isfinite(scan.rt)), key=lambda scan: scan.rt)
    lost = sum(1 for scan in scans if len(scan.mz) and not math.isfinite(scan.rt))
    if lost >= max(len(timed), 1):
        raise source.error(f"{lost} of its {len(scans)} MS1 scans have no retention time")
    if lost:
        logger.warning("%s: left out %d MS1 scans without a retention time", source.path, lost)
    if len(timed) > 1 and timed[0].rt == timed[-1].rt:
        logger.warning("%s: all MS1 scans have the same retention time", source.path)
    return timed


def _by_channel(scans: list[Scan]) -> dict[mscombo.Channel, list[Scan]]:
    # A scan that does not state its polarity has that of the others, if they agree.
    stated = {scan.polarity for scan in scans} - {"unknown"}
    common = stated.pop() if len(stated) == 1 else None
    modes: dict[tuple[Polarity, float | None], list[Scan]] = defaultdict(list)
    for scan in scans:
        modes[common or scan.polarity, scan.faims_voltage].append(scan)

    channels: dict[mscombo.Channel, list[Scan]] = {}
    for (polarity, voltage), members in modes.items():
        ranges = interleaved_ranges([s.window for s in members], [s.mz for s in members])
        in_range: dict[Range | None, list[Scan]] = defaultdict(list)
        for scan, scan_range in zip(members, ranges, strict=True):
            in_range[scan_range].append(scan)
        for scan_range, alike in in_range.items():
            channel = mscombo.Channel(
                polarity=polarity, faims_voltage=voltage, scan_range=scan_range
            )
            channels[channel] = alike
    filled = [key for key, members in channels.items() if any(len(s.mz) for s in members)]
    return {key: channels[key] for key in sorted(filled or channels, key=_channel_order)}


def _channel_order(channel: mscombo.Channel) -> tuple[int, float, Range]:
    polarity = ("positive", "negative", "unknown").index(channel.polarity)
    return polarity, channel.faims_voltage or 0.0, channel.scan_range or (0.0, 0.0)


def _survey_only(source: mscombo.Source, scans: list[Scan]) -> list[Scan]:
    """Leave out what is interleaved as MS1 but is no survey scan: lock mass, MSe, a second trap."""
    experiments = sorted({scan.experiment for scan in scans} - {""})
    if len(experiments) < 2:
        return scans
    starts = {scan.experiment: scan.rt for scan in reversed(scans)}
    ends = {scan.experiment: scan.rt for scan in scans}
    # Functions that take over from each other in time make up one survey; analysers never do.
    survey, *others = experiments
    rivals = [
        name
        for name in others
        if not name.startswith("function")
        or (starts[name] <= ends[survey] and ends[name] >= starts[survey])
    ]
    if rivals:
        logger.warning(
            "%s: using the MS1 scans of %s, and leaving out those of %s",
            source.path,
            survey,
            ", ".join(rivals),
        )
    return [scan for scan in scans if scan.experiment not in rivals]


def _settle_peak_shape(source: mscombo.Source, channels: list[list[Scan]]) -> bool:
    """Whether the run is centroided. Where only a part of it is, the rest is centroided too."""
    groups: dict[tuple[int, bool | None], list[Scan]] = defaultdict(list)
    for number, scans in enumerate(channels):
        for scan in scans:
            if len(scan.mz):
                groups[number, scan.centroided].append(scan)
    profiles, corrections = [], set()
    for (_, flag), scans in groups.items():
        is_profile = holds_profiles([(scan.mz, scan.intensity) for scan in scans], flag)
        if flag == is_profile:
            corrections.add(("centroided", "profiles") if flag else ("profile", "centroids"))
        if is_profile:
            profiles.append(scans)
    for marked, found in sorted(corrections):
        logger.warning("%s: scans marked as %s hold %s; read as such", source.path, marked, found)
    if profiles and len(profiles) == len(groups):
        return False
    for scans in profiles:
        points = [(scan.rt, scan.mz, scan.intensity) for scan in scans]
        picked = mscombo.centroid(mscombo.Run.from_scans("", points, centroided=False))
        for index, scan in enumerate(scans):
            scan.mz, scan.intensity = picked.scan(index)
    return True
