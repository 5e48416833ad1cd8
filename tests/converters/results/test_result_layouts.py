"""Layouts and faults that the real exports do not show. `¦` stands for a tab."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import mscombo


@pytest.fixture
def read(tmp_path):
    def read_lines(*lines, format=None, name="table.txt"):
        (tmp_path / name).write_text("\n".join(lines).replace("¦", "\t") + "\n")
        return mscombo.read_matrix(tmp_path / name, format)

    return read_lines


MAXQUANT = (
    "Protein IDs¦Majority protein IDs¦Intensity¦Intensity a¦iBAQ peptides¦iBAQ a¦LFQ intensity a",
    "P1¦P1¦100¦200¦7¦300¦400",
)


@pytest.mark.parametrize(
    ("format", "value"), [(None, 400), ("maxquant-raw", 200), ("maxquant-ibaq", 300)]
)
def test_maxquant_quantities(read, format, value):
    matrix = read(*MAXQUANT, format=format)
    assert (matrix.runs, matrix.intensity.tolist()) == (("a",), [[value]])


def test_an_absent_quantity_is_not_replaced_by_another(data):
    with pytest.raises(mscombo.InputError, match="no column of a run's intensity"):
        mscombo.read_matrix(data / "ramus/proteinGroups.txt.gz", "maxquant-raw")


@pytest.mark.parametrize(("cell", "cause"), [("-4", "negative"), ("x", "line 2")])
def test_bad_intensities_are_refused(read, cell, cause):
    with pytest.raises(mscombo.InputError, match=cause):
        read(MAXQUANT[0], MAXQUANT[1].replace("400", cell))


@pytest.mark.parametrize("first", [0, 1])
def test_proteinquantifier_counts_from_0_or_1(read, first):
    matrix = read(
        "# Protein abundances computed from file 'r.consensusXML'",
        "# Files/samples associated with abundance values below: "
        f"{first}: '/x/b.featureXML', {first + 1}: 'a.mzML'",
        f'"protein"¦"n_proteins"¦"n_peptides"¦"abundance_{first}"¦"abundance_{first + 1}"',
        '"P1/P2"¦2¦13¦5.5e07¦0',
        '"DECOY_P3"¦1¦1¦5¦6',
    )
    assert (matrix.runs, matrix.rows["protein"].tolist()) == (("b", "a"), ["P1;P2"])
    assert_array_equal(matrix.intensity, [[5.5e7], [np.nan]])


def test_discoverer_leaves_another_analysis_input_files_alone(read, tmp_path, caplog):
    (tmp_path / "other_InputFiles.txt").write_text("File ID\tFile Name\nF1\ta.raw\nF2\tb.raw\n")
    matrix = read(
        "Annotated Sequence¦Modifications¦Master Protein Accessions¦Abundance: F1: Sample¦"
        "Abundance: F2: Control¦Abundances Count: F1: Sample",
        "[K].MAMK.[A]¦2xOxidation [M1; M3]¦P1; P2¦100¦200¦1",
    )
    assert matrix.runs == ("F1", "F2")
    assert matrix.rows.loc[0, "sequence"] == "M[Oxidation]AM[Oxidation]K"
    assert "alias" in caplog.text


def test_sums_and_other_attributes_are_no_runs(read):
    fragpipe = read(
        "Protein¦Protein ID¦Entry Name¦a Intensity¦a Unique Intensity¦a MaxLFQ Intensity",
        "P1¦P1¦X¦100¦200¦300",
        format="fragpipe-raw",
    )
    assert (fragpipe.runs, fragpipe.intensity.tolist()) == (("a",), [[100]])
    sage = read("peptide¦charge¦proteins¦q_value¦spectral_angle¦new¦a.mzML", "AK¦-1¦P1¦0¦1¦2¦300")
    assert (sage.runs, sage.rows.loc[0, "charge"]) == (("a",), 0)
    peaks = read("Peptide¦-10lgP¦Avg. Area¦Area a¦Group 1 Area¦Accession", "AK¦9¦1¦200¦3¦P1:P2")
    assert (peaks.runs, peaks.rows.loc[0, "protein"]) == (("a",), "P1;P2")
    flash = read("Sequence¦Protein Groups¦Organism¦Intensity_a¦Detection Type_a", "AK¦P1¦x¦9¦MSMS")
    assert flash.runs == ("a",)


def test_a_progenesis_feature_with_two_peptides_is_one_row(read):
    matrix = read(
        "¦¦¦¦Normalised abundance¦¦¦¦",
        "¦¦¦¦A¦B¦¦¦",
        "#¦m/z¦Retention time (min)¦Charge¦a¦b¦Score¦Protein¦Sequence",
        "1¦500.1¦10¦2¦100¦200¦20¦P1¦AAK",
        "1¦500.1¦10¦2¦100¦200¦50¦P2¦GGK",
        "2¦600.1¦11¦2¦300¦400¦¦¦",
    )
    assert matrix.runs == ("a", "b")
    assert matrix.rows["sequence"].fillna("").tolist() == ["GGK", ""]


def test_msstats_output_is_complete_and_keeps_rows_apart(tmp_path):
    rows = pd.DataFrame({"mz": 500.0, "rt": 60.0, "charge": 2, "sequence": ["AK", "AK", None]})
    logs = np.array([[1, 2, 3], [4, np.nan, 6]])
    path = tmp_path / "out.msstats.csv"
    mscombo.write(mscombo.FeatureMatrix(rows, ["a", "b"], logs, log_scale=True), path)
    table = pd.read_csv(path)
    assert list(table) == [
        *("ProteinName", "PeptideSequence", "PrecursorCharge", "FragmentIon", "ProductCharge"),
        *("IsotopeLabelType", "Condition", "BioReplicate", "Run", "Intensity"),
    ]
    assert_array_equal(table["Intensity"], [2, 16, 4, np.nan, 8, 64])
    assert_array_equal(mscombo.read_matrix(path).intensity, 2**logs)


def test_msstats_conditions_come_from_a_design(tmp_path):
    matrix = mscombo.FeatureMatrix(pd.DataFrame({"protein": ["P1"]}), ["a", "b"], [[1], [2]])
    (tmp_path / "design.csv").write_text("run,group\nb,high\na,low\n")
    path = tmp_path / "out.msstats.csv"
    mscombo.write(matrix, path, study=mscombo.read_study(tmp_path / "design.csv"))
    lines = pd.read_csv(path)[["Run", "Condition", "Intensity"]].to_numpy().tolist()
    assert sorted(lines) == [["a", "low", 1], ["b", "high", 2]]
