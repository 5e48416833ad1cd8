"""A raw run while it is being read, and the mapping from the common axes to its own."""

from typing import NamedTuple, TypeVar

import mscombo
from mscombo import Floats
from mscombo_modules.kernels.centroid_index import Centroids, file_centroids
from mscombo_modules.kernels.mass_traces import linear_window
from mscombo_modules.steps.requantify import RequantifyParameters
from mscombo_modules.steps.requantify.calibration import Calibration
from mscombo_modules.steps.requantify.profiles import Templates
from mscombo_modules.steps.requantify.templates import Ions

_WIDENING = 1.25
"""Tuned: a row's m/z and a run's calibration have errors of their own."""

Placed = TypeVar("Placed", Ions, Templates)


class OpenRun(NamedTuple):
    position: int
    """Among the runs of the matrix."""
    run: mscombo.Run
    centroids: Centroids
    calibration: Calibration
    parameters: RequantifyParameters

    def place(self, rows: Placed) -> Placed:
        factor = self.calibration.mz(rows.mz[:, 0]) / rows.mz[:, 0]
        return rows._replace(mz=rows.mz * factor[:, None], rt=self.calibration.rt(rows.rt))

    def half_widths(self, cells: Ions | Templates) -> Floats:
        return half_widths(self.run.traits, cells.mz[:, 0], self.parameters)


def open_run(
    position: int,
    run: mscombo.Run,
    calibration: Calibration,
    mz: Floats,
    parameters: RequantifyParameters,
) -> OpenRun:
    centroids = file_centroids(run, float(half_widths(run.traits, mz, parameters).max()))
    return OpenRun(position, run, centroids, calibration, parameters)


def half_widths(traits: mscombo.RunTraits, mz: Floats, parameters: RequantifyParameters) -> Floats:
    given = parameters.mz_tolerance, parameters.mz_tolerance_ppm
    window = linear_window(traits, *given)
    return (window.absolute + window.relative * mz) * (1.0 if any(given) else _WIDENING)
