"""Traces that are one chromatographic peak each, as a table of features."""

import numpy as np
import pandas as pd

import mscombo
from mscombo_modules.kernels.mass_traces import MassTraces
from mscombo_modules.kernels.peak_measures import measure_peaks


def trace_table(run: mscombo.Run, traces: MassTraces) -> pd.DataFrame:
    """The standard columns, and `scans`. m/z is the mean weighted by intensity; charge is 0."""
    # The type that `native` passes too, so that the measuring kernel compiles once.
    offsets = traces.offsets.astype(np.int32)
    start, end = offsets[:-1], offsets[1:]
    mz, intensity = run.mz[traces.point], run.intensity[traces.point]
    shape = measure_peaks(run.rt, traces.scan, intensity, start, end)
    mz_min, mz_max = np.minimum.reduceat(mz, start), np.maximum.reduceat(mz, start)
    mean = np.add.reduceat(mz * intensity, start) / np.add.reduceat(intensity, start, dtype=float)
    return pd.DataFrame(
        {
            "mz": mean.clip(mz_min, mz_max),
            "rt": shape.rt,
            "intensity": shape.area,
            "charge": 0,
            "mz_min": mz_min,
            "mz_max": mz_max,
            "rt_min": shape.rt_min,
            "rt_max": shape.rt_max,
            "fwhm": shape.fwhm,
            "height": shape.height,
            "isotopes": 1,
            "scans": end - start,
        }
    )
