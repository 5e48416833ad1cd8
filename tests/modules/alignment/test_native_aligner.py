import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from benchmarks import measures
from mscombo.analysis.quality.lange import alignment_accuracy
from mscombo_modules.alignment.native.features import prepare
from mscombo_modules.alignment.native.grid import Grid
from mscombo_modules.alignment.native.rows import Rows
from tests.drifting_lists import changed, drifting_lists, truth_of, with_background


def f_of(lists, truth):
    return alignment_accuracy(mscombo.align(lists), truth).f


def with_features(features, *added):
    """The list with more features, which lie at an m/z of their own unless one is given."""
    extra = pd.DataFrame([{"mz": 300.0, "intensity": 1e5, "charge": 1, **each} for each in added])
    return dataclasses.replace(features, features=pd.concat([features.features, extra]))


def rows_of(lists, **parameters):
    """The row of each feature that has a `tag`."""
    members = mscombo.align(lists, **parameters).members.dropna(subset="tag")
    return dict(zip(members["tag"], members["row"], strict=True))


@pytest.mark.parametrize(
    "study",
    [
        {"runs": 8, "drift": 400},
        {"runs": 8, "mass_error": 40},
        {"runs": 6, "da": 0.15, "jitter": 6, "drift": 250, "charges": False},
        {"runs": 8, "found": 0.3, "noise": 1},
        {"runs": 3, "ions": 20_000, "ppm": 5, "charges": False},
        {"runs": 3, "ions": 20},
        {"drift": 0, "jitter": 0, "ppm": 0},
    ],
    ids=str,
)
def test_simulated_studies(study, caplog):
    lists = drifting_lists(**study)
    assert f_of(lists, truth_of(lists)) > 0.98
    assert not caplog.records


def test_drift_is_corrected_down_to_the_jitter():
    members = mscombo.align(drifting_lists(7, drift=200, jitter=1)).members
    assert members.groupby("ion")["rt_aligned"].std().median() < 1.2
    assert not members.duplicated(["row", "run"]).any()


def test_no_run_is_the_reference():
    first, second = drifting_lists(2, drift=0, jitter=0)
    late = dataclasses.replace(second, features=second.features.assign(rt=second.rt + 100))
    members = mscombo.align([first, late]).members
    shift = (members["rt_aligned"] - members["rt"]).groupby(members["run"]).median()
    assert shift.tolist() == pytest.approx([50, -50], abs=0.1)


@pytest.mark.parametrize("background", [0, 400])
def test_runs_without_drift_keep_their_times(background):
    lists = with_background(drifting_lists(6, 120, drift=0, jitter=8), background)
    members = mscombo.align(lists).members
    assert (members["rt_aligned"] - members["rt"]).abs().max() < 1
    assert members[members["ion"] >= 0].groupby("ion")["row"].nunique().mean() < 1.03


def test_drift_is_found_amid_ten_times_as_many_pieces_of_background():
    lists = with_background(drifting_lists(4, 150, drift=200), 400)
    assert f_of(lists, truth_of(lists)) > 0.97


def test_shifts_of_minutes_are_found_when_one_feature_in_twenty_is_shared():
    lists = drifting_lists(3, 40, drift=500, noise=19)
    assert f_of(lists, truth_of(lists)) > 0.95


def test_runs_that_are_related_only_through_a_third_share_one_axis():
    first, second, third = drifting_lists(3, 600, drift=0)
    lists = [
        dataclasses.replace(first, features=first.features.query("ion < 300")),
        changed(second, rt=second.rt + 300),
        dataclasses.replace(third, features=third.features.query("ion >= 300")),
    ]
    matrix = mscombo.align(lists)
    shift = (matrix.members["rt_aligned"] - matrix.members["rt"]).groupby(matrix.members["run"])
    assert shift.median().tolist() == pytest.approx([100, -200, 100], abs=2)
    assert alignment_accuracy(matrix, truth_of(lists)).f > 0.98


def test_a_tolerance_applies_after_recalibration():
    lists = drifting_lists(ppm=0.5, mass_error=15)
    matrix = mscombo.align(lists, mz_tolerance_ppm=5)
    assert alignment_accuracy(matrix, truth_of(lists)).f > 0.98


def test_a_stranger_is_named_and_keeps_its_times(caplog):
    lists = drifting_lists(3)
    matrix = mscombo.align([*lists, *drifting_lists(1, seed=9, name="blank")])
    assert ["blank0" in message for message in caplog.messages] == [True]
    stranger = matrix.members[matrix.members["run"] == "blank0"]
    assert stranger["rt_aligned"].tolist() == stranger["rt"].tolist()
    assert alignment_accuracy(matrix, truth_of(lists)).f > 0.98


def test_two_kinds_of_sample_are_each_aligned(caplog):
    common, rare = drifting_lists(20, 300), drifting_lists(2, 300, drift=300, seed=1, name="run3x")
    assert f_of([*common, *rare], truth_of(rare)) > 0.98
    assert not caplog.records


@pytest.mark.parametrize(
    ("own", "partner", "rival"),
    [
        ({"intensity": 1e7}, {"intensity": 1e7}, {"intensity": 1e4}),
        ({"fwhm": 30.0}, {"fwhm": 30.0}, {"fwhm": 4.0}),
        ({"sequence": "PEPTIDE"}, {"sequence": "PEPTIDE"}, {}),
        ({"sequence": "PEPTIDE"}, {}, {"sequence": "EDITPEP"}),
        ({"charge": 2}, {"charge": 0}, {"charge": 3}),
    ],
)
def test_other_evidence_outweighs_a_slightly_nearer_time(own, partner, rival):
    first, second = (
        dataclasses.replace(each, features=each.features.assign(fwhm=5 + each.features["ion"] % 20))
        for each in drifting_lists(2, drift=0)
    )
    first = with_features(first, {"tag": "own", "rt": 2000, **own})
    second = with_features(
        second, {"tag": "partner", "rt": 2003, **partner}, {"tag": "rival", "rt": 1998, **rival}
    )
    row = rows_of([first, second])
    assert row["own"] == row["partner"] != row["rival"]


def test_a_thousandfold_change_stays_linked():
    first, second = drifting_lists(2, drift=0)
    first = with_features(first, {"tag": "low", "rt": 2000, "intensity": 1e4})
    second = with_features(second, {"tag": "high", "rt": 2002, "intensity": 1e7})
    assert len(set(rows_of([first, second]).values())) == 1


@pytest.mark.parametrize("limit", [{"rt_tolerance": 8}, {"mz_tolerance": 0.001}])
def test_a_given_tolerance_is_a_hard_limit(limit):
    first, second = drifting_lists(2, drift=0)
    first = with_features(first, {"tag": "a", "rt": 2000})
    second = with_features(second, {"tag": "b", "rt": 2012, "mz": 300.002})
    assert len(set(rows_of([first, second]).values())) == 1
    assert len(set(rows_of([first, second], **limit).values())) == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("constant", [{"rt": 5.0}, {"intensity": 0.0}, {"fwhm": np.nan}])
def test_a_column_without_information(constant):
    lists = [
        dataclasses.replace(each, features=each.features.assign(**constant))
        for each in drifting_lists(3, 200)
    ]
    members = mscombo.align(lists).members
    assert (members.groupby("ion")["row"].nunique() == 1).mean() > 0.98


def test_an_ion_that_elutes_later_in_half_the_runs_keeps_one_row():
    lists = [
        with_features(each, {"tag": each.run, "rt": 2000 + 20 * (index >= 4)})
        for index, each in enumerate(drifting_lists(8, drift=0))
    ]
    assert len(set(rows_of(lists).values())) == 1


def test_lists_of_one_feature():
    table = pd.DataFrame({"mz": [500.0], "rt": [60.0], "intensity": [1.0]})
    lists = [mscombo.FeatureList("a", table), mscombo.FeatureList("b", table + 0.001)]
    assert mscombo.align(lists).intensity.tolist() == [[1], [1.001]]


def test_a_tolerance_in_da_overrides_one_in_ppm():
    table = pd.DataFrame({"mz": [500.0], "rt": [60.0], "intensity": [1.0]})
    lists = [mscombo.FeatureList("a", table), mscombo.FeatureList("b", table + 0.001)]
    assert len(mscombo.align(lists, mz_tolerance_ppm=0.1)) == 2
    assert len(mscombo.align(lists, mz_tolerance=0.1, mz_tolerance_ppm=0.1)) == 1


def lange_f(folder):
    return f_of(*measures.read_lange(folder))


def test_lange_p1(data):
    assert np.mean([lange_f(folder) for folder in (data / "lange2008").glob("P1_*")]) >= 0.92


@pytest.mark.parametrize(("fraction", "least"), [("P2_000", 0.62), ("P2_080", 0.70)])
def test_lange_p2(data, fraction, least):
    assert lange_f(data / "lange2008" / fraction) >= least


@pytest.mark.parametrize("name", ["plasma-qtof", "orbitrap-qc"])
def test_real_replicates_without_drift_keep_their_times(data, name):
    runs = [mscombo.read_run(file) for file in sorted((data / name).glob("*.mzML*"))]
    members = mscombo.align([mscombo.detect(run, "mzmine") for run in runs]).members
    assert (members["rt_aligned"] - members["rt"]).abs().max() < runs[0].traits.scan_interval


def test_lange_m1_equals_the_hand_tuned_kd_linker(data):
    assert lange_f(data / "lange2008" / "M1") >= 0.82


def test_mssim(data):
    truth = measures.mssim_ions(data)
    columns = ["mz", "rt", "intensity", "charge"]
    lists = [mscombo.FeatureList(run, table[columns]) for run, table in truth.groupby("run")]
    assert f_of(lists, truth) > 0.98


@pytest.mark.parametrize("rt_window", [5.0, 400.0])
def test_the_grid_finds_what_a_full_comparison_does_as_rows_move_and_empty(rt_window):
    first, second, third = runs = prepare(drifting_lists(3, 600, found=1), use_intensity=True)
    limits = mscombo.Tolerances(
        mz_tolerance=2.0, typical_mz=800, high_resolution=False, rt_drift=50, rt_tolerance=50
    )
    rows, variance = Rows(Grid.covering(runs[:1], limits)), np.ones((4, 600))
    rows.add(first, variance, rows.open(600))
    rows.add(second, variance, np.arange(600))
    rows.remove(first, variance, np.arange(600))
    rows.remove(second.take(np.arange(200)), variance, np.arange(200))
    mz, rt, charge = (values[:, None] for values in third.points)
    near = (np.abs(mz - second.points.mz) <= 3) & (np.abs(rt - second.points.rt) <= rt_window)
    near &= (charge == second.charge) & (np.arange(600) >= 200)
    found = rows.near(third, np.full(600, 3.0), np.full(600, rt_window))
    assert near.any()
    assert sorted(zip(*found, strict=True)) == sorted(zip(*np.nonzero(near), strict=True))
