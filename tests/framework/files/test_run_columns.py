"""Which columns of a plain table are runs."""

import logging

import numpy as np
import pandas as pd
import pytest

import mscombo
from tests.commands import mscombo_command

RUNS = {"s1": [40000, 9000], "s2": [42000, 8800], "s3": [39000, 9100]}
LARGE = [41000, 8900]


@pytest.fixture
def table(tmp_path):
    def write(columns):
        frame = pd.DataFrame({"mz": [207.1, 284.1], "rt": [317.3, 515.0], **columns})
        frame.to_csv(tmp_path / "m.csv", index=False)
        return tmp_path / "m.csv"

    return write


def design(*runs):
    return mscombo.Study(tuple(mscombo.Injection(run=run, group="g") for run in runs))


@pytest.mark.parametrize(
    "others",
    [
        {"KO": [2, 1], "WT": [1, 1]},
        {"group1": [2, 1], "group2": [1, 1]},
        {"Sum PEP score": [3, 4]},
        {"baseline": LARGE},
        {"fit1": [0.9, 0.8]},
        {"s1.1": LARGE, "s2.1": LARGE, "s3.1": LARGE},
        {"s1 height": LARGE, "s2 height": LARGE},
        {"note": ["x", "y"], "top3": LARGE},
        {"peak_area": [121000, 26900]},
    ],
    ids=lambda others: "+".join(others),
)
def test_doubtful_columns_are_settled_by_the_option_or_the_design(table, others):
    path = table(RUNS | others)
    with pytest.raises(mscombo.InputError, match=r'm\.csv: .*--run-columns "s1,s2,s3"'):
        mscombo.read(path)
    for told in ({"run_columns": "s1, s2,s3"}, {"study": design("s3", "s1", "s2")}):
        matrix = mscombo.read(path, **told)
        assert matrix.runs == tuple(RUNS)
        assert matrix.intensity.tolist() == list(RUNS.values())
        assert len(matrix.rows.columns) == 3 + len(others)


@pytest.mark.parametrize(
    "runs",
    [
        ["control", "treated"],
        ["ko1.mzML", "wt1.mzML", "pooled sample.mzML"],
        ["5ppm_1", "5ppm_2", "RT_1", "blank"],
        ["ctrl_a", "ctrl_b", "QC1", "QC2"],
        ["LFQ intensity a", "LFQ intensity b"],
    ],
)
def test_columns_that_are_alike_are_taken_and_named(table, caplog, runs):
    caplog.set_level(logging.INFO, "mscombo")
    assert mscombo.read(table({"Score": [1, 2]} | dict.fromkeys(runs, LARGE))).runs == tuple(runs)
    assert f"as runs: {', '.join(runs)}" in caplog.text


@pytest.mark.parametrize(
    ("names", "headings"),
    [
        (["5 fmol-1", "b"], ["X5.fmol.1", "b"]),
        (["007", "008"], ["7", "8"]),
        (["a", "b"], ["C:\\data\\a.raw", "C:\\data\\b.raw"]),
        (["a", "b"], ["Area a", "Area b"]),
        (["total", "height"], ["total", "height"]),
    ],
)
def test_the_design_finds_its_runs_however_they_are_headed(table, names, headings):
    path = table({"Score a": [1, 2], "Score b": [1, 2]} | dict.fromkeys(headings, LARGE))
    assert mscombo.read_matrix(path, study=design(*names)).runs == tuple(headings)


def test_two_quantities_of_the_design_s_runs_need_a_choice(table):
    path = table(dict.fromkeys(["Area a", "Area b", "Height a", "Height b"], LARGE))
    with pytest.raises(mscombo.InputError, match="could be 'Area a' or 'Height a'"):
        mscombo.read_matrix(path, study=design("a", "b"))
    assert mscombo.read_matrix(path, run_columns=["Height *"]).runs == ("Height a", "Height b")
    with pytest.raises(mscombo.InputError, match="no run column 'Volume"):
        mscombo.read_matrix(path, run_columns="Volume *")


def test_a_column_outside_the_design_is_named_and_kept(table, caplog):
    matrix = mscombo.read_matrix(table(RUNS), study=design("s1", "s2"))
    assert (matrix.runs, matrix.rows["s3"].tolist()) == (("s1", "s2"), RUNS["s3"])
    assert "does not list s3" in caplog.text


def test_counts_alone_are_no_runs_and_a_run_of_text_is_not_dropped(table):
    with pytest.raises(mscombo.InputError, match="like counts than intensities: KO, WT"):
        mscombo.read(table({"npeaks": [2, 4], "KO": [1, 2], "WT": [1, 2]}))
    with pytest.raises(mscombo.InputError, match="'<LOD' in column 's4'"):
        mscombo.read(table(RUNS | {"s4": ["<LOD", "<LOD"]}))


def test_a_line_for_each_run_is_no_matrix_of_one_run(tmp_path):
    (tmp_path / "m").write_text("protein,where,signal\nP1,a,10\nP1,b,20\nP2,a,30\nP2,b,40\n")
    with pytest.raises(mscombo.InputError, match="line for each run, going by its column 'where'"):
        mscombo.read(tmp_path / "m")


def test_our_own_tables_open_whole_whatever_their_runs(tmp_path):
    runs = ("s1", "s2", "KO", "mean of all")
    values = np.array([[4e4], [5e4], [2], [4e4]])
    matrix = mscombo.FeatureMatrix(pd.DataFrame({"protein": ["P1"]}), runs, values)
    for name in ("m.tsv", "m.parquet"):
        mscombo.write(matrix, tmp_path / name)
        assert mscombo.read(tmp_path / name).runs == runs
        assert mscombo.read(tmp_path / name, run_columns="s*").runs == runs[:2]


def test_the_command_line_takes_the_design(table, tmp_path):
    (tmp_path / "d.csv").write_text("run,group\ns1,a\ns2,a\ns3,b\n")
    path, out = table({"KO": [2, 1]} | RUNS), tmp_path / "out.tsv"
    done = mscombo_command("convert", path, out, "--design", tmp_path / "d.csv")
    assert "as runs: s1, s2, s3" in done.stderr
    assert mscombo.read(out).runs == tuple(RUNS)
