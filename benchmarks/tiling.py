"""Full-size runs, made of copies of a small one."""

import numpy as np

import mscombo

MZ_STEP = 41.37
"""The copies interleave, so that scans become denser, and none lies on another's isotopes."""


def tiled(run: mscombo.Run, mz_copies: int = 5, time_copies: int = 8) -> mscombo.Run:
    """The run several times over in m/z, and several times in a row."""
    scans = []
    for index, rt in enumerate(run.rt):
        mz, intensity = run.scan(index)
        shifted = np.add.outer(MZ_STEP * np.arange(mz_copies), mz).ravel()
        order = np.argsort(shifted, kind="stable")
        scans.append((rt, shifted[order], np.tile(intensity, mz_copies)[order]))
    length = run.rt[-1] - run.rt[0] + 1
    repeated = [(rt + n * length, mz, y) for n in range(time_copies) for rt, mz, y in scans]
    return mscombo.Run.from_scans("tiled", repeated)
