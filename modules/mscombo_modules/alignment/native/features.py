"""The features of a run in the form in which the aligner corrects and compares them."""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.window_search import Points

MZ, RT, LEVEL, WIDTH = range(4)
"""The axes on which partners agree; the last two are logarithms of intensity and peak width."""
AXES = 4
UNIDENTIFIED = -1


@dataclasses.dataclass(frozen=True)
class Features:
    position: Floats
    """Axes × features, NaN where unknown. The aligner corrects it in place."""
    charge: Ints
    identity: Ints
    strength: Floats
    """The rank by intensity within the run, from 0 to 1."""

    def __len__(self) -> int:
        return len(self.charge)

    @property
    def points(self) -> Points:
        return Points(self.position[MZ], self.position[RT], self.charge)

    def take(self, which: Ints) -> "Features":
        position = self.position.take(which, axis=1)
        return Features(position, self.charge[which], self.identity[which], self.strength[which])


def pooled(runs: Sequence[Features]) -> Features:
    return Features(
        np.concatenate([run.position for run in runs], axis=1),
        np.concatenate([run.charge for run in runs]),
        np.concatenate([run.identity for run in runs]),
        np.concatenate([run.strength for run in runs]),
    )


def prepare(lists: Sequence[mscombo.FeatureList], *, use_intensity: bool) -> list[Features]:
    codes: dict[str, int] = {}
    runs = []
    for features in lists:
        level = _centred_log(features.intensity if use_intensity else np.zeros(len(features)))
        position = np.array([features.mz, features.rt, level, _centred_log(_width(features))])
        strength = np.empty(len(features), np.float32)
        strength[np.argsort(features.intensity, kind="stable")] = np.linspace(0, 1, len(features))
        runs.append(Features(position, features.charge, _identity(features, codes), strength))
    return runs


def _centred_log(values: Floats) -> Floats:
    known = values > 0
    logs = np.log(values, where=known, out=np.full(len(values), np.nan))
    return logs - np.median(logs[known]) if known.any() else logs


def _width(features: mscombo.FeatureList) -> Floats:
    table = features.features
    return table["fwhm"].to_numpy() if "fwhm" in table else np.zeros(len(table))


def _identity(features: mscombo.FeatureList, codes: dict[str, int]) -> Ints:
    """A number per sequence, the same in all runs; `codes` gains the new ones."""
    if "sequence" not in features.features:
        return np.full(len(features), UNIDENTIFIED, np.int32)
    index, names = pd.factorize(features.features["sequence"])
    known = [codes.setdefault(name, len(codes)) if name else UNIDENTIFIED for name in names]
    return np.array([*known, UNIDENTIFIED], np.int32)[index]
