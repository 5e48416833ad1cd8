"""Which scans are used, how they are cleaned, and what metadata may not refuse a file."""

import base64
import gzip
import tempfile

import numpy as np
import pytest

import mscombo
from mscombo import InputError
from mscombo_converters.raw import _pieces, _xml_reader
from tests.converters.raw.test_xml_formats import mzxml


def term(number, value=""):
    name = {1000514: "m/z array", 1000515: "intensity array"}.get(number, "")
    return f'<cvParam cvRef="MS" accession="MS:{number}" name="{name}" value="{value}"/>'


def precursor(energy=None):
    stated = "" if energy is None else term(1000045, energy)
    activation = f"<activation>{term(1000133)}{stated}</activation>"
    return f'<precursorList count="1"><precursor>{activation}</precursor></precursorList>'


def filtered(text):
    return {"scan": term(1000512, text)}


def spectrum(rt, mz=(500.0,), intensity=None, *, terms="", scan="", after="", window=(), id="scan"):
    intensity = np.full(len(mz), 7.0) if intensity is None else intensity
    arrays = "".join(
        f"<binaryDataArray>{term(1000523)}{term(1000576)}{term(meaning)}<binary>"
        f"{base64.b64encode(np.asarray(values, '<f8').tobytes()).decode()}"
        "</binary></binaryDataArray>"
        for meaning, values in ((1000514, mz), (1000515, intensity))
    )
    if window:
        limits = term(1000501, window[0]) + term(1000500, window[1])
        scan += f'<scanWindowList count="1"><scanWindow>{limits}</scanWindow></scanWindowList>'
    return (
        f'<spectrum id="{id}={rt}" defaultArrayLength="{len(mz)}">{term(1000511, 1)}{term(1000127)}'
        f'{terms}<scanList count="1"><scan>{term(1000016, rt)}{scan}</scan></scanList>{after}'
        f'<binaryDataArrayList count="2">{arrays}</binaryDataArrayList></spectrum>'
    )


def mzml(spectra, header=""):
    return (
        f'<mzML version="1.1.0">{header}<run defaultInstrumentConfigurationRef="a">'
        f'<spectrumList count="1" defaultDataProcessingRef="a">{"".join(spectra)}</spectrumList>'
        "</run></mzML>"
    )


def alternating(*kinds, scans=6):
    return mzml(spectrum(n, **kinds[n % len(kinds)]) for n in range(scans))


@pytest.fixture
def read(tmp_path):
    def read_text(text, name="run"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return mscombo.read_run(tmp_path / name)

    return read_text


FULL = filtered("FTMS + p ESI Full lock ms [400.00-900.00]")
OTHER_TYPES = (322, 325, 326, 328, 341, 343, 497, 580, 581, 582, 583, 620, 789, 790, 805, 806, 928)


@pytest.mark.parametrize("name", ["run", "stripped of metadata, µ"])
def test_other_spectrum_types_are_left_out_and_counted(read, name, caplog):
    kinds = [{"terms": term(1000000 + number)} for number in (579, *OTHER_TYPES)]
    assert read(alternating(*kinds, scans=2 * len(kinds)), name).rt.tolist() == [0, len(kinds)]
    assert "2 SIM scans, 2 zoom scans, 4 fragment scans, 14 reaction" in caplog.text


@pytest.mark.parametrize(
    ("survey", "other"),
    [
        ({}, {"after": precursor(40)}),
        ({}, {"after": precursor()}),
        ({}, {"scan": term(1000045, 30)}),
        ({"after": precursor(0)}, {"after": precursor(10)}),
        ({"after": precursor(-6)}, {"after": precursor(-30)}),
        ({"after": precursor()}, {"after": precursor(40)}),
        (FULL, filtered("FTMS + p ESI sid=35.00 Full ms [100.00-900.00]")),
        (FULL, filtered("FTMS {1,2} + p ESI Full ms2 1000.00@hcd35.00 [100.00-900.00]")),
        (FULL, filtered("FTMS + p ESI SIM ms [495.00-505.00]")),
        (FULL, filtered("FTMS + p ESI Full msx ms [400,00-510,00, 600,00-700,00]")),
        (FULL, filtered("ITMS + p ESI d Z ms [495.00-505.00]")),
        (FULL, filtered("ASTMS + c NSI Full ms [380.00-980.00]")),
        (filtered("+ c ESI Q3MS [100.00-900.00]"), filtered("+ c ESI Full pr 184.10 [400-900]")),
        (
            {"id": "function=1 scan", "window": (99, 900)},
            {"id": "function=2 scan", "window": (50, 800)},
        ),
        ({"id": "experiment=1 cycle"}, {"id": "experiment=2 cycle"}),
        ({"terms": term(1000582)}, {"terms": term(1000497)}),
    ],
)
def test_only_the_survey_is_used(read, survey, other, caplog):
    found = read(alternating(other, survey))
    assert (found.rt.tolist(), len(found.channels)) == ([1, 3, 5], 1)
    assert "left out" in caplog.text or "leaving out" in caplog.text


@pytest.mark.parametrize(
    "other",
    [
        'scanType="zoom"',
        'scanType="SIM"',
        'scanType="MRM"',
        'scanType="calibration"',
        'collisionEnergy="35"',
        'filterLine="FTMS + p ESI Full ms2 500.00@hcd30.00 [50.00-900.00]"',
    ],
)
def test_only_the_survey_of_an_mzxml_is_used(read, other):
    kinds = ['scanType="Full" collisionEnergy="4"', other]
    scans = [(f'retentionTime="PT{n}S" {kinds[n % 2]}', [500]) for n in range(4)]
    assert read(mzxml(*scans)).rt.tolist() == [0, 2]


@pytest.mark.parametrize(
    "kinds",
    [
        [{"terms": term(1000580)}],
        [{"terms": term(1000582), "after": precursor()}],
        [FULL, filtered("FTMS + p ESI Full ms [400.00-900.00, 400.00-900.00]")],
        [{"after": precursor(4)}, {"after": precursor(6)}],
        [
            {"id": "function=1 scan", "window": (50, 510)},
            {"id": "function=2 scan", "window": (490, 900)},
        ],
    ],
)
def test_scans_with_no_better_rival_are_all_used(read, kinds, caplog):
    assert len(read(alternating(*kinds)).rt) == 6
    assert not caplog.text


def test_a_run_of_fragments_is_refused_or_named(read, caplog):
    with pytest.raises(InputError, match="only 6 reaction"):
        read(alternating({"terms": term(1000583)}))
    read(alternating({"after": precursor(40)}))
    assert "activated at 40 eV" in caplog.text


def test_switching_that_only_the_filters_show_is_found(read):
    found = read(alternating(FULL, filtered("FTMS - p ESI Full ms [400.00-900.00]")))
    assert [channel.polarity for channel in found.channels] == ["positive", "negative"]


def test_a_term_in_a_group_counts(read):
    header = f'<referenceableParamGroup id="lock">{term(1000928)}</referenceableParamGroup>'
    spectra = [spectrum(1), spectrum(2, terms='<referenceableParamGroupRef ref="lock"/>')]
    assert read(mzml(spectra, header)).rt.tolist() == [1]


def test_boxes_without_full_scans_are_stitched(read):
    first = filtered("FTMS + p NSI SIM msx ms [400.0-501.0, 599.0-701.0]")
    second = filtered("FTMS + p NSI SIM msx ms [499.0-601.0, 699.0-800.0]")
    first |= {"mz": [450, 499.5, 500.5, 650], "intensity": [1, 1, 1, 1]}
    second |= {"mz": [499.5, 500.5, 550, 750], "intensity": [2, 2, 2, 2]}
    found = read(alternating(first, second))
    assert (found.rt.tolist(), len(found.channels)) == ([0.5, 2.5, 4.5], 1)
    assert found.scan(1)[0].tolist() == [450, 499.5, 500.5, 550, 650, 750]
    assert found.scan(1)[1].tolist() == [1, 1, 2, 2, 1, 2]


@pytest.mark.parametrize(
    "windows",
    [
        [(400, 720), (580, 900)],
        [(400, 900), (600, 660)],
        [(400, 700), (400, 900)],
        [(400, 600), (500, 800), (630, 900)],
    ],
)
def test_overlapping_ranges_give_each_ion_once_and_whole(read, windows):
    ions = np.array([450.2, 579.8, 620.3, 649.6, 690.4, 850.1])
    mz = np.add.outer(ions, 1.00335 / 2 * np.arange(4)).ravel()
    spectra, random = [], np.random.default_rng(0)
    for rt in range(120):
        low, high = window = windows[rt % len(windows)]
        signal = np.tile([1, 0.65, 0.25, 0.07], 6) * 1e6 * 0.5 ** (((rt - 60) / 8) ** 2)
        inside = (mz > low) & (mz < high) & (signal > 100)
        points = np.append(mz[inside], random.uniform(low, high, 20))
        heights = np.append(signal[inside], random.uniform(100, 200, 20))
        points *= random.normal(1, 1e-6, len(points))
        spectra.append(spectrum(rt, points, heights, window=window))
    features = mscombo.detect(read(mzml(spectra))).features
    np.testing.assert_allclose(features["mz"], ions, atol=0.01)
    assert features["isotopes"].tolist() == [4] * 6


def test_points_are_distinct_and_have_values(read):
    mz, intensity = [300, 100, 0, 200, 100, 200, 100, np.nan, 400], [1, 5, 0, 2, 5, 4, 5, 9, np.nan]
    found = read(mzml([spectrum(1, mz, intensity), spectrum(2, [0, 0], [0, 0])]))
    assert (found.mz.tolist(), found.intensity.tolist()) == ([100, 200, 300], [5, 6, 1])
    with pytest.raises(InputError, match="infinity"):
        read(mzml([spectrum(1, [100], [np.inf])]))


@pytest.mark.parametrize(
    ("scans", "kept"),
    [
        ("x.x.x.", "x x x "),
        ("xx0x..x", "xx x  x"),
        ("x.....x.....x.....x", "x     x     x     x"),
        ("xxx.....xxx", "xxx.....xxx"),
        ("x.....x", "x.....x"),
    ],
)
def test_dropouts_are_left_out_and_stretches_without_ions_are_kept(read, scans, kept):
    points = {"x": ([500], [7]), "0": ([500], [0]), ".": ([], [])}
    found = read(mzml(spectrum(rt, *points[mark]) for rt, mark in enumerate(scans)))
    assert found.rt.tolist() == [rt for rt, mark in enumerate(kept) if mark != " "]


def test_equal_times_are_spread_and_copies_dropped(read, caplog):
    scans = [(0, 1), (0, 2), (3, 3), (3, 4), (3, 5), (6, 6), (6, 6), (9, 7), (9, 8)]
    found = read(mzml(spectrum(rt, [500], [height]) for rt, height in scans))
    assert found.rt.tolist() == [0, 1.5, 3, 4, 5, 6, 9, 10.5]
    assert found.intensity.tolist() == [1, 2, 3, 4, 5, 6, 7, 8]
    assert "5 MS1 scans have the time of the scan before" in caplog.text


@pytest.mark.parametrize(
    "odd",
    [
        {"scan": '<userParam name="a" type="xsd:float" value="612,345"/>'},
        {"terms": '<userParam name="a" type="xsd:int" value=""/>'},
        {"terms": '<userParam value="no name"/><cvParam accession="MS:1000285" value="1,5"/>'},
        {"terms": term(1000505, "n/a") + term(9999999, "x")},
        {"scan": term(1002476, "nan")},
        {"scan": term(1002476, "-1") + term(1000927, "")},
        {"scan": term(1002815, "0")},
        {"scan": term(1001581, "nan")},
        {"scan": term(1001581, "")},
        {"window": ("nan", "")},
        {"after": "<precursorList><precursor><selectedIonList/></precursor></precursorList>"},
    ],
)
def test_unused_or_empty_metadata_refuses_no_mzml(read, odd):
    found = read(alternating(odd))
    assert (found.rt.tolist(), found.channels) == (list(range(6)), (mscombo.Channel(),))


def test_a_mobility_array_refuses_a_file_only_if_it_holds_values(read):
    def with_mobility(value):
        values = base64.b64encode(np.array([value], "<f8").tobytes()).decode()
        array = f"{term(1000523)}{term(1000576)}{term(1002816)}<binary>{values}</binary>"
        end = "</binaryDataArrayList>"
        return alternating({}).replace(end, f"<binaryDataArray>{array}</binaryDataArray>{end}")

    assert len(read(with_mobility(np.nan)).rt) == len(read(with_mobility(0)).rt) == 6
    with pytest.raises(InputError, match="ion mobility"):
        read(with_mobility(1.2))


@pytest.mark.parametrize("voltage", [1001581, 1003371])
@pytest.mark.parametrize("mark", ".,")
def test_compensation_voltages_make_channels(read, voltage, mark):
    kinds = [{"scan": term(voltage, f"-{volts}{mark}5")} for volts in (60, 40)]
    assert [each.faims_voltage for each in read(alternating(*kinds)).channels] == [-60.5, -40.5]


def test_a_faulty_header_and_times_with_a_comma_are_read(read):
    assert read(mzml([spectrum(1)], "<softwareList><software/></softwareList>")).rt.tolist() == [1]
    assert read(mzml([spectrum("1,5"), spectrum("2,5")])).rt.tolist() == [1.5, 2.5]


def test_unused_or_empty_metadata_refuses_no_mzxml(read):
    odd = 'compensationVoltage="" startMz="n/a" endMz="9,5" collisionEnergy="nan" polarity="any"'
    text = mzxml((f'retentionTime="PT1M1,5S" {odd}', [500]), (f'retentionTime="PT1H" {odd}', [500]))
    found = read(text.replace("<scan ", "<parentFile/><msResolution/><scan ", 1))
    assert (found.rt.tolist(), found.channels) == ([61.5, 3600], (mscombo.Channel(),))


@pytest.mark.parametrize("document_bytes", [500, 1 << 19])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_openms_is_given_no_path_that_is_not_ascii(tmp_path, monkeypatch, pack, document_bytes):
    folder = tmp_path / "Müller 样品"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(_pieces, "_DOCUMENT_BYTES", document_bytes)
    monkeypatch.setattr(_xml_reader, "_stream", lambda *_: pytest.fail("OpenMS was given a path"))
    (folder / "run").write_bytes(pack(alternating({}).encode()))
    assert mscombo.read_run(folder / "run").rt.tolist() == list(range(6))
