"""The statistics against R (tests/oracles/statistics), and on degenerate rows."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mscombo
from mscombo_modules.statistics.rots import reproducibility, resampling

ORACLE = Path(__file__).parents[2] / "oracles" / "statistics"
VALUES = pd.read_csv(ORACLE / "values.tsv", sep="\t")
R = pd.read_csv(ORACLE / "answers.tsv", sep="\t")
A, B = list(VALUES.columns[:4]), list(VALUES.columns[4:])
NAMES = ["welch", "moderated-t", "rots"]


def compare(name, values=VALUES, first=A, second=B, log_scale=True, **parameters):
    rows = pd.DataFrame({"protein": [f"P{row}" for row in range(len(values))]})
    matrix = mscombo.FeatureMatrix(rows, list(values), values.to_numpy().T, log_scale=log_scale)
    module = mscombo.get_module("statistic", name)
    return module.function(matrix, first, second, module.validate(parameters))


@pytest.mark.parametrize(("name", "oracle"), [("welch", "welch"), ("moderated-t", "limma")])
def test_t_tests_equal_r(name, oracle):
    expected = R[[f"{oracle}_t", f"{oracle}_p", f"{oracle}_fdr"]]
    assert_allclose(compare(name)[["statistic", "p_value", "fdr"]], expected, 1e-6, 1e-10)


def test_rots_with_given_terms_equals_r():
    table = compare("rots", a1=0.3, a2=1, resamplings=2000)
    assert_allclose(table["statistic"], R["rots_d"], 1e-9, 1e-12)
    # R draws other permutations.
    assert_allclose(table["p_value"], R["rots_p"], atol=0.01)
    assert_allclose(table["fdr_rots"], R["rots_fdr"], atol=0.05)


def test_optimised_rots_ranks_as_r():
    size = compare("rots")["statistic"].abs()
    assert size.corr(R["rots_optimised_d"].abs(), method="spearman") > 0.99


def test_rots_depends_on_its_seed_and_not_on_any_order():
    table = compare("rots", resamplings=50)
    turned = compare("rots", VALUES.iloc[::-1, ::-1], B[::-1], A, resamplings=50).iloc[::-1]
    np.testing.assert_array_equal(table["statistic"], -turned["statistic"])
    np.testing.assert_array_equal(table["p_value"], turned["p_value"])
    assert not table["p_value"].equals(compare("rots", resamplings=50, seed=1)["p_value"])


@pytest.mark.parametrize("block", [1 << 21, 500])
def test_overlaps_equal_a_count_with_sets(monkeypatch, block):
    monkeypatch.setattr(resampling, "BLOCK", block)
    monkeypatch.setattr(reproducibility, "BLOCK", block)
    rng = np.random.default_rng(0)
    values, samples = rng.normal(size=(60, 6)), resampling.permutations(3, 3, 40, rng)
    order = [np.argsort(-abs(values[:, s[:3]].mean(1) - values[:, s[3:]].mean(1))) for s in samples]
    pairs = list(zip(order[::2], order[1::2], strict=True))
    shared = np.array([[len(set(a[:k]) & set(b[:k])) for k in (5, 10, 15)] for a, b in pairs])
    sums = reproducibility.overlap_sums(values, 3, samples, np.array([5, 10, 15]))
    assert sums[:, -1].tolist() == [shared.sum(0).tolist(), (shared**2).sum(0).tolist()]


@pytest.mark.parametrize("name", NAMES)
def test_empty_and_constant_rows_have_a_stated_result(name):
    values = VALUES.copy()
    values.iloc[0], values.iloc[1] = np.nan, 20.1
    table = compare(name, values)
    assert table["note"][0] == "no value in either group"
    if name == "welch":
        assert table["note"][1] == "constant within both groups"
    else:
        assert table.loc[1, ["statistic", "p_value"]].tolist() == [0, 1]
    assert table.drop(columns="note").isna().eq(table["note"] != "", axis=0).all(axis=None)


def test_a_group_of_one_is_for_moderated_t_alone():
    for name in ("welch", "rots"):
        with pytest.raises(mscombo.UnsuitableDataError, match="a1 is alone"):
            compare(name, first=["a1"])
    assert compare("moderated-t", first=["a1"])["p_value"].notna().mean() > 0.85


def test_linear_values_are_logged():
    assert_allclose(compare("welch", 2**VALUES, log_scale=False)["p_value"], R["welch_p"], 1e-6)


def test_rots_on_few_rows_says_that_it_is_the_ordinary_t(caplog):
    assert compare("rots", VALUES.head(10)).attrs == {"a1": 0, "a2": 1}
    assert "ordinary t" in caplog.text
