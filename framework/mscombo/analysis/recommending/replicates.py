"""Which runs of a study the workflows are judged on, where it has no spikes."""

import collections
import dataclasses
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from mscombo.analysis.recommending.census import Census
from mscombo.analysis.recommending.likeness import likeness
from mscombo.analysis.scoring.folds import FEWEST_RUNS
from mscombo.analysis.spiking.plan import FEWEST_RUNS as FEWEST_TO_SPIKE
from mscombo.core.errors import InputError
from mscombo.core.model.study import Injection, Study
from mscombo.core.wording import listed

_MOST_RUNS = 12
"""Chosen: four for each of three levels. More would cost time and hardly change a ranking."""
_CV_OF_REPLICATES = 0.25
"""Chosen: the strongest peaks of replicates vary far less than this."""


class Replicates(NamedTuple):
    study: Study
    """The runs, as one group."""
    account: str
    """Which they are, as a noun phrase."""
    doubts: tuple[str, ...] = ()


def candidates(study: Study) -> Replicates:
    """The QC runs or else the largest group, of one fraction, spread over the injections."""
    sets: dict[tuple[str, str | None], list[Injection]] = collections.defaultdict(list)
    several = len({each.group for each in study.injections if each.type != "blank"}) > 1
    for each in study.injections:
        if each.type != "blank":
            kind = "QC runs" if each.type == "qc" else "runs"
            sets[kind + f" of the group {each.group}" * several, each.fraction].append(each)
    enough = {key: runs for key, runs in sets.items() if len(runs) >= FEWEST_RUNS}
    if not enough:
        raise InputError(
            f"{study.source}: has no {FEWEST_RUNS} replicate runs to judge the workflows on; give "
            "replicates the same group, or name the spikes of a spike-in study with --spikes"
        )
    (account, fraction), runs = max(enough.items(), key=lambda s: (s[1][0].type == "qc", len(s[1])))
    chosen = np.unique(np.linspace(0, len(runs) - 1, min(len(runs), _MOST_RUNS)).round())
    count = f"the {len(runs)}" if len(chosen) == len(runs) else f"{len(chosen)} of the {len(runs)}"
    return Replicates(
        dataclasses.replace(study, injections=tuple(runs[int(each)] for each in chosen)),
        f"{count} {account}" + f" in fraction {fraction}" * bool(fraction),
    )


def those_alike(given: Replicates, census: Mapping[str, Census]) -> Replicates:
    """Without the runs that are unlike the rest, such as blanks and failed injections."""
    study, surveys = given.study, {run: each.surveys for run, each in census.items()}
    found = likeness(surveys, FEWEST_TO_SPIKE if len(surveys) >= FEWEST_TO_SPIKE else FEWEST_RUNS)
    odd = listed(f"{run} ({s:.0%})" for run, s in found.shared.items() if run not in found.alike)
    cause = f"these share too few of their strongest peaks with the most typical run: {odd}"
    if len(found.alike) < FEWEST_RUNS:
        raise InputError(
            f"{study.source}: {given.account} do not look like replicates, since {cause}. Name "
            f"{FEWEST_RUNS} or more injections of one sample in a design, as one group"
        )
    doubts = [f"Some runs are left out of the ranking, since {cause}."] * bool(odd)
    if found.cv > _CV_OF_REPLICATES:
        doubts.append(
            f"The runs look like different samples: their strongest peaks vary by {found.cv:.0%}. "
            "That blurs the ranking, so use injections of one pool if you have them."
        )
    account = given.account + f", except for {len(study.runs) - len(found.alike)}" * bool(odd)
    return Replicates(_only(study, found.alike), account, tuple(doubts))


def _only(study: Study, runs: Collection[str]) -> Study:
    return dataclasses.replace(
        study, injections=tuple(e for e in study.injections if e.run in runs)
    )
