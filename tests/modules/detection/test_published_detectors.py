import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo_modules.detection.mzmine.features import bin_thresholds
from mscombo_modules.detection.mzmine.recursive_threshold import pick_recursively
from mscombo_modules.kernels.binned_chromatograms import binned_chromatograms, mz_bins
from mscombo_modules.kernels.mass_traces import MzWindow

DETECTORS = ["superhirn", "mzmine", "nm-rules"]
CARBON = 1.003355
TIMES = np.arange(0.0, 300.0)
GAUSSIAN_AREA = 1.0645  # In units of height times FWHM.
# Relative isotope abundances of peptides of about 1200 and 4000 Da.
LIGHT = (1, 0.65, 0.25, 0.07)
HEAVY = (0.42, 0.9, 1, 0.8, 0.5, 0.26, 0.11)
SETTINGS = {"noise": 100, "peak_width": 8, "mz_tolerance_ppm": 5}


def gaussian(rt, height=1e5, fwhm=8.0):
    return height * 0.5 ** ((2 * (TIMES - rt) / fwhm) ** 2)


def ion(mz, charge, abundances, profile):
    return [(mz + k * CARBON / charge, share * profile) for k, share in enumerate(abundances)]


def make_run(traces):
    """Coinciding traces add up; the floor is 100."""
    summed = {}
    for mz, profile in traces:
        summed[round(mz, 4)] = summed.get(round(mz, 4), 0) + profile
    mz, heights = np.array(list(summed)), np.array(list(summed.values())).T
    scans = [(rt, mz[row > 100], row[row > 100]) for rt, row in zip(TIMES, heights, strict=True)]
    return mscombo.Run.from_scans("made", scans)


def make_profile_run(traces, mz_fwhm=0.02):
    mz = np.arange(600.0, 602.5, mz_fwhm / 5)
    signal = sum(np.outer(each, 0.5 ** ((2 * (mz - at) / mz_fwhm) ** 2)) for at, each in traces)
    scans = [(rt, mz, row) for rt, row in zip(TIMES, signal, strict=True)]
    return mscombo.Run.from_scans("profile", scans, centroided=False)


def detect(detector, traces, **parameters):
    return mscombo.detect(make_run(traces), detector, **SETTINGS | parameters).features


@pytest.mark.parametrize(
    ("detector", "rows", "charge", "share"),
    [("superhirn", 1, 2, sum(LIGHT)), ("mzmine", 1, 2, 1), ("nm-rules", 4, 0, 1)],
)
def test_an_ion_is_measured(detector, rows, charge, share):
    features = detect(detector, ion(600.3, 2, LIGHT, gaussian(100)))
    first = next(features.itertuples())
    assert (len(features), first.charge, first.isotopes) == (rows, charge, 4 // rows)
    assert first.mz == pytest.approx(600.3, abs=1e-6)
    assert first.rt == pytest.approx(100, abs=0.1)
    assert first.fwhm == pytest.approx(8, rel=0.02)
    assert first.height == pytest.approx(1e5 * share, rel=0.03)
    assert first.intensity == pytest.approx(GAUSSIAN_AREA * 8e5 * share, rel=0.03)
    assert first.rt_min < 92 < 108 < first.rt_max
    assert features.mz_max.max() == pytest.approx(600.3 + 1.5 * CARBON, abs=0.002)


@pytest.mark.parametrize("detector", DETECTORS)
def test_profile_data_gives_the_same_ion(detector):
    run = make_profile_run(ion(600.3013, 2, LIGHT, gaussian(100)))
    first = next(mscombo.detect(run, detector, **SETTINGS).features.itertuples())
    assert first.mz == pytest.approx(600.3013, rel=1e-6)
    assert first.rt == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize("centroided", [True, False])
@pytest.mark.parametrize(
    "scans",
    [
        [],
        [(1.0, [], []), (2.0, [], [])],
        [(1.0, [500.0, 501.0], [9.0, 2.0])],
        [(rt, [500.0, 501.0], [0.0, 0.0]) for rt in range(9)],
    ],
)
@pytest.mark.parametrize("detector", DETECTORS)
def test_a_run_without_signal_gives_an_empty_list(detector, scans, centroided):
    run = mscombo.Run.from_scans("tiny", scans, centroided=centroided)
    features = mscombo.detect(run, detector).features
    assert features.empty
    assert {"rt_min", "rt_max", "mz_min", "mz_max", "fwhm", "height", "isotopes"} <= set(features)


@pytest.mark.parametrize("detector", ["superhirn", "mzmine"])
def test_the_monoisotopic_peak_need_not_be_the_highest(detector):
    features = detect(detector, ion(1000.5, 4, HEAVY, gaussian(100)))
    assert features.charge.tolist() == [4]
    assert features.mz[0] == pytest.approx(1000.5)


@pytest.mark.parametrize("isotopes_apart", [1, 2, 3])
def test_superhirn_separates_patterns_that_share_peaks(isotopes_apart):
    second = 600.3 + isotopes_apart * CARBON / 2
    traces = ion(600.3, 2, LIGHT, gaussian(100)) + ion(second, 2, LIGHT, gaussian(100, 2e5))
    features = detect("superhirn", traces)
    assert features.mz.tolist() == pytest.approx([600.3, second], abs=1e-3)
    assert (features.height / sum(LIGHT)).tolist() == pytest.approx([1e5, 2e5], rel=0.05)


def test_superhirn_separates_interleaved_charges_and_ignores_lone_peaks():
    traces = ion(600.3, 2, LIGHT, gaussian(100)) + ion(600.4, 3, (1, 0.97, 0.54), gaussian(102))
    assert detect("superhirn", [*traces, (700.0, gaussian(50))]).charge.tolist() == [2, 3]


def test_superhirn_cuts_clusters_at_valleys_unless_told_not_to():
    traces = ion(600.3, 2, LIGHT, gaussian(100) + gaussian(120))
    assert detect("superhirn", traces).rt.tolist() == pytest.approx([100, 120], abs=0.2)
    assert len(detect("superhirn", traces, valley=0)) == 1


def test_mzmine_ends_a_peak_that_rises_again_beyond_the_tolerance():
    traces = [(500.0, gaussian(100) + gaussian(112))]  # The valley is at 0.42 of the tops.
    split = detect("mzmine", traces, intensity_tolerance=0.3)
    assert split.rt.tolist() == pytest.approx([100, 112], abs=1)
    assert len(detect("mzmine", traces, intensity_tolerance=0.7)) == 1


def test_mzmine_links_the_best_match_first():
    features = detect("mzmine", [(500.0, gaussian(100)), (500.002, gaussian(103, 5e4))])
    assert features.mz.tolist() == pytest.approx([500.0, 500.002], abs=1e-4)
    assert features.height.tolist() == [1e5, 5e4]


def test_mzmine_filters_by_duration_and_can_keep_isotopes():
    traces = ion(600.3, 2, LIGHT, gaussian(100))
    assert detect("mzmine", traces, deisotope=False).charge.tolist() == [0] * 4
    assert detect("mzmine", traces, min_duration=40).empty


def test_mzmine_thresholds_are_quantiles_with_empty_scans_as_zero():
    profile = np.random.default_rng(0).uniform(200, 900, len(TIMES)) * (TIMES < 200)
    run = make_run([(500.1, profile), (700.1, gaussian(100))])
    thresholds = bin_thresholds(run, MzWindow(0.25, 0.0), 0.6)
    expected = np.quantile(profile, 0.6, method="lower")
    assert thresholds == pytest.approx(np.where(run.mz < 600, expected, 0))


def test_recursive_threshold_splits_only_regions_that_are_too_wide():
    scan = (0.0, 500 + 0.1 * np.arange(12), [0, 5, 9, 5, 2, 4, 8, 4, 0, 0, 7, 0])
    run = mscombo.Run.from_scans("scan", [scan], centroided=False)
    split = pick_recursively(run, 1.0, 0.35, 0.0)
    assert split.mz.tolist() == pytest.approx([500.2, 500.6])
    assert split.intensity.tolist() == [9, 8]
    assert pick_recursively(run, 1.0, 1.0, 0.0).intensity.tolist() == [9]


@pytest.mark.parametrize("picker", ["centroid", "recursive-threshold"])
def test_both_pickers_resolve_neighbours_in_profile_data(picker):
    run = make_profile_run([(600.3, gaussian(100)), (600.34, gaussian(100, 5e4))])
    features = mscombo.detect(run, "mzmine", picker=picker, **SETTINGS).features
    assert features.mz.tolist() == pytest.approx([600.3, 600.34], rel=2e-6)


def test_recursive_threshold_refuses_centroids():
    with pytest.raises(mscombo.UnsuitableDataError, match="made is centroided"):
        detect("mzmine", [(500.0, gaussian(100))], picker="recursive-threshold")


@pytest.mark.parametrize(("m", "n", "found"), [(3, 5, 1), (3, 6, 0), (3.9, 5, 1), (4, 5, 0)])
def test_nm_rules_need_m_times_the_baseline_for_n_scans(m, n, found):
    profile = np.where((TIMES >= 100) & (TIMES < 105), 4000.0, 1000.0)
    assert len(detect("nm-rules", [(500.0, profile)], m=m, n=n)) == found


def test_nm_rules_follow_a_local_baseline():
    profile = np.where(TIMES < 180, 1000.0, 20_000.0) + gaussian(60, 5000)
    assert detect("nm-rules", [(500.0, profile)]).rt.tolist() == pytest.approx([60], abs=0.1)


def test_nm_rules_merge_the_channels_that_an_ion_drifts_through():
    scans = [
        (rt, [500.0 + 0.04 * (rt - 100) + 0.03 * (rt % 2)], [height])
        for rt, height in zip(TIMES, gaussian(100), strict=True)
    ]
    run = mscombo.Run.from_scans("drift", scans)
    features = mscombo.detect(run, "nm-rules", mz_tolerance=0.2, noise=100, n=3).features
    assert features.intensity.tolist() == pytest.approx([GAUSSIAN_AREA * 8e5], rel=0.01)


def test_a_bin_keeps_its_highest_point_of_each_scan():
    scans = [(0.0, [100.1, 100.6, 200.5], [1, 2, 3]), (1.0, [100.2, 100.9], [5, 4])]
    run = mscombo.Run.from_scans("bins", scans)
    chromatograms = binned_chromatograms(run, mz_bins(run, MzWindow(0.5, 0.0)))
    assert chromatograms.offsets.tolist() == [0, 2, 3]
    assert run.intensity[chromatograms.point].tolist() == [2, 5, 3]
    assert chromatograms.scan.tolist() == [0, 1, 0]


@pytest.mark.parametrize("detector", DETECTORS)
def test_most_simulated_ions_are_found(data, detector):
    truth = pd.read_csv(data / "mssim/truth.tsv.gz", sep="\t").query("run == 'L1_r1'")
    features = mscombo.detect(mscombo.read_run(data / "mssim/L1_r1.mzML"), detector)
    found = [
        (
            (np.abs(features.mz - true.mz) <= 10e-6 * true.mz)
            & (np.abs(features.rt - true.rt) <= 15)
            & ((features.charge == true.charge) | (features.charge == 0))
        ).any()
        for true in truth.itertuples()
    ]
    assert np.mean(found) >= 0.53  # What Biosaur2 reaches.


@pytest.mark.parametrize("detector", DETECTORS)
def test_faahko_compounds_are_found_where_xcms_has_them(data, detector):
    features = mscombo.detect(mscombo.read_run(data / "faahko/ko15.CDF"), detector).features
    xcms = pd.read_csv(data / "faahko/xcms_peaks.tsv", sep="\t").query("run == 'ko15'")
    for spike in pd.read_csv(data / "faahko/spikes.tsv", sep="\t").itertuples():
        near = f"abs(mz - {spike.mz}) <= 0.25 and abs(rt - {spike.rt}) <= 50"
        ours, (theirs,) = features.query(near), xcms.query(near).itertuples()
        assert ours.rt[ours.intensity.idxmax()] == pytest.approx(theirs.rt, abs=3)
