"""What sets SuperHirn, Warp2D and MZmine's aligners apart, and their accuracy on real lists."""

import dataclasses
import itertools

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.quality.lange import alignment_accuracy
from mscombo_modules.alignment.superhirn.normalization import common_features, fit_shift
from mscombo_modules.alignment.warp2d import Warp2dParameters
from mscombo_modules.alignment.warp2d.peaks import Overlaps, Peaks, overlaps
from mscombo_modules.alignment.warp2d.warping import best_warp
from mscombo_modules.kernels.window_search import Points
from tests.drifting_lists import drifting_lists

CORRECTING = ["superhirn", "warp2d", "mzmine-ransac"]
ALL = [*CORRECTING, "mzmine-join"]
WINDOWS = mscombo.Tolerances(0.01, 500, False, rt_drift=300, rt_tolerance=5)


def small_lists(*runs):
    columns = ["mz", "rt", "intensity", "charge"]
    return [
        mscombo.FeatureList(f"run{n}", pd.DataFrame(features, columns=columns))
        for n, features in enumerate(runs)
    ]


def groups(aligner, *runs, **settings):
    """The intensities that make up each row."""
    settings = {"mz_tolerance": 0.01, "rt_tolerance": 10, **settings}
    members = mscombo.align(small_lists(*runs), aligner, **settings).members
    return sorted(members.groupby("row")["intensity"].agg(sorted))


def points(mz, rt):
    return Points(np.array(mz, float), np.array(rt, float), np.zeros(len(mz), int))


@pytest.mark.parametrize("aligner", ALL)
@pytest.mark.parametrize(("name", "size"), [("blank", 400), ("wash", 400), ("blank", 1)])
def test_a_stranger_is_named_and_keeps_its_times(aligner, name, size, caplog):
    stranger = drifting_lists(1, size, found=1, seed=9, name=name)
    members = mscombo.align(drifting_lists(3, 400) + stranger, aligner).members
    assert [message.startswith(f"run {name}0 ") for message in caplog.messages] == [True]
    own = members[members["run"] == f"{name}0"]
    assert own["rt_aligned"].tolist() == own["rt"].tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("aligner", ALL)
@pytest.mark.parametrize(
    "constant", [{"rt": 5.0}, {"intensity": 0.0}, {"fwhm": np.nan}, {"height": np.nan}], ids=str
)
def test_a_column_without_information(aligner, constant):
    lists = [
        dataclasses.replace(each, features=each.features.assign(**constant))
        for each in drifting_lists(3, 300, drift=20)
    ]
    members = mscombo.align(lists, aligner).members
    assert (members.groupby("ion")["row"].nunique() == 1).mean() > 0.95


@pytest.mark.parametrize("aligner", CORRECTING)
def test_drift_is_corrected_nearly_down_to_the_jitter(aligner):
    members = mscombo.align(drifting_lists(5, drift=200, jitter=1), aligner).members
    assert members.groupby("ion")["rt_aligned"].std().median() < 1.5
    assert not members.duplicated(["row", "run"]).any()


@pytest.mark.parametrize("aligner", CORRECTING)
def test_correction_keeps_the_order_of_elution(aligner):
    lists = drifting_lists(3, 300, jitter=15, noise=2, da=0.1, charges=False)
    members = mscombo.align(lists, aligner).members.sort_values("rt")
    assert (members["rt_aligned"] != members["rt"]).any()
    assert members.groupby("run")["rt_aligned"].diff().min() > -1e-9


@pytest.mark.parametrize("aligner", ALL)
def test_an_unknown_charge_does_not_bridge_two_known_ones(aligner):
    runs = [(500, 100, 3, 0)], [(500, 101, 2, 2)], [(500, 105, 1, 3)]
    assert groups(aligner, *runs) == [[1], [2, 3]]


@pytest.mark.parametrize("aligner", ALL)
@pytest.mark.parametrize(
    ("settings", "rows"),
    [
        ({}, 1),
        ({"rt_tolerance": 4}, 2),
        ({"mz_tolerance": 0.004}, 2),
        ({"mz_tolerance": None, "mz_tolerance_ppm": 9}, 2),
        ({"mz_tolerance": None, "mz_tolerance_ppm": 11}, 1),
    ],
)
def test_given_tolerances_are_limits(aligner, settings, rows):
    assert len(groups(aligner, [(500, 100, 1, 2)], [(500.005, 105, 2, 2)], **settings)) == rows


def test_superhirn_leaves_out_multiple_matches():
    first = points([400, 500, 600, 600], [100, 200, 300, 330])
    second = points([400, 500, 500, 600], [110, 210, 260, 310])
    rt, shift = common_features(first, second, WINDOWS)
    assert (rt.tolist(), shift.tolist()) == ([100], [10])


def test_superhirn_iterates_past_chance_matches_as_many_as_the_true_ones():
    random = np.random.default_rng(0)
    mz, rt = np.arange(2000.0), random.uniform(0, 3000, 2000)
    shift = 40 * np.sin(rt / 500)
    error = np.where(mz % 2, random.uniform(-300, 300, 2000) - shift, random.normal(0, 1, 2000))
    model = fit_shift(points(mz, rt), points(mz, rt + shift + error), WINDOWS, 0.1)
    assert np.quantile(np.abs(np.interp(rt, *model) - shift), 0.95) < 1


def test_superhirn_meets_at_the_mean_of_the_runs():
    lists = [
        dataclasses.replace(each, features=each.features.assign(rt=each.rt + late))
        for each, late in zip(drifting_lists(3, 300, drift=0, jitter=0), (0, 30, 90), strict=True)
    ]
    members = mscombo.align(lists, "superhirn").members
    shift = (members["rt_aligned"] - members["rt"]).groupby(members["run"]).median()
    assert shift.tolist() == pytest.approx([40, 10, -50], abs=0.1)


def test_superhirn_merges_the_most_similar_runs_first():
    # The feature at 108 s can join only one of its neighbours: that of the run more like its own.
    runs = (
        [(500, 100, 1, 2)],
        [(500, 108, 2, 2), (700, 50, 4, 2)],
        [(500, 116, 3, 2), (700, 50, 5, 2)],
    )
    assert groups("superhirn", *runs) == [[1], [2, 3], [4, 5]]
    assert groups("mzmine-join", *runs) == [[1, 2], [3], [4, 5]]


def test_join_weighs_mz_against_time():
    # Scores of 0.9 w_mz + 0.2 w_rt and 0.4 w_mz + 0.9 w_rt.
    runs = [(500, 100, 1, 2)], [(500.001, 108, 2, 2), (500.006, 101, 3, 2)]
    assert groups("mzmine-join", *runs) == [[1, 3], [2]]
    assert groups("mzmine-join", *runs, mz_weight=2) == [[1, 2], [3]]


def test_join_compares_with_the_average_of_a_row():
    runs = [(500, 100, 1, 2)], [(500, 108, 2, 2)], [(500, 113, 3, 2)]
    assert groups("mzmine-join", *runs) == [[1, 2, 3]]


def test_ransac_of_degree_one_is_a_line():
    members = mscombo.align(drifting_lists(2, 400), "mzmine-ransac", degree=1).members
    moved = members[members["run"] == "run1"].sort_values("rt")
    slope = (moved["rt_aligned"].diff() / moved["rt"].diff()).round(6).dropna()
    assert len(set(slope) - {1}) == 1  # The shift is constant beyond the inliers.


def test_meta_matching_takes_the_tallest_not_the_nearest():
    runs = [(500, 100, 9, 2)], [(500, 100, 1, 2), (500.005, 107, 5, 2)]
    assert groups("warp2d", *runs) == [[1], [5, 9]]


def test_overlap_of_two_gaussians():
    first = Peaks(*map(np.atleast_1d, (500.0, 100.0, 2, 2.0, 0.03, 6.0)))
    second = Peaks(*map(np.atleast_1d, (500.05, 120.0, 2, 5.0, 0.04, 8.0)))
    in_mz, in_time = 0.03 * 0.04 / 0.05 * np.exp(-1 / 2), 6 * 8 / 10 * np.exp(-2)
    assert overlaps(first, second, 60).total() == pytest.approx(2 * 5 * in_mz * in_time)


@pytest.mark.parametrize("seed", range(3))
def test_the_warp_is_the_best_of_all_within_the_slack(seed):
    random = np.random.default_rng(seed)
    rt = np.linspace(0, 30, 25)
    pairs = Overlaps(rt, random.uniform(-4, 4, 25), random.uniform(1, 2, 25), random.random(25))
    parameters = Warp2dParameters(segments=3, segment_points=10, slack=0.2)
    nodes, shift = best_warp(pairs, 4, parameters)

    def overlap(shifts):
        return pairs._replace(gap=pairs.gap - np.interp(rt, nodes, shifts)).total()

    warps = itertools.product(range(-4, 5), repeat=4)
    best = max((each for each in warps if np.abs(np.diff(each)).max() <= 2), key=overlap)
    assert shift.tolist() == list(best)


@pytest.mark.parametrize("aligner", ALL)
@pytest.mark.parametrize(("pattern", "floor"), [("P1_*", 0.88), ("M1", 0.8)])
def test_lange(data, aligner, pattern, floor):
    """Within 0.02 of OpenMS's KD linker at hand-set tolerances: 0.90 and 0.82."""
    scores = []
    for folder in (data / "lange2008").glob(pattern):
        lists = [mscombo.read_list(path) for path in (folder / "runs").iterdir()]
        truth = pd.read_csv(folder / "truth.tsv", sep="\t")
        scores.append(alignment_accuracy(mscombo.align(lists, aligner), truth).f)
    assert np.mean(scores) >= floor
