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


def write_scans(path, starts, counts, mz, intensity, **attributes):
    with netcdf_file(path, "w") as file:
        file.createDimension("scan_number", len(starts))
        file.createDimension("point_number", len(mz))
        for name, kind, dimension, values in [
            ("scan_acquisition_time", "d", "scan_number", range(1, len(starts) + 1)),
            ("scan_index", "i", "scan_number", starts),
            ("point_count", "i", "scan_number", counts),
            ("mass_values", "f", "point_number", mz),
            ("intensity_values", "f", "point_number", intensity),
        ]:
            file.createVariable(name, kind, [dimension])[:] = values
        for name, value in attributes.items():
            setattr(file.variables["intensity_values"], name, np.float32(value))
    return mscombo.read_run(path)


@pytest.mark.parametrize("index", [-1, -9999, -2147483647, 0])
def test_a_scan_that_was_not_recorded_is_left_out(tmp_path, index):
    run = write_scans(tmp_path / "a.cdf", [0, 1, index, 2], [1, 1, 0, 1], [10, 20, 30], [1, 2, 3])
    assert (run.rt.tolist(), run.offsets.tolist()) == ([1, 2, 4], [0, 1, 2, 3])


@pytest.mark.parametrize(
    ("fill", "attributes"),
    [
        (9.96921e36, {}),
        (-9999, {"scale_factor": -9999, "add_offset": -9999}),
        (-1, {"_FillValue": -1}),
        (1e30, {"missing_value": 1e30}),
    ],
)
def test_fill_values_are_no_points(tmp_path, fill, attributes):
    mz, intensity = [10, 20, 30, 9.96921e36], [1, fill, 3, 4]
    run = write_scans(tmp_path / "a.cdf", [0, 2], [2, 1], mz, intensity, **attributes)
    assert (run.mz.tolist(), run.intensity.tolist()) == ([10, 30], [1, 3])
