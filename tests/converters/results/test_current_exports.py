"""Made-up tables in the layouts that the programs' sources write. `¦` stands for a tab."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mscombo

NAN = np.nan


@pytest.fixture
def save(tmp_path):
    def save_lines(*lines, name="table.txt"):
        (tmp_path / name).write_text("\n".join(lines).replace("¦", "\t") + "\n")
        return tmp_path / name

    return save_lines


def assert_cells(matrix, **runs):
    assert matrix.runs == tuple(runs)
    assert_array_equal(matrix.intensity, list(runs.values()))


XCMS = "mzmed¦mzmin¦mzmax¦rtmed¦rtmin¦rtmax"
PLACE = "200.1¦200¦200.2¦300¦290¦310"


@pytest.mark.parametrize(
    ("header", "line"),
    [
        (f"Row.names¦{XCMS}¦npeaks¦KO¦WT¦a.mzML¦b.mzML", f"FT1¦{PLACE}¦2¦1¦1¦900¦NA"),
        (f"¦{XCMS.replace('med', '')}¦npeaks¦KO¦blank¦a¦b", f"1¦{PLACE}¦2¦1¦0¦900¦0"),
        (f"{XCMS}¦npeaks¦.¦peakidx¦ms_level¦a¦b", f"{PLACE}¦2¦2¦1,2¦1¦900¦NA"),
        (f"name¦fold¦pvalue¦{XCMS}¦npeaks¦1¦2¦a¦b", f"M200T300¦2¦0.1¦{PLACE}¦3¦1¦1¦900¦0"),
        (f"{XCMS}¦npeaks¦KO¦a¦b¦isotopes¦adduct¦pcgroup", f"{PLACE}¦1¦1¦900¦0¦¦¦7"),
        (f"{XCMS.upper()}¦NPEAKS¦KO¦a¦b", f"{PLACE}¦1¦1¦900¦0"),
        (f"a.mzML¦{XCMS}¦npeaks¦KO¦b.mzML", f"900¦{PLACE}¦1¦1¦0"),
        (f"{XCMS}¦a.CDF¦b.CDF", f"{PLACE}¦900¦NA"),
    ],
)
def test_xcms_counts_and_annotations_are_no_runs(save, header, line):
    matrix = mscombo.read(save(header, line))
    assert_cells(matrix, a=[900], b=[NAN])
    assert matrix.rows.loc[0, ["mz", "rt", "rt_min"]].tolist() == [200.1, 300, 290]


def test_xcms_definitions_alone_are_refused(save):
    with pytest.raises(mscombo.InputError, match="has no intensities"):
        mscombo.read(save(f"{XCMS}¦npeaks¦KO¦WT", f"{PLACE}¦2¦1¦1"))


FEATURES = (
    "name¦namecustom¦mz¦rt¦npeaks¦KO¦pool_CV",
    "M200T300¦x¦200.1¦300¦2¦2¦0.3",
    "M400T600¦y¦400.2¦600¦2¦2¦0.1",
)
VALUES = ("name¦a¦b", "M400T600¦700¦NA", "M200T300¦800¦900")


@pytest.mark.parametrize(
    "names",
    [
        ("x.variableMetadata.tsv", "x.dataMatrix.tsv"),
        ("Galaxy7-[variableMetadata].tabular", "Galaxy8-[dataMatrix].tabular"),
    ],
)
@pytest.mark.parametrize("corner", ["name", ""])
def test_a_w4m_pair_is_read_from_either_file(save, names, corner):
    save("name¦c", "M1T1¦500", name="other.dataMatrix.tsv")
    paths = save(*FEATURES, name=names[0]), save(f"{corner}¦a¦b", *VALUES[1:], name=names[1])
    for path in paths:
        matrix = mscombo.read(path)
        assert_cells(matrix, a=[700, 800], b=[NAN, 900])
        assert matrix.rows["rt"].tolist() == [600, 300]
        assert tuple(each.name for each in matrix.provenance.inputs) == names


def test_w4m_minutes_are_known_by_the_names(save):
    save(*VALUES, name="dataMatrix.tsv")
    lines = "name¦mz¦rt", "M200T300¦200.1¦5", "M400T600¦400.2¦10"
    assert mscombo.read(save(*lines, name="variableMetadata.tsv")).rows["rt"].tolist() == [600, 300]


def test_half_a_w4m_pair_or_a_wrong_one_is_refused(save):
    with pytest.raises(mscombo.InputError, match=r"needs its dataMatrix.* x\.dataMatrix\.tsv"):
        mscombo.read(save(*FEATURES, name="x.variableMetadata.tsv"))
    with pytest.raises(mscombo.InputError, match="needs its variableMetadata"):
        mscombo.read(save("name¦a", "FT9¦100", name="y.dataMatrix.tsv"))
    with pytest.raises(mscombo.InputError, match=r"'FT9'.* is no feature of"):
        mscombo.read(save("name¦a", "FT9¦100", name="x.dataMatrix.tsv"))


ASARI = "id_number¦mz¦rtime¦rtime_left_base¦rtime_right_base¦peak_area¦snr"
MASSCUBE = "group_ID¦m/z¦RT¦is_isotope¦is_in_source_fragment¦noise_score¦search_mode¦annotation"


@pytest.mark.parametrize(
    ("header", "line"),
    [
        (f"{ASARI}¦detection_counts¦a¦b", "F0¦200.1¦300¦290¦310¦5000¦9¦1¦900¦0"),
        (f"query_target¦{ASARI}¦a.mzML¦b.mzML", "200.1¦F0¦200.1¦300¦290¦310¦5000¦9¦900¦0"),
        (f"{MASSCUBE}¦InChIKey¦a¦b¦t_test_p", "1¦200.1¦5¦False¦False¦0.1¦¦¦¦900¦0¦0.5"),
        (f"{MASSCUBE}¦InChIKey¦fill_percentage¦a¦b", "1¦200.1¦5¦False¦False¦0.1¦¦¦¦50¦900¦0"),
    ],
)
def test_the_runs_of_asari_and_masscube_follow_their_attributes(save, header, line):
    matrix = mscombo.read(save(header, line))
    assert_cells(matrix, a=[900], b=[NAN])
    assert matrix.rows.loc[0, ["mz", "rt"]].tolist() == [200.1, 300]


@pytest.mark.parametrize(
    "lines",
    [
        (
            f"{MASSCUBE}¦peak_area¦peak_height¦RT_start¦InChIKey",
            "1¦200.1¦5¦False¦False¦0.1¦identity_search¦Valine¦900¦70¦4.5¦KZ",
        ),
        (
            "Peak ID¦Name¦RT left(min)¦RT (min)¦Precursor m/z¦Height¦Area",
            "0¦Valine¦4.5¦5¦200.1¦70¦900",
        ),
    ],
)
def test_the_lists_of_masscube_and_msdial(save, lines):
    row = mscombo.read(save(*lines)).features.iloc[0]
    assert row[["rt", "rt_min", "intensity", "height"]].tolist() == [300, 270, 900, 70]
    assert row["sequence"] == "Valine"


MSDIAL = "Alignment ID¦Average Rt(min)¦Average Mz¦Metabolite name¦MS/MS spectrum"


@pytest.mark.parametrize("group", ["KO", "Sample", None])
def test_msdial_class_statistics_are_no_runs(save, group):
    above = [f"¦¦¦¦Class¦{group}¦{group}¦NA¦NA", "¦¦¦¦Batch ID¦1¦1¦Average¦Stdev"] if group else []
    lines = [
        f"{at}¦5¦200.1¦{name}¦null¦900¦0¦450¦636"
        for at, name in enumerate(["Valine", "Unknown", "no MS2: Valine"])
    ]
    matrix = mscombo.read(save(*above, f"{MSDIAL}¦a¦b¦{group}¦{group}", *lines))
    assert_cells(matrix, a=[900] * 3, b=[NAN] * 3)
    assert matrix.rows["rt"].tolist() == [300] * 3
    assert matrix.rows["sequence"].fillna("").tolist() == ["Valine", "", ""]


def test_a_column_added_to_an_msdial_export_is_no_run(save):
    lines = "¦¦¦¦Class¦KO¦WT¦", f"{MSDIAL}¦a¦b¦total", "0¦5¦200.1¦Unknown¦null¦900¦800¦1700"
    assert_cells(mscombo.read(save(*lines)), a=[900], b=[800])


@pytest.mark.parametrize("cells", ["5.01¦4.98", "200.1002¦200.0998"])
def test_msdial_exports_of_times_and_masses_are_refused(save, cells):
    with pytest.raises(mscombo.InputError, match="export their heights or areas"):
        mscombo.read(save(f"{MSDIAL}¦a¦b", f"0¦5¦200.1¦Unknown¦null¦{cells}"))


@pytest.mark.parametrize("ending", ["tsv", "parquet"])
def test_the_report_of_diann(tmp_path, ending):
    report = pd.DataFrame(
        {
            "Run": ["a", "b", "c", "a"],
            "Channel": "",
            "Protein.Group": "P1",
            "Protein.Names": "X",
            "Genes": "G",
            "Modified.Sequence": ["(UniMod:1)AC(UniMod:4)K"] * 3 + ["KCA"],
            "Precursor.Charge": 2,
            "Precursor.Mz": 210.6,
            "Decoy": [0, 0, 0, 1],
            "RT": 5.0,
            "Q.Value": [0.001, 0.001, 0.04, 0.001],
            "Precursor.Quantity": [100.0, 200, 300, 400],
            "Precursor.Normalised": [150.0, 160, 170, 180],
        }
    )
    path = tmp_path / f"report.{ending}"
    report.to_parquet(path) if ending == "parquet" else report.to_csv(path, sep="\t", index=False)
    matrix = mscombo.read(path)
    assert_cells(matrix, a=[150], b=[160], c=[NAN])
    assert matrix.rows.loc[0, ["sequence", "rt"]].tolist() == ["[Acetyl]-AC[Carbamidomethyl]K", 300]
    assert_cells(mscombo.read_matrix(path, "diann-raw"), a=[100], b=[200], c=[NAN])
    if ending == "tsv":
        assert mscombo.read_identifications(path, run="a")["rt"].tolist() == [300]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("N.Sequences¦N.Proteotypic.Sequences", "3¦2"),
        ("Proteotypic¦Modified.Sequence¦Precursor.Charge¦Precursor.Id", "1¦AK¦2¦AK2"),
    ],
)
def test_the_matrices_of_diann(save, header, cells):
    runs = r"D:\raw\a.raw¦/data/b.d"
    path = save(f"Protein.Group¦Protein.Names¦Genes¦{header}¦{runs}", f"P1¦X¦G¦{cells}¦900¦")
    assert_cells(mscombo.read(path), a=[900], b=[NAN])


def test_the_peptides_of_alphapept(save):
    path = save(
        "shortname,protein,sequence,charge,decoy,ms1_int_sum_apex,ms1_int_sum_apex_dn",
        'a,"P1,P2",acCoxMK,2.0,False,100,150',
        'a,"P1,P2",acCoxMK,2.0,False,100,150',
        "b,P3,pgQpSK,2.0,False,200,250",
        "b,REV__P3,KSQ_decoy,2.0,True,300,350",
    )
    matrix = mscombo.read(path)
    assert_cells(matrix, a=[150, NAN], b=[NAN, 250])
    assert matrix.rows["sequence"].tolist() == [
        "[Acetyl]-C[Carbamidomethyl]M[Oxidation]K",
        "Q[Gln->pyro-Glu]S[Phospho]K",
    ]
    assert_cells(mscombo.read(path, "alphapept-raw"), a=[100, NAN], b=[NAN, 200])


def test_the_proteins_of_alphapept(save):
    matrix = mscombo.read(save(",a_LFQ,b_LFQ,a,b", "P1,100,,300,", "P2,500,600,700,800"))
    assert_cells(matrix, a=[100, 500], b=[NAN, 600])


def test_flashlfq_rows_follow_the_peak_and_doubtful_transfers_are_missing(save):
    matrix = mscombo.read(
        save(
            "File Name¦Full Sequence¦Precursor Charge¦Theoretical MZ¦Peak intensity¦Peak RT Apex¦"
            "Peak Charge¦Peak Detection Type¦PIP Q-Value",
            "a¦AK¦2¦601.007276¦100¦5¦3¦MSMS¦",
            "b¦AK¦3¦401.007276¦200¦5¦3¦MBR¦0.049",
            "c¦AK¦3¦401.007276¦300¦5¦3¦MBR¦0.05",
            "d¦AK¦3¦401.007276¦0¦-¦-¦MSMS¦",
        )
    )
    assert_cells(matrix, a=[100], b=[200], c=[NAN], d=[NAN])
    assert matrix.rows["charge"].tolist() == [3]
    assert_allclose(matrix.members["mz"], 401.007276)


@pytest.mark.parametrize(
    ("last", "times", "format", "rt"),
    [
        ("IM", "10¦10.1¦10.2", None, 10.1),
        ("im", "10¦10.1¦10.2", None, 606),
        ("im", "100¦105¦110", None, 105),
        ("im", "1000¦1000.5¦1001", None, 1000.5),
        ("im", "100¦105¦110", "dinosaur-minutes", 6300),
        ("im", "10¦10.1¦10.2", "dinosaur-seconds", 10.1),
    ],
)
def test_the_unit_of_a_biosaur2_table(save, last, times, format, rt):
    header = f"mz¦rtStart¦rtApex¦rtEnd¦intensityApex¦intensitySum¦nScans¦FAIMS¦{last}"
    path = save(header, f"500.2¦{times}¦70¦900¦11¦0¦0")
    assert mscombo.read_list(path, format).rt.tolist() == [rt]


@pytest.mark.parametrize(("program", "factor"), [("SuperHirn", 60), ("msInspect", 1)])
def test_superhirn_writes_minutes_in_apml(save, program, factor):
    place = '<coordinate mz="500" rt="170" intensity="9"><time_range min="169" max="171"/>'
    matrix = mscombo.read(
        save(
            f'<apml><dataProcessing><software name="{program}"/></dataProcessing><data>',
            f'<source id="0" location="a"/><aligned_feature>{place}</coordinate><features>',
            f'<feature source="a">{place}</coordinate></feature></features></aligned_feature>',
            "</data></apml>",
        )
    )
    for table in (matrix.rows, matrix.members):
        assert table.loc[0, ["rt", "rt_min"]].tolist() == [170 * factor, 169 * factor]


def test_other_versions_of_mzmine_and_fragpipe(save):
    header = "row m/z,row retention time,a.mzML Feature area,b.mzML Feature area"
    assert_cells(mscombo.read(save(header, "200.1,5,900,0")), a=[900], b=[NAN])
    header = "Sequence¦Charge States¦Protein¦Protein ID¦a Spectral Count¦a Intensity"
    assert_cells(mscombo.read(save(header, "AK¦2¦P1¦P1¦3¦900")), a=[900])
    header = "Protein¦Protein ID¦Entry Name¦Total Intensity¦Unique Intensity¦Razor Intensity"
    with pytest.raises(mscombo.InputError, match="no column of a run's intensity"):
        mscombo.read(save(header, "P1¦P1¦X¦900¦800¦850"), "fragpipe")


def test_a_stated_unit_replaces_the_one_that_a_reader_applied(save, tmp_path):
    save("name¦mz¦rt", "M200T300¦200.1¦5", name="variableMetadata.tsv")
    report = {"Run": "a", "Modified.Sequence": "AK", "Precursor.Charge": 2, "RT": 5.0}
    report |= {"Precursor.Mz": 109.6, "Precursor.Quantity": 900.0}
    pd.DataFrame([report]).to_parquet(tmp_path / "report.parquet")
    paths = [
        tmp_path / "report.parquet",
        save("name¦a", "M200T300¦900", name="dataMatrix.tsv"),
        save("¦¦¦¦Class¦Sample¦Sample", f"{MSDIAL}¦a¦b", "0¦5¦200.1¦x¦null¦900¦800"),
        save("mz¦rtStart¦rtApex¦rtEnd¦intensityApex¦intensitySum", "500¦4¦5¦6¦7¦9", name="d.tsv"),
        save(
            '<apml><dataProcessing><software name="SuperHirn"/></dataProcessing><feature>',
            '<coordinate mz="500" rt="5" intensity="9"/></feature></apml>',
            name="s.apml",
        ),
    ]
    for path in paths:
        for unit, rt in (("s", 5), ("min", 300)):
            data = mscombo.read(path, time_unit=unit)
            table = data.features if isinstance(data, mscombo.FeatureList) else data.rows
            assert table["rt"].tolist() == pytest.approx([rt]), path.name
