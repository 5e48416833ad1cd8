"""An FDR of 5% must rarely find anything where nothing differs, and must find what does."""

import functools

import numpy as np
import pytest

import mscombo
from benchmarks.null_studies import LEVEL, apple_controls, simulated
from mscombo.core.model.study import Injection
from mscombo_modules.statistics.rots.significance import significance

STUDIES, MOST = 200, 0.1
# Few resamplings keep this quick. benchmarks/false_discoveries.py takes any number.
QUICK = {"welch": {}, "moderated-t": {}, "rots": {"resamplings": 10}}


@functools.cache
def studies_without_effects(size):
    return [simulated(seed, size, 200) for seed in range(STUDIES)]


def assert_rarely_finds(cases, statistic, values):
    tables = [case.tested(statistic, values) for case in cases]
    assert np.mean([each["fdr"].min() <= LEVEL for each in tables]) <= MOST
    if statistic == "rots":  # These studies do fool a bad estimate.
        assert np.mean([each["fdr_rots"].min() <= LEVEL for each in tables]) > 2 * MOST


@pytest.mark.parametrize("size", [3, 5])
@pytest.mark.parametrize("statistic", QUICK)
def test_simulated_studies_without_effects(statistic, size):
    assert_rarely_finds(studies_without_effects(size), statistic, QUICK[statistic])


@pytest.mark.parametrize("statistic", QUICK)
def test_every_split_of_the_apple_controls_into_halves(data, statistic):
    assert_rarely_finds(apple_controls(data, 5, STUDIES), statistic, QUICK[statistic])


def test_rots_on_three_apple_controls_against_three(data):
    fixed = {"a1": 0.3, "a2": 1, "resamplings": 50}
    assert_rarely_finds(apple_controls(data, 3, STUDIES), "rots", fixed)


@pytest.mark.parametrize(("size", "least"), [(3, 0.7), (5, 0.9)])
def test_rots_finds_real_effects(size, least):
    table = simulated(0, size, 1000, changed=50).tested("rots", {"resamplings": 50})
    found = (table["fdr"] <= LEVEL).to_numpy()
    assert found[:50].mean() >= least
    assert found[50:].sum() <= 0.1 * found.sum()


def test_the_fdr_of_rots_equals_a_count_by_hand():
    """Differences of means: 8, 1 and 3 as measured; 0, 5, 0 and 0, 0, 0 in the other splits."""
    values = np.array([[0, 0, 8, 8], [0, 5, 1, 6], [0, 0, 3, 3.0]])
    true_and_swapped = [[0, 1, 2, 3], [2, 3, 0, 1]]
    permuted = np.array([*true_and_swapped, *[[0, 2, 1, 3], [1, 3, 0, 2], [0, 3, 1, 2]] * 9])
    _, fdr, _ = significance(np.array([8.0, 1, 3]), values, 2, permuted, 1, 0)
    # All three rows are called at level 1, which one of the six other tests reaches.
    assert fdr == pytest.approx([3 * (1 + 1) / (1 + 6) / 3] * 3)


def test_rows_that_a_split_cannot_test_do_not_dilute_the_null():
    values = np.array([[0, 0, np.nan, 9, 9, np.nan], [0, 0, 0, 9, 9, 9]])
    # The first row has one value in a group of the first split, and two of the second.
    permuted = np.array([[0, 2, 5, 1, 3, 4], [0, 2, 3, 1, 4, 5]])
    _, fdr, _ = significance(np.array([9.0, 9]), values, 3, permuted, 1, 0)
    assert fdr == pytest.approx([2 * 1 / (1 + 3) / 2] * 2)


def test_both_estimates_reach_the_table_of_differential_expression():
    matrix, first, second = simulated(0, 3, 100, changed=10)
    runs = [Injection(run=run, group="ab"[run in second]) for run in first + second]
    table = mscombo.differential_expression(matrix, mscombo.Study(tuple(runs)))
    assert table["fdr_rots"].iloc[0] == 0 < table["fdr"].iloc[0] <= LEVEL
