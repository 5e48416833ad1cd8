"""The features of a run in the form in which the aligner corrects and compares them."""

import dataclasses
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.window_search import Points

Window = Callable[[Floats], Floats]

MZ, RT, LEVEL, WIDTH = range(4)
"""The axes on which partners agree; the last two are logarithms of intensity and peak width."""
AXES = 4
UNIDENTIFIED = -1
_LEAST_PROMINENCE = 1e-6  # Keeps every weight above zero.


@dataclasses.dataclass(frozen=True)
class Features:
    position: Floats
    """Axes × features, NaN where unknown. The aligner corrects it in place."""
    charge: Ints
    identity: Ints
    strength: Floats
    """The rank by intensity within the run, from 0 to 1."""
    intensity: Floats
    prominence: Floats
    """The share of the run's intensity at this m/z. It is small for pieces of background."""

    def __len__(self) -> int:
        return len(self.charge)

    @property
    def points(self) -> Points:
        return Points(self.position[MZ], self.position[RT], self.charge)

    def take(self, which: Ints) -> "Features":
        return Features(
            self.position.take(which, axis=1),
            self.charge[which],
            self.identity[which],
            self.strength[which],
            self.intensity[which],
            self.prominence[which],
        )


def pooled(runs: Sequence[Features]) -> Features:
    return Features(
        np.concatenate([run.position for run in runs], axis=1),
        np.concatenate([run.charge for run in runs]),
        np.concatenate([run.identity for run in runs]),
        np.concatenate([run.strength for run in runs]),
        np.concatenate([run.intensity for run in runs]),
        np.concatenate([run.prominence for run in runs]),
    )


def prepare(
    lists: Sequence[mscombo.FeatureList], *, use_intensity: bool, mz_window: Window = np.zeros_like
) -> list[Features]:
    """Features within the `mz_window` of each other share their prominence."""
    codes: dict[str, int] = {}
    runs = []
    for features in lists:
        level = _centred_log(features.intensity if use_intensity else np.zeros(len(features)))
        position = np.array([features.mz, features.rt, level, _centred_log(_width(features))])
        strength = np.empty(len(features), np.float32)
        strength[np.argsort(features.intensity, kind="stable")] = np.linspace(0, 1, len(features))
        identity, prominence = _identity(features, codes), _prominence(features, mz_window)
        runs.append(
            Features(position, features.charge, identity, strength, features.intensity, prominence)
        )
    return runs


def _prominence(features: mscombo.FeatureList, mz_window: Window) -> Floats:
    order = np.argsort(features.mz, kind="stable")
    mz, intensity = features.mz[order], np.fmax(features.intensity[order], 1e-30)
    window, below = mz_window(mz), np.concatenate([[0], np.cumsum(intensity)])
    around = below[mz.searchsorted(mz + window, "right")] - below[mz.searchsorted(mz - window)]
    prominence = np.empty(len(mz), np.float32)
    prominence[order] = np.maximum(intensity / np.maximum(around, intensity), _LEAST_PROMINENCE)
    return prominence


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
