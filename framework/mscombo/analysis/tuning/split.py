"""Dividing a study into a part to search on and a part to judge by.

Each group keeps at least two runs to search on and three to judge by. The rows of held-out ions
count neither for nor against a trial. The ions of one name form a family, and so do those of one
protein if eight or more proteins are listed.
"""

import dataclasses
import logging
from collections.abc import Collection

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Ints
from mscombo.core.errors import InputError
from mscombo.core.model.study import Study, compared, natural_order

logger = logging.getLogger("mscombo")

_FEWEST_TRAINING_RUNS = 2  # A score needs a variance.
_FEWEST_JUDGING_RUNS = 3  # And it still needs one when a run is left out.
FEWEST_RUNS = _FEWEST_TRAINING_RUNS + _FEWEST_JUDGING_RUNS
_FEWEST_PROTEINS = 8
_FEW_IONS = 10


@dataclasses.dataclass(frozen=True, eq=False)
class Split:
    """Runs are held out where the groups allow it, and ions otherwise."""

    training: Study
    judging: Study | None
    held_out_ions: Bools


def split_study(study: Study, share: float, seed: int) -> Split:
    assert study.spikes is not None
    if not 0 < share < 1:
        raise InputError(f"the held-out share must lie between 0 and 1, not {share:g}")
    if len(np.unique(families(study.spikes))) < 2:
        raise InputError("tuning needs two or more spikes: a gain on one cannot be judged")
    if fewest_replicates(study) < FEWEST_RUNS:
        return Split(study, None, held_out_ions(study.spikes, share, seed))
    random = np.random.default_rng(seed)
    unseen: set[str] = set()
    for runs in replicates(study):
        most = len(runs) - _FEWEST_TRAINING_RUNS
        count = min(max(round(share * len(runs)), _FEWEST_JUDGING_RUNS), most)
        unseen.update(runs[index] for index in random.permutation(len(runs))[:count])
    seen = {each.run for each in compared(study)} - unseen  # Steps need blanks and QCs in both.
    training, judging = _without(study, unseen), _without(study, seen)
    return Split(training, judging, np.zeros(len(study.spikes), bool))


def replicates(study: Study) -> list[list[str]]:
    """The runs of each group and fraction, in an order that does not depend on the design's."""
    sets: dict[tuple[str, str | None], list[str]] = {}
    for each in sorted(compared(study), key=lambda each: natural_order(each.run)):
        sets.setdefault((each.group, each.fraction), []).append(each.run)
    return list(sets.values())


def fewest_replicates(study: Study) -> int:
    return min(map(len, replicates(study)))


def leaving_one_out(study: Study) -> list[Study]:
    """The study without each of its runs, in the order of `replicates`."""
    return [_without(study, {run}) for runs in replicates(study) for run in runs]


def families(spikes: pd.DataFrame) -> Ints:
    """A number for each ion. Those of one protein, or of one name, rise and fall together."""
    names = spikes["name"]
    if "protein" in spikes and spikes["protein"].nunique() >= _FEWEST_PROTEINS:
        names = spikes["protein"].fillna(names)
    return pd.factorize(names, sort=True)[0]


def held_out_ions(spikes: pd.DataFrame, share: float, seed: int) -> Bools:
    """Whole families, and at least one on each side."""
    family = families(spikes)
    distinct = int(family.max()) + 1
    count = min(max(round(share * distinct), 1), distinct - 1)
    unseen = np.isin(family, np.random.default_rng(seed).permutation(distinct)[:count])
    if min(unseen.sum(), (~unseen).sum()) < _FEW_IONS:
        logger.warning(f"with only {len(spikes)} spikes, a gain from tuning may well be chance")
    return unseen


def _without(study: Study, runs: Collection[str]) -> Study:
    kept = tuple(each for each in study.injections if each.run not in runs)
    return dataclasses.replace(study, injections=kept)
