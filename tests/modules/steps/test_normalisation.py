import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mscombo

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ORACLES = Path(__file__).parents[2] / "oracles" / "normalisation"
ON_LOGS = ["median", "quantile", "loess", "rlr", "vsn"]
METHODS = [*ON_LOGS, "common-tic", "segments"]
NAN = np.nan


def matrix_of(values, log_scale=False, **columns):
    values = np.asarray(values, dtype=float)
    position = np.arange(values.shape[1], dtype=float)
    rows = pd.DataFrame({"mz": 400 + position, "rt": position, **columns})
    runs = [f"run{number}" for number in range(len(values))]
    return mscombo.FeatureMatrix(rows, runs, values, log_scale=log_scale)


def loaded(factors, rows=300, seed=0):
    """The same sample at several loads, with 2% noise."""
    random = np.random.default_rng(seed)
    noise = random.lognormal(0, 0.02, (len(factors), rows))
    return np.outer(factors, random.lognormal(14, 1.5, rows)) * noise


def logs_after(step, matrix):
    result = mscombo.process(matrix, step)
    return result.intensity if result.log_scale else np.log2(result.intensity)


def table(path, **options):
    return pd.read_csv(path, sep="\t", **options).to_numpy().T


@pytest.mark.parametrize(
    ("step", "tolerance"), [("median", 1e-6), ("quantile", 1e-6), ("rlr", 1e-5), ("loess", 0.002)]
)
def test_agrees_with_r(step, tolerance):
    """R's lowess interpolates between points that lie close together, hence the wider margin."""
    matrix = matrix_of(table(ORACLES / "input.tsv"), log_scale=True)
    assert_allclose(logs_after(step, matrix), table(ORACLES / f"{step}.tsv"), 0, tolerance)


@pytest.mark.parametrize("name", ["kidney", "cptac_site56_lfq"])
def test_vsn_agrees_with_r(data, name):
    matrix = matrix_of(table(data / "vsn" / f"{name}.tsv", index_col=0))
    expected = table(data / "vsn" / f"{name}_hx_lts0.9.tsv")
    assert_allclose(logs_after("vsn", matrix), expected, 0, 0.02)


@pytest.mark.parametrize("step", METHODS)
def test_removes_the_load_and_keeps_a_true_change_on_either_scale(step):
    values = loaded([1, 30, 0.5, 2])
    changed = np.argsort(values[0])[100]
    values[:, changed] = values[0, changed] * np.array([1, 4 * 30, 0.5, 2])
    logs = logs_after(step, matrix_of(values))
    assert np.abs(np.median(logs - logs[0], axis=1)).max() < 0.04
    assert logs[1, changed] - logs[0, changed] == pytest.approx(2, abs=0.15)

    from_logs = mscombo.process(matrix_of(np.log2(values), log_scale=True), step)
    assert from_logs.log_scale
    assert_allclose(from_logs.intensity, logs, atol=1e-3)
    assert mscombo.process(matrix_of(values), step).log_scale == (step in ON_LOGS)


@pytest.mark.parametrize("step", METHODS)
def test_the_order_of_runs_and_rows_does_not_matter(step):
    values = loaded([1, 3, 0.5])
    values[1, ::7] = NAN
    matrix = matrix_of(values)
    turned = matrix.select_runs(matrix.runs[::-1]).select_rows(np.arange(300)[::-1])
    assert_allclose(logs_after(step, turned)[::-1, ::-1], logs_after(step, matrix), atol=1e-3)


@pytest.mark.parametrize("step", METHODS)
def test_fractions_are_normalised_apart(step):
    first, second = loaded([1, 2]), loaded([100, 300], seed=1)
    gap = np.full_like(first, NAN)
    both = matrix_of(np.block([[first, gap], [gap, second]]), fraction=np.repeat(["1", "2"], 300))
    logs = logs_after(step, both)
    assert_allclose(logs[:2, :300], logs_after(step, matrix_of(first)))
    assert_allclose(logs[2:, 300:], logs_after(step, matrix_of(second)))


@pytest.mark.parametrize("step", METHODS)
def test_imputed_values_are_corrected_but_not_learnt_from(step):
    values = loaded([1, 4, 2])
    gaps = values.copy()
    values[0, :60], gaps[0, :60] = 1000, NAN
    marks = pd.DataFrame({"row": range(60), "run": "run0", "origin": "imputed"})
    logs = logs_after(step, dataclasses.replace(matrix_of(values), members=marks))
    assert_allclose(logs[:, 60:], logs_after(step, matrix_of(gaps))[:, 60:])
    assert (logs[0, :60] > np.log2(1000)).all()


def with_empty_run_and_row():
    values = loaded([1, 2, 3])
    values[2], values[:, 5] = NAN, NAN
    return values


AWKWARD = {
    "empty run and row": with_empty_run_and_row(),
    "nothing at all": np.full((3, 4), NAN),
    "no rows": np.empty((3, 0)),
    "one run": loaded([1]),
    "one row": loaded([1, 2], rows=1),
    "constant": np.full((3, 60), 1000.0),
    "identical runs": np.repeat(loaded([1]), 3, axis=0),
    "a constant run": np.vstack([loaded([1, 2]), np.full(300, 1e6)]),
}


@pytest.mark.parametrize("case", AWKWARD)
@pytest.mark.parametrize("step", METHODS)
def test_awkward_matrices_lose_and_gain_no_value(step, case):
    logs = logs_after(step, matrix_of(AWKWARD[case]))
    assert_array_equal(np.isfinite(logs), np.isfinite(AWKWARD[case]))


@pytest.mark.parametrize("step", ON_LOGS)
def test_a_run_too_sparse_for_a_fit_is_shifted_with_a_warning(step, caplog):
    values = loaded([1, 2, 8])
    values[2, 3:] = NAN
    logs = logs_after(step, matrix_of(values))
    assert_allclose(logs[2, :3], logs[0, :3], atol=0.15)
    assert "too few values to normalise run2" in caplog.text


def test_a_singular_regression_is_named(caplog):
    mscombo.process(matrix_of(AWKWARD["a constant run"]), "rlr")
    assert "run2 do not rise" in caplog.text


def test_vsn_resists_changed_rows_where_no_row_is_complete():
    values = loaded(np.linspace(1, 3, 12), rows=600)
    values[0, :30] *= 20
    values[np.arange(600) % 11 + 1, np.arange(600)] = NAN
    logs = logs_after("vsn", matrix_of(values))
    assert abs(np.nanmean((logs[0] - logs[1])[30:])) < 0.06


def test_common_tic_by_hand():
    matrix = matrix_of([[1, 3, 50, 7], [6, 10, 50, NAN]], sequence=["A", "B", None, "C"])
    expected = [[2, 6, 100, 14], [3, 5, 25, NAN]]  # The sums 4 and 16 both become 8.
    assert_allclose(mscombo.process(matrix, "common-tic").intensity, expected)
    everything = mscombo.process(matrix, "common-tic", settings={"common-tic.identified": False})
    assert_allclose(everything.intensity[:, :3].sum(axis=1), np.sqrt(54 * 66))


def test_runs_with_nothing_in_common(caplog):
    matrix = matrix_of([[1, NAN], [NAN, 2]])
    with pytest.raises(mscombo.UnsuitableDataError, match="no row has a value in every run"):
        mscombo.process(matrix, "common-tic")
    assert_array_equal(mscombo.process(matrix, "segments").intensity, matrix.intensity)
    assert "no row is common" in caplog.text


def test_segments_meet_at_the_average_weighted_by_runs():
    values = np.outer([1, 2, 6], [10, 20, 30])
    assert_allclose(mscombo.process(matrix_of(values), "segments").intensity, [[30, 60, 90]] * 3)


def test_segments_follow_a_spray_that_fails_halfway():
    values = loaded([1, 1, 1])
    values[2, 150:] /= 3
    logs = logs_after("segments", matrix_of(values))
    difference = np.abs(logs[2] - logs[0])
    assert max(difference[:115].max(), difference[185:].max()) < 0.15


def test_segments_need_times():
    proteins = mscombo.FeatureMatrix(pd.DataFrame({"protein": ["P"]}), ["a", "b"], np.ones((2, 1)))
    with pytest.raises(mscombo.UnsuitableDataError, match="retention times"):
        mscombo.process(proteins, "segments")


@pytest.mark.parametrize("step", [*ON_LOGS, "common-tic"])
def test_ramus_keeps_a_twofold_spike_over_a_level_background(data, step):
    matrix = mscombo.read_matrix(data / "ramus" / "proteinGroups.txt.gz")
    accessions = pd.read_csv(data / "ramus" / "spikes.tsv")["protein"]
    spiked = matrix.rows["protein"].str.contains("|".join(accessions))
    means = pd.DataFrame(logs_after(step, matrix)).groupby([run[:-2] for run in matrix.runs]).mean()
    change = means.loc["25000amol"] - means.loc["12500amol"]
    assert change[spiked].median() == pytest.approx(1, abs=0.1)
    assert change[~spiked].median() == pytest.approx(0, abs=0.1)
