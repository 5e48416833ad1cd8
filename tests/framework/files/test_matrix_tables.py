import dataclasses

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import mscombo

RUNS = ["b", "mz", "intensity", "=1+1", "007", "row:x", "run:y", "z", "a [1]", " ", "row", "run"]


@pytest.fixture
def matrix():
    """Awkward run names, numeric attributes, an empty row and run, and a cell of two members."""
    rows = pd.DataFrame(
        {"mz": [300.5, 400.25, 500.0], "rt": [600.0, 700.0, 800.0], "charge": [1, 2, 0]}
    ).assign(
        spread=[1.5, 2.0, np.nan], b=[1, 2, 3], intensity=[1.0, 2.0, 3.0], label=["x", "-", None]
    )
    members = pd.DataFrame(
        [(1, "b", 2.0), (1, "b", 3.0)] + [(0, run, 7.0) for run in RUNS[1:-1]],
        columns=["row", "run", "intensity"],
    ).assign(mz=300.4, rt=590.0, charge=1, origin="requantified", drift=0.5)
    intensity = np.full((len(RUNS), 3), np.nan)
    intensity[0, 1], intensity[1:-1, 0] = 5.0, 7.0
    return mscombo.FeatureMatrix(
        rows, RUNS, intensity, members=members, units={"spread": "ppm", "drift": "ms"}
    )


@pytest.mark.parametrize("extension", ["tsv", "csv", "long.tsv"])
@pytest.mark.parametrize("logged", [False, True])
def test_our_tables_read_back(tmp_path, matrix, extension, logged):
    if logged:
        intensity = np.log2(matrix.intensity / 5)  # Gives a 0, which here is a value.
        matrix = dataclasses.replace(matrix, intensity=intensity, log_scale=True)
    mscombo.write(matrix, tmp_path / f"m.{extension}")
    back = mscombo.read(tmp_path / f"m.{extension}")
    assert (back.runs, back.log_scale, back.units["spread"]) == (tuple(RUNS), logged, "ppm")
    np.testing.assert_array_equal(back.intensity, matrix.intensity)
    assert_frame_equal(back.rows, matrix.rows)
    if extension == "long.tsv":
        assert_frame_equal(back.members, matrix.members)


def test_a_foreign_matrix_has_no_zeros_and_no_attributes_among_its_runs(tmp_path):
    (tmp_path / "m").write_text(
        "ID,Accession,Score,Gene,s1,s2\n1,P1,9.5,x,0,200\n2,P2,3,y,NA,500\n"
    )
    matrix = mscombo.read_matrix(tmp_path / "m")
    assert matrix.runs == ("s1", "s2")
    assert matrix.rows["protein"].tolist() == ["P1", "P2"]
    np.testing.assert_array_equal(matrix.intensity, [[np.nan, np.nan], [200, 500]])


def test_a_foreign_long_table_gets_its_rows_from_its_members(tmp_path):
    (tmp_path / "m").write_text(
        "row,run,mz,rt,charge,intensity\n7,a,300,600,2,10\n7,b,302,620,0,30\n3,b,100,500,1,5\n"
    )
    matrix = mscombo.read_matrix(tmp_path / "m")
    assert matrix.rows.to_numpy().tolist() == [[100, 500, 1], [301, 610, 2]]
    np.testing.assert_array_equal(matrix.intensity, [[np.nan, 10], [5, 30]])


def test_a_list_keeps_its_attributes(tmp_path):
    frame = pd.DataFrame({"mz": [1.0], "rt": [600.0], "intensity": [2.0]})
    frame = frame.assign(area=3.0, scans=4, good=True, code="007", fwhm=2.5)
    features = mscombo.FeatureList("a", frame, units={"area": "counts·s"})
    mscombo.write(features, tmp_path / "a.tsv")
    back = mscombo.read(tmp_path / "a.tsv")
    assert (back.run, back.units) == ("a", features.units)
    assert_frame_equal(back.features, features.features)


def test_real_tables_agree_with_pandas(data):
    path = data / "apple/matrix.tsv"
    expected = pd.read_csv(path, sep="\t").iloc[:, 2:]
    matrix = mscombo.read(path)
    assert matrix.runs == tuple(expected)
    np.testing.assert_array_equal(matrix.intensity.T, expected.replace(0, np.nan))
    path = min((data / "lange2008/P1_000/runs").iterdir())
    expected = pd.read_csv(path, sep="\t")
    assert_frame_equal(mscombo.read(path).features[list(expected)], expected)


def test_runs_named_in_brackets_are_runs(tmp_path):
    (tmp_path / "m").write_text("protein,Area (a),Area (b)\nP1,100,200\n")
    assert mscombo.read(tmp_path / "m").runs == ("Area (a)", "Area (b)")
