"""Where a matrix and its design disagree, nothing is computed in silence."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.core.model.accessions import accessions_in
from tests.commands import mscombo_command

RUNS = ["a1", "a2", "a3", "a4", "b1", "b2", "b3", "b4"]


def study_of(fractions=(None,) * 8):
    lines = [
        mscombo.Injection(run=run, group=run[0], fraction=fraction)
        for run, fraction in zip(RUNS, fractions, strict=True)
    ]
    return mscombo.Study(tuple(lines), pd.DataFrame({"protein": ["P10000"]}))


def proteins(runs=RUNS, name="P{}", **columns):
    rows = pd.DataFrame({"protein": [name.format(10_000 + row) for row in range(20)], **columns})
    values = np.random.default_rng(0).uniform(1e5, 1e6, (len(runs), 20))
    return mscombo.FeatureMatrix(rows, runs, values)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sp|P10636-8|TAU_HUMAN Protein tau OS=Homo sapiens", {"P10636", "TAU_HUMAN"}),
        ("P02768 P02769; Q1", {"P02768", "P02769", "Q1"}),
        ("Serum albumin;40S ribosomal protein S3", {"Serum albumin", "40S ribosomal protein S3"}),
    ],
)
def test_accessions_are_words_and_names_stay_whole(text, expected):
    assert accessions_in(text) == expected


def test_fractions_are_no_replicates(caplog):
    with pytest.raises(mscombo.InputError, match="only one run of each fraction"):
        mscombo.score(proteins(), study_of("12341234"))
    with pytest.raises(mscombo.InputError, match="lacks the matrix's fractions F1"):
        mscombo.score(proteins(fraction="F1"), study_of("11221122"))
    mscombo.differential_expression(proteins(), study_of("11221122"), statistic="welch")
    assert "count as replicates" in caplog.text


def test_presence_is_counted_in_a_row_s_own_fraction():
    matrix = proteins(fraction=["1", "2"] * 10)
    own = np.array(list("11221122"))[:, None] == matrix.rows["fraction"].to_numpy()
    own[0, 0] = False
    matrix = dataclasses.replace(matrix, intensity=np.where(own, matrix.intensity, np.nan))
    assert len(mscombo.filter(matrix, min_present="100%", study=study_of("11221122"))) == 19
    with pytest.raises(mscombo.InputError, match="more than 4 runs"):
        mscombo.filter(matrix, min_present=5, study=study_of())


def test_a_run_outside_the_design_takes_no_part(caplog):
    tables = [
        mscombo.differential_expression(each, study_of(), steps="quantile", statistic="welch")
        for each in (proteins(), proteins([*RUNS, "spoilt"]))
    ]
    pd.testing.assert_frame_equal(*tables)
    assert "does not list spoilt" in caplog.text


def test_two_programs_tables_merge_by_accession_and_design():
    theirs = proteins([f"Area {run}" for run in RUNS], "sp|P{0}-2|X{0}_HUMAN")
    merged = mscombo.merge({"ours": proteins(), "theirs": theirs}, study=study_of())
    assert len(merged.intersection) == len(merged.union) == 20


def test_lost_marks_and_negative_values_are_reported(tmp_path, caplog):
    values = proteins().intensity.copy()
    values[0, :2] = np.nan, -300
    matrix = dataclasses.replace(proteins(), intensity=values)
    mscombo.write(matrix, tmp_path / "plain.tsv")
    imputed = mscombo.process(mscombo.read_matrix(tmp_path / "plain.tsv"), "knn")
    assert "1 intensities are negative" in caplog.text
    mscombo.write(imputed, tmp_path / "imputed.xml")
    assert "imputed values" not in caplog.text
    mscombo.write(imputed, tmp_path / "imputed.tsv")
    assert "2 imputed values will read as measured" in caplog.text


def test_convert_spares_its_design(tmp_path):
    mscombo.write(proteins(), tmp_path / "m.tsv")
    design, text = tmp_path / "d.tsv", "run\tgroup\n" + "".join(f"{r}\t{r[0]}\n" for r in RUNS)
    design.write_text(text)
    mscombo_command("convert", tmp_path / "m.tsv", design, "--design", design, status=2)
    assert design.read_text() == text
