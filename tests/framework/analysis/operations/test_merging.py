import numpy as np
import pandas as pd
import pytest

import mscombo
from tests.commands import mscombo_command, read_ranking

RUNS = ["a1", "a2", "b1", "b2"]


def matrix_of(ions, scale=1.0, axis=0.0):
    """Ion `i` lies at m/z 400 + i and drifts by 100 s a run. Ion 3 is spiked in group b."""
    ions = np.array(ions)
    lists = []
    for index, run in enumerate(RUNS):
        amount = scale * (100 + index % 2 + 50 * (ions == 3) * (index > 1))
        table = {"mz": 400.0 + ions, "rt": 600.0 + 100 * index, "intensity": amount, "charge": 2}
        lists.append(mscombo.FeatureList(run, pd.DataFrame(table)))
    return mscombo.link_features(lists, [ions] * 4, [np.full(len(ions), 600 + axis)] * 4)


def test_shared_rows_are_found_across_different_time_axes_and_keep_the_first_values():
    merged = mscombo.merge(
        {
            "x": matrix_of([0, 1, 2]),
            "y": matrix_of([1, 2, 3], 10, 900),
            "z": matrix_of([2, 3, 4], 7),
        }
    )
    assert merged.union.rows["found_by"].tolist() == ["x", "x;y", "x;y;z", "y;z", "z"]
    assert merged.union.intensity[0].tolist() == [100, 100, 100, 1000, 700]
    assert len(merged.union.members) == 20
    assert merged.intersection.rows["mz"].tolist() == [402]
    assert merged.overlap[(False, True, True)] == 1


def test_one_row_stands_for_only_one_of_another_matrix():
    twice = mscombo.merge({"x": matrix_of([0]), "y": matrix_of([1])}).union
    rows, members = twice.rows.assign(mz=400.0), twice.members.assign(mz=400.0)
    split = mscombo.FeatureMatrix(rows, RUNS, twice.intensity, members=members)
    merged = mscombo.merge({"whole": matrix_of([0]), "split": split})
    assert merged.union.rows["found_by"].tolist() == ["whole;split", "split"]


def test_protein_groups_match_by_any_accession():
    first, second = (
        mscombo.FeatureMatrix(pd.DataFrame({"protein": names}), RUNS, np.ones((4, 2)))
        for names in (["P1;P2", "P3"], ["P4", "P2"])
    )
    assert mscombo.merge({"x": first, "y": second}).intersection.rows["protein"].tolist() == [
        "P1;P2"
    ]


def test_matrices_of_other_runs_are_refused():
    with pytest.raises(mscombo.InputError, match="runs b2"):
        mscombo.merge({"x": matrix_of([0]), "y": matrix_of([0]).select_runs(RUNS[:3])})


def test_a_union_is_ranked_like_any_finished_matrix(tmp_path):
    mscombo.write(matrix_of([0, 1, 2]), tmp_path / "x.xml")
    mscombo.write(matrix_of([2, 3]), tmp_path / "y.long.tsv")
    (tmp_path / "design.tsv").write_text("run\tgroup\n" + "".join(f"{r}\t{r[0]}\n" for r in RUNS))
    (tmp_path / "spikes.tsv").write_text("mz\trt\n403\t600\n")
    mscombo_command("merge", "x.xml", "<y>=y.long.tsv", "--union", "-o", "u.xml", cwd=tmp_path)
    assert "&lt;y&gt; (2)" in (tmp_path / "u.overlap.svg").read_text()
    arguments = ["benchmark", "design.tsv", "--spikes", "spikes.tsv", "-o", "out"]
    mscombo_command(*arguments, "--matrix", "both=u.xml", "--matrix", "x.xml", cwd=tmp_path)
    scores = read_ranking(tmp_path / "out")["ion_score"].to_dict()
    decoy = (1 + 5 / 6 + 5 / 7 + 5 / 8) / 4
    assert scores == pytest.approx({"both": 1 - decoy, "x": 0}, abs=1e-4)

    mscombo.write(matrix_of([0]).select_runs(RUNS[:3]), tmp_path / "short.xml")
    error = mscombo_command(*arguments, "--matrix", "short.xml", cwd=tmp_path, status=2).stderr
    assert "short.xml" in error
    assert "b2" in error


def test_a_union_of_leaders_finds_what_each_alone_misses(tmp_path):
    files = {"x": tmp_path / "x.xml", "y": tmp_path / "y.xml"}
    mscombo.write(matrix_of([0, 1, 2]), files["x"])
    mscombo.write(matrix_of([2, 3]), files["y"])
    (tmp_path / "design.tsv").write_text("run\tgroup\n" + "".join(f"{r}\t{r[0]}\n" for r in RUNS))
    (tmp_path / "spikes.tsv").write_text("mz\trt\n403\t600\n400\t600\n")
    study = mscombo.read_study(tmp_path / "design.tsv", tmp_path / "spikes.tsv")
    ranking = mscombo.benchmark(study, tmp_path / "out", matrices=files, unions=True).ranking
    found = ranking.set_index("workflow")["ions_found"].to_dict()
    assert found == {"x": 1, "y": 1, "union(y, x)": 2}
    assert ranking["p_best"].sum() == pytest.approx(1, abs=1e-3)
