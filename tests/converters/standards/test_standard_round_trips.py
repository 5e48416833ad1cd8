"""What we write, as our readers and as other programs see it."""

import dataclasses
import gzip
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from lxml import etree
from pandas.testing import assert_frame_equal
from pyteomics import mztab

import mscombo

RUNS = ['=a & <b>\t"c" 50%41', "dir/Müller 样品.mzML", "null\x01\n"]
PEPTIDES = ["[Acetyl]-PEM[Oxidation]C[Carbamidomethyl]K", None, "AK[+123.45]R"]
CELLS = np.array([[1e6 / 3, 20.5, np.nan], [np.nan, 1.0, 7e11], [5.0, np.nan, 0.25]])
MATRIX_FORMATS = ["consensusxml", "apml", "mztab", "mztab-m"]


@pytest.fixture
def features():
    table = pd.DataFrame(
        {
            "mz": [400.123456789012, 500.5, 600.25],
            "rt": [600.1, 700.0, 1e3 / 3],
            "intensity": [1e6 / 3, 2.0, 3e12],
            "charge": [2, 0, 3],
            "rt_min": [590.0, 690.0, np.nan],
            "rt_max": [610.0, 720.0, np.nan],
            "mz_min": [400.0, 500.0, 600.0],
            "mz_max": [402.0, 501.0, 601.0],
            "fwhm": [5.5, np.nan, 7.0],
            "height": [1.0, 2.0, 3.0],
            "isotopes": [3, 1, 2],
            "sequence": PEPTIDES,
            "protein": ["P1;sp|P2|A&B", None, "P3"],
            "identity_origin": ["measured", None, "transferred"],
            "checked": [True, False, True],
            "count (n)": pd.array([2**40, None, -1], "Int64"),
            "remark": ['<"a">\t&\n', "007", "=1+1"],
        }
    )
    found = pd.DataFrame(
        {
            "sequence": [PEPTIDES[0], "LESSK", "caffeine"],
            "charge": [2, 1, 1],
            "mz": [400.1234, 563.3, 195.0877],
            "rt": [601.0, 800.0, 900.0],
            "protein": ["P1;sp|P2|A&B", "P4", None],
            "probability": [0.99, 0.9, 0.8],
            "q_value": [0.0, 0.005, 0.01],
        }
    )
    return mscombo.FeatureList(
        RUNS[0], table, units={"height": "counts"}, fraction="2", identifications=found
    )


@pytest.fixture
def matrix(features):
    rows = features.features.drop(columns=["intensity", "identity_origin"])
    members = pd.DataFrame(
        {
            "row": [0, 0, 0, 1],
            "run": [RUNS[0], RUNS[2], RUNS[2], RUNS[0]],
            "mz": [400.1, 400.2, 400.3, 500.4],
            "rt": [555.0, 640.0, 641.0, 690.0],
            "charge": [2, 2, 2, 0],
            "intensity": [1e6 / 3, 2.0, 8.0, 20.5],  # The second cell was halved by a step.
            "origin": ["detected", "detected", "detected", "requantified"],
            "sequence": [PEPTIDES[0]] * 3 + [None],
            "identity_origin": ["measured", "transferred", "transferred", None],
        }
    )
    return mscombo.FeatureMatrix(rows, RUNS, CELLS, members=members)


def saved(data, folder, name):
    mscombo.write(data, folder / f"out.{name}", name)
    return folder / f"out.{name}"


@pytest.mark.parametrize("name", ["featurexml", "apml", "mztab", "mztab-m"])
def test_a_list_keeps_every_column_with_its_type(features, tmp_path, name):
    back = mscombo.read_list(saved(features, tmp_path, name))
    assert (back.run, back.units) == (features.run, features.units)
    assert_frame_equal(back.features, features.features, check_like=True, check_exact=True)


def test_featurexml_keeps_identifications_with_and_without_a_feature(features, tmp_path):
    back = mscombo.read_list(saved(features, tmp_path, "featurexml"))
    assert_frame_equal(back.identifications, features.identifications, check_like=True)
    assert back.fraction == "2"


@pytest.mark.parametrize("name", MATRIX_FORMATS)
def test_a_matrix_keeps_values_runs_and_rows(matrix, tmp_path, name):
    back = mscombo.read_matrix(saved(matrix, tmp_path, name))
    assert list(back.runs) == RUNS
    np.testing.assert_allclose(back.intensity, CELLS, rtol=1e-15)
    kept = ["mz", "rt", "charge", "sequence", "protein"] if name == "apml" else matrix.rows.columns
    assert_frame_equal(back.rows[kept], matrix.rows[kept], check_exact=True)


@pytest.mark.parametrize("name", ["consensusxml", "apml"])
def test_members_keep_their_times_and_origins_and_share_their_cell(matrix, tmp_path, name):
    members = mscombo.read_matrix(saved(matrix, tmp_path, name)).members[:4]
    kept = ["row", "run", "mz", "rt", "charge", "origin", "sequence", "identity_origin"]
    assert_frame_equal(members[kept], matrix.members[kept])
    assert members["intensity"].tolist() == [1e6 / 3, 1.0, 4.0, 20.5]


@pytest.mark.parametrize("name", MATRIX_FORMATS)
def test_the_log_scale_comes_back(matrix, tmp_path, name, caplog):
    logged = dataclasses.replace(matrix, intensity=np.log2(CELLS), log_scale=True)
    back = mscombo.read_matrix(saved(logged, tmp_path, name))
    assert back.log_scale
    assert "2^value" in caplog.text
    np.testing.assert_allclose(back.intensity, logged.intensity, atol=1e-14)  # With log2(1) = 0.


@pytest.mark.parametrize("name", MATRIX_FORMATS)
def test_a_matrix_without_rows_keeps_its_runs(matrix, tmp_path, name):
    back = mscombo.read_matrix(saved(matrix.select_rows(np.zeros(3, bool)), tmp_path, name))
    assert (len(back), list(back.runs)) == (0, RUNS)


@pytest.mark.parametrize("name", ["featurexml", "apml"])
def test_an_empty_list(features, tmp_path, name):
    empty = mscombo.FeatureList("a", features.features[:0])
    assert len(mscombo.read_list(saved(empty, tmp_path, name))) == 0


def test_proteins_go_to_mztab_and_are_refused_elsewhere(tmp_path):
    proteins = mscombo.FeatureMatrix(pd.DataFrame({"protein": ["A;B", "C", "D"]}), RUNS, CELLS)
    path = saved(proteins, tmp_path, "mztab")
    assert_frame_equal(mscombo.read_matrix(path).rows, proteins.rows)
    assert mztab.MzTab(str(path), encoding="utf8").protein_table["ambiguity_members"]["A"] == "B"
    for name in ("consensusxml", "apml", "mztab-m"):
        with pytest.raises(mscombo.InputError, match="needs an m/z"):
            saved(proteins, tmp_path, name)


@pytest.mark.parametrize("name", ["featurexml", *MATRIX_FORMATS])
def test_gzip_is_read_and_truncation_is_refused(features, matrix, tmp_path, name):
    path = saved(features if name == "featurexml" else matrix, tmp_path, name)
    text = path.read_bytes()
    path.write_bytes(gzip.compress(text))
    assert len(mscombo.read(path)) == 3
    for end in (len(text) // 2, len(text) - 3, text.rindex(b"\n", 0, -1) + 1):
        path.write_bytes(text[:end])
        with pytest.raises(mscombo.InputError, match="truncated"):
            mscombo.read(path)


@pytest.mark.parametrize("root", ["featureMap", "consensusXML", "apml"])
def test_entities_are_never_resolved(tmp_path, root):
    (tmp_path / "other.txt").write_text("text")
    path = tmp_path / "a.xml"
    path.write_text(f'<!DOCTYPE {root} [<!ENTITY e SYSTEM "other.txt">]><{root}>&e;</{root}>')
    with pytest.raises(mscombo.InputError, match="DOCTYPE"):
        mscombo.read(path)


def test_apml_is_valid(features, matrix, tmp_path, data):
    schema = etree.XMLSchema(file=data / "formats/xsd/apml_v2.0.xsd")
    for each in (features, matrix):
        tree = etree.parse(saved(each, tmp_path, "apml"))
        schema.assertValid(tree)
    first = tree.find(".//{*}modifications")
    assert [(each.get("position"), float(each.get("value"))) for each in first] == [
        ("0", 42.010565),
        ("2", 15.994915),
        ("3", 57.021464),
    ]


def test_pyopenms_loads_featurexml(features, tmp_path):
    import pyopenms

    loaded = pyopenms.FeatureMap()
    pyopenms.FeatureXMLFile().load(str(saved(features, tmp_path, "featurexml")), loaded)
    assert [(f.getMZ(), f.getRT(), f.getCharge()) for f in loaded] == list(
        zip(features.mz, features.rt, features.charge, strict=True)
    )
    assert [f.getIntensity() for f in loaded] == pytest.approx(features.intensity, rel=1e-7)
    assert loaded[0].getWidth() == 5.5
    hit = loaded[0].getPeptideIdentifications()[0].getHits()[0]
    assert hit.getSequence().toString() == ".(Acetyl)PEM(Oxidation)C(Carbamidomethyl)K"
    assert len(loaded.getUnassignedPeptideIdentifications()) == 2


def test_pyopenms_loads_consensusxml_and_we_load_its_copy(matrix, tmp_path):
    import pyopenms

    loaded, copy = pyopenms.ConsensusMap(), tmp_path / "copy.consensusXML"
    pyopenms.ConsensusXMLFile().load(str(saved(matrix, tmp_path, "consensusxml")), loaded)
    cells = np.zeros((3, 3))
    for row, feature in enumerate(loaded):
        assert (feature.getMZ(), feature.getRT()) == tuple(matrix.rows.loc[row, ["mz", "rt"]])
        for member in feature.getFeatureList():
            cells[member.getMapIndex(), row] += member.getIntensity()
    np.testing.assert_allclose(cells, np.nan_to_num(CELLS), rtol=1e-7)
    pyopenms.ConsensusXMLFile().store(str(copy), loaded)
    back = mscombo.read_matrix(copy)
    assert list(back.runs) == RUNS
    np.testing.assert_allclose(back.intensity, CELLS, rtol=1e-6)


needs_topp = pytest.mark.skipif(not shutil.which("FileInfo"), reason="needs OpenMS's TOPP tools")


def topp(*command):
    offline = os.environ | {"OPENMS_DISABLE_UPDATE_CHECK": "ON"}
    return subprocess.run(command, capture_output=True, text=True, check=True, env=offline).stdout


@needs_topp
def test_topp_finds_our_files_valid(features, matrix, tmp_path):
    for each, name in ((features, "a.featureXML"), (matrix, "a.consensusXML")):
        mscombo.write(each, tmp_path / name)
        assert "Success" in topp("FileInfo", "-v", "-in", tmp_path / name)


@needs_topp
def test_an_openms_linker_keeps_the_names_of_our_runs(features, tmp_path):
    inputs = [tmp_path / "1.featureXML", tmp_path / "2.featureXML"]
    for path, run in zip(inputs, ("wt 1", "ko.2"), strict=True):
        mscombo.write(dataclasses.replace(features, run=run), path)
    topp("FeatureLinkerUnlabeledQT", "-in", *inputs, "-out", tmp_path / "a.consensusXML")
    linked = mscombo.read_matrix(tmp_path / "a.consensusXML")
    assert linked.runs == ("wt 1", "ko.2")
    np.testing.assert_allclose(np.sort(linked.intensity), [np.sort(features.intensity)] * 2, 1e-6)


def test_pyteomics_loads_mztab(matrix, tmp_path):
    file = mztab.MzTab(str(saved(matrix, tmp_path, "mztab")), encoding="utf8")
    table = file.peptide_table
    cells = table[[f"peptide_abundance_assay[{n}]" for n in (1, 2, 3)]]
    np.testing.assert_array_equal(cells.to_numpy(float).T, CELLS)
    assert table["mass_to_charge"].tolist() == matrix.rows["mz"].tolist()
    assert table["modifications"].iloc[2] == "2-CHEMMOD:+123.45"
    mandatory = (
        "mzTab-version mzTab-mode mzTab-type description ms_run[3]-location fixed_mod[1] "
        "variable_mod[1] peptide_search_engine_score[1] peptide-quantification_unit "
        "study_variable[1]-description study_variable[1]-assay_refs assay[3]-ms_run_ref"
    )
    assert set(mandatory.split()) <= set(file.metadata)


def test_pyteomics_loads_mztab_m_with_the_columns_of_the_published_example(matrix, tmp_path, data):
    file = mztab.MzTab(str(saved(matrix, tmp_path, "mztab-m")), encoding="utf8")
    example = mztab.MzTab(str(data / "formats/mzTab/lipidomics-example.mzTab"), encoding="utf8")
    assert file.variant == "M"
    for name in ("small_molecule_table", "small_molecule_feature_table"):
        table = getattr(file, name)
        assert {each for each in getattr(example, name) if "opt_" not in each} <= set(table)
        cells = table[[f"abundance_assay[{n}]" for n in (1, 2, 3)]]
        np.testing.assert_array_equal(cells.to_numpy(float).T, CELLS)
    mandatory = (
        "mzTab-version mzTab-ID software[1] quantification_method ms_run[3]-location assay[3] "
        "ms_run[3]-scan_polarity[1] assay[3]-ms_run_ref study_variable[1] cv[1]-label cv[1]-uri "
        "study_variable[1]-assay_refs study_variable[1]-description cv[1]-full_name cv[1]-version "
        "database[1] database[1]-prefix database[1]-version database[1]-uri "
        "small_molecule-quantification_unit small_molecule_feature-quantification_unit "
        "id_confidence_measure[1]"
    )
    assert set(mandatory.split()) <= set(file.metadata)
