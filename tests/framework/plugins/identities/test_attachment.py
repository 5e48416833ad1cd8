import dataclasses

import numpy as np
import pandas as pd
import pytest

from mscombo import FeatureList, align, identify, link_features
from mscombo.plugins.identities.rows import with_row_identities


def features(run="a", **columns):
    return FeatureList(run, pd.DataFrame({"mz": 500.0, "rt": 100.0, "intensity": 1.0} | columns))


def spectra(*sequences, **columns):
    return pd.DataFrame({"sequence": sequences, "mz": 500.0, "rt": 100.0, "charge": 2} | columns)


def names(table):
    return list(table["sequence"].fillna("-"))


@pytest.mark.parametrize(
    ("own", "other", "name"), [(2, 2, "A"), (0, 2, "A"), (3, 0, "A"), (3, 2, "-")]
)
def test_charges_must_agree_unless_unknown(own, other, name):
    assert names(identify(features(charge=[own]), spectra("A", charge=other)).features) == [name]


def test_bounds_count_before_the_apex():
    two = features(rt=[100, 190], rt_min=[90, 185], rt_max=[180, 195])
    assert names(identify(two, spectra("A", rt=175)).features) == ["A", "-"]
    assert names(identify(two, spectra("A", rt=199), rt_tolerance=5).features) == ["-", "A"]
    assert names(identify(two, spectra("A", rt=201), rt_tolerance=5).features) == ["-", "-"]


@pytest.mark.parametrize(
    ("window", "name"), [({}, "-"), ({"mz_tolerance_ppm": 41}, "A"), ({"mz_tolerance": 0.03}, "A")]
)
def test_the_mz_window(window, name):
    assert names(identify(features(mz=[500.02]), spectra("A"), **window).features) == [name]


@pytest.mark.parametrize(("offset", "scatter"), [(20e-6, 1e-6), (0, 2e-4)])
def test_the_default_window_follows_calibration_and_resolution(offset, scatter):
    mz = np.linspace(400, 900, 100)
    measured = mz * (1 + offset + scatter * np.sin(np.arange(100)))
    named = identify(features(mz=measured), spectra(*map(str, range(100)), mz=mz))
    assert names(named.features) == list(map(str, range(100)))


def test_most_spectra_win_then_confidence():
    one = features(mz=[500.0])
    voted = identify(one, spectra("B", "A", "B", probability=[0.4, 1, 0.4]))
    assert (names(voted.features), voted.features["identity_conflicts"][0]) == (["B"], 1)
    assert names(identify(one, spectra("A", "B", probability=[0.9, 1])).features) == ["B"]
    assert len(voted.identifications) == 3


def test_empty_lists_and_no_identifications():
    assert len(identify(features(mz=[]), spectra("A")).identifications) == 1
    assert names(identify(features(mz=[500.0]), spectra("A")[:0]).features) == ["-"]


def row_of(sequences, intensities):
    lists = [
        features(f"r{i}", sequence=[name], protein=[name and f"P{name}"], intensity=intensity)
        for i, (name, intensity) in enumerate(zip(sequences, intensities, strict=True))
    ]
    return with_row_identities(link_features(lists, [np.zeros(1, int)] * len(lists)))


def test_a_row_takes_the_majority_and_passes_it_on():
    matrix = row_of(["B", "A", None, "B"], [1, 9, 1, 1])
    assert list(matrix.rows.loc[0, ["sequence", "protein", "identity_conflicts"]]) == ["B", "PB", 1]
    assert names(matrix.members) == ["B", "A", "B", "B"]
    assert list(matrix.members["identity_origin"] == "transferred") == [False, False, True, False]


def test_ties_go_to_intensity_then_the_alphabet():
    assert names(row_of(["A", "B"], [1, 2]).rows) == ["B"]
    assert names(row_of(["B", "A"], [1, 1]).rows) == ["A"]
    assert names(row_of([None, None], [1, 1]).rows) == ["-"]


def test_transferred_identities_do_not_vote():
    matrix = row_of(["A", None, None], [1, 1, 1])
    members = matrix.members.assign(sequence=["B", "A", "A"])
    assert (
        names(with_row_identities(dataclasses.replace(matrix, members=members)).members)
        == ["B"] * 3
    )


def test_alignment_names_rows_only_where_there_are_identities():
    a, b = (features(run, mz=[500.0, 600.0], charge=2) for run in "ab")
    assert "sequence" not in align([a, b]).rows
    assert names(align([identify(a, spectra("A")), b]).members) == ["A", "A", "-", "-"]
