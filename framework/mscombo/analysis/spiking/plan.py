"""The spikes of a study and the level of each run: planned once, then added run by run."""

import dataclasses
import json
import logging
from collections.abc import Iterable, Mapping, Sequence
from typing import Self

import numpy as np
import pandas as pd

from mscombo.analysis.spiking.copying import with_spikes
from mscombo.analysis.spiking.donors import Donor, find_donors
from mscombo.analysis.spiking.following import follow_peaks
from mscombo.analysis.spiking.groups import deal, group_names
from mscombo.analysis.spiking.peaks import Survey, Where, loads, survey
from mscombo.analysis.spiking.placement import Spike, plan_spikes, spike_list
from mscombo.core.errors import UnsuitableDataError
from mscombo.core.model.run import Run
from mscombo.core.model.study import Injection, Study
from mscombo.core.spectra.channels import match_labels
from mscombo.core.wording import listed

logger = logging.getLogger("mscombo")

FEWEST_RUNS = 6
FEWEST_TO_RANK = 30
_RUNS_FOR_THREE_LEVELS = 9
# Chosen: more would crowd a sparse sample, and with fewer, chance decides much of a ranking.
_IONS_BY_DEFAULT = (100, 200)


def default_levels(runs: int) -> tuple[float, ...]:
    return (1, 3) if runs < _RUNS_FOR_THREE_LEVELS else (1, 1.5, 4)


@dataclasses.dataclass(frozen=True)
class SpikePlan:
    levels: Sequence[float]
    dealt: Sequence[int]
    """For each run, the place of its level in `levels`."""
    spikes: dict[str, list[Spike]]
    """By the study's label of their channel, which is empty if it has only one."""
    channels: dict[str, str]
    """For the label of each channel of the runs, the study's."""
    table: pd.DataFrame
    """The spike list."""

    def regrouped(self, injection: Injection, index: int) -> Injection:
        """The line of the study's run number `index`, with its new group and level."""
        place = self.dealt[index]
        new = {"group": group_names(self.levels)[place], "level": self.levels[place]}
        return injection.model_copy(update={**new, "type": "sample", "sample": None})

    def added_to(self, run: Run, index: int) -> Run:
        """The centroids of the study's run number `index`, spiked."""
        dose = self.levels[self.dealt[index]] / max(self.levels)
        parts = [
            with_spikes(part, index, self.spikes.get(self.channels[own.label], ()), dose)
            for own, part in zip(run.channels, run.split_channels(), strict=True)
        ]
        return parts[0] if len(parts) == 1 else _interleaved(run, parts)

    def to_json(self) -> str:
        fields = dataclasses.asdict(self) | {"table": self.table.to_dict("list")}
        return json.dumps(fields, default=np.ndarray.tolist)

    @classmethod
    def from_json(cls, text: bytes) -> Self:
        fields = json.loads(text)
        for spikes in fields["spikes"].values():
            for place, spike in enumerate(spikes):
                donor = spike.pop("donor")
                arrays = {key: np.array(v) for key, v in donor.items() if isinstance(v, list)}
                spikes[place] = Spike(Donor(**donor | arrays), **spike)
        return cls(**fields | {"table": pd.DataFrame(fields["table"])})


def plan_study(
    study: Study,
    runs: Iterable[Run],
    levels: Sequence[float],
    *,
    ions: int | None,
    seed: int,
    donors_at: Where | None = None,
    spikes_at: Where | None = None,
) -> SpikePlan:
    """`runs` gives the study's centroids, one run at a time. Each channel has spikes of its own."""
    channels, surveys = _by_channel(study, runs)
    # The second stream, so that a seed gives the ions that it gave in earlier releases.
    _, random = np.random.default_rng(seed).spawn(2)
    tracks = {label: follow_peaks(own, random, donors_at) for label, own in surveys.items()}
    donors = {label: find_donors(own, tracks[label]) for label, own in surveys.items()}
    total = sum(map(len, donors.values()))
    wanted = ions or int(np.clip(total, *_IONS_BY_DEFAULT))
    ends = np.round(np.cumsum([0, *map(len, donors.values())]) * wanted / max(total, 1))
    spikes = {
        label: plan_spikes(donors[label], tracks[label], own, int(count), random, spikes_at)
        for (label, own), count in zip(surveys.items(), np.diff(ends), strict=True)
    }
    _check_count(study, sum(map(len, spikes.values())), ions)
    lists = [
        spike_list(own, surveys[label]).assign(**({"channel": label} if label else {}))
        for label, own in spikes.items()
        if own
    ]
    table = pd.concat(lists, ignore_index=True)
    table.insert(0, "name", [f"spike {number}" for number in range(1, len(table) + 1)])
    load = np.mean([loads(own) for own in surveys.values()], axis=0)
    dealt = deal([each.group for each in study.injections], load, len(levels), seed)
    return SpikePlan(levels, dealt.tolist(), spikes, channels, table)


def _by_channel(
    study: Study, runs: Iterable[Run]
) -> tuple[dict[str, str], dict[str, list[Survey]]]:
    """The study's label for each of the runs', and the surveys of each channel that has signal
    in every run."""
    labels, surveyed = [], {}
    for run in runs:
        labels.append([channel.label for channel in run.channels])
        parts = (part for part in run.split_channels() if part.intensity.any())
        surveyed[run.name] = {part.channels[0].label: survey(part) for part in parts}
    names = match_labels(labels)
    if len(set(names.values())) == 1:
        names = dict.fromkeys(names, "")
    found = [{names[label]: each for label, each in own.items()} for own in surveyed.values()]
    shared = sorted(set.intersection(*map(set, found)))
    if not shared:
        raise UnsuitableDataError(f"{study.source}: {_why_none_is_shared(surveyed)}")
    return names, {name: [own[name] for own in found] for name in shared}


def _why_none_is_shared(runs: Mapping[str, Mapping[str, Survey]]) -> str:
    polarities = {run: {each.polarity for each in own.values()} for run, own in runs.items()}
    example = {min(own): run for run, own in polarities.items() if len(own) == 1}
    if {"positive", "negative"} <= set(example):
        return (
            f"{example['positive']} is of positive and {example['negative']} "
            "of negative polarity; spike the runs of one polarity"
        )
    kinds = {"; ".join(sorted(own)) or "no signal": run for run, own in runs.items()}
    return "the runs have no kind of scan in common: " + listed(
        f"{run} has {kind}" for kind, run in kinds.items()
    )


def _check_count(study: Study, count: int, asked: int | None) -> None:
    if not count:
        raise UnsuitableDataError(
            f"{study.source}: no isolated ion, nor one among neighbours, can be followed through "
            "the runs; they must be replicates, or at least similar samples"
        )
    if count < (asked or 0):
        logger.warning(f"{study.source}: the runs have donors and room for only {count} ions")
    if count < FEWEST_TO_RANK:
        logger.warning(
            f"{study.source}: with fewer than {FEWEST_TO_RANK} spikes ({count}), chance decides "
            "much of a ranking; "
            + ("ask for more ions" if count == asked else "use runs with more peaks if you can")
        )


def _interleaved(run: Run, parts: Sequence[Run]) -> Run:
    """The run with the points of `parts`, one for each of its channels."""
    assert run.scan_channel is not None
    sizes = np.zeros(len(run.rt), np.int64)
    for channel, part in enumerate(parts):
        sizes[run.scan_channel == channel] = np.diff(part.offsets)
    of_point = np.repeat(run.scan_channel, sizes)
    mz, intensity = np.empty(len(of_point)), np.empty(len(of_point), np.float32)
    for channel, part in enumerate(parts):
        mz[of_point == channel], intensity[of_point == channel] = part.mz, part.intensity
    return dataclasses.replace(run, offsets=np.r_[0, sizes.cumsum()], mz=mz, intensity=intensity)
