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


def on_a_tof_grid(run, step_at_500, wobble_ppm=0.0):
    """Flight time goes with the square root of m/z, and is counted in whole ticks."""
    tick = step_at_500 / (2 * np.sqrt(500))
    wobble = np.random.default_rng(2).normal(0, wobble_ppm * 1e-6, len(run.rt))
    mz = (np.rint(np.sqrt(run.mz) / tick) * tick) ** 2
    return dataclasses.replace(run, mz=mz * (1 + np.repeat(wobble, np.diff(run.offsets))))


def with_solvent(run):
    """Forty steady ions, above all peaks and with no error at all."""
    random, mz = np.random.default_rng(3), np.linspace(310.5, 390.5, 40)
    scans = [
        (rt, [*run.scan(i)[0], *mz], [*run.scan(i)[1], *random.normal(1e6, 2e5, 40).clip(1e5)])
        for i, rt in enumerate(run.rt)
    ]
    return mscombo.Run.from_scans("made", scans)


def test_solvent_ions_are_not_measured():
    traits = with_solvent(make_run(0.003, 6)).traits
    assert 2.5 * 0.003 < traits.mz_window(500) < 6 * 0.003
    assert traits.peak_width == pytest.approx(6, rel=0.15)
    assert 40 <= traits.peaks_measured <= 60


@pytest.mark.parametrize("wobble_ppm", [0, 0.3])
@pytest.mark.parametrize("step", [0.0043, 0.011])
def test_a_grid_of_any_spacing_is_seen(step, wobble_ppm):
    traits = on_a_tof_grid(make_run(step / 2, 10), step, wobble_ppm).traits
    assert traits.mz_step == pytest.approx(step * np.sqrt(traits.typical_mz / 500), rel=0.05)
    assert traits.mz_window(500) > 2 * step


def test_isotopes_and_scatter_are_no_grid():
    assert make_run(0.003, 10).traits.mz_step == 0
    mz = (300 + 37.31 * np.arange(20)[:, None] + 0.5017 * np.arange(5)).ravel()
    scans = [(rt, mz, np.full(100, 1e5 * 0.5 ** ((rt - 50) / 4) ** 2)) for rt in range(100)]
    assert mscombo.Run.from_scans("exact", scans).traits.mz_step == 0


def test_the_window_follows_intensity_and_mz():
    random = np.random.default_rng(4)
    mz, apex = np.geomspace(150, 1500, 200), random.uniform(30, 270, 200)
    scans = []
    for rt in range(300):
        signal = 3e4 * 0.5 ** ((rt - apex) / 5) ** 2
        seen = signal > 100
        sigma = 0.003 * np.sqrt(mz[seen] / 500) * (200 / signal[seen]) ** 0.3
        masses = [*random.normal(mz[seen], sigma), *random.uniform(100, 1600, 100)]
        scans.append((rt, masses, [*signal[seen], *random.normal(100, 10, 100)]))
    traits = mscombo.Run.from_scans("made", scans).traits
    assert traits.mz_window(1200) / traits.mz_window(300) == pytest.approx(2, rel=0.15)
    assert traits.mz_window(500, 2000) / traits.mz_window(500) == pytest.approx(0.5, abs=0.12)


def test_plasma_replicates_agree_on_their_traits(data):
    traits = [mscombo.read_run(each).traits for each in (data / "plasma-qtof").glob("*.mzML")]
    for each in traits:
        assert each.mz_step == pytest.approx(15e-6 * 188, rel=0.1)
        assert 25 < each.mz_tolerance_ppm < 75
        assert each.high_resolution
        assert 4 < each.peak_width < 6.5
