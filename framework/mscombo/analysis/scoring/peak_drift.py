"""How the times of peaks drift between runs, from the strongest ions and without any aligner."""

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.core.model.run import Run

# All chosen, and checked on mssim and faahko.
_LANDMARKS = 200
_NEIGHBOURS = 9
_MOST_DRIFT, _MOST_DRIFT_OF_TIME = 90.0, 0.05  # In seconds, and of the length of the run.
_SCATTER_IN_MEDIANS = 3.0  # Two standard deviations, whatever the landmarks that swap with isomers.


def landmark_mz(run: Run) -> Floats:
    """The base peaks of scans from all over the run."""
    filled = np.flatnonzero(np.diff(run.offsets))
    scans = map(run.scan, filled[:: len(filled) // _LANDMARKS + 1])
    mz = np.sort([masses[heights.argmax()] for masses, heights in scans])
    distinct: Floats = mz[np.diff(mz, prepend=0) > run.traits.mz_window(mz)]
    return distinct


class Drift:
    """From the `ion`, `run`, `rt` and `height` of the landmarks' peaks."""

    def __init__(self, peaks: pd.DataFrame) -> None:
        tallest = peaks.loc[peaks.groupby(["ion", "run"])["height"].idxmax()].sort_values("rt")
        times = tallest.groupby("ion")["rt"]
        tallest = tallest.assign(shift=tallest["rt"] - times.transform("median"))
        most = max(_MOST_DRIFT, _MOST_DRIFT_OF_TIME * peaks["rt"].max())
        steady = tallest[(tallest["shift"].abs() <= most) & (times.transform("size") > 1)]
        smooth = steady.groupby("run")["shift"].transform(
            lambda own: own.rolling(_NEIGHBOURS, min_periods=1, center=True).median()
        )
        self._curves = {
            run: (own["rt"].to_numpy(), smooth[own.index].to_numpy())
            for run, own in steady.groupby("run")
        }
        residual = (steady["shift"] - smooth).abs().median()
        self.scatter = _SCATTER_IN_MEDIANS * float(np.nan_to_num(residual))
        """How far a peak still lies from its place once the drift is taken off."""

    def shift(self, run: int, rt: Floats) -> Floats:
        """How much later than usual the run is at these times."""
        if (curve := self._curves.get(run)) is None:
            return np.zeros(len(rt))
        return np.interp(rt, *curve)

    def shifts(self, rt: float) -> Floats:
        """The same for one time, in every run."""
        return np.array([np.interp(rt, *curve) for curve in self._curves.values()])
