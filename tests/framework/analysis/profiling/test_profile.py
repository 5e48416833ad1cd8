import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from tests.commands import mscombo_command

NAN = np.nan
TABLE_1 = """name\tC1\tC2\tC3\tC4\tC5\tC6
Myoglobin\t800\t25\t50\t100\t200\t400
Carbonic anhydrase\t400\t800\t25\t50\t100\t200
Cytochrome c\t200\t400\t800\t25\t50\t100
Lysozyme\t100\t200\t400\t800\t25\t50
Alcohol dehydrogenase\t50\t100\t200\t400\t800\t25
Aldolase A\t25\t50\t100\t200\t400\t800
"""


def study_of(groups="abc", levels=(1, 2, 5), fractions=None):
    lines = zip(groups, levels, fractions or [None] * len(groups), strict=True)
    return mscombo.Study(
        tuple(
            mscombo.Injection(run=f"r{index}", group=group, level=level, fraction=fraction)
            for index, (group, level, fraction) in enumerate(lines)
        )
    )


def matrix_of(values, **columns):
    values = np.array(values, float)
    rows = pd.DataFrame(columns or {"mz": 400.0 + np.arange(len(values)), "rt": 60.0})
    return mscombo.FeatureMatrix(rows, [f"r{index}" for index in range(values.shape[1])], values.T)


def profiles_in(table):
    return table.filter(like="profile ").to_numpy(float)


@pytest.fixture
def planted():
    """Ten proteins of three peptides, of which P0 follows the levels."""
    trends = np.repeat([[1, 2, 5], [1, 1, 1]], [3, 27], axis=0)
    return matrix_of(
        trends * np.random.default_rng(0).lognormal(9, 0.04, trends.shape),
        sequence=[f"S{index}" for index in range(30)],
        protein=[f"P{index // 3}" for index in range(30)],
    )


def test_the_latin_square_proteins_get_their_profiles_of_table_1(data, tmp_path):
    design = "".join(f"{run + 1}\tC{run // 3 + 1}\n" for run in range(18))
    (tmp_path / "design.tsv").write_text(f"run\tgroup\n{design}")
    (tmp_path / "targets.tsv").write_text(TABLE_1)
    mscombo_command(
        *("profile", data / "latin-square/features.tsv", "--from", "msstats", "-o", "out"),
        *("--design", "design.tsv", "--targets", "targets.tsv"),
        cwd=tmp_path,
    )
    assigned = pd.read_csv(tmp_path / "out/proteins.tsv", sep="\t").query("assigned")
    assert dict(zip(assigned["protein"], assigned["target"], strict=True)) == {
        "myg_horse": "Myoglobin",
        "bovine": "Carbonic anhydrase",
        "cyc_horse": "Cytochrome c",
        "chicken": "Lysozyme",
        "yeast": "Alcohol dehydrogenase",
        "rabbit": "Aldolase A",
    }
    assert (assigned["rank"] == 1).all()
    assert (assigned["probability"] > 0.99).all()
    assert (tmp_path / "out/profiles.html").read_text().count("<svg") == 8


def test_the_spiked_proteins_of_mssim_stand_out_and_follow_no_other_target(data):
    study = mscombo.read_study(data / "mssim/design.tsv", data / "mssim/spikes.tsv")
    matrix, spiked = mscombo.run(study, "native+native"), set(study.spikes["protein"])
    proteins = mscombo.profile(matrix, study, clusters=2).proteins
    assert len(proteins) > 250
    assert set(proteins["protein"][:10]) == spiked
    assert proteins["assigned"][:10].all()
    assert proteins["assigned"][10:].mean() < 0.01
    falling = {"falling": {"L1": 4, "L1.5": 1.5, "L4": 1}}
    proteins = mscombo.profile(matrix, study, targets=falling, clusters=2).proteins
    assert not proteins["assigned"].any()


def test_replicates_are_averaged_and_a_missing_group_is_zero():
    matrix = matrix_of([[1, 3, 2, 4], [NAN, 3, NAN, 1], [7] * 4, [NAN] * 4, [5, 5, 0, -1]])
    found = mscombo.profile(matrix, study_of("aabc", (1, 1, 2, 5)))
    expected = [[0.25, 0.25, 0.5], [0.75, 0, 0.25], [1 / 3] * 3]
    assert profiles_in(found.rows)[:3] == pytest.approx(np.array(expected))
    assert found.rows["note"].tolist() == [""] * 3 + ["no values", "values in fewer than 2 groups"]
    assert found.peptides["score"][0] == pytest.approx((1 / 8 + 0 + 1 / 8) / 3)
    assert found.peptides["probability"].isna().all()
    assert found.peptides["note"].str.contains("needs 10 profiles, not 3").all()


def test_fractions_add_up():
    found = mscombo.profile(matrix_of([[1, 2, 1, NAN]]), study_of("aabb", (1, 1, 2, 2), "1212"))
    assert profiles_in(found.rows).tolist() == [[0.75, 0.25]]


def test_logarithms_and_the_order_of_rows_change_nothing(planted):
    logged = dataclasses.replace(planted, intensity=np.log2(planted.intensity), log_scale=True)
    found = mscombo.profile(logged.select_rows(np.arange(30)[::-1]), study_of()).proteins
    pd.testing.assert_frame_equal(found, mscombo.profile(planted, study_of()).proteins)
    assert found.query("assigned")["protein"].tolist() == ["P0"]


def test_charge_states_count_once_and_shared_peptides_not_at_all():
    matrix = matrix_of(
        [[1, 2, 5]] * 6,
        sequence=["A", "A", "B", "C", "C", None],
        protein=["P", "P", "P;Q", "P", "R", None],
    )
    found = mscombo.profile(matrix, study_of())
    assert found.peptides["rows"].tolist() == [2, 1, 2, 1]
    assert found.proteins[["protein", "peptides"]].to_numpy().tolist() == [["P", 1]]


def test_a_protein_table_keeps_its_groups():
    found = mscombo.profile(matrix_of([[1, 1, 1], [1, 2, 5]], protein=["P", "Q;R"]), study_of())
    assert found.proteins["protein"].tolist() == ["Q;R", "P"]


def test_a_normalisation_comes_first(planted):
    overloaded = dataclasses.replace(planted, intensity=planted.intensity * [[4], [1], [1]])
    plain, normalised = (
        mscombo.profile(overloaded, study_of(), steps=steps).proteins for steps in ("", "median")
    )
    assert plain["score"][0] > 0.1
    assert normalised.query("assigned")["protein"].tolist() == ["P0"]
    assert normalised["score"][0] < 0.02


@pytest.mark.parametrize(
    ("levels", "said"),
    [((None,) * 3, "Only clusters were formed"), ((1, 2, 5), "fewer than two profiles come near")],
)
def test_constant_rows_make_one_cluster_and_a_page_that_explains(tmp_path, levels, said):
    matrix = matrix_of(np.arange(1, 21)[:, None] * np.full(3, 0.1))
    found = mscombo.profile(matrix, study_of(levels=levels), tmp_path)
    assert found.clusters["rows"].tolist() == [20]
    assert said in (tmp_path / "profiles.html").read_text()


def test_names_stay_text_in_the_page(planted, tmp_path):
    mscombo.profile(planted, study_of(), tmp_path, targets={"<b>$x$": {"a": 1, "b": 2, "c": 5}})
    page = (tmp_path / "profiles.html").read_text()
    assert "&lt;b&gt;$x$" in page
    assert "<b>$" not in page


def test_a_group_without_a_level_is_left_out(planted, caplog):
    assert mscombo.profile(planted, study_of(levels=(1, None, 5))).groups == ("a", "c")
    assert "no amount for b" in caplog.text


def test_a_row_need_not_be_seen_where_the_target_is_zero():
    found = mscombo.profile(matrix_of([[NAN, 3]]), study_of("ab", (0, 1)))
    assert found.peptides["score"].tolist() == [0]


@pytest.mark.parametrize(
    ("groups", "text"),
    [
        ("abc", "name,c,a,b\nup,5,1,2\n"),
        ("abc", "C,B,A,Name,Remarks\n5,2,1,up,checked\n"),
        ("abc", "group;up\nb;0,2\na;0,1\nc;0,5\n"),
        ("123", "name\t1\t2\t3\nup\t10\t20\t50\n"),
    ],
)
def test_targets_may_be_lines_or_columns(planted, tmp_path, groups, text):
    (tmp_path / "t.csv").write_text(text)
    found = mscombo.profile(planted, study_of(groups), targets=tmp_path / "t.csv", clusters=1)
    assert found.mixtures["target"].tolist() == ["up"]
    assert profiles_in(found.mixtures)[0] == pytest.approx([1 / 8, 2 / 8, 5 / 8])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,a,b,x\nup,1,2,5", "unknown group 'x'"),
        ("name,x,y\nup,1,2", "none of the design's groups"),
        ("name,a,b,c\nup,1,,5", "line 2: the cell in column 'b' is empty"),
        ("name,a,b,c\nup,1,-2,5", "'-2' in column 'b' is not an amount"),
        ("name,a,b,c\nup,0,0,0", "same in every group"),
        ("name,a,b,c\nup,1,2,5\nup,1,2,3", "'up' is given twice"),
        ("a,b,c\n1,2,5", "begin with a column of names"),
    ],
)
def test_bad_targets_are_refused(planted, tmp_path, text, cause):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(mscombo.InputError, match=rf"t\.csv.*{cause}"):
        mscombo.profile(planted, study_of(), targets=tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([[1, NAN, 2]], {}, "no value above 0 in b"),
        (np.eye(3), {}, "lower --min-groups to 1"),
        ([[1, 2, 3], [2, 4, 6]], {"clusters": 2}, "from 1 distinct"),
        ([[1, 2, 3]], {"min_groups": 4}, "1 to 3 groups"),
    ],
)
def test_what_cannot_be_profiled_leaves_no_folder(tmp_path, values, options, cause):
    with pytest.raises(mscombo.InputError, match=cause):
        mscombo.profile(matrix_of(values), study_of(), tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_result_never_replaces_the_matrix(tmp_path):
    arguments = ("profile", "proteins.tsv", "--design", "d.tsv", "-o", ".")
    assert "would replace" in mscombo_command(*arguments, status=2, cwd=tmp_path).stderr
