"""What every installed aligner owes its users."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from benchmarks import measures
from mscombo.analysis.quality.lange import alignment_accuracy
from tests.drifting_lists import drifting_lists, truth_of

ALIGNERS = [module.name for module in mscombo.modules("aligner")]
NO_CORRECTION = {"mzmine-join"}
STIFF_CORRECTION = {"openms-qt", "openms-kd"}  # A straight line, and a LOWESS of wide span.

pytestmark = pytest.mark.parametrize("aligner", ALIGNERS)


def study(runs=3, **settings):
    return drifting_lists(runs, 400, **{"drift": 20, **settings})


def changed(features, table):
    return dataclasses.replace(features, features=table)


def f_of(matrix, lists):
    return alignment_accuracy(matrix, truth_of(lists)).f


def assert_every_feature_once(matrix, lists):
    columns = ["mz", "rt", "intensity", "charge"]
    for features in lists:
        members = matrix.members.loc[matrix.members["run"] == features.run, columns]
        np.testing.assert_array_equal(
            members.sort_values(columns), features.features[columns].sort_values(columns)
        )
        cells = matrix.intensity[matrix.runs.index(features.run)]
        assert np.nansum(cells) == pytest.approx(features.intensity.sum())
    assert np.isfinite(matrix.members["rt_aligned"]).all()


def test_every_feature_appears_exactly_once(aligner):
    lists = study(noise=0.5)
    twice = pd.concat([lists[0].features, lists[0].features.head(20)])
    lists[0] = changed(lists[0], twice)
    assert_every_feature_once(mscombo.align(lists, aligner), lists)


def test_an_empty_list_is_a_run_of_missing_values(aligner):
    lists = study()
    empty = mscombo.FeatureList("empty", lists[0].features.head(0))
    matrix = mscombo.align([*lists, empty], aligner)
    assert np.isnan(matrix.intensity[matrix.runs.index("empty")]).all()
    assert f_of(matrix, lists) > 0.95


def test_a_single_run_has_a_row_per_feature(aligner):
    lists = study(1)
    matrix = mscombo.align(lists, aligner)
    assert len(matrix) == len(lists[0])
    assert_every_feature_once(matrix, lists)


@pytest.mark.parametrize("name", ["blank", "wash"])  # Sorted before the others, and after.
def test_a_run_that_shares_nothing_spoils_nothing(aligner, name):
    lists, strangers = study(), study(1, seed=9, name=name)
    matrix = mscombo.align(lists + strangers, aligner)
    assert_every_feature_once(matrix, lists + strangers)
    assert f_of(matrix, lists) > 0.95
    found = ~np.isnan(matrix.intensity)
    assert (found[:, found[matrix.runs.index(f"{name}0")]].sum(axis=0) == 1).mean() > 0.98


@pytest.mark.parametrize("count", [1, 2])
def test_lists_of_very_few_features_are_linked_or_named(aligner, count, caplog):
    lists = [changed(each, each.features.head(count)) for each in study(drift=0, found=1, ppm=1)]
    matrix = mscombo.align(lists, aligner)
    assert len(matrix) == count or all(each.run in caplog.text for each in lists)
    assert_every_feature_once(matrix, lists)


@pytest.mark.parametrize("unknown_in", [1, 3])
def test_an_unknown_charge_matches_any(aligner, unknown_in):
    lists = study()
    lists[:unknown_in] = [
        changed(each, each.features.assign(charge=0)) for each in lists[:unknown_in]
    ]
    assert f_of(mscombo.align(lists, aligner), lists) > 0.95


def test_shuffled_lists_and_features_give_the_same_matrix(aligner):
    lists = study(da=0.05, noise=0.5)
    shuffled = [changed(each, each.features.sample(frac=1, random_state=0)) for each in lists]
    expected, matrix = mscombo.align(lists, aligner), mscombo.align(shuffled[::-1], aligner)
    np.testing.assert_array_equal(matrix.intensity, expected.intensity)
    pd.testing.assert_frame_equal(matrix.rows, expected.rows)
    pd.testing.assert_frame_equal(matrix.members, expected.members)


def test_identities_pass_to_partners(aligner):
    lists = study()
    table = lists[0].features
    lists[0] = changed(lists[0], table.assign(sequence="ION" + table["ion"].astype(str)))
    members = mscombo.align(lists, aligner).members
    partners = members[members["ion"].isin(table["ion"]) & (members["run"] != lists[0].run)]
    right = partners["sequence"] == "ION" + partners["ion"].astype(str)
    assert (right & (partners["identity_origin"] == "transferred")).mean() > 0.95


def test_nonlinear_drift_is_followed(aligner):
    lists = drifting_lists(4, 1500, drift=80, jitter=1)
    matrix = mscombo.align(lists, aligner)
    assert f_of(matrix, lists) > 0.95
    before, after = matrix.members.groupby("ion")[["rt", "rt_aligned"]].std().quantile(0.9)
    assert before > 30
    if aligner in NO_CORRECTION:
        assert after == before
    else:
        assert after < (before if aligner in STIFF_CORRECTION else 3)


def test_ion_trap_lists_of_different_days_are_linked(aligner, data):
    lists, truth = measures.read_lange(data / "lange2008/P2_000")
    assert alignment_accuracy(mscombo.align(lists, aligner), truth).f > 0.25
