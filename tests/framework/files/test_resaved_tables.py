"""Numbers and headings that a spreadsheet or R has changed, and tables that fit no format."""

import openpyxl
import pytest

import mscombo


@pytest.fixture
def read(tmp_path):
    def read_text(text, format=None):
        (tmp_path / "m.csv").write_text(text)
        return mscombo.read_matrix(tmp_path / "m.csv", format)

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "protein;a\nP1;950.000\nP2;512\n",
        "protein;a\nP1;950.000\nP2;84.000\n",
        "protein;a\nP1;950,000\nP2;512\n",
        "protein\ta\nP1\t950.123\nP2\t512\n",
    ],
)
def test_an_ambiguous_separator_is_refused(read, text):
    with pytest.raises(mscombo.InputError, match=r"line 2: '950.*thousands separator"):
        read(text)


def test_text_in_a_workbook_is_as_ambiguous(tmp_path):
    book = openpyxl.Workbook()
    for row in (["protein", "a"], ["P1", "950.000"], ["P2", 512]):
        book.active.append(row)
    book.save(tmp_path / "m.xlsx")
    with pytest.raises(mscombo.InputError, match="thousands separator"):
        mscombo.read(tmp_path / "m.xlsx")


@pytest.mark.parametrize(
    ("text", "value", "warned"),
    [
        ("protein;a\nP1;950.000\nP2;1.200.000\n", 950000, False),
        ("protein;a\nP1;950.000\nP2;512,5\n", 950000, False),
        ("protein;a\nP1;950.000\nP2;512.5\n", 950, False),
        ("mz;rt;a\n500.125;600;950.250\n", 950.25, False),
        ("protein\ta\nP1\t950.250\nP2\t84.000\n", 950.25, True),
    ],
)
def test_other_numbers_show_the_decimal_mark(read, caplog, text, value, warned):
    assert read(text).intensity[0, 0] == value
    assert ("thousands" in caplog.text) == warned


@pytest.mark.parametrize(
    ("first", "row_names"),
    [
        ("X,X.1,Normalized.abundance,X.2,Raw.abundance,X.3,X.4", False),
        (",X,X.1,Normalized.abundance,X.2,Raw.abundance,X.3,X.4", True),
        ("X,X.1,Normalised.abundance,X.2,Raw.abundance,X.3,X.4", True),
        ("...1,...2,Normalized abundance,...4,Raw abundance,...6,...7", False),
        ("Unnamed: 0,Unnamed: 1,Normalized abundance,Unnamed: 3,Raw abundance,Unnamed: 5,", False),
    ],
)
def test_progenesis_saved_again(read, first, row_names):
    lines = [",,A,B,A,B,NA", "Accession,Peptide count,a,b,a,b,NA", "P1,3,100,200,110,220,NA"]
    lines = [f"{number}," * row_names + line for number, line in enumerate(lines, 1)]
    text = "\n".join([first, *lines, ""])
    assert (read(text).runs, read(text).intensity.tolist()) == (("a", "b"), [[100], [200]])
    assert read(text, "progenesis-raw").intensity.tolist() == [[110], [220]]


def test_rules_fit_headings_that_r_has_changed(read):
    text = (
        ",Protein.IDs,Majority.protein.IDs,Intensity.a,LFQ.intensity.a,Only.identified.by.site\n"
        "1,P1,P1,100,200,\n2,P2,P2,5,6,+\n"
    )
    assert (read(text).runs, read(text).intensity.tolist()) == (("a",), [[200]])
    assert read(text, "maxquant-raw").intensity.tolist() == [[100]]
    mzmine = read("row.m.z,row.retention.time,a.mzML.Peak.area\n500.25,10.5,900\n")
    assert (mzmine.runs, mzmine.rows["rt"].tolist()) == (("a",), [630])


@pytest.mark.parametrize(
    ("text", "nearest"),
    [
        ("row m/z,a Peak area\n500.25,9\n", "mzmine, for which it lacks 'row retention time'"),
        ("Protein IDs,Intensity a,iBAQ a\nP1,1,2\n", "maxquant, .* lacks 'Majority protein IDs'"),
        ("lipid,a,b\nPC,1,2\n", "the plain table, which needs 'mz' and 'rt', or 'protein'"),
    ],
)
def test_the_nearest_format_is_named(read, text, nearest):
    with pytest.raises(mscombo.InputError, match=f"the nearest format is {nearest}"):
        read(text)
