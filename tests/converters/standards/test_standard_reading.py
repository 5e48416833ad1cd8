"""Files of other programs, against an independent reader or their own text."""

import numpy as np
import pytest

import mscombo

FRACTIONS = [f"bsa/fractions/BSA{run}_F{part}.featureXML" for run in (1, 2, 3) for part in (1, 2)]


@pytest.mark.parametrize("name", ["formats/openms/test.featureXML", *FRACTIONS])
def test_featurexml_equals_pyopenms(data, name):
    import pyopenms

    theirs, ours = pyopenms.FeatureMap(), mscombo.read_list(data / name)
    pyopenms.FeatureXMLFile().load(str(data / name), theirs)
    expected = []
    for each in theirs:
        points = np.vstack([hull.getHullPoints() for hull in each.getConvexHulls()])
        position = [each.getMZ(), each.getRT(), each.getIntensity(), each.getCharge()]
        meta = [each.getWidth(), each.getMetaValue("label")]
        expected.append([*position, *meta, *points.min(axis=0), *points.max(axis=0)])
    names = "mz rt intensity charge fwhm label rt_min mz_min rt_max mz_max"
    np.testing.assert_allclose(ours.features[names.split()], expected, rtol=1e-7)
    assert ours.features["label"].dtype == np.int64
    assert ours.run == (data / name).stem


def test_consensusxml_equals_pyopenms(data):
    import pyopenms

    path = data / "bsa/fractions/BSA_linked.consensusXML"
    theirs, ours = pyopenms.ConsensusMap(), mscombo.read_matrix(path)
    pyopenms.ConsensusXMLFile().load(str(path), theirs)
    cells, times = np.full((6, 1000), np.nan), []
    for row, feature in enumerate(theirs):
        for member in feature.getFeatureList():
            cells[member.getMapIndex(), row] = member.getIntensity()
            times.append(member.getRT())
    np.testing.assert_allclose(ours.intensity, cells, rtol=1e-7)
    np.testing.assert_allclose(ours.members["rt"], times, rtol=1e-14)
    assert ours.runs[1] == "BSA1_F2_aligned"
    named = [len(each.getPeptideIdentifications()) > 0 for each in theirs]
    assert ours.rows["sequence"].notna().tolist() == named
    assert ours.rows["sequence"].str.contains("C[Carbamidomethyl]", regex=False).any()
    assert ours.members["identity_origin"][:2].tolist() == ["measured", "measured"]


@pytest.mark.parametrize(
    ("name", "format", "header", "kind", "shape", "first_run"),
    [
        ("formats/mzTab/MTBLS263.mztab", None, "SFH", "SMF", (6, 19), "3injections_inj1_POS"),
        ("formats/mzTab/MTBLS263.mztab", "mztab-small-molecules", "SMH", "SML", (6, 17), "3inj"),
        ("formats/mzTab/faahKO.mzTab", None, "SEH", "SME", (12, 407), "ko15"),
        ("formats/mzTab/labelfree_CQI.mzTab", None, "PRH", "PRT", (6, 5), "file1"),
        ("formats/mzTab/labelfree_SQI.mzTab", None, "PRH", "PRT", (2, 5), "heat shock"),
        ("formats/mzTab/lipidomics-example.mzTab", None, "SFH", "SMF", (1, 4), "QEx-1273"),
        ("formats/mzTab/openms-MzTabMFile_output_1.mztab", None, "SFH", "SMF", (1, 83), "2012_02"),
        ("cptac6/CPTAC_Progenesis_label_free_mzq.txt", None, "PEH", "PEP", (12, 3499), "mam_04"),
        (
            "cptac6/CPTAC_Progenesis_label_free_mzq.txt",
            "mztab-proteins",
            "PRH",
            "PRT",
            (12, 1092),
            "mam_042408o_CPTAC_study6_6B011",
        ),
    ],
)
def test_mztab_equals_its_text(data, name, format, header, kind, shape, first_run):
    lines = [line.split("\t") for line in (data / name).read_text("latin1").splitlines()]
    headings = next(line for line in lines if line[0] == header)
    wanted = "abundance_study" if "SQI" in name else ("abundance_assay", "abundance_sub")
    columns = [at for at, h in enumerate(headings) if h[h.find("abund") :].startswith(wanted)]
    cells = [
        [float(line[at].replace("null", "") or 0) or np.nan for line in lines if line[0] == kind]
        for at in columns
    ]
    matrix = mscombo.read_matrix(data / name, format)
    assert matrix.intensity.shape == shape
    np.testing.assert_array_equal(matrix.intensity, cells)
    assert matrix.runs[0].startswith(first_run)


PEPTIDES = """MTD|mzTab-version|1.0.0
MTD|ms_run[1]-location|file:///C:/my%20data/a%201.raw
MTD|assay[1]-ms_run_ref|ms_run[1]
MTD|colunit-peptide|retention_time=[UO, UO:0000031, minute, ]
PEH|sequence|accession|modifications|retention_time|mass_to_charge|peptide_abundance_assay[1]
PEP|AMK|P2|0-UNIMOD:1,2[MS,MS:1001876, modification probability, 0.8]-UNIMOD:35|10|400.5|8
PEP|AMK|P1|0-UNIMOD:1,2[MS,MS:1001876, modification probability, 0.8]-UNIMOD:35|10|400.5|8
PEP|ACK|P3|2-CHEMMOD:+57.0215|20|300.5|0
""".replace("|", "\t")


def written(tmp_path, text, name="file.txt"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def test_mztab_peptides_have_our_notation_our_units_and_one_row_each(tmp_path):
    matrix = mscombo.read_matrix(written(tmp_path, PEPTIDES))
    assert matrix.runs == ("a 1",)
    assert matrix.rows[["sequence", "protein", "rt"]].to_numpy().tolist() == [
        ["[Acetyl]-AM[Oxidation]K", "P1;P2", 600.0],
        ["AC[Carbamidomethyl]K", "P3", 1200.0],
    ]
    np.testing.assert_array_equal(matrix.intensity, [[8, np.nan]])


def test_mztab_in_log2_keeps_its_zeros(tmp_path):
    text = "MTD\tpeptide-quantification_unit\t[,,log2 intensity,]\n" + PEPTIDES
    matrix = mscombo.read_matrix(written(tmp_path, text))
    assert (matrix.log_scale, matrix.intensity.tolist()) == (True, [[8, 0]])


@pytest.mark.parametrize(
    ("text", "format", "cause"),
    [
        (PEPTIDES[:-10], None, "line 8: has 4 cells for 6 columns"),
        (PEPTIDES, "mztab-proteins", "no abundances of proteins"),
        (PEPTIDES.replace("\t0\n", "\tmany\n"), None, "many"),
        ("MTD\tmzTab-version\t1.0.0\nPSH\tsequence\nPSM\tAK\n", None, "no abundances"),
    ],
)
def test_bad_mztab_is_refused(tmp_path, text, format, cause):
    with pytest.raises(mscombo.InputError, match=cause):
        mscombo.read_matrix(written(tmp_path, text), format)


def test_mztab_m_cut_at_the_end_of_a_line_is_refused(data, tmp_path):
    text = (data / "formats/mzTab/MTBLS263.mztab").read_text("latin1")
    for mark in ("\nSMF", "\nSFH"):
        with pytest.raises(mscombo.InputError, match="truncated"):
            mscombo.read(written(tmp_path, text[: text.rindex(mark) + 1]))


FEATURE = """<feature id="1" source="7" numPeaks="3">
<coordinate mz="500.5" rt="900" intensity="1e5" apex_intensity="2e3" charge="2">
<scan_range min="4" max="9"/><time_range min="890" max="915"/></coordinate>
<ppids count="1"><ppid><peptide_sequence>MCK</peptide_sequence><modifications>
<modification position="0" value="147.0354"/><modification position="1" value="57.0215"/>
<modification position="2" value="226.0776"/></modifications></ppid></ppids>
<multi_scan_peak peak_offset="1"><coordinate mz="501" rt="901"/></multi_scan_peak></feature>"""
PEAK_LIST = '<peak_list source="C:/{}.mzXML"><features count="1">{}</features></peak_list>'


def apml(tmp_path, body):
    text = f'<apml xmlns="http://www.systemsbiology.org/apml"><data>{body}</data></apml>'
    return written(tmp_path, text)


def test_an_apml_peak_list(tmp_path):
    features = mscombo.read_list(apml(tmp_path, PEAK_LIST.format("a", FEATURE)))
    row = features.features.iloc[0]
    assert (features.run, row["mz"], row["intensity"], row["height"]) == ("a", 500.5, 1e5, 2e3)
    assert (row["rt_min"], row["scan_max"], row["isotopes"]) == (890, 9, 3)
    assert row["sequence"] == "M[Oxidation]C[Carbamidomethyl]K[+226.08]"
    with pytest.raises(mscombo.InputError, match="peak lists of 2 runs"):
        mscombo.read(apml(tmp_path, "".join(PEAK_LIST.format(run, FEATURE) for run in "ab")))


def test_an_apml_alignment_may_name_sources_by_id(tmp_path):
    body = (
        '<alignment><source id="3" location="x/a.mzXML"/><source id="7" location="x/b.mzXML"/>'
        '<aligned_feature id="0"><coordinate mz="500.4" rt="880"/>'
        f"<features>{FEATURE}</features></aligned_feature></alignment>"
    )
    matrix = mscombo.read_matrix(apml(tmp_path, body))
    assert (matrix.runs, matrix.rows["rt"][0], matrix.members["rt"][0]) == (("a", "b"), 880, 900)
    np.testing.assert_array_equal(matrix.intensity, [[np.nan], [1e5]])


SDRF = """source name|characteristics[organism]|assay name|comment[label]|\
comment[modification parameters]|comment[modification parameters]|\
comment[fraction identifier]|comment[data file]|factor value[spiked compound]
s1|yeast|run 1|AC=MS:1002038;NT=label free sample|NT=Oxidation|NT=Acetyl|1|a.raw|CN=UPS1;QY=2 fmol
s2|yeast|run 2|label free sample|NT=Oxidation|NT=Acetyl|1|b.raw|CN=UPS1;QY=500 amol
""".replace("|", "\t")


def test_sdrf_is_a_design(tmp_path):
    (tmp_path / "a.mzML").touch()
    study = mscombo.read_study(written(tmp_path, SDRF))
    assert study.groups == {"CN=UPS1;QY=2 fmol": ["a"], "CN=UPS1;QY=500 amol": ["b"]}
    assert [(each.file.name, each.level, each.fraction) for each in study.injections] == [
        ("a.mzML", 2, None),
        ("b.raw", 0.5, None),
    ]
    fractions = mscombo.read_study(written(tmp_path, SDRF.replace("1\tb.raw", "2\tb.raw")))
    assert [each.fraction for each in fractions.injections] == ["1", "2"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("\tlabel free sample", "\tTMT126", "line 3: 'TMT126' .* is a label"),
        ("b.raw", "a.raw", "line 3: 'a' is listed here and on line 2"),
        ("b.raw", "", "line 3: .* is empty"),
        ("data file", "file uri", "without a column 'comment.data file"),
    ],
)
def test_bad_sdrf_is_refused(tmp_path, old, new, cause):
    with pytest.raises(mscombo.InputError, match=cause):
        mscombo.read_study(written(tmp_path, SDRF.replace(old, new)))


@pytest.mark.parametrize("delimiter", ["\t", ","])
def test_sdrf_as_a_spreadsheet_saves_it(tmp_path, delimiter):
    text = (
        "source name¦comment[label]¦comment[data file]¦comment[fraction identifier]¦"
        "factor value[spiked compound]\n"
        "s1¦label\xa0free¦a.raw¦1¦CT=mixture;QY=5\xa0fmol\n"
        "s2¦label free¦b.raw¦1.0¦CT=mixture;QY=5 fmol\n"
    ).replace("¦", delimiter)
    (tmp_path / "sdrf").write_text(text, encoding="utf-8")
    study = mscombo.read_study(tmp_path / "sdrf")
    assert study.groups == {"CT=mixture;QY=5 fmol": ["a", "b"]}
    assert [(each.level, each.fraction) for each in study.injections] == [(5, None)] * 2
    (tmp_path / "sdrf").write_text(text.replace("1.0", "n/a"), encoding="utf-8")
    with pytest.raises(mscombo.InputError, match=r"line 3: .*number of a fraction"):
        mscombo.read_study(tmp_path / "sdrf")
