import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from pandas.testing import assert_frame_equal

import mscombo
from mscombo.core.model.feature_matrix import ORIGINS
from mscombo.core.model.provenance import AppliedModule, InputFile
from mscombo.files import parquet

TEXT = st.text(max_size=6) | st.sampled_from(["_x0041_", "_x0041\0", " a\r\n\t", '<&">', "\uffff"])
FINITE = st.floats(allow_nan=False, allow_infinity=False)
VALUES = {
    "float64": st.floats(),
    "Int64": st.none() | st.integers(-(2**63), 2**63 - 1),
    "boolean": st.none() | st.booleans(),
    "str": st.none() | TEXT,
}
NAMES = TEXT.map("x{}".format) | st.sampled_from(["xmlns", "a b", "_4", "é"])
PROVENANCE = st.builds(
    mscombo.Provenance,
    inputs=st.lists(st.builds(InputFile, name=TEXT, sha256=TEXT), max_size=2),
    modules=st.lists(
        st.builds(
            AppliedModule,
            kind=TEXT,
            name=TEXT,
            version=TEXT,
            parameters=st.dictionaries(
                TEXT, st.none() | TEXT | st.floats(allow_nan=False) | st.lists(st.integers())
            ),
        ),
        max_size=2,
    ),
)
TRAITS = st.builds(mscombo.RunTraits, **dict.fromkeys(mscombo.RunTraits.model_fields, FINITE))


def exactly(length, values):
    return st.lists(values, min_size=length, max_size=length)


def table(draw, length, **required):
    columns = {name: draw(exactly(length, values)) for name, values in required.items()}
    for name, dtype in draw(
        st.dictionaries(NAMES, st.sampled_from(list(VALUES)), max_size=3)
    ).items():
        columns[name] = pd.Series(draw(exactly(length, VALUES[dtype])), dtype=dtype)
    return pd.DataFrame(columns, index=range(length))


def units(draw, frame):
    return {name: draw(TEXT) for name in frame}


@st.composite
def lists(draw):
    features = table(draw, draw(st.integers(0, 3)), mz=FINITE, rt=FINITE, intensity=FINITE)
    identified = table(draw, draw(st.integers(0, 4)), sequence=TEXT)
    return mscombo.FeatureList(
        draw(TEXT),
        features,
        units=units(draw, features),
        traits=draw(st.none() | TRAITS),
        fraction=draw(st.none() | TEXT),
        identifications=identified if draw(st.booleans()) else None,
        provenance=draw(PROVENANCE),
    )


@st.composite
def matrices(draw):
    runs, n_rows = draw(st.lists(TEXT, max_size=3, unique=True)), draw(st.integers(0, 3))
    keys = draw(st.sampled_from([{"mz": FINITE, "rt": FINITE}, {"protein": TEXT}]))
    rows, members = table(draw, n_rows, **keys), pd.DataFrame()
    if runs and n_rows:
        members = table(
            draw,
            draw(st.integers(0, 4)),
            row=st.integers(0, n_rows - 1),
            run=st.sampled_from(runs),
            origin=st.sampled_from(ORIGINS),
            intensity=st.floats(),
        )
    return mscombo.FeatureMatrix(
        rows,
        runs,
        np.reshape(draw(exactly(len(runs) * n_rows, st.floats())), (len(runs), n_rows)),
        members=members,
        units=units(draw, rows) | units(draw, members),
        log_scale=draw(st.booleans()),
        provenance=draw(PROVENANCE),
    )


@pytest.mark.parametrize("extension", ["xml", "parquet"])
@settings(max_examples=80)
@given(data=lists() | matrices())
def test_everything_comes_back(tmp_path, extension, data):
    path = tmp_path / f"data.{extension}"
    mscombo.write(data, path)
    back = mscombo.read(path)
    for name, value in vars(data).items():
        if isinstance(value, pd.DataFrame):
            assert_frame_equal(getattr(back, name), value, check_exact=True)
        elif isinstance(value, np.ndarray):
            np.testing.assert_array_equal(getattr(back, name), value, strict=True)
        else:
            assert getattr(back, name) == value
    if extension == "xml":
        schema = mscombo.schema_folder() / f"{type(data).__name__}-1.0.xsd"
        etree.XMLSchema(file=str(schema)).assertValid(etree.parse(path))


@pytest.fixture
def features():
    values = np.arange(1.0, 9001)  # Several blocks of records, and several chunks of bytes.
    frame = pd.DataFrame({"mz": values / 7, "rt": values, "intensity": values * 3})
    return mscombo.FeatureList("a", frame)


@pytest.mark.parametrize("extension", ["xml", "parquet"])
def test_equal_data_gives_equal_bytes_even_through_gzip(tmp_path, features, extension):
    first, second = tmp_path / f"1.{extension}", tmp_path / f"2.{extension}"
    mscombo.write(features, first)
    (tmp_path / "packed").write_bytes(gzip.compress(first.read_bytes(), 1))
    mscombo.write(mscombo.read(tmp_path / "packed"), second)
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("extension", ["xml", "parquet"])
@pytest.mark.parametrize("kept", [200, 10_000, -5])
def test_a_truncated_file_is_refused(tmp_path, features, extension, kept):
    path = tmp_path / f"a.{extension}"
    mscombo.write(features, path)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(mscombo.InputError, match=rf"a\.{extension}: the .* is truncated"):
        mscombo.read(path)


def test_newer_parquet_is_refused(tmp_path, features, monkeypatch):
    monkeypatch.setattr(parquet, "FORMAT_VERSION", "2.0")
    mscombo.write(features, tmp_path / "a.parquet")
    with pytest.raises(mscombo.InputError, match=r"format version 2\.0"):
        mscombo.read(tmp_path / "a.parquet")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('List version="1.0"', 'List version="1.10"', r"format version 1\.10"),
        ('count="9000"', 'count="9001"', "announces 9001 but holds 9000"),
        ('<feature mz="1" ', '<feature mz="1" score="2" ', "'score' without declaring"),
        ('<feature mz="1" ', '<feature mz="one" ', "attribute 'mz'.*one"),
        ('<feature mz="1" ', "<feature ", "feature 7 has no finite mz"),
        ('unit="s"', 'unit="min"', "rt must be in s, not min"),
        ("<FeatureList", '<!DOCTYPE FeatureList [<!ENTITY a "b">]><FeatureList', "DOCTYPE"),
        ("<FeatureList", '<!DOCTYPE FeatureList SYSTEM "absent.dtd"><FeatureList', "DOCTYPE"),
        ("<provenance/>", "<a>" * 300 + "</a>" * 300, "nests over 256"),
    ],
)
def test_bad_xml_is_refused_with_its_cause(tmp_path, features, old, new, message):
    path = tmp_path / "a.xml"
    mscombo.write(features, path)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(mscombo.InputError, match=message):
        mscombo.read(path)


def test_streaming_gives_outermost_elements_and_forgets_them(tmp_path):
    path = tmp_path / "other.xml"
    records = "".join(f'<f id="{number}"><f id="inner"/></f><skip/>' for number in range(40_000))
    path.write_text(f'<map xmlns="urn:x" v="2"><list name="n">{records}</list></map>')
    elements = mscombo.Source(path).xml_elements("map", "f")
    assert next(elements).get("v") == "2"
    for number, element in enumerate(elements):
        assert (element.get("id"), len(element)) == (str(number), 1)
        assert element.getparent().get("name") == "n"
        if number == 39_999:
            assert len(element.getparent()) < 20_000
    assert number == 39_999


def test_an_overlong_text_is_refused(tmp_path):
    path = tmp_path / "long.xml"
    path.write_text(f"<a><b>{'x' * 11_000_000}</b></a>")
    with pytest.raises(mscombo.InputError, match="over 10 MB"):
        list(mscombo.Source(path).xml_elements("b"))


def test_endless_repetition_is_not_unpacked(tmp_path):
    path = tmp_path / "a.tsv.gz"
    path.write_bytes(
        gzip.compress(b"mz\trt\tintensity\n") + gzip.compress(b"1\t2\t3\n" * 10**6) * 12
    )
    with pytest.raises(mscombo.InputError, match="unpacks to over 250 times"):
        mscombo.read(path)
