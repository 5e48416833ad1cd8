import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mscombo
from mscombo.core.model.study import Injection
from tests.drifting_lists import drifting_lists

NAN = np.nan


def table_of(values, **options):
    values = np.array(values, dtype=float)
    rows = pd.DataFrame({"protein": [f"P{row}" for row in range(values.shape[1])]})
    return mscombo.FeatureMatrix(rows, [f"r{run}" for run in range(len(values))], values, **options)


def design(groups):
    return mscombo.Study(tuple(Injection(run=f"r{n}", group=g) for n, g in enumerate(groups)))


def replicates(runs, seed=0):
    random = np.random.default_rng(seed)
    return np.exp(random.normal(10, 2, 500) + random.normal(0, 0.2, (runs, 500)))


def test_similarity_is_overlap_times_scipys_spearman_with_gaps_and_ties():
    random = np.random.default_rng(0)
    values = np.where(random.random((3, 500)) < 0.3, NAN, np.log(replicates(3)).round())
    pairs = mscombo.qc(table_of(values)).tables["pairs"]
    for (a, b), found in zip([(0, 1), (0, 2), (1, 2)], pairs["similarity"], strict=True):
        both = ~np.isnan(values[a] + values[b])
        overlap = 2 * both.sum() / (~np.isnan(values[[a, b]])).sum()
        assert found == pytest.approx(overlap * stats.spearmanr(*values[[a, b]][:, both])[0])


@pytest.mark.parametrize("runs", [3, 12])
def test_only_the_stranger_is_an_outlier(runs):
    assert mscombo.qc(table_of(replicates(runs))).outliers == []
    mixed = np.vstack([replicates(1, seed=1), replicates(runs - 1)])
    assert mscombo.qc(table_of(mixed)).outliers == ["r0"]


def test_a_small_group_of_its_own_is_no_outlier_once_the_design_says_so():
    matrix = table_of(np.vstack([replicates(2, seed=1), replicates(8)]))
    assert mscombo.qc(matrix).outliers == ["r0", "r1"]
    assert mscombo.qc(matrix, study=design("bb" + "a" * 8)).outliers == []


@pytest.mark.parametrize("log_scale", [False, True])
def test_missing_values_and_cvs_by_hand(log_scale):
    values = np.array([[1, 10, 5], [2, 20, NAN], [3, 30, NAN], [9, 9, 9], [11, 11, 11]])
    matrix = table_of(np.log2(values) if log_scale else values, log_scale=log_scale)
    groups = mscombo.qc(matrix, study=design("aaabb")).tables["variation"]
    assert groups["missing"].tolist() == pytest.approx([2 / 9, 0])
    assert groups["complete_rows"].tolist() == [2, 3]
    assert groups["median_cv"].tolist() == pytest.approx([0.5, np.sqrt(2) / 10])
    assert groups["median_cv_scaled"].tolist() == pytest.approx([0, 0], abs=1e-9)


def test_an_imputed_value_counts_as_missing():
    members = pd.DataFrame({"row": [1], "run": ["r0"], "origin": ["imputed"]})
    runs = mscombo.qc(table_of([[1, 2], [3, 4]], members=members)).tables["runs"]
    assert runs["missing"].tolist() == [0.5, 0]


def linked_by_truth(lists, times=None):
    return mscombo.link_features(lists, [each.features["ion"].to_numpy() for each in lists], times)


def test_drift_curves_show_a_known_shift_and_its_correction():
    first, second = drifting_lists(2, 400, drift=0, jitter=0)
    late = dataclasses.replace(second, features=second.features.assign(rt=second.rt + 40))
    matrix = linked_by_truth([first, late], [first.rt, second.rt])
    curves = mscombo.qc(matrix).tables["drift"]
    assert curves["before"].tolist() == pytest.approx(40 * (curves["run"] == "run1"))
    assert curves["after"].abs().max() < 1e-9


def test_without_aligned_times_the_curves_correct_the_times_for_random_matches():
    matrix = linked_by_truth(drifting_lists(4, drift=100, jitter=1, found=1))
    quality = mscombo.qc(
        dataclasses.replace(matrix, members=matrix.members.drop(columns="rt_aligned"))
    )
    assert "No drift after alignment" in quality.notes["drift"]
    assert quality.tables["random_matches"]["rt_tolerance"].max() < 15


def test_the_random_match_rate_is_that_of_a_poisson_process():
    random = np.random.default_rng(0)
    rows = pd.DataFrame({"mz": random.uniform(400, 600, 5000), "rt": random.uniform(0, 3000, 5000)})
    matrix = mscombo.FeatureMatrix(rows, ["a", "b"], np.ones((2, 5000)))
    chance = mscombo.qc(matrix).tables["random_matches"].set_index("mz_tolerance")
    for tolerance in (0.1, 0.5, 1):
        expected = 1 - np.exp(-5000 * (2 * tolerance / 200) * (60 / 3000))
        assert chance["random"][tolerance] == pytest.approx(expected, abs=0.02)
    assert (chance["matched"] == 1).all()


def test_gain_and_conflicts_by_hand():
    table = pd.DataFrame({"mz": [400.0, 500, 600], "rt": 60.0, "intensity": 1.0, "charge": 2})
    named = {"a": ["A", "B", "C"], "b": ["A", None, "X"], "c": [None, None, "C"]}
    lists = [mscombo.FeatureList(run, table.assign(sequence=own)) for run, own in named.items()]
    tables = mscombo.qc(mscombo.link_features(lists, [np.arange(3)] * 3)).tables
    assert tables["runs"]["identities_measured"].tolist() == [3, 2, 1]
    assert tables["runs"]["gain"].tolist() == [0, 0.5, 2]
    assert tables["summary"]["conflicting_rows"].tolist() == [1]
