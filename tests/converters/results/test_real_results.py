"""Real exports, against what pandas or the csv module reads in the same file."""

import csv

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mscombo

PD = "ramus/pxd001819_PD24_Proteins.txt.gz"
GROUPS = "ramus/proteinGroups.txt.gz"
PROLINE = "ramus/pxd001819_PL.xlsx"


def assert_cells(matrix, expected):
    values = np.array(expected, dtype=float)
    assert_allclose(matrix.intensity.T, np.where(values == 0, np.nan, values), rtol=1e-12)


@pytest.mark.parametrize(
    ("file", "format", "heading", "n_runs"),
    [
        (GROUPS, None, "LFQ intensity {}", 27),
        (GROUPS, "maxquant-ibaq", "iBAQ {}", 27),
        ("exports/maxquant_peptides.txt.gz", None, "LFQ intensity {}", 12),
        ("exports/fragpipe_combined_ion.tsv", None, "{} Intensity", 6),
        ("exports/fragpipe_proteins.tsv.gz", None, "{} Intensity", 10),
        ("exports/sage_lfq.tsv", None, "{}.mzML.gz", 6),
        ("exports/peaks_features.csv", None, "{}.raw Normalized Area", 6),
        ("exports/proteios.tsv", None, "{}", 6),
    ],
)
def test_every_cell_of_a_wide_table(data, file, format, heading, n_runs):
    matrix = mscombo.read_matrix(data / file, format)
    sep = "," if file.endswith(".csv") else "\t"
    table = pd.read_csv(data / file, sep=sep, skiprows=8 * ("proteios" in file), na_values="-")
    table = table[table.filter(["Reverse", "Only identified by site"]).isna().all(axis=1)]
    assert len(matrix.runs) == n_runs
    assert_cells(matrix, table[[heading.format(run) for run in matrix.runs]])


@pytest.mark.parametrize(
    ("file", "sequence", "mz", "rt"),
    [
        ("peaks_features.csv", "SASSGAEGDVSSEREP", 782.8397, 40.44 * 60),
        ("proteios.tsv", "AAAAEINVKD", 501.267986, 20.250505 * 60),
        ("progenesis_features.csv", "APQTSSS[Phospho]PPPVR", 652.307071, 13.33065 * 60),
        ("fragpipe_combined_ion.tsv", "AAAAAAALQAK", 478.7798, (2613.8872 + 2654.36) / 2),
        ("maxquant_evidence.txt", "AC[Carbamidomethyl]ADAGLLDESFLR", 769.369398, 108.71 * 60),
    ],
)
def test_rows_are_in_our_units_and_notation(data, file, sequence, mz, rt):
    row = mscombo.read_matrix(data / "exports" / file).rows.iloc[0]
    assert (row["sequence"], row["charge"]) == (sequence, 2)
    assert (row["mz"], row["rt"]) == pytest.approx((mz, rt))


@pytest.mark.parametrize(
    ("file", "format", "start", "n_runs"),
    [
        ("features", None, 12, 18),
        ("features", "progenesis-raw", 30, 18),
        ("proteins", None, 9, 4),
        ("proteins", "progenesis-raw", 13, 4),
    ],
)
def test_progenesis_blocks(data, file, format, start, n_runs):
    path = data / "exports" / f"progenesis_{file}.csv"
    header, *lines = list(csv.reader(path.read_text("latin-1").splitlines()))[2:]
    matrix = mscombo.read_matrix(path, format)
    assert list(matrix.runs) == header[start : start + n_runs]
    assert_cells(matrix, [x[start : start + n_runs] for x in lines if not x[0].startswith("REV_")])


@pytest.mark.parametrize(
    ("file", "run", "ion", "value"),
    [
        ("exports/maxquant_evidence.txt", "Raw file", ["Modified sequence", "Charge"], "Intensity"),
        (
            "exports/flashlfq_peaks.tsv",
            "File Name",
            ["Full Sequence", "Peak Charge"],
            "Peak intensity",
        ),
        (
            "exports/openms_msstats.csv",
            "Reference",
            ["PeptideSequence", "PrecursorCharge"],
            "Intensity",
        ),
        ("latin-square/features.tsv", "Run", ["PeptideSequence"], "Intensity"),
    ],
)
def test_every_cell_of_a_long_table(data, file, run, ion, value):
    matrix = mscombo.read_matrix(data / file)
    table = pd.read_csv(data / file, sep="," if file.endswith(".csv") else "\t")
    if "Peak Charge" in table:  # It is `-` where no peak was found.
        found = pd.to_numeric(table["Peak Charge"], errors="coerce")
        table["Peak Charge"] = found.fillna(table["Precursor Charge"])
    table["ion"] = table.groupby(ion, sort=False).ngroup()
    sums = table.pivot_table(value, "ion", run, aggfunc="sum")
    assert list(matrix.runs) == [str(each).removesuffix(".mzML") for each in sums]
    assert_cells(matrix, sums)


def test_members_keep_their_own_times_and_origin(data):
    members = mscombo.read_matrix(data / "exports/maxquant_evidence.txt").members
    assert (members["identity_origin"] == "transferred").sum() == 151
    members = mscombo.read_matrix(data / "exports/peaks_features.csv").members
    assert members.loc[1, ["mz", "rt"]].tolist() == pytest.approx([782.8401, 43.82 * 60])


def test_feature_numbers_are_no_charges(data):
    row = mscombo.read_matrix(data / "latin-square/features.tsv").rows.iloc[0]
    assert (row["sequence"], row["charge"], row["feature"]) == ("PVDIDTK", 0, 5)


def test_evidence_still_gives_identifications(data):
    run = "LFQ_Orbitrap_DDA_Condition_A_Sample_Alpha_01"
    found = mscombo.read_identifications(data / "exports/maxquant_evidence.txt", run=run)
    assert "AC[Carbamidomethyl]ADAGLLDESFLR" in set(found["sequence"])


def test_discoverer_names_runs_by_its_input_files(data):
    table = pd.read_csv(data / PD, sep="\t")
    for format, heading in (
        (None, "Abundances Normalized"),
        ("proteome-discoverer-raw", "Abundance"),
    ):
        matrix = mscombo.read_matrix(data / PD, format)
        assert (matrix.runs[0], matrix.runs[9]) == ("UPS1_50amol_R1", "UPS1_500amol_R1")
        assert_cells(matrix, table[[f"{heading} F{n} Sample" for n in range(1, 28)]])
    assert matrix.rows["contaminant"].tolist() == table["Contaminant"].tolist()


def test_proline_names_runs_by_their_files_not_their_labels(data):
    matrix = mscombo.read_matrix(data / PROLINE)
    table = pd.read_excel(data / PROLINE, sheet_name="Protein sets")
    assert_cells(matrix, table.filter(regex="^abundance_"))
    own = matrix.select_runs(["UPS1_250amol_R1"])
    assert_cells(own, table[["abundance_Levure2ug+ UPS1-500amol-1"]])


@pytest.mark.parametrize("file", [GROUPS, PD, PROLINE])
def test_the_ramus_tables_score_as_they_lie(data, file):
    study = mscombo.read_study(data / "ramus/design.tsv", data / "ramus/spikes.tsv")
    score = mscombo.score(mscombo.read_matrix(data / file), study)
    assert (score.ions_found, len(score.comparisons)) == (48, 36)


def test_a_spiked_contaminant_is_kept_and_marked(data):
    rows = mscombo.read_matrix(data / GROUPS).rows
    assert rows.loc[rows["protein"].str.contains("P02768"), "contaminant"].tolist() == [True]


def test_the_rots_table_is_a_plain_matrix(data):
    path = data / "cptac6/rots_upsSpikeIn.tsv"
    assert_cells(mscombo.read_matrix(path), pd.read_csv(path, sep="\t", index_col=0))
