import dataclasses

import numpy as np
import pytest

import mscombo


def make_run(sigma_mz, fwhm, interval=1.0, noise_peaks=50, decimals=8):
    """Sixty Gaussian peaks over noise of about 100."""
    random = np.random.default_rng(1)
    mz, apex = np.linspace(400, 600, 60), random.uniform(50, 550, 60)
    heights = 10 ** random.uniform(3, 5, 60)
    scans = []
    for rt in np.arange(0, 600, interval):
        signal = heights * 0.5 ** ((2 * (rt - apex) / fwhm) ** 2) * random.lognormal(0, 0.05, 60)
        seen = signal > 100
        ions = random.normal(mz[seen], sigma_mz)
        masses = np.append(ions, random.uniform(300, 1300, noise_peaks)).round(decimals)
        scans.append((rt, masses, np.append(signal[seen], random.normal(100, 15, noise_peaks))))
    return mscombo.Run.from_scans("made", scans)


@pytest.mark.parametrize(
    ("sigma_mz", "fwhm", "interval", "noise_peaks"),
    [(0.001, 10, 1, 50), (0.003, 4, 1, 3000), (0.003, 40, 0.25, 50), (0.08, 20, 2, 300)],
)
def test_known_traits_are_recovered(sigma_mz, fwhm, interval, noise_peaks):
    traits = make_run(sigma_mz, fwhm, interval, noise_peaks).traits
    assert 2.5 * sigma_mz < traits.mz_tolerance < 6 * sigma_mz
    assert traits.high_resolution == (sigma_mz < 0.01)
    assert traits.peak_width == pytest.approx(fwhm, rel=0.15)
    assert traits.scan_interval == pytest.approx(interval)
    assert traits.noise == pytest.approx(100, rel=0.15)


def test_rounded_masses_do_not_pass_for_exact_ones():
    traits = make_run(0.01, 10, decimals=1).traits
    assert 0.1 < traits.mz_tolerance < 0.5


def test_interleaved_channels_are_measured_apart():
    run = make_run(0.001, 10)
    channels = (mscombo.Channel(polarity="positive"), mscombo.Channel(polarity="negative"))
    switching = dataclasses.replace(run, channels=channels, scan_channel=np.arange(600) % 2)
    assert switching.traits.scan_interval == 2


@pytest.mark.parametrize(
    "scans",
    [[], [(1, [], [])], [(1, [99], [3])], [(t, [99], [0]) for t in range(9)], [(0, [99], [3])] * 9],
)
def test_runs_without_peaks_get_usable_traits(scans):
    traits = mscombo.Run.from_scans("tiny", scans).traits
    assert all(0 < value < np.inf for value in traits.model_dump().values())


@pytest.mark.parametrize(
    ("file", "high_resolution"),
    [("bsa/BSA1.mzML", True), ("formats/mzML/S30657.mzML.gz", True), ("faahko/ko15.CDF", False)],
)
def test_real_instruments(data, file, high_resolution):
    assert mscombo.read_run(data / file).traits.high_resolution == high_resolution
