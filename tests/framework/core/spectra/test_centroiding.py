import numpy as np
import pytest

import mscombo

GRID = np.arange(499, 503, 0.003)
FWHM = 0.0125


def profile(*peaks):
    signal = sum(height * 0.5 ** ((2 * (GRID - mz) / FWHM) ** 2) for mz, height in peaks)
    return np.where(signal > 1, signal, 0)


def picked(mz, intensity):
    return mscombo.centroid(mscombo.Run.from_scans("a", [(1, mz, intensity)], centroided=False))


def test_centroids_are_returned_as_they_are():
    run = mscombo.Run.from_scans("a", [(1, [100.0], [5.0])])
    assert mscombo.centroid(run) is run


@pytest.mark.parametrize("stripped", [False, True])
def test_position_height_and_resolution_of_gaussians(stripped):
    signal = profile((500.0007, 1e5), (500.5021, 4e4), (501.0033, 30))
    kept = signal > 0 if stripped else slice(None)
    run = picked(GRID[kept], signal[kept])
    np.testing.assert_allclose(run.mz, [500.0007, 500.5021, 501.0033], atol=1e-6, rtol=0)
    np.testing.assert_allclose(run.intensity, [1e5, 4e4, 30], rtol=1e-4)
    assert run.centroided
    assert run.resolution == pytest.approx(500.5 / FWHM, rel=1e-3)


def test_peaks_are_not_joined_across_stripped_zeros():
    mz = [500.000, 500.003, 500.006, 500.400, 500.403, 500.406]
    run = picked(mz, [90, 100, 90, 180, 200, 180])
    np.testing.assert_allclose(run.mz, [500.003, 500.403], atol=1e-6, rtol=0)


def test_a_shoulder_moves_the_apex_far_less_than_the_mean():
    run = picked(GRID, profile((500, 1e5), (500 + FWHM, 3e4)))
    assert len(run.mz) == 1
    assert abs(run.mz[0] - 500) < FWHM * 0.3 / 1.3 / 4


def test_neighbours_with_a_valley_stay_apart_but_side_lobes_go():
    assert len(picked(GRID, profile((500, 1e5), (500 + 1.6 * FWHM, 6e4))).mz) == 2
    lobes = [(500 + side * 2.5 * FWHM, 1e3) for side in (-1, 1)]
    assert len(picked(GRID, profile((500, 1e5), *lobes)).mz) == 1


def test_a_saturated_peak_gives_one_centroid_at_its_middle():
    run = picked(GRID, np.minimum(profile((500.0005, 1e6)), 1e5))
    np.testing.assert_allclose(run.mz, [500.0005], atol=0.0015, rtol=0)


def test_empty_and_single_point_scans():
    scans = [(1, [], []), (2, [100.0], [5.0]), (3, [100.0, 100.01], [0.0, 0.0])]
    run = mscombo.centroid(mscombo.Run.from_scans("a", scans, centroided=False))
    assert (run.offsets.tolist(), run.mz.tolist(), run.resolution) == ([0, 0, 1, 1], [100], None)


def test_agrees_with_openms_on_a_real_spectrum(data):
    ours = mscombo.centroid(mscombo.read_run(data / "formats/mzML/peakpicker_tutorial_2.mzML"))
    theirs = mscombo.read_run(data / "formats/mzML/peakpicker_tutorial_2_picked.mzML")
    error = np.abs(ours.mz[:, None] / theirs.mz - 1).min(axis=0)
    assert np.median(error) < 0.1 / ours.resolution
    assert error.max() < 1 / ours.resolution


def test_counting_noise_does_not_split_finely_sampled_peaks():
    grid = np.arange(500, 502, 0.002)
    centres, heights = [500.3, 500.8, 501.3, 501.7], [3000, 300, 60, 15]
    expected = (heights * 0.5 ** ((2 * (grid[:, None] - centres) / 0.03) ** 2)).sum(axis=1)
    run = picked(grid, np.random.default_rng(0).poisson(expected))
    np.testing.assert_allclose(run.mz, centres, atol=0.003, rtol=0)
    assert run.intensity[0] == pytest.approx(3000, rel=0.03)
    assert run.resolution == pytest.approx(501 / 0.03, rel=0.05)
