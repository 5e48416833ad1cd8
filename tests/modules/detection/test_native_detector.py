import numpy as np
import pandas as pd
import pytest

import mscombo
from benchmarks import measures

CARBON = 1.003355
TIMES = np.arange(0.0, 300.0)
GAUSSIAN_AREA = 1.0645  # In units of height times FWHM.
# Relative isotope abundances of peptides of about 1200, 1800 and 4000 Da.
LIGHT = (1, 0.65, 0.25, 0.07)
MEDIUM = (1, 0.97, 0.54, 0.22, 0.07)
HEAVY = (0.42, 0.9, 1, 0.8, 0.5, 0.26, 0.11)


def gaussian(rt, height=1e5, fwhm=8.0):
    return height * 0.5 ** ((2 * (TIMES - rt) / fwhm) ** 2)


def ion(mz, charge, abundances, profile):
    return [(mz + k * CARBON / charge, share * profile) for k, share in enumerate(abundances)]


def make_run(traces, ppm=1.0, noise_peaks=20, polarity="positive"):
    """Coinciding traces add up; the floor is 100."""
    random = np.random.default_rng(0)
    summed = {}
    for mz, profile in traces:
        summed[round(mz, 4)] = summed.get(round(mz, 4), 0) + profile
    scans = []
    for scan, rt in enumerate(TIMES):
        mz = np.array(list(summed)) * (1 + random.normal(0, ppm * 1e-6, len(summed)))
        intensity = np.array([profile[scan] for profile in summed.values()])
        intensity = intensity * random.lognormal(0, 0.05, len(summed))
        mz = np.append(mz, random.uniform(200, 1400, noise_peaks))
        intensity = np.append(intensity, 100 + random.exponential(50, noise_peaks))
        scans.append((rt, mz[intensity > 100], intensity[intensity > 100]))
    return mscombo.Run.from_scans("made", scans, polarity=polarity)


def detect(traces, **parameters):
    return mscombo.detect(make_run(traces), "native", **parameters).features


@pytest.mark.parametrize("polarity", ["positive", "negative"])
def test_an_envelope_is_one_measured_feature(polarity):
    run = make_run(ion(600.3, 2, LIGHT, gaussian(100)), polarity=polarity)
    (feature,) = mscombo.detect(run).features.itertuples()
    assert (feature.charge, feature.isotopes) == (2, 4)
    assert feature.mz == pytest.approx(600.3, rel=2e-6)
    assert feature.rt == pytest.approx(100, abs=0.3)
    assert feature.fwhm == pytest.approx(8, rel=0.1)
    assert feature.height == pytest.approx(1e5, rel=0.1)
    assert feature.intensity == pytest.approx(GAUSSIAN_AREA * 8e5 * sum(LIGHT), rel=0.05)
    assert feature.rt_min < 92 < 108 < feature.rt_max
    assert feature.mz_min < 600.3 < 600.3 + 1.5 * CARBON < feature.mz_max


def test_the_monoisotopic_peak_need_not_be_the_highest():
    features = detect(ion(1000.5, 4, HEAVY, gaussian(100)))
    assert features.charge.tolist() == [4]
    assert features.mz[0] == pytest.approx(1000.5, rel=2e-6)


def test_suppressed_isotopes_do_not_invent_a_lighter_peak():
    features = detect(ion(449.744, 2, (1, 0.49, 0.065, 0.01), gaussian(100, 1e6)))
    assert features.mz.tolist() == pytest.approx([449.744], rel=2e-6)


def test_envelopes_that_share_centroids_are_told_apart():
    first = ion(600.3, 2, LIGHT, gaussian(100))
    second = ion(600.3 + CARBON, 3, MEDIUM, gaussian(103, 6e4))
    features = detect(first + second)
    assert features.charge.tolist() == [2, 3]
    assert features.mz.tolist() == pytest.approx([600.3, 600.3 + CARBON], rel=2e-6)
    expected = GAUSSIAN_AREA * 8 * np.array([1e5 * sum(LIGHT), 6e4 * sum(MEDIUM)])
    assert features.intensity.to_numpy() == pytest.approx(expected, rel=0.2)


def test_a_weak_envelope_gets_its_charge():
    features = detect(ion(600.3, 2, LIGHT, gaussian(100, 220)) + ion(900, 2, MEDIUM, gaussian(50)))
    assert features.charge.tolist() == [2, 2]


def test_a_tailing_peak_with_missed_scans_stays_whole():
    profile = np.convolve(gaussian(100), np.exp(-np.arange(100) / 15) / 15)[: len(TIMES)]
    area = profile.sum() * sum(LIGHT)
    profile[[103, 104, 120]] = 0
    features = detect(ion(600.3, 2, LIGHT, profile))
    assert features.intensity.tolist() == pytest.approx([area], rel=0.05)


def test_isomers_are_split_at_a_valley():
    isomers = ion(600.3, 2, LIGHT, gaussian(100) + gaussian(115, 5e4))
    assert sorted(detect(isomers).rt) == pytest.approx([100, 115], abs=1)


def test_the_depth_of_the_valley_can_be_set():
    isomers = ion(600.3, 2, LIGHT, gaussian(100) + gaussian(112))  # The valley is at 0.42.
    assert len(detect(isomers)) == 2
    assert len(detect(isomers, valley=0.3)) == 1


def test_a_lone_peak_has_charge_zero():
    assert detect([(250.1, gaussian(100))]).charge.tolist() == [0]
    assert detect([(250.1, gaussian(100))], lone_peaks=False).empty


def test_background_is_no_feature_and_no_part_of_one():
    features = detect([(445.12, np.full(len(TIMES), 1e5)), (250.1, gaussian(100) + 2e4)])
    assert features.mz.tolist() == pytest.approx([250.1], rel=2e-6)
    assert features.intensity[0] == pytest.approx(GAUSSIAN_AREA * 8e5, rel=0.1)


BACKGROUNDS = {
    "dips from suppression": 1e5 * (1 - gaussian(130, 1.0, 16) - gaussian(165, 1.0, 16)).clip(0),
    "flicker at the threshold": np.random.default_rng(1).normal(110, 60, len(TIMES)).clip(0),
    "tail at the run's start": 1e5 * np.exp(-TIMES / 10),
    "step": 1e4 * (TIMES > 150),
    "recovery at the run's end": 1e4 * (1 - gaussian(280, 1.0, 20)),
}


@pytest.mark.parametrize("kind", BACKGROUNDS)
def test_background_that_breaks_into_pieces_is_no_feature(kind):
    peaks = [(300.0 + 7 * i, gaussian(40 + 10 * i)) for i in range(20)]
    run = make_run([*peaks, (250.1, BACKGROUNDS[kind])])
    features = mscombo.detect(run).features
    assert features.mz.tolist() == pytest.approx([mz for mz, _ in peaks], rel=2e-6)
    assert features.peak_quality.min() > 30
    assert mscombo.detect(run, min_peak_quality=0).mz[0] == pytest.approx(250.1, rel=2e-6)


def test_a_front_that_the_run_s_end_cuts_off_is_a_feature():
    features = detect([(250.1, gaussian(301)), (300.1, gaussian(100))])
    assert features.mz.tolist() == pytest.approx([250.1, 300.1], rel=2e-6)


@pytest.mark.parametrize("halogens", [(1, 0.32), (1, 0.97), (0.51, 1, 0.49)])
def test_chlorine_and_bromine_peaks_belong_to_their_ion(halogens):
    traces = []
    for atoms, share in enumerate(halogens):
        traces += ion(300.05 + atoms * 1.9975, 1, (1, 0.15), gaussian(100, share * 1e5))
    features = detect(traces)
    assert features.mz.tolist() == pytest.approx([300.05], rel=2e-6)
    assert features.charge.tolist() == [1]


def test_unit_resolution():
    run = make_run(ion(400.3, 1, (1, 0.24, 0.04), gaussian(100)), ppm=150)
    features = mscombo.detect(run).features
    assert features.mz.tolist() == pytest.approx([400.3], abs=0.1)
    assert features.charge.tolist() == [1]


def test_an_isotope_on_a_background_belongs_to_its_ion():
    profile = gaussian(100, 2e4, fwhm=20)
    background = (400.3 + CARBON, 4e3 * (np.abs(TIMES - 100) < 45))
    run = make_run([*ion(400.3, 1, (1, 0.24, 0.04), profile), background], ppm=150)
    (feature,) = mscombo.detect(run).features.query("mz < 401").itertuples()
    assert feature.charge == 1
    assert feature.intensity == pytest.approx(profile.sum() * 1.28, rel=0.05)


def test_noise_alone_gives_next_to_nothing():
    assert len(mscombo.detect(make_run([], noise_peaks=2000))) < 10


@pytest.mark.parametrize(
    "scans", [[], [(1, [], [])], [(1, [100], [5])], [(t, [100], [0]) for t in range(9)]]
)
def test_runs_without_signal(scans):
    features = mscombo.detect(mscombo.Run.from_scans("empty", scans)).features
    assert features.empty
    assert {"rt_min", "fwhm", "height", "isotopes"} <= set(features)


def test_simulated_ions_are_found_and_few_invented(data):
    features = mscombo.detect(mscombo.read_run(data / "mssim/L1_r1.mzML"))
    found, true = measures.found_and_true(features, measures.mssim_ions(data))
    assert found >= 0.60
    assert true >= 0.90


def test_identified_bsa_ions_have_a_feature(data):
    found = []
    for name in ("BSA1", "BSA2", "BSA3"):
        features = mscombo.detect(mscombo.read_run(data / f"bsa/{name}.mzML"))
        identifications = measures.bsa_identifications(data, name)
        found += measures.identified_with_feature(features, identifications).tolist()
    assert len(found) == 86
    assert sum(found) >= 80


@pytest.mark.parametrize("name", ["ko15", "ko22", "wt19"])
def test_faahko_compounds_are_single_peaks_where_xcms_has_them(data, name):
    features = mscombo.detect(mscombo.read_run(data / f"faahko/{name}.CDF")).features
    xcms = pd.read_csv(data / "faahko/xcms_peaks.tsv", sep="\t").query("run == @name")
    for spike in pd.read_csv(data / "faahko/spikes.tsv", sep="\t").itertuples():
        near = f"abs(mz - {spike.mz}) <= 0.25 and abs(rt - {spike.rt}) <= 50"
        (ours,), (theirs,) = features.query(near).itertuples(), xcms.query(near).itertuples()
        assert ours.rt == pytest.approx(theirs.rt, abs=3)
        assert ours.rt_min <= theirs.rtmin < theirs.rtmax <= ours.rt_max


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_neither_threads_nor_batches_change_a_feature(monkeypatch, threads):
    random = np.random.default_rng(1)
    crowd = [
        trace
        for mz, rt, height in random.uniform((600, 20, 1e3), (610, 280, 1e5), (150, 3))
        for trace in ion(mz, random.integers(1, 4), LIGHT, gaussian(rt, height))
    ]
    run = make_run(crowd, noise_peaks=200)
    monkeypatch.setattr(mscombo, "thread_count", lambda: 1)
    at_once = mscombo.detect(run).features
    monkeypatch.setattr(mscombo, "thread_count", lambda: threads)
    monkeypatch.setattr("mscombo_modules.detection.native.envelopes._PEAKS_PER_BATCH", 20)
    monkeypatch.setattr("mscombo_modules.detection.native.splitting._ENTRIES_PER_TASK", 25)
    assert len(at_once) > 140
    pd.testing.assert_frame_equal(mscombo.detect(run).features, at_once, check_exact=True)
