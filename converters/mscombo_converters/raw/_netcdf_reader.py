"""ANDI-MS netCDF."""

import numpy as np
from scipy.io import netcdf_file

import mscombo


def read_netcdf(source: mscombo.Source) -> mscombo.Run:
    with source.open() as stream, netcdf_file(stream, mmap=False) as file:
        rt, starts, mz, intensity = (
            file.variables[name].data * getattr(file.variables[name], "scale_factor", 1)
            for name in ("scan_acquisition_time", "scan_index", "mass_values", "intensity_values")
        )
    scans = zip(rt, np.split(mz, starts[1:]), np.split(intensity, starts[1:]), strict=True)
    return mscombo.Run.from_scans(mscombo.run_name(source.path), scans)
