"""What we write, against the mandatory rules of mzTab 1.0 and mzTab-M 2.0 and their terms."""

import dataclasses
import functools
import importlib.util
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mscombo

VOCABULARIES = {"MS": "CV/psi-ms.obo", "UNIMOD": "CV/unimod.obo", "MOD": "CHEMISTRY/PSI-MOD.obo"}
DECIMAL = r"-?\d+(\.\d+)?"
SEARCH = "database database_version search_engine best_search_engine_score[1]"
COLUMNS = {
    "PRH": f"accession description taxid species {SEARCH} ambiguity_members modifications",
    "PEH": f"sequence accession unique {SEARCH} modifications retention_time retention_time_window "
    "charge mass_to_charge",
    "SMH": "identifier chemical_formula smiles inchi_key description exp_mass_to_charge "
    f"calc_mass_to_charge charge retention_time taxid species spectra_ref {SEARCH} modifications",
}
METADATA_M = (
    "mzTab-version mzTab-ID software[1] quantification_method ms_run[1]-location "
    "ms_run[1]-scan_polarity[1] ms_run[2]-location ms_run[2]-scan_polarity[1] assay[1] "
    "assay[1]-ms_run_ref assay[2] assay[2]-ms_run_ref study_variable[1] "
    "study_variable[1]-assay_refs study_variable[1]-description cv[1]-label cv[1]-full_name "
    "cv[1]-version cv[1]-uri database[1] database[1]-prefix database[1]-version database[1]-uri "
    "small_molecule-quantification_unit small_molecule_feature-quantification_unit "
    "id_confidence_measure[1]"
)
COLUMNS_M = {
    "SMH": "SML_ID SMF_ID_REFS database_identifier chemical_formula smiles inchi chemical_name uri "
    "theoretical_neutral_mass adduct_ions reliability best_id_confidence_measure "
    "best_id_confidence_value abundance_assay[1] abundance_assay[2] abundance_study_variable[1] "
    "abundance_variation_study_variable[1]",
    "SFH": "SMF_ID SME_ID_REFS SME_ID_REF_ambiguity_code adduct_ion isotopomer exp_mass_to_charge "
    "charge retention_time_in_seconds retention_time_in_seconds_start "
    "retention_time_in_seconds_end abundance_assay[1] abundance_assay[2]",
}


@functools.cache
def vocabulary(label):
    """The name and the parents of each term, from the copies that pyOpenMS ships."""
    share = Path(importlib.util.find_spec("pyopenms").origin).parent / "share/OpenMS"
    stanzas = (share / VOCABULARIES[label]).read_text("utf-8", "replace").split("[Term]\n")[1:]
    heads = (re.match(r"id: (\S+)\nname: (.*)", each) for each in stanzas)
    return {head[1]: (head[2], re.findall(r"is_a: (\S+)", head.string)) for head in heads if head}


def ancestors(accession):
    parents = vocabulary("MS").get(accession, ("", []))[1]
    return set(parents).union(*map(ancestors, parents))


def fields(parameter):
    return [each.strip() for each in parameter.strip("[]").split(",")]


def matrix_of(**columns):
    rows = {"mz": [400.5, 500.5], "rt": [2.0, 700], "rt_min": [-3.0, 690], "rt_max": [9.0, 710]}
    rows |= {"charge": [2, 0], "protein": ["P1;P2", "P3"], "odd name (%)": [1e-9, 2]}
    cells = [[1.2345678901234567e-20, 3e22], [5, np.nan]]
    return mscombo.FeatureMatrix(pd.DataFrame(rows | columns), ["a", "b"], np.array(cells))


def written(folder, matrix, format):
    """The metadata and the tables, which meet the rules that all versions share."""
    mscombo.write(matrix, folder / "out", format)
    lines = [line.split("\t") for line in (folder / "out").read_text("utf-8").splitlines() if line]
    assert all(cell.strip() for line in lines for cell in line)
    metadata = dict(line[1:] for line in lines if line[0] == "MTD")
    for label, accession, name, _ in (fields(v) for v in metadata.values() if v.startswith("[")):
        assert name
        assert accession.partition(":")[0] == label
        assert label not in VOCABULARIES or vocabulary(label)[accession][0] == name
    tables = {}
    for header, *names in (line for line in lines if line[0] in ("PRH", "PEH", "SMH", "SFH")):
        kind = {"PRH": "PRT", "PEH": "PEP", "SMH": "SML", "SFH": "SMF"}[header]
        table = pd.DataFrame([line[1:] for line in lines if line[0] == kind], columns=names)
        assert all(re.fullmatch(r"[A-Za-z0-9_\[\]:-]+", name) for name in names)
        for cell in table.filter(regex="abundance|charge|retention_time").to_numpy().ravel():
            assert re.fullmatch(rf"null|{DECIMAL}(\|{DECIMAL})?", cell)
        tables[header] = table
    return metadata, tables


@pytest.mark.parametrize(
    ("section", "header"), [("protein", "PRH"), ("peptide", "PEH"), ("small_molecule", "SMH")]
)
def test_mztab_has_its_mandatory_fields(tmp_path, section, header):
    matrix, prefix = matrix_of(sequence=["AM[Oxidation]K", None]), section.replace("_", "")
    metadata, tables = written(tmp_path, matrix, f"mztab-{section.replace('_', '-')}s")
    mandatory = (
        f"mzTab-version mzTab-mode mzTab-type description {prefix}_search_engine_score[1] "
        f"fixed_mod[1] variable_mod[1] {section}-quantification_unit ms_run[1]-location "
        "ms_run[2]-location assay[2]-ms_run_ref study_variable[1]-description"
    ).split()
    assert [key for key in metadata if key in mandatory] == mandatory
    summaries = {f"{prefix}_abundance_{e}study_variable[1]" for e in ("", "stdev_", "std_error_")}
    assert {*COLUMNS[header].split(), *summaries} <= set(tables[header])


@pytest.mark.parametrize(
    ("sequence", "expected"),
    [
        ("PEM[Oxidation]K", "3-UNIMOD:35"),
        ("PEM[+15.99]K", "3-UNIMOD:35"),
        ("[Acetyl]-C[Carbamidomethyl]K-[Amidated]", "0-UNIMOD:1,1-UNIMOD:4,3-UNIMOD:2"),
        ("Q[Gln->pyro-Glu]K[Dimethyl]", "1-UNIMOD:28,2-UNIMOD:36"),
        ("C[Ammonia-loss][Carbamidomethyl]K", "1-UNIMOD:385,1-UNIMOD:4"),
        ("[+229.16]-AK[+8.01]", "0-UNIMOD:737,2-UNIMOD:259"),
        ("AK[+123.45]", "2-CHEMMOD:+123.45"),
        ("AK[+304.21]", "2-CHEMMOD:+304.21"),  # TMTpro or iTRAQ8plex.
        ("AK[Rust]", "2-MOD:00000"),
    ],
)
def test_modifications_have_unimod_accessions_where_they_exist(tmp_path, sequence, expected):
    metadata, tables = written(tmp_path, matrix_of(sequence=[sequence, "AK"]), "mztab")
    assert tables["PEH"]["modifications"].tolist() == [expected, "null"]
    declared = {fields(value)[1] for key, value in metadata.items() if "variable_mod" in key}
    assert declared == {each.partition("-")[2] for each in expected.split(",")}


def test_mztab_m_has_its_mandatory_fields_and_terms(tmp_path):
    metadata, tables = written(tmp_path, matrix_of(sequence=["PC 34:1|PC 16:0", None]), "mztab-m")
    assert [key for key in metadata if key in METADATA_M.split()] == METADATA_M.split()
    for key, parent in [
        ("software[1]", "MS:1000531"),
        ("quantification_method", "MS:1001833"),
        ("id_confidence_measure[1]", "MS:1002888"),
    ]:
        assert parent in ancestors(fields(metadata[key])[1])
    used = {fields(value)[0] for value in metadata.values() if value.startswith("[")}
    assert used - {""} == {value for key, value in metadata.items() if key.endswith("-label")}
    assert (metadata["ms_run[1]-location"], metadata["assay[1]"]) == ("null", "a")
    assert list(tables) == list(COLUMNS_M)
    for header, columns in COLUMNS_M.items():
        assert [name for name in tables[header] if not name.startswith("opt_")] == columns.split()
    assert tables["SMH"]["SMF_ID_REFS"].tolist() == tables["SFH"]["SMF_ID"].tolist() == ["1", "2"]
    assert "|" not in tables["SMH"]["chemical_name"][0]


def test_mztab_m_says_what_it_had_to_assume(tmp_path, caplog):
    metadata, tables = written(tmp_path, matrix_of(), "mztab-m")
    assert tables["SFH"]["charge"].tolist() == ["2", "1"]
    assert fields(metadata["ms_run[1]-scan_polarity[1]"])[1] == "MS:1000130"
    for text in (caplog.text, metadata["description"]):
        assert "polarity is unknown" in text
        assert "charge of 1 rows is unknown" in text
    assert mscombo.read_matrix(tmp_path / "out").rows["charge"].tolist() == [2, 0]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"polarity": "Negative"}, ["1 MS:1000129", "2 MS:1000129"]),
        (
            {"channel": ["negative, FAIMS -45 V", "positive"]},
            ["1 MS:1000130", "1 MS:1000129", "2 MS:1000129"],
        ),
    ],
)
def test_each_run_has_its_polarities(tmp_path, columns, expected, caplog):
    metadata, _ = written(tmp_path, matrix_of(charge=1, **columns), "mztab-m")
    stated = [f"{key[7]} {fields(value)[1]}" for key, value in metadata.items() if "polar" in key]
    assert stated == expected
    assert not caplog.text


@pytest.mark.parametrize("format", ["mztab", "mztab-m"])
def test_numbers_without_exponents_come_back_exactly(tmp_path, format):
    matrix = matrix_of()
    written(tmp_path, matrix, format)
    np.testing.assert_array_equal(mscombo.read_matrix(tmp_path / "out").intensity, matrix.intensity)
    with pytest.raises(mscombo.InputError, match="infinite"):
        written(tmp_path, dataclasses.replace(matrix, intensity=np.full((2, 2), np.inf)), format)


def test_a_damaged_charge_is_refused(tmp_path):
    written(tmp_path, matrix_of(charge=77), "mztab")
    path = tmp_path / "out"
    path.write_text(path.read_text().replace("\t77\t", "\t7.7\t"))
    with pytest.raises(mscombo.InputError, match="column 'charge'"):
        mscombo.read_matrix(path)


def test_a_study_of_one_polarity_is_written_with_it(tmp_path):
    table = pd.DataFrame({"mz": [200.0], "rt": [300.0], "intensity": [5.0], "charge": [1]})
    channels = (mscombo.Channel(polarity="negative"),)
    lists = [mscombo.FeatureList(run=run, features=table, channels=channels) for run in "ab"]
    mscombo.write(mscombo.align(lists, "mzmine-join"), tmp_path / "m.mztab", "mztab-m")
    text = (tmp_path / "m.mztab").read_text()
    assert text.count("MS:1000129") == 2 and "MS:1000130" not in text


def test_a_design_that_does_not_fit_costs_only_the_groups(tmp_path, caplog):
    matrix = mscombo.FeatureMatrix(pd.DataFrame({"protein": ["P1"]}), ["a", "b"], [[1.0], [2.0]])
    study = mscombo.Study((mscombo.Injection(run="other", group="x"),))
    mscombo.write(matrix, tmp_path / "m.mztab", study=study)
    assert mscombo.read_matrix(tmp_path / "m.mztab").intensity.tolist() == [[1.0], [2.0]]
    assert "is written without groups" in caplog.text
