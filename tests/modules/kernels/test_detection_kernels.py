import numpy as np
import pytest

import mscombo
from mscombo_modules.kernels.averagine import averagine
from mscombo_modules.kernels.mass_traces import MzWindow, find_mass_traces, linear_window
from mscombo_modules.kernels.peak_measures import measure_peaks


def traced_mz(scans, max_gap):
    run = mscombo.Run.from_scans("a", [(rt, *scan) for rt, scan in enumerate(scans)])
    traces = find_mass_traces(run, MzWindow(0.01, 0.0), max_gap)
    return [part.tolist() for part in np.split(run.mz[traces.point], traces.offsets[1:-1])]


def test_a_gap_is_bridged_up_to_its_limit():
    scans = [([100], [5])] * 2 + [([], [])] * 2 + [([100.001], [5])] * 2
    assert traced_mz(scans, max_gap=2) == [[100, 100, 100.001, 100.001]]
    assert traced_mz(scans, max_gap=1) == [[100, 100], [100.001, 100.001]]


def test_a_trace_takes_the_strongest_centroid_and_leaves_its_neighbour_alone():
    scans = [([100, 100.03], [9, 9]), ([99.999, 100.004, 100.031, 200], [1, 9, 9, 9])]
    assert traced_mz(scans, max_gap=0) == [[100, 100.004], [100.03, 100.031]]


def test_the_window_follows_the_resolution_unless_it_is_given():
    rest = {"typical_mz": 500, "peak_width": 9, "scan_interval": 1, "noise": 1}
    fine, coarse = (mscombo.RunTraits(mz_tolerance=da, **rest) for da in (0.005, 0.3))
    assert linear_window(fine) == pytest.approx((0, 10e-6))
    assert linear_window(coarse) == (0.3, 0)
    assert linear_window(coarse, ppm=20) == pytest.approx((0, 20e-6))


def test_a_triangle_with_a_missed_scan_is_measured_exactly():
    scan = np.array([1, 3, 4, 5, 6, 7], np.int32)
    intensity = np.array([10, 30, 40, 30, 20, 10], np.float32)
    start, end = np.array([[0, 0], [6, 0]], np.int32)
    measures = measure_peaks(2.0 * np.arange(9), scan, intensity, start, end)
    whole, empty = np.array(measures).T
    assert dict(zip(measures._fields, whole, strict=True)) == pytest.approx(
        {"rt": 8, "height": 40, "fwhm": 8, "area": 320, "rt_min": 2, "rt_max": 14}
    )
    assert np.isnan(empty).all()


@pytest.mark.parametrize("mass", [500.0, 2000.0, 6000.0])
def test_averagine_agrees_with_openms(mass):
    import pyopenms

    envelope = pyopenms.CoarseIsotopePatternGenerator(20).estimateFromPeptideWeight(mass)
    expected = [peak.getIntensity() for peak in envelope.getContainer()][:5]
    assert averagine(mass, 5) == pytest.approx(expected, abs=0.02)
