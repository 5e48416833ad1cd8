import dataclasses
import itertools
import logging

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mscombo
from mscombo_modules.steps.rollup.dixon import critical_ratio

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

METHODS = ["sum", "top3", "maxlfq", "consensus"]
NAN = np.nan


def matrix_of(lines, **columns):
    """By default each line is a peptide of the protein P."""
    values = np.asarray(lines, dtype=float).T
    sequences = [f"S{number:02}" for number in range(len(lines))]
    rows = pd.DataFrame({"sequence": sequences, "protein": "P", **columns})
    return mscombo.FeatureMatrix(rows, [f"run{number}" for number in range(len(values))], values)


def rolled(step, matrix, **settings):
    settings = {f"{step}.{key}": value for key, value in settings.items()}
    return mscombo.process(matrix, step, settings=settings)


def test_sum_and_top3_by_hand():
    lines = [[30, 60, NAN], [30, 30, NAN], [50, NAN, NAN], [40, 30, NAN], [1, 2, 3]]
    matrix = matrix_of(lines, sequence=list("AABCD"))
    assert_allclose(rolled("sum", matrix).intensity[:, 0], [151, 122, 3])
    top = rolled("top3", matrix)
    assert_allclose(top.intensity[:, 0], [50, 60, NAN])
    assert top.rows.to_dict("records") == [{"protein": "P", "peptides": 4, "peptides_used": 3}]


@pytest.mark.parametrize("ions", [2, 3, 7, 16, 37])
def test_maxlfq_is_the_least_squares_fit_to_the_median_ratios(ions):
    random = np.random.default_rng(ions)
    values = random.lognormal(10, 1, (ions, 9))
    values[1:][random.random((ions - 1, 9)) < 0.3] = NAN
    pairs = list(itertools.combinations(range(9), 2))
    design = [np.eye(9)[a] - np.eye(9)[b] for a, b in pairs]
    ratios = [np.nanmedian(np.log(values[:, a] / values[:, b])) for a, b in pairs]
    profile = np.exp(np.linalg.lstsq(design, ratios)[0])
    expected = profile / profile.sum() * np.nansum(values)
    assert_allclose(rolled("maxlfq", matrix_of(values)).intensity[:, 0], expected)


def test_maxlfq_scales_unlinked_runs_apart():
    matrix = matrix_of([[1, 2, NAN, NAN], [2, 4, NAN, NAN], [NAN, NAN, 10, 30]])
    assert_allclose(rolled("maxlfq", matrix).intensity[:, 0], [3, 6, 10, 30])
    assert_allclose(rolled("maxlfq", matrix, min_ratios=2).intensity[:, 0], [3, 6, NAN, NAN])


@pytest.mark.parametrize("step", ["maxlfq", "consensus"])
def test_missing_peptides_do_not_bias_the_ratios(step):
    matrix = matrix_of([[10, 20, 40, 80], [NAN, NAN, 4, 8], [NAN, 1, 2, 4]])
    profile = rolled(step, matrix).intensity[:, 0]
    assert_allclose(profile / profile[0], [1, 2, 4, 8], rtol=0.01)


@pytest.mark.parametrize(
    ("size", "alpha", "printed"),
    [
        (3, 0.05, 0.941),
        (7, 0.05, 0.507),
        (8, 0.05, 0.554),
        (11, 0.05, 0.576),
        (14, 0.05, 0.546),
        (25, 0.05, 0.406),
        (5, 0.01, 0.780),
    ],
)
def test_critical_ratios_are_those_of_dixons_table(size, alpha, printed):
    assert critical_ratio(size, alpha) == pytest.approx(printed, abs=0.002)


def test_consensus_discards_a_peptide_of_another_profile():
    agreeing = np.outer([1, 2, 3, 4, 5], [10, 20, 40])
    result = rolled("consensus", matrix_of([*agreeing, [4000, 2000, 1000]]))
    assert_allclose(result.intensity[:, 0], [150, 300, 600])
    assert result.rows["peptides_used"].tolist() == [5]


@pytest.mark.parametrize("step", METHODS)
def test_rows_left_out_are_counted(step, caplog):
    caplog.set_level(logging.INFO, "mscombo")
    matrix = matrix_of(
        [[1, 2], [5, 5], [5, 5], [5, 5], [5, 5], [NAN, NAN]],
        sequence=["A", None, "B", "C", "C", "D"],
        protein=["P", None, "Q;P", "P", "Q", "R"],
    )
    assert_allclose(rolled(step, matrix).intensity, [[1], [2]])
    assert "1 unidentified, 3 shared between proteins, 1 without a value" in caplog.text
    assert rolled(step, matrix, shared="group").rows["protein"].tolist() == ["P", "P;Q"]
    with pytest.raises(mscombo.UnsuitableDataError, match="1 of proteins with under 2 peptides"):
        rolled(step, matrix, min_peptides=2)


@pytest.mark.parametrize("step", [*METHODS, "peptides"])
def test_a_cell_is_imputed_only_if_all_behind_it_was(step):
    marks = pd.DataFrame({"row": [0, 1, 0], "run": ["run0", "run0", "run1"], "origin": "imputed"})
    marks.loc[3] = [0, "run2", "imputed"]
    matrix = matrix_of([[1, 2, 3, 4], [1, 2, NAN, 4]], sequence=["A", "A"], charge=[2, 3])
    result = rolled(step, dataclasses.replace(matrix, members=marks))
    assert result.cells_from("imputed")[:, 0].tolist() == [True, False, True, False]


@pytest.mark.parametrize("step", [*METHODS, "peptides"])
def test_the_scale_is_kept_and_one_run_is_enough(step):
    linear = matrix_of([[8], [8]], sequence=["A", "A"])
    logs = rolled(step, dataclasses.replace(linear, intensity=[[3, 3]], log_scale=True))
    assert logs.log_scale
    assert_allclose(logs.intensity, [[4]])
    assert_allclose(rolled(step, linear).intensity, [[16]])


def test_protein_tables_stay_and_nameless_ones_are_refused():
    matrix = matrix_of([[1, 2], [3, 4]], protein=["P;Q", "R"])
    proteins = dataclasses.replace(matrix, rows=matrix.rows[["protein"]])
    assert rolled("sum", proteins).rows["protein"].tolist() == ["P;Q", "R"]
    with pytest.raises(mscombo.UnsuitableDataError, match="no row of the matrix names one"):
        rolled("sum", dataclasses.replace(matrix, rows=matrix.rows[["sequence"]]))


def test_charge_states_join_by_sequence_or_by_mass_and_time():
    charge = np.array([2, 3, 1, 4, 2, 4])
    matrix = matrix_of(
        [[1, 1], [3, NAN], [4, 4], [8, 8], [16, 16], [32, 32]],
        mz=1200 / charge + 1.007276,
        rt=[100, 101, 102, 500, 104, 100],
        charge=charge,
        sequence=["A", "A", None, None, None, "B"],
    )
    result = rolled("peptides", matrix)
    assert_allclose(result.intensity, [[8, 8, 48], [5, 8, 48]])  # A has a charge 2 already.
    assert result.rows.loc[0, ["sequence", "charge", "ions"]].tolist() == ["A", 3, 3]
    assert len(rolled("peptides", matrix, by_mass=False)) == 5
    assert_allclose(rolled("peptides", matrix, method="maxlfq").intensity[:, 0], [6.5, 6.5])


@pytest.mark.parametrize("step", METHODS)
def test_latin_square_proteins_each_peak_in_another_mixture(data, step):
    result = rolled(step, mscombo.read_matrix(data / "latin-square" / "features.tsv"))
    lines = pd.read_csv(data / "latin-square" / "features.tsv", sep="\t", dtype=str)
    mixture = dict(zip(lines["Run"], lines["Condition"], strict=True))
    means = pd.DataFrame(result.intensity, result.runs).groupby(mixture).mean()
    assert len(result) == means.idxmax().nunique() == 6


@pytest.mark.parametrize("step", METHODS)
def test_the_true_ions_of_mssim_give_the_spiked_ratio(data, step):
    truth = pd.read_csv(data / "mssim" / "truth.tsv.gz", sep="\t")
    ions = truth.pivot_table("intensity", ["protein", "sequence", "charge"], "run", "sum")
    matrix = mscombo.FeatureMatrix(ions.index.to_frame(), list(ions), ions.to_numpy().T)
    result = mscombo.process(matrix, f"vsn+{step}")
    means = pd.DataFrame(result.intensity).groupby([run[:-3] for run in result.runs]).mean()
    ratio = 2 ** (means.loc["L4"] - means.loc["L1"])
    spiked = result.rows["protein"].isin(truth.loc[truth["spiked"], "protein"])
    assert ratio[spiked].median() == pytest.approx(4, rel=0.05)
    assert ratio[~spiked].median() == pytest.approx(1, rel=0.02)
