"""ANDI-MS netCDF (ASTM E2077)."""

from typing import Any

import numpy as np
from scipy.io import netcdf_file

import mscombo
from mscombo_converters.raw._scans import Polarity, Scan, assemble_run

_NEEDED = ("scan_acquisition_time", "scan_index", "mass_values", "intensity_values")
_POLARITIES: dict[str, Polarity] = {"pos": "positive", "neg": "negative"}
_CENTROIDED = {"centroided": True, "continuum": False}
_SECONDS = {"": 1.0, "s": 1.0, "sec": 1.0, "min": 60.0, "ms": 1e-3, "mil": 1e-3}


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
    # Scans are cut by scan_index alone: point_count is wrong in files that were cropped.
    edges = np.append(starts, len(mz)).astype(np.int64)
    if len(rt) != len(starts) or len(mz) != len(intensity) or np.any(np.diff(edges, prepend=0) < 0):
        raise source.error("the file is damaged: scan_index does not fit its scans and points")

    unit = _text(file.variables[_NEEDED[0]], "units") or _text(file, "units")
    if unit[:3] not in _SECONDS:
        raise source.error(f"its scan times are in the unknown unit {unit!r}")
    # -9999 is the standard's mark for a missing value.
    rt = np.where(rt == -9999, np.nan, rt * _SECONDS[unit[:3]])
    polarity = _POLARITIES.get(_text(file, "test_ionization_polarity")[:3], "unknown")
    centroided = _CENTROIDED.get(_text(file, "experiment_type").partition(" ")[0])
    intensity = intensity.astype(np.float32)
    return [
        Scan(time, mz[start:end], intensity[start:end], polarity, centroided=centroided)
        for time, start, end in zip(rt.tolist(), edges[:-1], edges[1:], strict=True)
    ]


def _values(variable: Any) -> mscombo.Floats:
    scale = float(getattr(variable, "scale_factor", 1.0)) or 1.0
    return np.asarray(variable.data, np.float64) * scale + float(getattr(variable, "add_offset", 0))


def _text(owner: Any, attribute: str) -> str:
    value = getattr(owner, attribute, b"")
    return value.decode("latin-1").strip("\0 ").lower() if isinstance(value, bytes) else ""
