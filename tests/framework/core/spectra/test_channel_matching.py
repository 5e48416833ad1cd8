import dataclasses

import numpy as np
import pandas as pd
import pytest
from lxml import etree

import mscombo
from mscombo import Channel
from mscombo.core.spectra.channels import channel_of, counterparts, match_labels
from mscombo.core.spectra.pooling import study_traits

POS, NEG, UNKNOWN = "positive", "negative", "unknown"


def volts(voltage, polarity=POS):
    return f"{polarity}, FAIMS {voltage} V"


def span(low, high, polarity=POS):
    return f"{polarity}, m/z {low}-{high}"


@pytest.mark.parametrize(
    ("runs", "renamed"),
    [
        ([[POS], [NEG]], {}),
        ([[POS], [UNKNOWN]], {UNKNOWN: POS}),
        ([[POS], [UNKNOWN], [NEG]], {}),
        ([[POS, NEG], [UNKNOWN]], {}),
        ([[POS, UNKNOWN], [POS]], {}),
        ([[volts(-45)], [POS]], {POS: volts(-45)}),
        ([[volts(-45), volts(-65)], [POS]], {}),
        ([[volts(-45)], [volts(-46)]], {}),
        ([[volts(-45), volts(-45.5)], [volts(-45.4)]], {volts(-45.5): volts(-45.4)}),
        (
            [[volts(-45), volts(-65)], [volts(-44.98, UNKNOWN), volts(-65.3, UNKNOWN)]],
            {volts(-44.98, UNKNOWN): volts(-45), volts(-65.3, UNKNOWN): volts(-65)},
        ),
        (
            [[span(100, 400), span(350, 900)], [span(100, 450), span(350, 850)]],
            {span(100, 400): span(100, 450), span(350, 850): span(350, 900)},
        ),
        ([[span(100, 400)], [span(400, 900)]], {}),
        ([[span(100, 400)], [span(100, 450, NEG)]], {}),
        ([["light", "heavy"], ["+"], [UNKNOWN]], {}),
    ],
)
def test_which_labels_are_one_channel(runs, renamed):
    expected = {label: label for run in runs for label in run} | renamed
    assert match_labels(runs) == match_labels(run[::-1] for run in runs[::-1]) == expected


def test_a_run_is_found_under_the_labels_of_its_study():
    low, high = span(100, 400), span(650, 900)
    whole, near = Channel(polarity=POS), channel_of(span(650, 850))
    assert counterparts([whole], [low, high, NEG]) == {low: whole, high: whole}
    assert counterparts([near], [low, high]) == {high: near}
    assert counterparts([Channel()], [POS, NEG]) == {}


def features(name, *labels, stated=True):
    """Twenty ions in each channel, which differ from channel to channel only by their range."""
    channels = tuple(map(channel_of, labels))
    ions = pd.DataFrame({"mz": 110.0 + 37.3 * np.arange(20), "intensity": 1e5, "charge": 1})
    ions["rt"] = 60.0 + 29 * (np.arange(20) * 7 % 20)
    table = pd.concat(
        ions[ions["mz"].between(*(each.scan_range or (0, 2000)))].assign(channel=each.label)
        for each in channels
    )
    table = table if len(labels) > 1 else table.drop(columns="channel")
    return mscombo.FeatureList(name, table, channels=channels if stated else ())


def rows_by_channel(matrix):
    """For each channel, how many rows have values in how many runs."""
    filled = np.isfinite(matrix.intensity).sum(axis=0)
    return matrix.rows.assign(filled=filled).value_counts(["channel", "filled"]).to_dict()


def warnings(caplog):
    return [each.message for each in caplog.records if each.levelname == "WARNING"]


def test_one_polarity_links_with_switching_runs(caplog):
    matrix = mscombo.align([features("a", POS, NEG), features("b", POS, NEG), features("c", POS)])
    assert rows_by_channel(matrix) == {(POS, 3): 20, (NEG, 2): 20}
    assert matrix.members["channel"].notna().all() and not warnings(caplog)


def test_one_kind_of_scan_gets_no_column(caplog):
    lists = [features("a", POS), features("b", UNKNOWN), features("c", POS, stated=False)]
    matrix = mscombo.align(lists)
    assert (len(matrix), matrix.missing, matrix.channels) == (20, 0, (Channel(polarity=POS),))
    assert "channel" not in {*matrix.rows, *matrix.members} and not warnings(caplog)


def test_ranges_link_with_similar_ones_and_with_whole_scans(caplog):
    low, high = span(100, 400), span(400, 900)
    lists = [features("a", low, high), features("b", low, span(400, 850)), features("c", POS)]
    assert rows_by_channel(mscombo.align(lists)) == {(low, 3): 8, (high, 3): 12}
    assert not warnings(caplog)


@pytest.mark.parametrize("extension", ["xml", "parquet"])
def test_opposite_polarities_stay_apart_when_stored_as_lists_or_matrices(
    extension, tmp_path, caplog
):
    def stored(data):
        mscombo.write(data, tmp_path / f"data.{extension}")
        return mscombo.read(tmp_path / f"data.{extension}")

    matrix = mscombo.align([stored(features("p", POS)), stored(features("n", NEG))])
    assert rows_by_channel(matrix) == {(POS, 1): 20, (NEG, 1): 20}
    differing, unlinked = warnings(caplog)
    assert "'negative' in n; 'positive' in p" in differing and unlinked.startswith("n, p: linked")
    halves = [mscombo.align([features(f"{x}{n}", x) for n in (1, 2)]) for x in (POS, NEG)]
    both = mscombo.align([stored(each) for each in halves])
    assert rows_by_channel(both) == {(POS, 2): 20, (NEG, 2): 20}


@pytest.mark.parametrize("extension", ["xml", "parquet"])
def test_channels_are_stored_exactly(extension, tmp_path):
    channels = (Channel(faims_voltage=0, scan_range=(99.123456789, 1e3)), Channel(polarity=NEG))
    single = features("a", POS)
    for data in (single, mscombo.align([single])):
        path = tmp_path / f"data.{extension}"
        mscombo.write(dataclasses.replace(data, channels=channels), path)
        assert mscombo.read(path).channels == channels
        if extension == "xml":
            schema = mscombo.schema_folder() / f"{type(data).__name__}-1.0.xsd"
            etree.XMLSchema(file=str(schema)).assertValid(etree.parse(path))


def test_runs_that_link_to_nothing_are_named(caplog):
    empty = mscombo.FeatureList("empty", features("", POS).features.iloc[:0])
    lists = [features("a", POS, NEG), features("b", POS, NEG), features("odd", UNKNOWN), empty]
    assert rows_by_channel(mscombo.align(lists)) == {(POS, 2): 20, (NEG, 2): 20, (UNKNOWN, 1): 20}
    assert warnings(caplog)[-1] == "empty, odd: linked to no feature of any other run"


def test_matrices_merge_across_labels():
    matrices = {
        str(top): mscombo.align([features(run, span(100, 400), span(400, top)) for run in "ab"])
        for top in (850, 900)
    }
    union = mscombo.merge(matrices).union
    assert rows_by_channel(union) == {(span(100, 400), 2): 8, (span(400, 900), 2): 12}


def test_traits_are_pooled_across_labels_but_not_across_polarities():
    usual = {"mz_tolerance": 0.005, "typical_mz": 500, "scan_interval": 1, "noise": 100}
    widths = {volts(-45): 9, volts(-45.1): 10, POS: 12, NEG: 14}
    pooled = study_traits(
        {x: {x: mscombo.MeasuredTraits(**usual, peak_width=width)} for x, width in widths.items()}
    )
    assert [pooled[label][label].peak_width for label in widths] == [10, 10, 10, 14]


def test_the_scans_of_a_second_analyser_are_not_searched(small_study):
    run = mscombo.read_run(small_study / "L1_r1.mzML")
    twice = mscombo.Run.from_scans(
        run.name,
        [
            (rt + late, mz + late, heights)
            for at, rt in enumerate(run.rt)
            for mz, heights in [run.scan(at)]
            for late in (0, 0.2)
        ],
    )
    channels = (*run.channels, mscombo.Channel(polarity="positive", analyser="ITMS"))
    hybrid = dataclasses.replace(
        twice, channels=channels, scan_channel=np.arange(len(twice.rt)) % 2
    )
    assert mscombo.detect(hybrid).features.equals(mscombo.detect(run).features)
