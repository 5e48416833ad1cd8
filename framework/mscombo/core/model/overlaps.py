"""Ions that two channels see, because their m/z ranges overlap."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Floats
from mscombo.core.model.run import Run

_SCATTER = 5e-5
"""How far, relatively, an ion may lie beyond the outermost point of a channel that has seen it."""


def each_ion_once(channels: Sequence[Run], tables: Sequence[pd.DataFrame]) -> list[pd.DataFrame]:
    """Keep each feature only in the range in which it lies farthest from an edge.

    Cutting the scans instead would tear apart the isotope envelopes on the cut.
    """
    kept = list(tables)
    for index, part in enumerate(channels):
        for other in channels:
            if other is not part and _overlap(part, other):
                kept[index] = kept[index][~_better_seen(kept[index], part, other)]
    return kept


def _overlap(first: Run, second: Run) -> bool:
    one, other = first.channels[0], second.channels[0]
    if (one.polarity, one.faims_voltage) != (other.polarity, other.faims_voltage):
        return False
    return bool(one.scan_range and other.scan_range and len(second.mz))


def _better_seen(features: pd.DataFrame, part: Run, other: Run) -> Bools:
    mz, rt = features["mz"].to_numpy(), features["rt"].to_numpy()
    (own, own_rank), (rival, rival_rank) = _depth(mz, part), _depth(mz, other)
    deeper = (rival > own) | ((rival == own) & (rival_rank > own_rank))
    # A range that was found from the data is rounded outwards, so the points decide what it saw.
    seen = (mz >= other.mz.min() * (1 - _SCATTER)) & (mz <= other.mz.max() * (1 + _SCATTER))
    better: Bools = deeper & seen & (rt >= other.rt[0]) & (rt <= other.rt[-1])
    return better


def _depth(mz: Floats, part: Run) -> tuple[Floats, tuple[float, float]]:
    """The distance to the nearer edge of the range, and what settles a tie: the wider one wins."""
    assert part.channels[0].scan_range is not None
    low, high = part.channels[0].scan_range
    return np.minimum(mz - low, high - mz), (high - low, low)
