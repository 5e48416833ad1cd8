import gzip

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import mscombo

CLEAN = "mz\trt\tintensity\tnote\n500.25\t600.0\t1234.5\tµ é\n301.125\t1230.0\t20000\tb\n"
GERMAN = "mz;rt;intensity;note\n500,25;600;1.234,5;µ é\n301,125;1.230;20.000;b\n"
SAVED = {
    "clean": CLEAN.encode(),
    "commas": CLEAN.replace("\t", ",").encode(),
    "decimal commas": CLEAN.replace(".", ",").encode(),
    "thousands": GERMAN.encode(),
    "spaced thousands": CLEAN.replace("20000", "20\u202f000").encode(),
    "declared delimiter": f"sep=;\n{GERMAN}".encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "titles": f"Peaks, day 2; final\nBy\tme\n\n# mz in Th\n{CLEAN}".encode(),
    "commented header": f"# {CLEAN}".encode(),
    "blank rows": CLEAN.replace("\n", "\n\n\t\t\t\n").encode(),
    "padding": CLEAN.replace("\t", " \t ").replace("\n", "\t\t\n").encode(),
    "synonyms": CLEAN.replace("mz\trt\tintensity", "M/Z\tRetention Time\tPeak area").encode(),
    **{
        heading: CLEAN.replace("rt", heading)
        .replace("600.0", "10")
        .replace("1230.0", "20.5")
        .encode()
        for heading in ("RT (min)", "rt [minutes]", "rt_min", "Retention time in min")
    },
}
EXPECTED = pd.DataFrame(
    {
        "mz": [500.25, 301.125],
        "rt": [600.0, 1230.0],
        "intensity": [1234.5, 20000.0],
        "charge": [0, 0],
        "note": ["µ é", "b"],
    }
)


@pytest.mark.parametrize("how", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, how):
    (tmp_path / "a").write_bytes(SAVED[how])
    assert_frame_equal(mscombo.read_list(tmp_path / "a").features, EXPECTED)


def test_the_sheet_with_a_table_is_found_and_another_can_be_chosen(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("peaks")
    for row in [["Title"], [], list(EXPECTED), *EXPECTED.to_numpy().tolist()]:
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert_frame_equal(mscombo.read_list(tmp_path / "a.xlsx").features, EXPECTED)
    assert mscombo.read_table(tmp_path / "a.xlsx", sheet="Sheet").header == ["Read me"]


def test_upper_headings_and_repeated_names_can_be_reached(tmp_path):
    (tmp_path / "a.csv").write_text("# v2\n,,Raw,Normalised\nm/z,Charge,a,a\n5.5,2,7,8\n")
    table = mscombo.read_table(tmp_path / "a.csv")
    assert table.preamble == [["# v2"], ["", "", "Raw", "Normalised"]]
    assert table.numbers(3).tolist() == [8]
    assert table.grid()[-1] == ["5.5", "2", "7", "8"]
    assert mscombo.read_table(tmp_path / "a.csv", header_line=2).header[2] == "Raw"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mz\trt\tintensity\n500\t600\t1,234\n", "line 2: '1,234'.*decimal mark or a thousands"),
        ("mz,Retention time,intensity\n500,12.5,1\n", r"look like minutes.*time \(min\)"),
        ("mz,rt (scans),intensity\n500,900,1\n", "no unit of time"),
        ("mz,rt,intensity\n\n500,600,1\n501,6x,1\n", "line 4: '6x' in column 'rt'"),
        ("mz,rt,intensity\n500,600,\n", "line 2: the cell in column 'intensity' is empty"),
        ("mz,rt,intensity\n500,25,600,1\n", "line 2: has 4 cells, but the header has 3"),
        ("mz,rt,a,b\n500,600,1,2\n501,600,1", "line 3: .*truncated"),
        ('mz,rt,intensity,x\n500,600,1,"a\n501,600,1,b\n', "line 2: a quotation mark"),
        ("mz,rt,a,a\n500,600,1,2\n", "two columns are headed 'a'"),
        ("mz,rt,a\n1,600,1\n2,600,oops\n3,600,3\n", "line 3: 'oops' in column 'a'"),
        ("mz,intensity\n500,1\n", "no column 'rt'"),
        ("mz,rt,intensity,run\n1,600,1,a\n1,600,1,b\n", "features of 2 runs"),
    ],
)
def test_doubt_and_damage_are_refused_with_the_cause(tmp_path, text, message):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(mscombo.InputError, match=rf"a\.csv: .*{message}"):
        mscombo.read(tmp_path / "a.csv")


def test_short_times_under_rt_are_seconds_with_a_warning(tmp_path, caplog):
    (tmp_path / "a.tsv").write_text("mz\trt\tintensity\n500.125\t12.125\t1.234\n")
    features = mscombo.read_list(tmp_path / "a.tsv")
    assert (features.rt[0], features.intensity[0]) == (12.125, 1.234)
    assert "look like minutes" in caplog.text


def test_text_is_no_formula_and_numbers_stay_numbers(tmp_path):
    frame = pd.DataFrame({"=a": ["=1+1", "@x", "plain", "a;-1"], "b": [-1.5, 2.0, np.nan, 1.0]})
    mscombo.write_table(frame, tmp_path / "a.tsv")
    expected = "'=a\tb\n'=1+1\t-1.5\n'@x\t2.0\nplain\t\n\"a;-1\"\t1.0\n"
    assert (tmp_path / "a.tsv").read_text() == expected


@pytest.mark.parametrize("extension", ["tsv", "csv"])
@given(
    texts=st.lists(st.text("'\"=-#a \t\r\n,;\xa0é", min_size=1), min_size=1, max_size=4),
    number=st.floats(),
)
def test_written_cells_come_back_exactly(tmp_path, extension, texts, number):
    path = tmp_path / f"a.{extension}"
    mscombo.write_table(pd.DataFrame({"name": texts, "level": number}), path)
    table = mscombo.read_table(path)
    assert table.text("name").tolist() == texts
    np.testing.assert_array_equal(table.numbers("level"), [number] * len(texts))


def test_a_row_of_units_counts(tmp_path):
    (tmp_path / "a.csv").write_text("mz,RT,intensity\n-,[min],counts\n500,2.5,7\n")
    assert mscombo.read_list(tmp_path / "a.csv").rt.tolist() == [150]


def test_another_code_page_is_refused(tmp_path):
    (tmp_path / "a.tsv").write_bytes(CLEAN.replace("µ é", "контроль").encode("cp1251"))
    with pytest.raises(mscombo.InputError, match=r"line 2: .*save it as UTF-8"):
        mscombo.read(tmp_path / "a.tsv")


def test_charges_keep_their_signs_and_may_have_gaps(tmp_path):
    (tmp_path / "a.csv").write_text("mz,z\n1,2+\n1,13-\n1,n/a\n1,-1\n1,\n1,+4\n")
    assert mscombo.read_table(tmp_path / "a.csv").charges("z").tolist() == [2, -13, 0, -1, 0, 4]


@pytest.mark.parametrize("name", ["list.tsv", "matrix.tsv", "matrix.long.tsv"])
def test_our_own_short_runs_come_back_without_a_warning(tmp_path, caplog, name):
    frame = pd.DataFrame({"mz": [500.5], "rt": [12.5], "intensity": [1e3]})
    data = mscombo.FeatureList("a", frame)
    if name != "list.tsv":
        data = mscombo.link_features([data], [np.array([0])])
    mscombo.write(data, tmp_path / name)
    back = mscombo.read(tmp_path / name)
    table = back.features if name == "list.tsv" else back.rows
    assert (table["rt"].tolist(), caplog.text) == ([12.5], "")
    assert "rt_unit" not in table


def test_a_column_may_give_the_one_unit_of_time(tmp_path):
    (tmp_path / "a.csv").write_text("mz,rt,intensity,rt_unit\n500,2,1,min\n")
    assert mscombo.read_list(tmp_path / "a.csv").rt.tolist() == [120]
    (tmp_path / "a.csv").write_text("mz,rt,intensity,rt_unit\n500,2,1,min\n500,2,1,s\n")
    with pytest.raises(mscombo.InputError, match=r"line 3: .* differs"):
        mscombo.read_list(tmp_path / "a.csv")
