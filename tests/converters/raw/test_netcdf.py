import numpy as np
import pytest
from scipy.io import netcdf_file

import mscombo


def write_andi(path, starts=(0, 2)):
    with netcdf_file(path, "w") as file:
        file.units = "Minutes"
        file.test_ionization_polarity = "Negative Polarity"
        file.createDimension("scan_number", 2)
        file.createDimension("point_number", 3)
        for name, kind, dimension, values in [
            ("scan_acquisition_time", "d", "scan_number", [1.0, 1.5]),
            ("scan_index", "i", "scan_number", starts),
            ("point_count", "i", "scan_number", [900, 900]),
            ("mass_values", "h", "point_number", [4010, 2000, 6000]),
            ("intensity_values", "i", "point_number", [1, 2, 3]),
        ]:
            file.createVariable(name, kind, [dimension])[:] = values
        file.variables["mass_values"].scale_factor = np.float64(0.05)
        file.variables["intensity_values"].scale_factor = np.float64(10)
    return path


def test_scale_factors_units_and_scan_index_are_honoured(tmp_path):
    run = mscombo.read_run(write_andi(tmp_path / "a.cdf"))
    assert (run.name, run.polarity) == ("a", "negative")
    assert (run.rt.tolist(), run.offsets.tolist()) == ([60, 90], [0, 2, 3])
    np.testing.assert_allclose(run.mz, [100, 200.5, 300])
    assert run.intensity.tolist() == [20, 10, 30]


def test_an_index_beyond_the_points_is_refused(tmp_path):
    with pytest.raises(mscombo.InputError, match="scan_index"):
        mscombo.read_run(write_andi(tmp_path / "a.cdf", starts=(0, 7)))


def test_faahko_matches_what_xcms_shows(data):
    run = mscombo.read_run(data / "faahko/ko15.CDF")
    assert (len(run.rt), run.centroided) == (1278, True)
    assert run.rt[[0, -1]].round(1).tolist() == [2501.4, 4499.8]
    assert (run.mz.min(), run.mz.max()) == (200, 600)


@pytest.mark.parametrize("kept", [10, 1000, 2_000_000, -8])
def test_truncated_files_are_refused(data, tmp_path, kept):
    (tmp_path / "cut.cdf").write_bytes((data / "faahko/ko15.CDF").read_bytes()[:kept])
    with pytest.raises(mscombo.InputError, match=r"cut\.cdf: .*truncated"):
        mscombo.read_run(tmp_path / "cut.cdf")
