"""ANDI-MS netCDF (ASTM E2077).

Scale factors are applied, and scans are cut by `scan_index`, since `point_count` may be wrong. Fill
and missing values are left out, and so are scans that were not recorded.
"""

from typing import Any

import numpy as np
from scipy.io import netcdf_file

import mscombo
from mscombo_converters.raw._scan import Polarity, Scan
from mscombo_converters.raw._scans import assemble_run

_NEEDED = ("scan_acquisition_time", "scan_index", "mass_values", "intensity_values")
_POLARITIES: dict[str, Polarity] = {"pos": "positive", "neg": "negative"}
_CENTROIDED = {"centroided": True, "continuum": False}
_SECONDS = {"": 1.0, "s": 1.0, "sec": 1.0, "min": 60.0, "ms": 1e-3, "mil": 1e-3}
_MISSING = -9999
"""The standard's mark for a missing value."""
_UNWRITTEN = {"h": -32767, "i": -2147483647, "f": 15 * 2.0**119, "d": 15 * 2.0**119}
"""What netCDF itself fills in, by type."""


def read_netcdf(source: mscombo.Source) -> mscombo.Run:
    with source.open() as stream:
        try:
            file = netcdf_file(stream, mmap=False)
        except (ValueError, TypeError, LookupError, OverflowError, MemoryError):
            raise source.error("the netCDF file is truncated or damaged") from None
        with file:
            scans = _scans(source, file)
    return assemble_run(source, scans)


def _scans(source: mscombo.Source, file: Any) -> list[Scan]:
    for name in _NEEDED:
        if name not in file.variables:
            raise source.error(f"is netCDF, but holds no ANDI mass spectra: {name} is missing")
    rt, starts, mz, intensity = (_values(file.variables[name]) for name in _NEEDED)
    misfit = source.error("the file is damaged: scan_index does not fit its scans and points")
    if rt.ndim != 1 or mz.ndim != 1 or rt.shape != starts.shape or mz.shape != intensity.shape:
        raise misfit
    recorded = _recorded(file, starts)
    # Scans are cut by scan_index alone: point_count is wrong in files that were cropped.
    rt, edges = rt[recorded], np.append(starts[recorded], len(mz))
    if np.any(edges[1:] < edges[:-1]):
        raise misfit
    edges = edges.astype(np.int64)

    unit = _text(file.variables[_NEEDED[0]], "units") or _text(file, "units")
    if unit[:3] not in _SECONDS:
        raise source.error(f"its scan times are in the unknown unit {unit!r}")
    source.unit_read = _SECONDS[unit[:3]]
    rt = rt * source.unit_read
    polarity = _POLARITIES.get(_text(file, "test_ionization_polarity")[:3], "unknown")
    centroided = _CENTROIDED.get(_text(file, "experiment_type").partition(" ")[0])
    intensity = intensity.astype(np.float32)
    return [
        Scan(time, mz[start:end], intensity[start:end], polarity, centroided=centroided)
        for time, start, end in zip(rt.tolist(), edges[:-1], edges[1:], strict=True)
    ]


def _recorded(file: Any, starts: mscombo.Floats) -> mscombo.Bools:
    """A scan that was not recorded has a negative or missing index, or no points and index 0."""
    counts = file.variables.get("point_count")
    empty = counts is not None and counts.data.shape == starts.shape and counts.data <= 0
    recorded: mscombo.Bools = (starts >= 0) & ~(empty & (starts < np.fmax.accumulate(starts)))
    return recorded


def _values(variable: Any) -> mscombo.Floats:
    """NaN where there is no value."""
    values = np.array(variable.data, np.float64)
    declared = (np.ravel(getattr(variable, name, ())) for name in ("_FillValue", "missing_value"))
    marks = [mark for each in declared if each.dtype.kind in "if" for mark in each.tolist() if mark]
    for mark in {_MISSING, _UNWRITTEN.get(variable.typecode(), _MISSING), *marks}:
        values[values == mark] = np.nan
    return values * (_factor(variable, "scale_factor") or 1.0) + _factor(variable, "add_offset")


def _factor(variable: Any, name: str) -> float:
    value = float(getattr(variable, name, 0.0))
    return 0.0 if value == _MISSING or np.isnan(value) else value


def _text(owner: Any, attribute: str) -> str:
    value = getattr(owner, attribute, b"")
    return value.decode("latin-1").strip("\0 ").lower() if isinstance(value, bytes) else ""
