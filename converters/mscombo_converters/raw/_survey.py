"""Which of a file's level-1 scans survey the sample.

Full scans are used, including Q1, Q3 and EMS scans and those with a lock mass. A run without them
uses the first of these kinds that it has: scans marked as MSn, enhanced multiply charged, SIM,
BoxCar (`msx`, or several windows) and zoom scans. The BoxCar scans of a cycle become one scan at
their mean time. The following are left out, with a warning:

- Product-ion, time-delayed fragmentation and data-dependent scans, and those whose filter string
  says `ms2` or `@hcd`.
- SRM, CRM, precursor-ion, neutral loss or gain, charge inversion and e/2 scans.
- Calibration scans, and UV, PDA, emission and absorption spectra.
- All-ion and in-source fragmentation, known by a collision energy or `sid` of 5 eV or more above
  the lowest of that polarity and FAIMS voltage. A precursor without an energy counts as 15 eV. If
  all scans are at 20 eV or more, they are used, with a warning.
- A later Waters function (MSe, lock mass) or SCIEX experiment at the same time as an earlier one,
  and another analyser's scans among FT ones, if they share half of the narrower m/z range.
"""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

import numpy as np

import mscombo
from mscombo_converters.raw._scan import UNSTATED_ENERGY, Kind, Scan
from mscombo_converters.raw._scan_ranges import Range

logger = logging.getLogger("mscombo")

_NAMES = {
    Kind.FULL: "empty full scans",
    Kind.MSN: "scans marked as MSn",
    Kind.MULTIPLY_CHARGED: "enhanced multiply charged scans",
    Kind.SIM: "SIM scans",
    Kind.BOXES: "BoxCar or multiplexed SIM scans",
    Kind.ZOOM: "zoom scans",
    Kind.DEPENDENT: "data-dependent scans",
    Kind.FRAGMENT: "fragment scans",
    Kind.REACTION: "reaction, precursor-ion or neutral-loss scans",
    Kind.CALIBRATION: "calibration (lock mass) scans",
    Kind.OPTICAL: "optical spectra",
}
_ENERGY_STEP = 5.0
"""In eV, how far above the survey's own energy scans count as fragment scans."""
_STRAY_SHARE = 0.02
"""So few scans with a lower energy have only lost its value, and are not the survey."""


def of_survey_kind(source: mscombo.Source, scans: list[Scan]) -> list[Scan]:
    """The full scans or, if there are none, the best kind that can stand in for them."""
    for scan in scans:
        if len(scan.windows) > 1:
            scan.kind = max(scan.kind, Kind.BOXES)
    usable = [scan for scan in scans if scan.kind.can_survey]
    best = min((scan.kind for scan in _filled(usable)), default=None)
    others = Counter(scan.kind for scan in scans if scan.kind != best)
    listed = ", ".join(f"{count:,} {_NAMES[kind]}" for kind, count in sorted(others.items()))
    if best is None:
        raise source.error(f"holds no MS1 scans that survey the sample, only {listed}")
    if others:
        logger.warning("%s: left out what is no survey scan: %s", source.path, listed)
    return [scan for scan in scans if scan.kind == best]


def one_survey(source: mscombo.Source, scans: list[Scan]) -> list[Scan]:
    """Of the scans of one polarity and FAIMS voltage, in order of time, those of one survey."""
    scans = _unfragmented(source, scans)
    scans = _without_rivals(source, scans, lambda scan: scan.analyser, can_take_over=False)
    scans = _without_rivals(source, scans, lambda scan: scan.function, can_take_over=True)
    return list(map(_stitched, _cycles(scans))) if scans[0].kind == Kind.BOXES else scans


def _filled(scans: list[Scan]) -> list[Scan]:
    return [scan for scan in scans if len(scan.mz)] or scans


def _unfragmented(source: mscombo.Source, scans: list[Scan]) -> list[Scan]:
    """Survey scans may state a few eV too, so it is the lowest energy that marks them."""
    energies = sorted(scan.energy for scan in _filled(scans))
    lowest = energies[int(_STRAY_SHARE * len(energies))]
    if lowest >= UNSTATED_ENERGY + _ENERGY_STEP:
        cause = f"its MS1 scans were activated at {lowest:g} eV or more, and may hold fragments"
        logger.warning("%s: %s", source.path, cause)
    kept = [scan for scan in scans if scan.energy < lowest + _ENERGY_STEP]
    if count := len(scans) - len(kept):
        cause = f"{count:,} fragment scans (all-ion or in-source) that are stored as MS1"
        logger.warning("%s: left out what is no survey scan: %s", source.path, cause)
    return kept


def _without_rivals(
    source: mscombo.Source, scans: list[Scan], name_of: Callable[[Scan], str], can_take_over: bool
) -> list[Scan]:
    """Leave out what scans much the same m/z range as the survey: lock mass, MSe, a second trap.

    Functions that take over from each other in time make up one survey; analysers never do.
    """
    groups: dict[str, list[Scan]] = defaultdict(list)
    for scan in _filled(scans):
        groups[name_of(scan)].append(scan)
    groups.pop("", None)
    if len(groups) < 2:
        return scans
    spans = {name: (group[0].rt, group[-1].rt) for name, group in groups.items()}
    ranges = {name: _covered(group) for name, group in groups.items()}

    def compete(first: str, second: str) -> bool:
        narrower = min(high - low for low, high in (ranges[first], ranges[second]))
        same_time = not can_take_over or _shared(spans[first], spans[second]) >= 0
        return same_time and _shared(ranges[first], ranges[second]) >= narrower / 2

    kept: list[str] = []
    for name in sorted(groups, key=lambda name: (name != "FTMS", name)):
        if not any(compete(name, earlier) for earlier in kept):
            kept.append(name)
    if rivals := sorted(groups.keys() - kept):
        logger.warning(
            "%s: using the MS1 scans of %s, and leaving out those of %s",
            source.path,
            ", ".join(kept),
            ", ".join(rivals),
        )
    return [scan for scan in scans if name_of(scan) not in rivals]


def _covered(scans: list[Scan]) -> Range:
    ends = [end for scan in scans for end in scan.window or (*scan.mz[:1], *scan.mz[-1:])]
    return min(ends, default=0.0), max(ends, default=0.0)


def _shared(first: Range, second: Range) -> float:
    return min(first[1], second[1]) - max(first[0], second[0])


def _cycles(scans: list[Scan]) -> Iterator[list[Scan]]:
    cycle: dict[tuple[Range, ...], Scan] = {}
    for scan in scans:
        if scan.windows in cycle:
            yield list(cycle.values())
            cycle = {}
        cycle[scan.windows] = scan
    yield list(cycle.values())


def _stitched(cycle: list[Scan]) -> Scan:
    """One scan from the boxes of a cycle. Neighbouring boxes meet in the middle of the overlap."""
    boxes: list[tuple[float, float, Scan]] = []
    everything = [(*window, scan) for scan in cycle for window in scan.windows]
    for box in sorted(everything, key=lambda box: (box[0], -box[1])):
        if not boxes or box[1] > boxes[-1][1]:
            boxes.append(box)
    whole = cycle[0]
    if len(cycle) > 1 and boxes:
        lows, highs, scans = zip(*boxes, strict=True)
        cuts = [-np.inf, *(np.add(highs[:-1], lows[1:]) / 2), np.inf]
        parts = [(s, slice(*np.searchsorted(s.mz, cuts[n : n + 2]))) for n, s in enumerate(scans)]
        mz = np.concatenate([scan.mz[part] for scan, part in parts])
        whole.intensity = np.concatenate([scan.intensity[part] for scan, part in parts])
        whole.mz, whole.rt = mz, sum(scan.rt for scan in cycle) / len(cycle)
    whole.windows = ()
    return whole
