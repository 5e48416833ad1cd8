"""A list of consensus features from one or more runs, which grows by merging."""

import dataclasses
from typing import Self

import numpy as np

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.kernels.window_search import Points


@dataclasses.dataclass(frozen=True)
class MasterList:
    """Each row lies at the mean of its members."""

    mz: Floats
    rt: Floats
    charge: Ints
    intensity: Floats
    """Summed over the members."""
    size: Ints

    @classmethod
    def of(cls, features: mscombo.FeatureList) -> Self:
        size = np.ones(len(features), np.int64)
        return cls(features.mz, features.rt, features.charge, features.intensity, size)

    def __len__(self) -> int:
        return len(self.mz)

    @property
    def points(self) -> Points:
        return Points(self.mz, self.rt, self.charge)

    def at(self, rt: Floats) -> Self:
        return dataclasses.replace(self, rt=rt)

    def strongest(self, count: int) -> Points:
        """The most intense rows, in order of m/z."""
        chosen = np.argsort(-self.intensity, kind="stable")[:count]
        chosen = chosen[np.argsort(self.mz[chosen], kind="stable")]
        return Points(self.mz[chosen], self.rt[chosen], self.charge[chosen])

    def merged(self, other: "MasterList", own: Ints, partner: Ints) -> tuple["MasterList", Ints]:
        """Both lists in one, with `partner` of `other` joined to `own`; and where `other` went.

        The rows of this list keep their positions.
        """
        destination = np.full(len(other), -1)
        destination[partner] = own
        new = destination < 0
        destination[new] = len(self) + np.arange(new.sum())
        row = np.concatenate([np.arange(len(self)), destination])

        def summed(mine: Floats | Ints, theirs: Floats | Ints) -> Floats:
            return np.bincount(row, np.concatenate([mine, theirs])).astype(np.float64, copy=False)

        size = summed(self.size, other.size)
        charge = np.concatenate([self.charge, other.charge[new]])
        charge[own] = np.maximum(charge[own], other.charge[partner])  # A known one replaces 0.
        merged = MasterList(
            summed(self.mz * self.size, other.mz * other.size) / size,
            summed(self.rt * self.size, other.rt * other.size) / size,
            charge,
            summed(self.intensity, other.intensity),
            size.astype(np.int64),
        )
        return merged, destination
