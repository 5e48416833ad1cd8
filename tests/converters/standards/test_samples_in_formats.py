"""Samples, types, orders and batches: read from SDRF, and written to MSstats, mzTab and W4M."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import mscombo
from mscombo.plugins.study_files import write_study

REPLICATES = (
    "source name¦characteristics[biological replicate]¦comment[technical replicate]¦"
    "comment[fraction identifier]¦factor value[disease]"
)


def sdrf(folder, header, lines):
    numbered = [f"{line}¦r{number}.raw" for number, line in enumerate(lines)]
    text = "\n".join([f"{header}¦comment[data file]", *numbered])
    (folder / "study.sdrf.tsv").write_text(text.replace("¦", "\t"))
    return mscombo.read_study(folder / "study.sdrf.tsv")


@pytest.mark.parametrize(
    ("lines", "samples"),
    [
        ("A¦1¦1¦1¦x A¦1¦2¦1¦x B¦2¦1¦1¦x", ["A", "A", "B"]),
        ("A¦1¦1¦1¦x B¦1¦2¦1¦x C¦1¦1¦1¦y", ["A", "A", "C"]),
        ("A¦1¦1¦1¦x B¦1¦1¦2¦x C¦2¦1¦1¦x D¦2¦1¦2¦x", ["A", "A", "C", "C"]),
        ("A¦1¦1¦1¦x B¦1¦1¦1¦x", ["A", "B"]),
        ("A¦1¦1¦1¦x A¦1¦2¦1¦x B¦1¦3¦1¦x B¦1¦4¦1¦x", ["A", "A", "B", "B"]),
        ("A¦1¦1¦1¦x A¦1¦1¦1¦y", ["A (1)", "A (2)"]),
        ("A¦1¦1¦1¦x A¦2¦1¦1¦x A¦2¦2¦1¦x", ["A (1)", "A (2)", "A (2)"]),
        ("¦1¦1¦1¦x ¦1¦2¦1¦x", [None, None]),
    ],
)
def test_samples_follow_sources_and_replicates(tmp_path, lines, samples):
    assert [each.sample for each in sdrf(tmp_path, REPLICATES, lines.split()).injections] == samples


def test_types_batches_and_other_columns(tmp_path):
    header = (
        "source name¦comment[sample type]¦characteristics[pooled sample]¦comment[lc batch]¦"
        "comment[sample preparation batch]¦comment[acquisition date]¦comment[x]¦comment[x]"
    )
    lines = [
        "A¦not available¦pooled¦L¦p1¦2022-06-02T08:00:00¦a¦not available",
        "B¦NT=quality control sample;AC=X:1¦pooled¦L¦p1¦2022-06-01T09:00:00¦a¦b",
        "C¦solvent blank¦not pooled¦L¦p2¦2022-06-01T10:00:00¦a¦b",
    ]
    study = sdrf(tmp_path, header, lines)
    facts = [(each.type, each.order, each.batch) for each in study.injections]
    assert facts == [("sample", 3, "p1"), ("qc", 1, "p1"), ("blank", 2, "p2")]
    assert [each.columns["comment[x] (2)"] for each in study.injections] == ["", "b", "b"]
    write_study(study, tmp_path)
    again = mscombo.read_study(tmp_path / "design.tsv").injections
    assert [(each.type, each.order, each.batch) for each in again] == facts


@pytest.mark.parametrize(("last", "orders"), [("2", [7, 2]), ("late", [None, None])])
def test_an_order_must_be_numbers(tmp_path, caplog, last, orders):
    study = sdrf(tmp_path, "source name¦comment[injection order]", ["A¦7", f"B¦{last}"])
    assert [each.order for each in study.injections] == orders
    assert ("is no number" in caplog.text) == (last == "late")


def fractionated(subjects=("", "")):
    lines = [
        mscombo.Injection(
            run=f"{sample}{fraction}",
            group=group,
            sample=sample,
            fraction=fraction,
            batch="May, 1",
            columns={"Subject": subject},
        )
        for sample, group, subject in zip("ab", ["low", "high"], subjects, strict=True)
        for fraction in "12"
    ]
    blank = mscombo.Injection(run="z", group="low", type="blank", fraction="1", order=5)
    study = mscombo.Study((*lines, blank))
    rows = pd.DataFrame(
        {"mz": 500.0, "rt": 9.0, "charge": 2, "sequence": "AK", "fraction": ["1", "2"]}
    )
    values = [[1, np.nan], [np.nan, 2], [3, np.nan], [np.nan, np.nan], [9, np.nan]]
    return mscombo.FeatureMatrix(rows, study.runs, values), study


@pytest.mark.parametrize(("subjects", "expected"), [(("", ""), "abab"), (("p", "q"), "pqpq")])
def test_msstats_names_samples_and_fractions(tmp_path, subjects, expected):
    matrix, study = fractionated(subjects)
    mscombo.write(matrix, tmp_path / "m.msstats.csv", study=study)
    table = pd.read_csv(tmp_path / "m.msstats.csv")
    assert table["Run"].tolist() == ["a1", "b1", "a2", "b2"]
    assert table["BioReplicate"].tolist() == list(expected)
    assert table["Fraction"].tolist() == [1, 1, 2, 2]
    back = mscombo.read_matrix(tmp_path / "m.msstats.csv").select_runs(["a1", "a2", "b1", "b2"])
    assert_array_equal(back.intensity, [[1], [2], [3], [np.nan]])


@pytest.mark.parametrize("name", ["m.mztab", "m.m.mztab"])
def test_mztab_has_samples_and_groups(tmp_path, name):
    matrix, study = fractionated()
    mscombo.write(matrix, tmp_path / name, study=study)
    lines = [line.split("\t") for line in (tmp_path / name).read_text().splitlines()]
    metadata = {line[1]: line[2] for line in lines if line[0] == "MTD"}
    assert [metadata[f"assay[{n}]-sample_ref"] for n in "2345"] == [f"sample[{n}]" for n in "1223"]
    groups = [metadata[f"study_variable[{n}]-description"] for n in "123"]
    assert groups == ["low", "high", "blank"]
    assert metadata["sample[3]-custom[1]"] == "[, , sample type, blank]"
    if name == "m.m.mztab":
        assert metadata["assay[1]-custom[2]"] == "[, , batch, May%2C 1]"
    header, first = [line for line in lines if line[0] in ("PEH", "PEP", "SMH", "SML")][:2]
    means = [cell for key, cell in zip(header, first, strict=True) if "abundance_study" in key]
    assert means == ["1.0", "3.0", "9.0"]
    assert_array_equal(mscombo.read_matrix(tmp_path / name).intensity, matrix.intensity)


def test_w4m_gets_the_design_in_its_own_words(tmp_path):
    lines = (
        mscombo.Injection(run="a", group="ill", order=2, batch="B", columns={"age": "40"}),
        mscombo.Injection(run="q", group="QC", order=1, batch="B", type="qc"),
    )
    matrix = mscombo.FeatureMatrix(pd.DataFrame({"protein": ["P"]}), ["q", "a"], [[1], [2]])
    mscombo.write(matrix, tmp_path / "s.tsv", "w4m-samples", study=mscombo.Study(lines))
    assert [line.split("\t") for line in (tmp_path / "s.tsv").read_text().splitlines()] == [
        ["sampleMetadata", "class", "sampleType", "injectionOrder", "batch", "age"],
        ["q", "QC", "pool", "1", "B", "NA"],
        ["a", "ill", "sample", "2", "B", "40"],
    ]
