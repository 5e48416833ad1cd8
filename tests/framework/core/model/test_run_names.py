import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.core.model.run_names import with_design_names
from mscombo.plugins.study_files import write_study


@pytest.fixture
def matched(tmp_path):
    """The new name of each run of a matrix, under a design given by its columns."""

    def match(runs, **columns):
        pd.DataFrame(columns).assign(group="g").to_csv(tmp_path / "design.csv", index=False)
        matrix = mscombo.FeatureMatrix(
            pd.DataFrame({"protein": ["P1"]}),
            runs,
            np.ones((len(runs), 1)),
            members=pd.DataFrame({"row": 0, "run": runs}),
        )
        renamed = with_design_names(matrix, mscombo.read_study(tmp_path / "design.csv"))
        assert tuple(renamed.members["run"]) == renamed.runs
        return list(renamed.runs)

    return match


def test_words_that_all_runs_share_are_passed_over_aloud(matched, caplog):
    runs = ["UPS1_500amol_R1", "UPS1_50amol_R2", "UPS1_50amol_R1"]
    assert matched(runs, run=["50amol_1", "50amol_2"]) == [runs[0], "50amol_2", "50amol_1"]
    assert "'UPS1_50amol_R1' for '50amol_1'" in caplog.text
    assert matched(["b1", "a1"], run=["lab_A_1", "lab_B_1"]) == ["lab_B_1", "lab_A_1"]


def test_files_and_aliases_name_runs(matched, caplog):
    assert matched(["y", "x"], run=["a", "b"], file=["x.mzML", "y.mzML"]) == ["b", "a"]
    doubled = matched(["500", "1000"], run=["250", "500"], alias=["500", "1000"])
    assert doubled == ["250", "500"]
    assert not caplog.text


@pytest.mark.parametrize(
    ("runs", "design"),
    [
        (["50fmol_1", "50fmol_2"], ["50amol_1", "50amol_2"]),
        (["x_0.5", "x_0.25"], ["5", "25"]),
        (["a_1", "a_2", "b_1", "b_2"], ["1", "2"]),
        (["x_250_1", "x_500_1", "x_1000_1"], ["125_1", "250_1", "500_1"]),
    ],
)
def test_names_that_differ_in_meaning_are_refused(matched, runs, design):
    with pytest.raises(mscombo.InputError, match="add a column 'alias'"):
        matched(runs, run=design)


def test_two_namings_that_disagree_are_refused(matched):
    with pytest.raises(mscombo.InputError, match="run '250' could be '250' or '500'"):
        matched(["250", "500", "1000"], run=["250", "500"], alias=["500", "1000"])


def test_aliases_survive_writing(tmp_path):
    lines = (
        mscombo.Injection(run="a", group="g", aliases=("", "x")),
        mscombo.Injection(run="b", group="g", aliases=("y", "z")),
    )
    write_study(mscombo.Study(lines), tmp_path)
    assert mscombo.read_study(tmp_path / "design.tsv").injections == lines
