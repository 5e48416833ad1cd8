"""The features that two runs are known or assumed to share, and the similarity they give."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mscombo import Bools, FeatureList, Floats, Ints, Tolerances
from mscombo_modules.kernels.assignment import rivals
from mscombo_modules.kernels.master_list import MasterList
from mscombo_modules.kernels.window_search import Points, candidate_pairs

_ABUNDANT_SHARE = 0.1
_FEWEST_ABUNDANT = 300  # A tenth of a short list would never reach the floor of 20 landmarks.


class Map(NamedTuple):
    """A run, with the features that can become landmarks."""

    name: str
    features: MasterList
    identities: Ints
    """Sorted numbers, the same in all runs, for the combinations of sequence and charge."""
    identified: Points
    """The most intense feature of each of these."""
    abundant: Points


class Landmarks(NamedTuple):
    """Partners in two runs, position by position."""

    first: Points
    second: Points

    @property
    def size(self) -> int:
        return len(self.first.mz)

    @property
    def shift(self) -> Floats:
        return self.second.rt - self.first.rt

    @property
    def mz_deviation(self) -> Floats:
        return np.abs(self.second.mz - self.first.mz)

    def take(self, which: Ints | Bools) -> "Landmarks":
        return Landmarks(_take(self.first, which), _take(self.second, which))


def prepare_maps(lists: Sequence[FeatureList]) -> list[Map]:
    codes: dict[tuple[str, int], int] = {}
    maps = []
    for features in lists:
        points = Points(features.mz, features.rt, features.charge)
        ranked = np.argsort(-features.intensity, kind="stable")
        sequence = _measured_sequences(features).to_numpy()
        named = ranked[sequence[ranked] != ""]
        ions = zip(sequence[named], points.charge[named].tolist(), strict=True)
        numbers = np.array([codes.setdefault(ion, len(codes)) for ion in ions], np.int64)
        identities, strongest = np.unique(numbers, return_index=True)
        identified = _take(points, named[strongest])
        count = max(int(_ABUNDANT_SHARE * len(ranked)), _FEWEST_ABUNDANT)
        abundant = _take(points, np.sort(ranked[:count]))
        maps.append(Map(features.run, MasterList.of(features), identities, identified, abundant))
    return maps


def identity_aided(first: Map, second: Map) -> Landmarks:
    """The features with the same sequence and charge."""
    _, own, other = np.intersect1d(
        first.identities, second.identities, assume_unique=True, return_indices=True
    )
    return Landmarks(_take(first.identified, own), _take(second.identified, other))


def tolerance_aided(first: Map, second: Map, windows: Tolerances) -> Landmarks:
    """The abundant features that match a single other one within the windows."""
    mz_window = windows.mz_window(first.abundant.mz)
    own, other = candidate_pairs(first.abundant, second.abundant, mz_window, windows.rt_drift)
    unique = rivals(own, other) == 1
    return Landmarks(_take(first.abundant, own[unique]), _take(second.abundant, other[unique]))


def similarity(shared: Landmarks, first: Points, second: Points) -> float:
    """Twice the number of shared features over the number in both runs together."""
    return 2 * shared.size / max(len(first.mz) + len(second.mz), 1)


def _measured_sequences(features: FeatureList) -> "pd.Series[str]":
    """Empty for features without an identity of their own."""
    table = features.features.reindex(columns=["sequence", "identity_origin"]).astype(object)
    table = table.fillna("")
    return table["sequence"].where(table["identity_origin"] != "transferred", "")


def _take(points: Points, which: Ints | Bools) -> Points:
    return Points(points.mz[which], points.rt[which], points.charge[which])
