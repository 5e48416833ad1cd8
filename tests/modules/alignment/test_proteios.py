import dataclasses
import itertools

import numpy as np
import pandas as pd
import pytest

import mscombo
from benchmarks import measures
from mscombo.analysis.quality.lange import alignment_accuracy
from mscombo.analysis.quality.sandin import identity_accuracy, measured_sequences
from mscombo_modules.alignment.proteios.clusters import build_clusters
from mscombo_modules.alignment.proteios.correction import partition, remove_outliers
from mscombo_modules.alignment.proteios.landmarks import (
    Landmarks,
    identity_aided,
    prepare_maps,
    similarity,
)
from mscombo_modules.alignment.proteios.order import align_in_order
from mscombo_modules.alignment.proteios.tolerance import try_tolerances
from mscombo_modules.kernels.window_search import Points
from tests.drifting_lists import drifting_lists, truth_of

STRICT = {"mz_tolerance": 0.005, "rt_tolerance": 6}
WIDE = {"mz_tolerance": 0.02, "rt_tolerance": 120}


def points(*features):
    mz, rt, charge = np.array(features, float).T
    return Points(mz, rt, charge.astype(int))


def changed(features, **columns):
    return dataclasses.replace(features, features=features.features.assign(**columns))


def identified(lists, where):
    def sequence(table):
        return ("P" + table["ion"].astype(str)).where(table.eval(where))

    return [changed(each, sequence=sequence) for each in lists]


def f_of(lists, truth=None, **parameters):
    truth = truth_of(lists) if truth is None else truth
    return alignment_accuracy(mscombo.align(lists, "proteios", **parameters), truth).f


def test_a_tolerance_choice_in_the_manner_of_figure_3():
    """Four landmarks, eight matches. In minutes, the nearest are 1, 2, 5, 9; others 3, 6, 7, 8."""
    landmarks = points((400, 0, 2), (500, 0, 2), (600, 0, 2), (700, 0, 2))
    matching = [(400, 1), (400, -6), (500, 2), (500, 3), (600, -5), (600, 7), (600, 8), (700, 9)]
    other_charge, other_mz = (400, 0.5, 3), (500.02, 0.5, 2)
    targets = points(*((mz, rt, 2) for mz, rt in matching), other_charge, other_mz)
    trials = try_tolerances(landmarks, targets, 0.01)
    assert trials.tolerance.tolist() == [1, 2, 5, 9]
    assert trials.precision.tolist() == [1, 1, 3 / 4, 4 / 8]
    assert trials.recall.tolist() == [1 / 4, 2 / 4, 3 / 4, 1]
    assert trials.best == 9  # 2, 5 and 9 all sum to 1.5, and the highest recall decides.
    crowded = points(*zip(*targets, strict=True), (400, 8.5, 2))
    assert try_tolerances(landmarks, crowded, 0.01).best == 5


def test_similarity_counts_each_sequence_and_charge_once():
    def listed(name, sequences, charges, origin="measured"):
        table = {"mz": 500.0, "rt": 60.0, "intensity": 1.0, "charge": charges}
        table |= {"sequence": list(sequences), "identity_origin": origin}
        return mscombo.FeatureList(name, pd.DataFrame(table))

    own = listed("a", "AABC", [2, 2, 2, 2])
    other = listed("b", "ABC", [2, 3, 2], ["measured", "measured", "transferred"])
    first, second = prepare_maps([own, other])
    shared = identity_aided(first, second)
    assert similarity(shared, first.identified, second.identified) == 2 * 1 / (3 + 2)


def test_outliers_go_but_a_drifting_end_stays_and_the_halves_cover_the_gradient():
    rt = np.arange(200) * 10.0
    shift = (np.maximum(rt - 1500, 0) / 50) ** 2 + np.random.default_rng(0).uniform(-2, 2, 200)
    shift[[30, 90]] += 40
    first = points(*((500, time, 2) for time in rt))
    kept = remove_outliers(Landmarks(first, first._replace(rt=rt + shift)), None)
    assert set(rt) - set(kept.first.rt) == {300, 900}
    correcting, estimating = partition(kept)
    assert correcting.size == estimating.size == 99
    assert {0, 1990} <= set(correcting.first.rt)
    assert not set(correcting.first.rt) & set(estimating.first.rt)


def test_the_most_similar_pair_with_a_new_run_is_next():
    ranked = [(0, 1), (1, 2), (0, 2), (2, 3), (1, 3), (0, 3)]
    assert align_in_order(ranked, lambda pair: True, 1, 3) == [(0, 1), (1, 2), (2, 3)]
    assert align_in_order(ranked, lambda pair: 2 not in pair, 1, 3) == [(0, 1), (1, 3)]


def test_the_limits_hold_and_groups_of_replicates_are_joined():
    ranked = sorted(itertools.combinations(range(20), 2), key=lambda p: p[0] // 10 != p[1] // 10)
    aligned = align_in_order(ranked, lambda pair: True, 2, 6)
    times = np.bincount(np.ravel(aligned))
    assert times.min() >= 2
    assert times.max() == 6
    assert sum(a // 10 != b // 10 for a, b in aligned) >= 2


def test_a_feature_without_charge_does_not_join_two_charges():
    cluster = build_clusters(np.array([[0, 1, 3], [1, 2, 1]]), np.array([2, 0, 3, 2]))
    assert cluster[0] == cluster[1] == cluster[3] != cluster[2]


@pytest.mark.parametrize("instrument", [{}, {"da": 0.05, "charges": False}])
def test_needs_no_identifications(instrument):
    lists = drifting_lists(**instrument)
    assert f_of(lists) > 0.95
    rows = mscombo.align(lists, "proteios").members.groupby("ion")
    assert rows["rt_aligned"].std().median() < 3 < 10 < rows["rt"].std().median()


def test_abundant_features_take_over_outside_the_identified_range():
    lists = identified(drifting_lists(2), "1500 < rt < 2500")
    assert f_of(lists, landmarks="identity") < 0.7 < 0.95 < f_of(lists)


@pytest.mark.parametrize(("shared", "aligned"), [(19, False), (20, True)])
def test_the_floor_of_20_shared_identities(shared, aligned):
    (first,) = identified(drifting_lists(1, 200, found=1), f"ion < {shared}")
    second = dataclasses.replace(changed(first, rt=first.rt + 30), run="later")
    matrix = mscombo.align([first, second], "proteios", landmarks="identity")
    assert len(matrix) == (200 if aligned else 400)


def test_one_wrong_isotope_peak_does_not_become_the_mz_tolerance():
    first, second = identified(drifting_lists(2, found=1), "ion < 200")
    second = changed(second, mz=second.mz + 5.0 * (second.features["ion"] == 0))
    assert f_of([first, second]) > 0.98


def test_identities_reach_the_unidentified_members():
    first, second = drifting_lists(2, found=1)
    lists = identified([first], "ion < 400") + identified([second], "ion < 200")
    members = mscombo.align(lists, "proteios").members
    gained = members[members["identity_origin"] == "transferred"]
    assert len(gained) > 190
    assert (gained["sequence"] == "P" + gained["ion"].astype(str)).mean() > 0.98


@pytest.mark.parametrize("instrument", [{}, {"da": 0.2, "charges": False}])
def test_a_run_that_shares_nothing_is_named_and_left_alone(instrument, caplog):
    lists = drifting_lists(3, **instrument) + drifting_lists(1, seed=1, name="odd", **instrument)
    members = mscombo.align(lists, "proteios").members
    assert [record.getMessage().split()[1] for record in caplog.records] == ["odd0"]
    assert (members[members.duplicated("row", keep=False)]["run"] != "odd0").all()


def test_fractions_are_matched_apart_or_together():
    lists = [
        dataclasses.replace(each, fraction=fraction)
        for each, fraction in zip(drifting_lists(5, 400, found=1), "12123", strict=True)
    ]
    apart = mscombo.align(lists, "proteios")
    of_member = apart.rows["fraction"].to_numpy()[apart.member_rows]
    assert of_member.tolist() == [lists[run].fraction for run in apart.member_runs]
    assert len(apart) == pytest.approx(3 * 400, rel=0.03)
    together = mscombo.align(lists, "proteios", match_fractions=True)
    assert len(together) == pytest.approx(400, rel=0.03)


def test_input_order_changes_nothing():
    lists = identified(drifting_lists(4, 400), "ion < 100")
    shuffled = [dataclasses.replace(each, features=each.features[::-1]) for each in lists[::-1]]
    matrices = (mscombo.align(each, "proteios").members for each in (lists, shuffled))
    pd.testing.assert_frame_equal(*matrices)


def test_contradicting_limits_are_refused():
    with pytest.raises(mscombo.InputError, match="below min_alignments"):
        mscombo.align(drifting_lists(2, 10), "proteios", min_alignments=3, max_alignments=2)


def test_lange_p1(data):
    folders = (data / "lange2008").glob("P1_*")
    assert np.mean([f_of(*measures.read_lange(folder)) for folder in folders]) >= 0.88


@pytest.fixture(scope="module")
def mssim(data):
    """The lists without and with identities, and the true groups of their features."""
    files = sorted((data / "mssim").glob("*.mzML"))
    lists = [mscombo.detect(mscombo.read_run(file), "openms-biosaur2") for file in files]
    truth = measures.detected_truth(lists, measures.mssim_ions(data))
    return lists, measures.with_mssim_identities(lists, data), truth


def test_mssim_with_and_without_identities(mssim):
    plain, with_identities, truth = mssim
    assert f_of(plain, truth) >= 0.90
    assert f_of(with_identities, truth) >= 0.90


def test_figure_5_on_the_true_groups_of_all_runs(mssim):
    _, lists, truth = mssim
    adaptive, strict, wide = (
        alignment_accuracy(mscombo.align(lists, "proteios", **fixed), truth)
        for fixed in ({}, STRICT, WIDE)
    )
    assert sum(adaptive) > max(sum(strict), sum(wide))
    assert strict.recall < adaptive.recall
    assert wide.precision < adaptive.precision


def test_figure_5_on_held_out_identities_of_pairs(mssim):
    _, lists, truth = mssim

    def precision_plus_recall(pair, fixed):
        matrix = mscombo.align(pair, "proteios", **fixed)
        features = matrix.members[["run", "mz", "rt"]].astype({"run": str})
        ion = features.merge(truth.drop_duplicates(["run", "mz", "rt"]), how="left")["group"]
        trained_on = ion[measured_sequences(matrix).notna()]
        accuracy = identity_accuracy(matrix, ion.mask(ion.isin(trained_on)).astype("string"))
        return accuracy.identity_precision + accuracy.identity_recall

    adaptive, strict, wide = (
        np.mean([precision_plus_recall(lists[first::6], fixed) for first in range(6)])
        for fixed in ({}, STRICT, WIDE)
    )
    assert adaptive > max(strict, wide)
