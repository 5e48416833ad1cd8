"""Moving m/z values onto the grid of a run, so that nothing marks a point as added."""

import numpy as np

from mscombo.core.arrays import Floats
from mscombo.core.model.run import Run
from mscombo.core.spectra.mz_grid import Grid, grid_of_values


def on_grid(run: Run, mz: Floats) -> Floats:
    """The nearest values that the run could hold, given its grid and its precision."""
    typical = run.traits.typical_mz
    recorded = np.unique(run.mz[run.mz > 0])
    step, power = _grid(run, recorded)
    if step:
        # Steps are counted from the nearest recorded value, since a calibration bends the grid.
        anchor = _nearest(recorded, mz)
        spacing = step * ((anchor + mz) / 2 / typical) ** power
        mz = anchor + np.round((mz - anchor) / spacing) * spacing
    single = np.array_equal(run.mz, run.mz.astype(np.float32))
    return mz.astype(np.float32).astype(np.float64) if single else mz


def even_step(run: Run) -> float:
    """The spacing of a grid that is the same at every m/z, as rounding leaves; else 0."""
    step, power = _grid(run, np.unique(run.mz))
    return 0.0 if power else step


def _grid(run: Run, recorded: Floats) -> Grid:
    """Steps wider than an ion's window are those of a series of ions, such as a polymer's."""
    grid = grid_of_values(recorded, run.traits.typical_mz)
    return grid if grid.step <= 2 * run.traits.mz_tolerance else Grid(0.0, 0.0)


def _nearest(ordered: Floats, values: Floats) -> Floats:
    nearest: Floats = ordered[np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)]
    return nearest
