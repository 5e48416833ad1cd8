"""The kinds of scan, and which of them are the same kind in different runs."""

import contextlib
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Polarity = Literal["positive", "negative", "unknown"]
Range = tuple[float, float]

_VOLTAGE_TOLERANCE = 1.0
"""Derived: rounding or cutting to whole volts moves a voltage by less."""
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?"
_LABEL = re.compile(rf"(\w+)(?:, FAIMS ({_NUMBER}) V)?(?:, m/z ({_NUMBER})-({_NUMBER}))?")


class Channel(BaseModel):
    """One kind of scan. In a run that interleaves several, features are detected in each apart.

    Attributes:
        polarity: `positive`, `negative` or `unknown`.
        faims_voltage: The FAIMS compensation voltage, if there is one.
        scan_range: The lowest and highest m/z. It is set only if the run alternates between ranges.
        analyser: The name of a hybrid instrument's second analyser, for the scans in which that
            repeats the survey. No workflow uses those scans.
    """

    model_config = ConfigDict(frozen=True)

    polarity: Polarity = "unknown"
    faims_voltage: float | None = None
    scan_range: tuple[float, float] | None = None
    analyser: str | None = Field(default=None, repr=False)

    @property
    def label(self) -> str:
        """What stands for this channel in a list's column `channel`."""
        parts: list[str] = [self.polarity]
        if self.faims_voltage is not None:
            parts.append(f"FAIMS {self.faims_voltage:g} V")
        if self.scan_range is not None:
            parts.append("m/z {:g}-{:g}".format(*self.scan_range))
        return ", ".join(parts) + f" ({self.analyser})" * bool(self.analyser)


def channel_of(label: str) -> Channel | None:
    """The channel that has this label. None for any other text, such as a user's own names."""
    if match := _LABEL.fullmatch(label):
        polarity, voltage, low, high = match.groups()
        with contextlib.suppress(ValueError):
            return Channel.model_validate(
                {"polarity": polarity, "faims_voltage": voltage, "scan_range": low and (low, high)}
            )
    return None


def match_channels(runs: Iterable[Iterable[Channel]]) -> dict[Channel, Channel]:
    """For each channel of some runs, the study's channel that it is.

    Polarities are matched first, then the voltages of each, and then their ranges. Two channels
    of one run are never the same, and the order of the runs changes nothing.
    """
    runs_of: dict[Channel, set[int]] = defaultdict(set)
    for number, channels in enumerate(runs):
        for channel in channels:
            runs_of[channel].add(number)
    settled: dict[Channel, tuple[Any, ...]] = dict.fromkeys(runs_of, ())
    for field, gap in _GAPS.items():
        values: dict[tuple[Any, ...], dict[Any, set[int]]] = defaultdict(lambda: defaultdict(set))
        for channel, so_far in settled.items():
            values[so_far][getattr(channel, field)] |= runs_of[channel]
        unstated = getattr(Channel(), field)
        leaders = {so_far: _leaders(own, unstated, gap) for so_far, own in values.items()}
        settled = {
            channel: (*so_far, leaders[so_far][getattr(channel, field)])
            for channel, so_far in settled.items()
        }
    return {
        channel: Channel(**dict(zip(_GAPS, fields, strict=True)))
        for channel, fields in settled.items()
    }


def study_channels(runs: Iterable[Iterable[Channel]]) -> tuple[Channel, ...]:
    return tuple(sorted(set(match_channels(runs).values()), key=lambda each: each.label))


def match_labels(runs: Iterable[Iterable[str]]) -> dict[str, str]:
    """As `match_channels`. A text that is no channel's label matches only itself."""
    read = [{label: channel_of(label) for label in labels} for labels in runs]
    matched = match_channels(filter(None, own.values()) for own in read)
    return {
        label: matched[channel].label if channel else label
        for own in read
        for label, channel in own.items()
    }


def counterparts(channels: Iterable[Channel], labels: Collection[str]) -> dict[str, Channel]:
    """For each of a study's labels, the one of a run's channels that has its scans, if any."""
    own = {channel.label: channel for channel in channels}
    names = match_labels([own, labels])
    holders = {names[label]: channel for label, channel in own.items()}
    return {
        label: holder
        for label in labels
        if (holder := holders.get(names[label]) or holders.get(_without_range(names[label])))
    }


def ranges_within(label: str, labels: Iterable[str]) -> dict[str, Range]:
    """Those of `labels` that are this channel cut to a range of m/z, each with its range."""
    return {
        each: channel.scan_range
        for each in sorted(labels)
        if (channel := channel_of(each)) and channel.scan_range and _without_range(each) == label
    }


def _without_range(label: str) -> str:
    channel = channel_of(label)
    return channel.model_copy(update={"scan_range": None}).label if channel else label


def _leaders(
    runs_of: Mapping[Any, set[int]], unstated: Any, gap: Callable[[Any, Any], float]
) -> dict[Any, Any]:
    """For each value of a field, the one that stands for it. The nearest are joined first."""

    def fit(one: Any, other: Any) -> bool:
        return gap(one, other) < 1 and runs_of[one].isdisjoint(runs_of[other])

    stated = sorted(value for value in runs_of if value != unstated)
    groups = {value: [value] for value in stated}
    for one, other in sorted(itertools.combinations(stated, 2), key=lambda pair: gap(*pair)):
        pairs = itertools.product(groups[one], groups[other])
        if groups[one] is not groups[other] and all(itertools.starmap(fit, pairs)):
            joined = groups[one] + groups[other]
            groups |= dict.fromkeys(joined, joined)
    # The commonest leads, and of equally common ones the roundest.
    leaders = {
        value: max(group, key=lambda each: (len(runs_of[each]), -len(str(each)), each))
        for value, group in groups.items()
    }
    # What a file leaves out is filled in only where the other runs leave no choice.
    choices, silent = set(leaders.values()), runs_of.get(unstated, set())
    is_clear = len(choices) == 1 and all(silent.isdisjoint(runs_of[each]) for each in stated)
    return {**leaders, unstated: choices.pop() if is_clear else unstated}


def _range_gap(one: Range, other: Range) -> float:
    """Any overlap will do, as a range is often only that of the ions which were seen."""
    shared = min(one[1], other[1]) - max(one[0], other[0])
    return 1 - shared / (max(*one, *other) - min(*one, *other))


_GAPS: dict[str, Callable[[Any, Any], float]] = {
    "polarity": lambda one, other: float(one != other),
    "faims_voltage": lambda one, other: abs(one - other) / _VOLTAGE_TOLERANCE,
    "scan_range": _range_gap,
}
"""How far apart two values of each field are. From 1 on, they are different channels."""
