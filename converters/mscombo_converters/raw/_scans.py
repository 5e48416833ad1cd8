"""From MS1 scans as a file lists them to a run: ordered, cleaned and told apart.

A few scans without a time are left out, with a warning. The shape of the peaks stands in for a
missing centroid flag, and overrules one that it clearly contradicts. If a run has both profile and
centroided scans, the profile scans are centroided.
"""

import logging
import math
from collections import defaultdict

import numpy as np

import mscombo
from mscombo_converters.raw._cleaning import clean_points, clean_series
from mscombo_converters.raw._peak_shape import holds_profiles
from mscombo_converters.raw._scan import Polarity, Scan
from mscombo_converters.raw._scan_ranges import Range, interleaved_ranges
from mscombo_converters.raw._survey import of_survey_kind, one_survey

logger = logging.getLogger("mscombo")


def assemble_run(
    source: mscombo.Source, scans: list[Scan], *, every_analyser: bool = False
) -> mscombo.Run:
    """The run of these scans, which are used up. `every_analyser` keeps a second one's apart."""
    if not scans:
        raise source.error("holds no MS1 scans")
    scans = of_survey_kind(source, scans)
    clean_points(source, scans)
    if not any(len(scan.mz) for scan in scans):
        raise source.error("its MS1 scans are all empty")
    channels = {
        channel: clean_series(source, members)
        for channel, members in _by_channel(source, _in_time(source, scans), every_analyser).items()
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


def _by_channel(
    source: mscombo.Source, scans: list[Scan], every_analyser: bool
) -> dict[mscombo.Channel, list[Scan]]:
    if {"positive", "negative"} <= {scan.filter_polarity for scan in scans}:
        for scan in scans:  # The filters may be all that shows a run to switch.
            scan.polarity = scan.filter_polarity if scan.polarity == "unknown" else scan.polarity
    # A scan that does not state its polarity has that of the others, if they agree.
    stated = {scan.polarity for scan in scans} - {"unknown"}
    common = stated.pop() if len(stated) == 1 else None
    modes: dict[tuple[Polarity, float | None], list[Scan]] = defaultdict(list)
    for scan in scans:
        modes[common or scan.polarity, scan.faims_voltage].append(scan)

    channels: dict[mscombo.Channel, list[Scan]] = {}
    for (polarity, voltage), mode in modes.items():
        members = one_survey(source, mode)
        ranges = interleaved_ranges([s.window for s in members], [s.mz for s in members])
        in_range: dict[Range | None, list[Scan]] = defaultdict(list)
        for scan, scan_range in zip(members, ranges, strict=True):
            in_range[scan_range].append(scan)
        for scan_range, alike in in_range.items():
            channel = mscombo.Channel(
                polarity=polarity, faims_voltage=voltage, scan_range=scan_range
            )
            channels[channel] = alike
        surveying = {"", *(scan.analyser for scan in members)}
        for scan in (each for each in mode if every_analyser and each.analyser not in surveying):
            second = mscombo.Channel(
                polarity=polarity, faims_voltage=voltage, analyser=scan.analyser
            )
            channels.setdefault(second, []).append(scan)
    filled = [key for key, members in channels.items() if any(len(s.mz) for s in members)]
    return {key: channels[key] for key in sorted(filled or channels, key=_channel_order)}


def _channel_order(channel: mscombo.Channel) -> tuple[int, float, Range]:
    polarity = ("positive", "negative", "unknown").index(channel.polarity)
    return polarity, channel.faims_voltage or 0.0, channel.scan_range or (0.0, 0.0)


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
