"""The masses are by hand, from H+ 1.00728, Na+ 22.98922, K+ 38.96316 and NH4+ 18.03383."""

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.scoring.relatives import relatives_of_spikes
from mscombo.analysis.scoring.spike_rows import spike_of_rows

RUNS = ["a", "b", "c"]
DRIFT = np.array([-12.0, 0.0, 15.0])
SPIKE = (501.00728, 600, 2)  # A molecule of 1000 Da.
SODIUM = 511.99825


def related(*rows, listed=SPIKE, members=True):
    spikes = pd.DataFrame([listed], columns=["mz", "rt", "charge"])
    spikes = spikes.assign(name="x", mz_tolerance=0.005, rt_tolerance=30.0)
    table = pd.DataFrame(rows, columns=["mz", "rt", "charge"]).astype({"rt": float})
    seen = pd.concat(
        table.assign(row=table.index, run=run, rt=table["rt"] + shift)
        for run, shift in zip(RUNS, DRIFT, strict=True)
    )
    matrix = mscombo.FeatureMatrix(
        table, RUNS, np.ones((3, len(table))), members=seen if members else pd.DataFrame()
    )
    return relatives_of_spikes(matrix, spikes, spike_of_rows(matrix, spikes)).tolist()


@pytest.mark.parametrize("members", [True, False])
@pytest.mark.parametrize(
    ("mz", "charge"),
    [
        (SODIUM, 2),
        (SODIUM, 0),
        (519.98522, 2),  # K
        (509.52055, 2),  # NH4
        (492.00199, 2),  # Less water.
        (1001.00728, 1),
        (334.34061, 3),
        (1022.98922, 1),  # Na, with one charge.
    ],
)
def test_a_form_counts_only_where_it_elutes_with_the_spike(mz, charge, members):
    rows = SPIKE, (mz, 601, charge), (mz, 608, charge), (mz + 0.05, 600, charge)
    assert related(*rows, members=members) == [False, True, False, False]


@pytest.mark.parametrize("mz", [215.03279, 225.06159, 239.07724])
def test_chloride_formate_and_acetate_of_glucose(mz):
    glucose = (179.05611, 600, 1)
    assert related(glucose, (mz, 600, 1), listed=glucose) == [False, True]


def test_another_charge_is_another_compound():
    assert related(SPIKE, (SODIUM, 600, 3)) == [False, False]


def test_an_isotope_needs_the_lighter_ones():
    first, second = (SODIUM + 0.50168, 600, 0), (SODIUM + 1.00335, 600, 0)
    assert related(SPIKE, (SODIUM, 600, 0), first, second) == [False, True, True, True]
    assert related(SPIKE, (SODIUM, 600, 0), second) == [False, True, False]


def test_without_a_row_of_the_spike_the_listed_window_holds():
    assert related((SODIUM, 610, 2), (SODIUM, 660, 2)) == [True, False]


def test_a_protein_table_has_none():
    matrix = mscombo.FeatureMatrix(pd.DataFrame({"protein": ["P1", "P2"]}), RUNS, np.ones((3, 2)))
    spikes = pd.DataFrame({"name": ["P1"], "protein": ["P1"]})
    assert relatives_of_spikes(matrix, spikes, np.array([0, -1])).tolist() == [False, False]
