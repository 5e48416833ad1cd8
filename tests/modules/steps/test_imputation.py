import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose, assert_array_equal

import mscombo

ORACLES = Path(__file__).parents[2] / "oracles" / "imputation"
MODELS = ["bpca", "lls", "knn", "svd"]
FILLING = ["zero", "back", *MODELS]
ALL = [*FILLING, "censor", "filtered", "filtlls"]
NA = np.nan

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def matrix_of(table, log_scale=True, **columns):
    table = np.array(table, float)
    rows = pd.DataFrame({"protein": [f"P{row}" for row in range(len(table))], **columns})
    runs = [f"r{run}" for run in range(table.shape[1])]
    return mscombo.FeatureMatrix(rows, runs, table.T, log_scale=log_scale)


def apply(step, matrix, groups=None, **values):
    """`groups` has a letter for each run; by default they are threes."""
    groups = groups or [str(run // 3) for run in range(len(matrix.runs))]
    lines = (mscombo.Injection(run=f"r{run}", group=group) for run, group in enumerate(groups))
    values = {f"{step}.{key}": value for key, value in values.items()}
    return mscombo.process(matrix, step, mscombo.Study(tuple(lines)), settings=values)


def imputed(step, table, groups=None, **values):
    return apply(step, matrix_of(table), groups, **values).intensity.T


@pytest.fixture
def table():
    return pd.read_csv(ORACLES / "input.tsv", sep="\t", header=None).to_numpy(copy=True)


def from_r(table, column):
    completed = table.T.copy()
    completed[np.isnan(completed)] = pd.read_csv(ORACLES / "imputed.tsv", sep="\t")[column]
    return completed.T


@pytest.mark.parametrize(
    ("column", "step", "values", "tolerance"),
    [
        ("lls", "lls", {}, 1e-6),
        ("bpca", "bpca", {}, 1e-6),
        ("bpca_3", "bpca", {"components": 3}, 1e-6),
        ("svd", "svd", {}, 1e-4),
        ("svd_3", "svd", {"components": 3, "tolerance": 1e-4}, 1e-4),
    ],
)
def test_agrees_with_pcamethods(table, column, step, values, tolerance):
    assert_allclose(imputed(step, table, **values), from_r(table, column), rtol=0, atol=tolerance)


def test_lls_agrees_with_r_unless_r_leaves_the_span_of_the_data(table):
    ours, theirs = imputed("lls", table, neighbours=5), from_r(table, "lls_5")
    means, span = np.nanmean(table, axis=1, keepdims=True), np.nanmax(table) - np.nanmin(table)
    wild = (np.abs(theirs - means) > span).any(axis=1)
    assert wild.sum() == 1
    assert_allclose(ours[~wild], theirs[~wild], rtol=0, atol=1e-6)
    assert (np.abs(ours - means) <= span).all()


def test_lls_takes_all_rows_if_the_complete_are_too_few(table, caplog):
    # On fewer runs a candidate can be constant, and then R chooses other neighbours.
    long = np.isnan(table).sum(axis=1) <= 3
    ours = imputed("lls", table, neighbours=200)
    assert_allclose(ours[long], from_r(table, "lls_all_rows")[long], rtol=0, atol=1e-6)
    assert "190 complete rows are too few" in caplog.text


@pytest.mark.parametrize(
    ("column", "values"), [("knn", {}), ("knn_2", {"neighbours": 2, "max_missing_share": 0.9})]
)
def test_knn_agrees_with_impute(table, column, values):
    theirs = from_r(table, column)
    # R's mean of the first run lacks the table's first value in its sum.
    usable = table[np.isnan(table).mean(axis=1) <= values.get("max_missing_share", 0.5), 0]
    short = (np.nansum(usable) - table[0, 0]) / np.isfinite(usable).sum()
    theirs[np.abs(theirs - short) < 1e-7] = np.nanmean(usable)
    assert_allclose(imputed("knn", table, **values), theirs, rtol=0, atol=1e-6)


def test_knn_can_weigh_by_closeness():
    table = [[10, 10, NA], [11, 11, 20], [13, 13, 24], [30, 30, 30]]
    assert imputed("knn", table, neighbours=2)[0, 2] == pytest.approx(22)
    assert imputed("knn", table, neighbours=2, weighted=True)[0, 2] == pytest.approx(21)


GAPS = [
    [8, 9, 10, 11, 12, 13],
    [NA, 9, 10, 11, NA, 13],
    [NA, NA, 10, 11, 12, NA],
    [NA, NA, NA, NA, NA, NA],
]


@pytest.mark.parametrize(("step", "value"), [("zero", 0), ("back", 8)])
def test_constants_fill_every_gap(step, value):
    assert_array_equal(imputed(step, GAPS), np.nan_to_num(GAPS, nan=value))


def test_zero_warns_when_it_is_not_low(caplog):
    imputed("zero", [[-3, NA, 1]])
    assert "below the imputed 0" in caplog.text


def test_censor_leaves_single_gaps():
    assert_array_equal(imputed("censor", GAPS), [*GAPS[:2], [8, 8, 10, 11, 12, NA], [8] * 6])


def test_filtered_allows_one_gap_in_each_group():
    assert_array_equal(imputed("filtered", GAPS), GAPS[:2])
    assert_array_equal(imputed("filtered", GAPS, max_missing=0), GAPS[:1])
    assert_array_equal(imputed("filtered", GAPS, max_missing=3), GAPS[:3])


@pytest.mark.parametrize("step", ["filtered", "filtlls"])
def test_per_group_keeps_what_some_comparison_would_keep(step, table):
    result = apply(step, matrix_of(table), per_group=True)
    sound = np.isnan(table).reshape(-1, 4, 3).sum(axis=2) <= 1
    kept = sound.sum(axis=1) >= 2
    assert sound.all(axis=1).sum() < len(result) == kept.sum() < len(table)
    sound, gaps = sound.repeat(3, axis=1)[kept], np.isnan(table[kept])
    filled = sound & gaps & (step == "filtlls")
    assert_array_equal(result.cells_from("imputed").T, filled)
    assert_array_equal(np.isfinite(result.intensity.T), sound & ~gaps | filled)


def test_runs_outside_the_design_do_not_count():
    assert len(imputed("filtered", [[1, 2, 3, NA, NA]], "aaa")) == 1
    assert_array_equal(imputed("censor", [[1, NA, NA, NA, NA]], "aaa"), [[1, 1, 1, NA, NA]])


def test_imputed_values_do_not_save_a_row_from_the_filter():
    assert list(apply("filtered", apply("back", matrix_of(GAPS))).rows["protein"]) == ["P0", "P1"]


def test_filtlls_is_filtered_then_lls(table):
    both = imputed("filtlls", table)
    assert 190 < len(both) < len(table)
    assert_array_equal(both, imputed("lls", imputed("filtered", table)))


def test_a_group_of_one_is_reported(caplog):
    table = [[NA, 1, 2, 3], [1, NA, NA, 3]]
    assert_array_equal(imputed("filtered", table, "abbb"), table[:1])
    assert "too small" in caplog.text and "'a'" in caplog.text


def test_nothing_to_keep_or_to_impute_from_is_an_error():
    with pytest.raises(mscombo.UnsuitableDataError, match="leaves no row"):
        imputed("filtered", GAPS[2:])
    with pytest.raises(mscombo.UnsuitableDataError, match="no measured value"):
        imputed("back", GAPS[3:])


@pytest.mark.parametrize("step", [*FILLING, "censor"])
def test_imputed_cells_are_marked_and_the_rest_is_unchanged(step, table):
    result = apply(step, matrix_of(2**table, log_scale=False))
    assert result.log_scale == (step not in ("back", "censor"))
    logs = result.intensity.T if result.log_scale else np.log2(result.intensity.T)
    assert_allclose(logs, imputed(step, table), atol=1e-6)
    assert_allclose(logs[~np.isnan(table)], table[~np.isnan(table)])
    assert_array_equal(result.cells_from("imputed").T, np.isnan(table) & ~np.isnan(logs))
    assert_allclose(result.members["intensity"], 2 ** logs[result.member_rows, result.member_runs])


@pytest.mark.parametrize("name", ["m.xml", "m.parquet", "m.long.tsv"])
def test_marks_survive_a_file(name, table, tmp_path):
    result = apply("knn", matrix_of(table[:20]))
    mscombo.write(result, tmp_path / name)
    back = mscombo.read_matrix(tmp_path / name)
    assert_array_equal(back.cells_from("imputed").T, np.isnan(table[:20]))
    assert_allclose(back.intensity, result.intensity)


def test_measured_members_keep_their_attributes():
    members = pd.DataFrame({"row": [0], "run": "r0", "intensity": 4.0, "scans": 7, "good": True})
    result = apply("zero", dataclasses.replace(matrix_of([[2, NA]]), members=members))
    assert list(result.members["origin"]) == ["detected", "imputed"]
    assert list(result.members["intensity"]) == [4, 1]
    assert list(result.members.dtypes[["scans", "good"]]) == ["Int64", "boolean"]


@pytest.mark.parametrize("step", ALL)
def test_fractions_are_imputed_apart(step, table):
    blank = np.full_like(table, NA)
    both = np.block([[table, blank], [blank, table]])
    matrix = matrix_of(both, fraction=["1"] * len(table) + ["2"] * len(table))
    alone = imputed(step, table)
    blank = np.full_like(alone, NA)
    result = apply(step, matrix, "aaabbbcccddd" * 2)
    assert_allclose(result.intensity.T, np.block([[alone, blank], [blank, alone]]))


@pytest.mark.parametrize("step", MODELS)
def test_empty_rows_and_runs_stay_missing_with_a_warning(step, table, caplog):
    padded = np.pad(table, (0, 1), constant_values=NA)
    expected = np.pad(imputed(step, table), (0, 1), constant_values=NA)
    assert_array_equal(imputed(step, padded), expected)
    assert "rows without any value stay missing (1 of 261)" in caplog.text
    assert "runs without any value stay missing: 'r12'" in caplog.text


@pytest.mark.parametrize("step", MODELS)
def test_without_a_complete_row_estimates_beat_the_row_mean(step, table):
    truth = table[70:]
    hidden = np.arange(12) == np.arange(len(truth))[:, None] % 12
    gapped = np.where(hidden, NA, truth)
    error = np.abs(imputed(step, gapped) - truth)[hidden].mean()
    assert error < 0.8 * np.abs(np.nanmean(gapped, axis=1) - truth[hidden]).mean()


@pytest.mark.parametrize("step", MODELS)
def test_constant_rows_stay_at_their_level(step):
    table = np.repeat(np.repeat([20.0, 22, 25], 12)[:, None], 6, axis=1)
    gapped = table.copy()
    gapped[[0, 12, 24], [0, 1, 2]] = NA
    assert_allclose(imputed(step, gapped), table, atol=0.1)


def test_a_singular_regression_takes_the_fit_of_least_norm():
    table = [[2, 4, 6, NA], [1, 2, 3, 4], [1, 2, 3, 6], [9, 20, 9, 9]]  # Weights: 1 and 1.
    assert imputed("lls", table, neighbours=2)[0, 3] == pytest.approx(10)


@pytest.mark.parametrize("step", MODELS)
def test_the_order_of_rows_does_not_settle_ties(step, table):
    table = table[:100].round()
    order = np.random.default_rng(0).permutation(len(table))
    assert_array_equal(imputed(step, table[order]), imputed(step, table)[order])


@pytest.mark.parametrize("step", MODELS)
@settings(max_examples=60)
@given(
    arrays(
        float,
        array_shapes(min_dims=2, max_dims=2, max_side=7),
        elements=st.sampled_from([NA, NA, 0.0, 20.0, 20.5, 23.0, 31.0]),
    )
)
def test_any_small_table_gets_bounded_values(step, table):
    seen = ~np.isnan(table)
    result = imputed(step, table)
    assert_array_equal(np.isfinite(result), np.outer(seen.any(axis=1), seen.any(axis=0)))
    assert not (np.abs(result) > 100).any()


@pytest.mark.parametrize("step", MODELS)
def test_real_table_stays_plausible(step, data):
    matrix = mscombo.read_matrix(data / "ramus/proteinGroups.txt.gz")
    values = mscombo.process(matrix, step).intensity[:, ~np.isnan(matrix.intensity).all(axis=0)]
    assert values.min() > 0 and values.max() < 48  # R's svd gives hundreds.
