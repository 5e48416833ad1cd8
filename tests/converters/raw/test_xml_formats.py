import base64
import dataclasses
import gzip
import re
import subprocess
import sys
import zlib

import numpy as np
import pytest
from lxml import etree

import mscombo
from mscombo import Channel, InputError, Run
from mscombo_converters.raw import _pieces, _xml_reader

SECONDS = 'unitAccession="UO:0000010" unitName="second"'


@pytest.fixture
def run():
    scans = [(rt, [100.5, 200.25, 300.125], [rt, 20.0, 30.0]) for rt in (1.0, 2.0, 3.0, 4.0)]
    return Run.from_scans("small", scans, polarity="negative")


@pytest.fixture
def text(run, tmp_path):
    mscombo.write(run, tmp_path / "small.mzML")
    return (tmp_path / "small.mzML").read_text()


@pytest.fixture
def read(tmp_path):
    def read_content(content, name="edited.mzML"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return mscombo.read_run(tmp_path / name)

    return read_content


def mzxml(*scans):
    """Scans are (attributes, m/z values); every intensity is 7."""
    body = ""
    for number, (attributes, mz) in enumerate(scans, 1):
        pairs = np.column_stack([mz, np.full(len(mz), 7.0)]).astype(">f4").tobytes()
        body += (
            f'<scan num="{number}" msLevel="1" peaksCount="{len(mz)}" {attributes}>'
            '<peaks precision="32" byteOrder="network" pairOrder="m/z-int">'
            f"{base64.b64encode(pairs).decode()}</peaks></scan>"
        )
    return f'<?xml version="1.0"?><mzXML><msRun scanCount="{len(scans)}">{body}</msRun></mzXML>'


def assert_same(found, expected):
    for name in ("rt", "offsets", "mz", "intensity", "scan_channel"):
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name))
    assert (found.channels, found.centroided) == (expected.channels, expected.centroided)


@pytest.mark.parametrize(
    "channels",
    [
        (Channel(polarity="positive"), Channel(polarity="negative")),
        (Channel(faims_voltage=-65), Channel(faims_voltage=-45)),
        (Channel(scan_range=(50, 400)), Channel(scan_range=(90, 900))),
    ],
)
def test_channels_survive_a_round_trip(run, channels, tmp_path):
    mixed = dataclasses.replace(run, channels=channels, scan_channel=np.array([0, 1, 0, 1]))
    mscombo.write(mixed, tmp_path / "mixed.mzML")
    assert_same(mscombo.read_run(tmp_path / "mixed.mzML"), mixed)


def test_written_file_is_reproducible_and_its_index_is_right(run, text, tmp_path):
    mscombo.write(run, tmp_path / "other name.mzML")
    assert (tmp_path / "other name.mzML").read_text() == text
    offsets = [int(offset) for offset in re.findall(r'idRef="scan=\d">(\d+)<', text)]
    assert offsets == [found.start() for found in re.finditer("<spectrum ", text)]
    first = etree.fromstring(text.encode()).find(".//{*}binary").text
    assert np.frombuffer(zlib.decompress(base64.b64decode(first))).tolist() == run.mz[:3].tolist()


@pytest.mark.parametrize("name", ["bare", "Müller 样品.mzML", "wrong.mzXML", "wrong.gz"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_content_decides_and_not_the_name(run, text, read, name, pack):
    assert_same(read(pack(text.encode()), name), run)


@pytest.mark.parametrize(
    ("unit", "seconds"),
    [
        ('unitAccession="UO:0000031" unitName="minute"', 60),
        ('unitAccession="MS:1000038" unitName="minute"', 60),
        ('unitName="minute"', 60),
        ('unitAccession="UO:0000028" unitName="millisecond"', 0.001),
    ],
)
def test_times_become_seconds(run, text, read, unit, seconds):
    np.testing.assert_allclose(read(text.replace(SECONDS, unit)).rt, run.rt * seconds)


def test_scans_and_points_are_sorted(read):
    found = read(mzxml(('retentionTime="PT2M"', [300, 100]), ('retentionTime="PT9S"', [500])))
    assert (found.rt.tolist(), found.mz.tolist()) == ([9, 120], [500, 100, 300])


def test_an_empty_scan_is_kept_and_makes_no_channel(read):
    found = read(mzxml(('retentionTime="PT1S" polarity="+"', [100]), ('retentionTime="PT2S"', [])))
    assert found.offsets.tolist() == [0, 1, 1]
    assert found.channels == (Channel(polarity="positive"),)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('name="ms level" value="1"', 'name="ms level" value="2"'),
        ('MS:1000579" name="MS1 spectrum', 'MS:1000804" name="electromagnetic radiation spectrum'),
        ('MS:1000514" name="m/z array', 'MS:1000617" name="wavelength array'),
    ],
)
def test_ms2_and_uv_spectra_are_left_out(text, read, old, new):
    head, spectra = text.split("<spectrumList")
    assert read(f"{head}<spectrumList{spectra.replace(old, new, 1)}").rt.tolist() == [2, 3, 4]


def test_lock_mass_scans_are_left_out(text, read, caplog):
    edited = re.sub(r'"scan=(\d)"', lambda m: f'"function={2 - int(m[1]) % 2} scan={m[1]}"', text)
    assert read(edited).rt.tolist() == [1, 3]
    assert "leaving out those of function 02" in caplog.text


@pytest.mark.parametrize(
    ("attribute", "values", "expected"),
    [
        ("compensationVoltage", ["-60", "-40"], ["FAIMS -60 V", "FAIMS -40 V"]),
        (
            "filterLine",
            ["FTMS + p Full ms [70.00-300.00]", "FTMS + p Full ms [90.00-900.00]"],
            ["m/z 70-300", "m/z 90-900"],
        ),
    ],
)
def test_mzxml_channels(read, attribute, values, expected):
    scans = [(f'retentionTime="PT{n}S" {attribute}="{values[n % 2]}"', [100]) for n in range(6)]
    found = read(mzxml(*scans))
    assert [channel.label for channel in found.channels] == [f"unknown, {x}" for x in expected]
    assert found.scan_channel.tolist() == [0, 1] * 3


def test_undeclared_ranges_are_found_from_the_data(read):
    mz = [np.arange(110, 390, 10), np.arange(410, 790, 10)]
    found = read(mzxml(*[(f'retentionTime="PT{n}S"', mz[n % 2]) for n in range(8)]))
    assert [channel.scan_range for channel in found.channels] == [(100, 400), (400, 800)]


@pytest.mark.parametrize("kept", [0.1, 0.5, 0.9, 0.999])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_truncated_files_are_refused(text, read, kept, pack):
    for whole in (text, mzxml(('retentionTime="PT1S"', np.arange(100, 900)))):
        content = pack(whole.encode())
        with pytest.raises(InputError, match=r"edited\.mzML: .*truncated"):
            read(content[: int(kept * len(content))])


@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        ("<indexedmzML", '<!DOCTYPE indexedmzML [<!ENTITY a "b">]><indexedmzML', "has a DTD"),
        ("<binary>....", "<binary>AAAA", "damaged"),
        ("<cvParam[^>]*scan start time[^>]*>", "", "no retention time"),
        (SECONDS, 'unitName="fortnight"', "unknown unit 'fortnight'"),
        ('name="ms level" value="1"', 'name="ms level" value="2"', "no MS1 scans"),
        (
            "<scan>",
            '<scan><cvParam cvRef="MS" accession="MS:1002476" name="ion mobility drift time" '
            'value="3" unitAccession="UO:0000028" unitName="millisecond"/>',
            "ion mobility",
        ),
    ],
)
def test_refusals_name_the_cause(text, read, pattern, new, cause):
    with pytest.raises(InputError, match=cause):
        read(re.sub(pattern, new, text))


def test_mzxml_with_a_wrong_count_or_a_bare_time_is_refused(read):
    whole = mzxml(('retentionTime="PT1S"', [100, 200]))
    with pytest.raises(InputError, match="2 points, not the 9"):
        read(whole.replace('peaksCount="2"', 'peaksCount="9"'))
    with pytest.raises(InputError, match="has no unit"):
        read(whole.replace("PT1S", "1.5"))


def test_a_vendors_file_is_refused_with_advice(read):
    with pytest.raises(InputError, match=r"Bruker timsTOF file.*msconvert"):
        read(b"SQLite format 3" + bytes(100), "analysis.tdf")


@pytest.mark.parametrize(
    ("name", "scans", "centroided", "polarity"),
    [
        ("mzData/1ppm1.trimmed.mzdata", 3, True, "positive"),
        ("mzML/5peptideFT.mzML", 1, False, "unknown"),  # and one of the ion trap
        ("mzML/LCMS-centroided.mzML", 112, True, "unknown"),  # no flag
        ("mzML/S30657.mzML.gz", 961, True, "mixed"),  # flagged as profile
        ("mzML/orbitrap_300-600mz.mzML", 209, True, "positive"),
        ("mzML/peakpicker_tutorial_2.mzML", 1, False, "positive"),
        ("mzML/peakpicker_tutorial_2_picked.mzML", 1, True, "positive"),
        ("mzML/tiny.pwiz.1.1.mzML", 2, True, "positive"),  # and an empty one without a time
        ("mzXML/A1-0_A2.mzXML", 1, False, "positive"),  # no flag
        ("mzXML/test.mzXML", 1, True, "positive"),
    ],
)
def test_real_files(data, name, scans, centroided, polarity):
    found = mscombo.read_run(data / "formats" / name)
    assert (len(found.rt), found.centroided, found.polarity) == (scans, centroided, polarity)
    assert all(channel.scan_range is None for channel in found.channels)


def test_one_run_reads_alike_from_mzml_and_mzxml(data):
    first = mscombo.read_run(data / "formats/mzML/S30657.mzML.gz")
    second = mscombo.read_run(data / "formats/mzXML/S30657.mzXML.gz")
    np.testing.assert_allclose(first.rt, second.rt, atol=1e-3)
    np.testing.assert_allclose(first.mz, second.mz, rtol=1e-7)
    np.testing.assert_array_equal(first.scan_channel, second.scan_channel)


def test_numpress_agrees_with_the_stated_base_peaks(data):
    path = data / "formats/mzML/MzValues_Zlib+Numpress.mzML"
    stated = [float(x) for x in re.findall(r'base peak m/z" value="([^"]+)', path.read_text())]
    found = mscombo.read_run(path)
    scans = map(found.scan, range(len(found.rt)))
    np.testing.assert_allclose([mz[height.argmax()] for mz, height in scans], stated, rtol=1e-6)


def test_a_wrong_centroid_flag_is_overruled(data, read, caplog):
    text = (data / "formats/mzML/test.mzML").read_text()
    assert not read(text.replace("MS:1000128", "MS:1000127")).centroided
    assert "marked as centroided hold profiles" in caplog.text


def test_openms_prints_nothing_even_at_exit(text, tmp_path):
    script = "import sys, mscombo; [mscombo.read_run(sys.argv[1]) for _ in range(2)]"
    path = tmp_path / "dated.mzML"  # OpenMS complains about its date.
    path.write_text(text.replace("<run ", '<run startTimeStamp="27/05/2019 (UTC+02:00)" '))
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True)
    assert done.stdout == b""
    assert b"DateTime" not in done.stderr


def test_profile_scans_among_centroided_ones_are_centroided(read):
    whole = mzxml(
        ('retentionTime="PT1S" centroided="1"', [100.0, 200.0]),
        ('retentionTime="PT2S" centroided="0"', [100.0, 100.0078125, 100.015625]),
    )
    found = read(whole)
    assert found.centroided
    assert found.mz.tolist() == [100, 200, 100.0078125]


def test_what_would_crash_openms_is_refused(text, read):
    with pytest.raises(InputError, match="outside any <binaryDataArray>"):
        read(re.sub("<binaryDataArray [^>]*>", "", text))
    with pytest.raises(InputError, match="holds no MS1 scans"):
        read('<mzData version="1.05" accessionNumber="1"><spectrumList count="0"/></mzData>')


@pytest.fixture
def in_parts(monkeypatch):
    """Makes each spectrum a document, and gives a list of the files that were read whole."""
    whole, collect = [], _xml_reader._collect_whole
    monkeypatch.setattr(mscombo, "thread_count", lambda: 2)
    monkeypatch.setattr(_pieces, "_DOCUMENT_BYTES", 500)
    monkeypatch.setattr(
        _xml_reader, "_collect_whole", lambda *given: whole.append(given[1]) or collect(*given)
    )
    return whole


@pytest.mark.parametrize("size", [500, 3000])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_read_in_parts_is_the_same(run, text, read, in_parts, monkeypatch, size, pack):
    monkeypatch.setattr(_pieces, "_DOCUMENT_BYTES", size)
    assert_same(read(pack(text.encode())), run)
    assert_same(read(pack(re.search("(?s)<mzML.*</mzML>", text)[0].encode())), run)
    assert not in_parts


@pytest.mark.parametrize(
    ("pattern", "new", "times"),
    [
        ('(?s)<spectrum index="1".*?</spectrum>', r"<!-- \g<0> -->", [1, 3, 4]),
        ('(?s)utf-8(.*?id="scan=2)', r"ISO-8859-1\1µ", [1, 2, 3, 4]),
    ],
)
def test_an_unusual_file_is_read_whole(text, read, in_parts, pattern, new, times):
    assert read(re.sub(pattern, new, text, count=1).encode("latin-1")).rt.tolist() == times
    assert in_parts


@pytest.mark.parametrize("spectrum", [0, 3])
def test_an_optical_spectrum_is_left_out_of_any_part(text, read, in_parts, spectrum):
    at = text.index(f'<spectrum index="{spectrum}"')
    optical = text[at:].replace('MS:1000514" name="m/z', 'MS:1000617" name="wavelength', 1)
    assert read(text[:at] + optical).rt.tolist() == [t for t in (1, 2, 3, 4) if t != spectrum + 1]
    assert not in_parts


@pytest.mark.parametrize("spectrum", [0, 2, 3])
@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        ("<binary>....", "<binary>AAAA", "damaged"),
        ("</spectrum>", "", "damaged"),
        ("</scan>.*", "", "truncated"),
        ("<binaryDataArray [^>]*>(.*?)</binaryDataArray>", r"\1", "outside any"),
    ],
)
def test_damage_is_found_in_any_part(text, read, in_parts, spectrum, pattern, new, cause):
    at = text.index(f'<spectrum index="{spectrum}"')
    with pytest.raises(InputError, match=cause):
        read(text[:at] + re.sub(pattern, new, text[at:], count=1, flags=re.DOTALL))


def test_the_parts_count_together_towards_the_limit_on_unpacking(text, read, in_parts, monkeypatch):
    monkeypatch.setattr(_xml_reader, "_BYTES_PER_POINT", 10 << 20)  # Two spectra are under 64 MiB.
    with pytest.raises(InputError, match="unpacks to over 250 times"):
        read(text)
    assert not in_parts
