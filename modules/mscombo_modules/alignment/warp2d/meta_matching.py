"""Meta-matching: rows form around the tallest features of all the warped runs."""

from collections.abc import Sequence

import numpy as np

import mscombo
from mscombo import FeatureList, Floats, Ints, Tolerances
from mscombo_modules.alignment.warp2d.peaks import heights


def meta_match(
    lists: Sequence[FeatureList], times: Sequence[Floats], windows: Tolerances
) -> list[Ints]:
    """For each list, its features' rows.

    The tallest unused feature takes from each other run the tallest unused one in its window.
    """
    sizes = [len(features) for features in lists]
    mz = np.concatenate([features.mz for features in lists])
    by_mz = np.argsort(mz, kind="stable")
    mz = mz[by_mz]
    by_height = np.argsort(-np.concatenate(heights(lists))[by_mz], kind="stable")
    row = np.full(len(mz), -1)
    _gather(
        by_height,
        np.argsort(by_height),
        np.searchsorted(mz, mz - windows.mz_window(mz), side="left"),
        np.searchsorted(mz, mz + windows.mz_window(mz), side="right"),
        np.concatenate(times)[by_mz],
        float(windows.rt_tolerance),
        np.concatenate([features.charge for features in lists])[by_mz],
        np.repeat(np.arange(len(lists)), sizes)[by_mz],
        np.empty(len(lists), np.int64),
        row,
    )
    return np.split(row[np.argsort(by_mz)], np.cumsum(sizes)[:-1])


@mscombo.kernel
def _gather(
    by_height: Ints,
    rank: Ints,
    start: Ints,
    stop: Ints,
    rt: Floats,
    rt_tolerance: float,
    charge: Ints,
    run: Ints,
    tallest: Ints,
    row: Ints,
) -> None:
    """Label each feature in `row` with its seed. `tallest` is room for one rank per run."""
    nobody = len(rank)
    for seed in by_height:
        if row[seed] >= 0:
            continue
        row[seed] = seed
        # A seed of unknown charge adopts that of its tallest neighbour, so no row mixes two.
        own, leader = charge[seed], nobody
        if own == 0:
            for other in range(start[seed], stop[seed]):
                near = abs(rt[other] - rt[seed]) <= rt_tolerance
                free = (row[other] < 0) & (run[other] != run[seed])
                if near & free & (charge[other] != 0) & (rank[other] < leader):
                    own, leader = charge[other], rank[other]
        for each in range(len(tallest)):
            tallest[each] = nobody
        for other in range(start[seed], stop[seed]):
            near = abs(rt[other] - rt[seed]) <= rt_tolerance
            free = (row[other] < 0) & (run[other] != run[seed])
            fits = (charge[other] == own) | (charge[other] == 0)
            if near & free & fits & (rank[other] < tallest[run[other]]):
                tallest[run[other]] = rank[other]
        for found in tallest:
            if found < nobody:
                row[by_height[found]] = seed
