import openpyxl
import pytest
from pandas.testing import assert_frame_equal

import mscombo
from mscombo.plugins.study_files import write_study

DESIGN = "file,group\na.mzML,x\nb.mzML,y\n"


def study(folder, design=DESIGN, spikes=None):
    (folder / "design.csv").write_text(design)
    if spikes:
        (folder / "spikes.csv").write_text(spikes)
    return mscombo.read_study(folder / "design.csv", spikes and folder / "spikes.csv")


def test_a_design_with_everything(tmp_path):
    first, second = study(
        tmp_path,
        "File name\tCondition\tLevel\tFraction\tIdentifications\trun\n"
        "raw\\a_0.5.mzML.gz\tNA\t1,5\t01\ta.idXML; b.idXML\t\n"
        "b.mzML\tNA\t\t02\t\t007\n",
    ).injections
    assert first == mscombo.Injection(
        run="a_0.5",
        group="NA",
        file=tmp_path / "raw/a_0.5.mzML.gz",
        level=1.5,
        fraction="01",
        identifications=(tmp_path / "a.idXML", tmp_path / "b.idXML"),
    )
    assert (second.run, second.level, second.identifications) == ("007", 1.5, ())


def test_spike_defaults(tmp_path):
    spikes = study(tmp_path, spikes="mz,rt\n500,600\n").spikes
    assert spikes.to_numpy().tolist() == [["spike 1", 500, 600, 0, 0.005, 30]]


def test_spike_units(tmp_path):
    text = "Compound,m/z,RT (min),z,m/z tolerance (ppm),RT tolerance (min)\nx,500,10,2+,20,0.25\n"
    spikes = study(tmp_path, spikes=text).spikes
    assert spikes.to_numpy().tolist() == [["x", 500, 600, 2, pytest.approx(0.01), 15]]


def test_proteins_alone(tmp_path):
    spikes = study(tmp_path, spikes="Spiked\nprotein\nP1;P2\nP3;P4\n").spikes
    assert spikes.to_dict("list") == {"name": ["P1;P2", "P3;P4"], "protein": ["P1;P2", "P3;P4"]}


def test_a_protein_list_keeps_its_peptides_but_not_whole_sequences(tmp_path):
    spikes = study(tmp_path, spikes="protein,peptide\nP1,PEPK\n").spikes
    assert spikes[["name", "protein", "sequence"]].to_numpy().tolist() == [["P1", "P1", "PEPK"]]
    spikes = study(tmp_path, spikes=f"protein,sequence\nP1,{'PEPK' * 30}\n").spikes
    assert spikes.to_dict("list") == {"name": ["P1"], "protein": ["P1"]}


def test_a_protein_list_with_an_unreadable_peptide_is_still_a_protein_list(tmp_path, caplog):
    spikes = study(tmp_path, spikes="sequence,protein\nPEPK,P1\nM[Rust]K,P2\n").spikes
    assert spikes.to_dict("list") == {"name": ["P1", "P2"], "protein": ["P1", "P2"]}
    assert "line 3: 'M[Rust]K'" in caplog.text


def test_a_list_without_places_is_written_and_read_back(tmp_path):
    text = "Molecular formula,z,RT (min),mz tolerance (ppm)\nC6H12O6,1-,2,5\nH2O,,,\n"
    first = study(tmp_path, spikes=text)
    assert first.spikes.iloc[0].to_dict() == {
        "name": "C6H12O6", "formula": "C6H12O6", "charge": -1, "rt": 120, "mz_tolerance_ppm": 5
    }  # fmt: skip
    write_study(first, tmp_path)
    second = mscombo.read_study(tmp_path / "design.tsv", tmp_path / "spikes.tsv")
    assert_frame_equal(second.spikes, first.spikes)


def test_both_tables_in_one_workbook(tmp_path):
    book = openpyxl.Workbook()
    for rows in ([["mz", "rt"], [500.5, 600]], [["run", "group"], [1, "a"]]):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "s.xlsx")
    found = mscombo.read_study(tmp_path / "s.xlsx", tmp_path / "s.xlsx")
    assert (found.groups, found.spikes["mz"].tolist()) == ({"a": ["1"]}, [500.5])


@pytest.mark.parametrize(
    ("design", "spikes", "message"),
    [
        ("file,group\na.mzML,x\nb/a.CDF,y\n", None, "line 3: two runs are named 'a'.*line 2"),
        ("run,file,group\na,f,x\nb,./f,y\n", None, "line 3: .*f' is listed, here and on line 2"),
        ("file,group\na.mzML,\n", None, "line 2: the cell in column 'group' is empty"),
        ("run,group,level\na,x,1\nb,x,2\n", None, "line 3: group 'x' has level 2 here, but 1"),
        ("run,group,level\na,x,high\n", None, "line 2: 'high' in column 'level'"),
        ("file,kind\na,x\n", None, "no column 'group'; its columns are file, kind"),
        ("file,group\n", None, "lists no runs"),
        (DESIGN, "mz,rt\n", "lists no spikes"),
        (DESIGN, "name,rt\nx,600\n", "no column 'mz', 'sequence', 'formula' or 'protein'"),
        (DESIGN, "mz,rt\n500,600\n400,\n", "line 3: the cell in column 'rt' is empty"),
        (DESIGN, "mz,rt,formula\n500,600,\n,700,\n", "line 3: gives no m/z, sequence"),
        (DESIGN, "sequence\nPEPK\nPEPXK\n", "line 3: 'PEPXK'.*not a peptide of known mass"),
        (DESIGN, "formula\nC6H12Q6\n", "line 2: 'C6H12Q6'.*not a formula"),
        (DESIGN, "formula\nC5H14NO+\n", "line 2: .*not a formula without a charge"),
        (DESIGN, "formula,adduct\nH2O,sodium\n", "line 2: 'sodium'.*not an adduct"),
        (DESIGN, "formula,adduct,z\nH2O,[M+H]+,2\n", "line 2: .*does not have the charge 2"),
        (DESIGN, "mz,rt,charge\n500,600,2.5\n", "line 2: '2.5'.*not a charge"),
        (DESIGN, "mz,rt,mz_tolerance\n500,600,10\n", "looks like ppm"),
        (DESIGN, "mz,rt,rt_tolerance\n500,600,0\n", "above 0"),
        (DESIGN, "mz,rt (min),rt_tolerance\n500,10,0.5\n", "may be in seconds or"),
    ],
)
def test_mistakes_are_refused_with_line_and_cause(tmp_path, design, spikes, message):
    with pytest.raises(mscombo.InputError, match=rf"\.csv: .*{message}"):
        study(tmp_path, design, spikes)


def test_a_written_study_reads_back(tmp_path):
    first = study(tmp_path, "file,group,level\na.mzML,-dox,0\nb.mzML,+dox,2\n", "mz,rt\n5,600\n")
    write_study(first, tmp_path)
    second = mscombo.read_study(tmp_path / "design.tsv", tmp_path / "spikes.tsv")
    assert second.injections == first.injections
    assert_frame_equal(second.spikes, first.spikes)


def test_a_row_of_totals_is_no_spike_but_a_spike_may_be_called_total(tmp_path):
    text = "name,mz,rt\na,300,600\nb,400,700\nTotal,{}\n"
    assert len(study(tmp_path, spikes=text.format("700,1300")).spikes) == 2
    assert len(study(tmp_path, spikes=text.format("500,800")).spikes) == 3


def test_groups_that_look_alike_are_one(tmp_path):
    design = "run,group\na,wild typé\nb,wild\xa0type\u0301\n"
    assert study(tmp_path, design).groups == {"wild typé": ["a", "b"]}
