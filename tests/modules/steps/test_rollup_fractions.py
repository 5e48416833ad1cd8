"""Roll-up combines the fractions of a sample, and the same design still serves afterwards."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mscombo
from mscombo.analysis.evaluation.assessment import assess
from mscombo.analysis.measures.measuring import measure
from mscombo.analysis.operations.processing import takes_design
from mscombo.analysis.scoring.confidence import run_scatter
from mscombo.plugins.registry import get_module

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

NAN = np.nan


def study_of(runs, **fields):
    """The run `a2.1` is fraction 1 of the sample a2, in the group a."""
    lines = (
        {"run": run, "group": run[0], "sample": run.split(".")[0], "fraction": run.split(".")[1]}
        for run in runs
    )
    return mscombo.Study(tuple(mscombo.Injection(**line | fields) for line in lines))


def matrix_of(runs, lines, sequences, imputed=(), **columns):
    values = np.array(lines, dtype=float)
    rows = pd.DataFrame({"sequence": list(sequences), "protein": "P", "charge": 2, **columns})
    members = pd.DataFrame(
        {"row": row, "run": runs[run], "origin": "imputed" if (row, run) in imputed else "detected"}
        for row, run in np.argwhere(~np.isnan(values)).tolist()
    )
    return mscombo.FeatureMatrix(rows, runs, values.T, members=members)


RUNS = ["a.1", "a.2", "b.1", "b.2"]
# The peptide A doubles, as B does, but moves from the first fraction to the second.
SPLIT = matrix_of(
    RUNS,
    [[9, NAN, 2, NAN], [NAN, 1, NAN, 18], [NAN, 5, NAN, 10]],
    "AAB",
    fraction=["1", "2", "2"],
)


@pytest.mark.parametrize("log_scale", [False, True])
@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("sum", [[15], [30]]),
        ("top3", [[7.5], [15]]),
        ("maxlfq", [[15], [30]]),
        ("consensus", [[15], [30]]),
        ("peptides", [[10, 5], [20, 10]]),
        ("peptides+sum", [[15], [30]]),
    ],
)
def test_a_split_peptide_is_added_up(step, expected, log_scale):
    logs = dataclasses.replace(SPLIT, intensity=SPLIT.log_intensity, log_scale=True)
    result = mscombo.process(logs if log_scale else SPLIT, step, study_of(RUNS))
    assert (result.runs, result.log_scale) == (("a", "b"), log_scale)
    assert_allclose(result.linear_intensity, expected)
    assert "fraction" not in result.rows
    assert result.members["run"].value_counts().to_dict() == {"a": 3, "b": 3}
    assert set(result.members["source_run"]) == set(RUNS)


def test_ratios_of_charge_states_are_taken_after_the_sum():
    settings = {"peptides.method": "maxlfq"}
    result = mscombo.process(SPLIT, "peptides", study_of(RUNS), settings=settings)
    assert_allclose(result.intensity, [[10, 5], [20, 10]])


def test_without_samples_the_design_is_not_looked_at():
    for runs in (RUNS, ["x.1", "x.2"]):
        result = mscombo.process(SPLIT, "sum", study_of(runs, sample=None))
        assert result.runs == tuple(RUNS)
        assert_allclose(result.intensity[:, 0], [9, 6, 2, 28])


def test_technical_replicates_stay_apart_unless_only_some_fractions_are_repeated():
    runs = ["a.1.y", "a.1.x", "a.2.x", "a.2.y", "b.1.x", "b.1.y", "b.2.x"]
    result = mscombo.process(
        matrix_of(runs, [[1, 2, 10, 20, 3, 5, 30]], "A"), "sum", study_of(runs)
    )
    assert result.runs == ("a_1", "a_2", "b")
    assert_allclose(result.intensity[:, 0], [12, 21, 34])


def test_a_stated_replicate_pairs_the_runs_and_no_column_takes_a_name_of_a_run():
    lines = [
        mscombo.Injection(
            run=run, group="g", sample="s", fraction=f, columns={"comment[technical replicate]": n}
        )
        for run, f, n in [("s_1", "1", "1"), ("t", "1", "2"), ("u", "2", "2"), ("v", "2", "1")]
    ]
    found = {
        name: [each.run for each in runs] for name, runs in mscombo.combined_runs(lines).items()
    }
    assert found == {"s_1_combined": ["s_1", "v"], "s_2": ["t", "u"]}


@pytest.mark.parametrize("listed", [False, True])
def test_a_missing_fraction_leaves_no_partial_sum(listed, caplog):
    runs = [*RUNS, "c.1", "c.2"][: 5 + listed]
    lines = np.array([[5, 5, 10, 10, 15, NAN], [4, NAN, 8, NAN, 12, NAN]])[:, : len(runs)]
    result = mscombo.process(matrix_of(runs, lines, "AB"), "maxlfq", study_of(runs))
    assert_allclose(result.intensity[:, 0] / result.intensity[0, 0], [1, 2, 3])
    assert "c lacks fraction 2" in caplog.text


def test_a_fractionated_library_takes_nothing_from_whole_samples(caplog):
    runs = ["a.1", "b.1", "l.1", "l.2"]
    result = mscombo.process(matrix_of(runs, [[1, 2, 3, 4]], "A"), "sum", study_of(runs))
    assert_allclose(result.intensity[:, 0], [1, 2, 7])
    assert "lacks" not in caplog.text


def test_imputed_values_are_not_added():
    lines = [[9, NAN, 2, NAN], [NAN, 1, NAN, 3]]
    matrix = matrix_of(RUNS, lines, "AA", imputed=[(1, 1), (0, 2), (1, 3)])
    result = mscombo.process(matrix, "sum", study_of(RUNS))
    assert_allclose(result.intensity[:, 0], [9, 3])
    assert result.cells_from("imputed")[:, 0].tolist() == [False, True]


@pytest.fixture(scope="module")
def fractionated():
    """Twelve proteins in two groups of three samples. P0 is eight times as high in the second."""
    runs = [f"{group}{number}.{part}" for group in "ab" for number in "123" for part in "12"]
    values = np.random.default_rng(0).lognormal(10, 0.05, (12, 12))
    values[0, 6:] *= 8
    matrix = matrix_of(runs, values, "ACDEFGHIKLMN", protein=[f"P{row}" for row in range(12)])
    spikes = pd.DataFrame({"name": ["P0"], "protein": ["P0"]})
    return matrix, dataclasses.replace(study_of(runs), spikes=spikes)


@pytest.mark.parametrize("name", ["m.tsv", "m.parquet", "m.mztab", "m.msstats.csv"])
def test_the_same_design_serves_a_saved_matrix(fractionated, tmp_path, name, caplog):
    matrix, study = fractionated
    mscombo.write(mscombo.process(matrix, "sum", study), tmp_path / name, study=study)
    saved = mscombo.read_matrix(tmp_path / name, study=study)
    assert saved.runs == ("a1", "a2", "a3", "b1", "b2", "b3")
    best = mscombo.differential_expression(saved, study, statistic="welch").iloc[0]
    assert (best["protein"], best["log2_fold_change"]) == ("P0", pytest.approx(3, abs=0.1))
    assert not caplog.text


def test_the_same_design_serves_every_analysis(fractionated):
    matrix, study = fractionated
    combined = mscombo.process(matrix, "sum+filtered", study)
    assert len(combined) == 12
    assert mscombo.score(combined, study).comparisons[0].above_rows == (0,)
    assert assess(combined, matrix, study, "welch", {}).measures["pauc"] == pytest.approx(1)
    assert measure(combined, study, {}).missing == 0
    assert len(mscombo.filter(combined, min_present="3", study=study)) == 12
    assert set(mscombo.qc(combined, study=study).tables["cv"]["group"]) >= {"a", "b"}
    assert len(mscombo.profile(matrix, study, steps="sum").rows) == 12


def test_a_combined_matrix_is_tested_with_its_blanks_left_out_and_its_subjects(fractionated):
    matrix, study = fractionated
    lines = tuple(
        each.model_copy(
            update={
                "columns": {"subject": each.run[1]},
                "type": "blank" if each.run[1] == "3" else "sample",
            }
        )
        for each in study.injections
    )
    study = dataclasses.replace(study, injections=lines)
    combined = mscombo.process(matrix, "sum", study)
    assert assess(combined, matrix, study, "welch", {}).measures["rows"] == 12
    best = mscombo.differential_expression(matrix, study, steps="sum", adjust="subject").iloc[0]
    assert (best["protein"], best["log2_fold_change"]) == ("P0", pytest.approx(3, abs=0.1))


def test_a_step_gets_the_design_that_its_groups_depend_on(fractionated):
    _, study = fractionated
    step = get_module("step", "filtered")
    assert takes_design(step, study)
    assert not takes_design(step, study_of(RUNS, sample=None))


def test_workflows_with_different_folds_can_be_compared():
    scatter = run_scatter([((1, 2, 3),), ((1, 2, 3, 4),), ((1, 2, 3),)])
    assert_allclose(scatter[0], scatter[2])
    assert scatter[1].std() > 0
