import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.measures.measuring import measure

RUNS = ["a1", "a2", "a3", "b1", "b2", "b3"]
PRECISE = [90.0, 100, 110] * 2  # A CV of 10%.


def study_of(spikes=None):
    injections = [mscombo.Injection(run=r, group=r[0], level={"a": 1, "b": 4}[r[0]]) for r in RUNS]
    if spikes:
        spikes = pd.DataFrame({"name": "s", "mz": spikes, "rt": 100.0, "charge": 0})
        spikes = spikes.assign(mz_tolerance=0.005, rt_tolerance=5.0)
    return mscombo.Study(tuple(injections), spikes)


def matrix_of(mz, values, rt=100.0, **fields):
    return mscombo.FeatureMatrix(
        pd.DataFrame({"mz": mz, "rt": rt}), RUNS, np.transpose(values), **fields
    )


def test_reliable_rows_are_complete_and_precise_within_groups():
    rows = {
        300.0: PRECISE,
        310.0: [90, 100, 110, 360, 400, 440],
        320.0: [75, 100, 125] * 2,
        330.0: [*PRECISE[:5], np.nan],
        340.0: [100] * 6,
    }
    found = measure(matrix_of(list(rows), list(rows.values())), study_of(), {})
    assert (found.reliable, found.missing, found.peaks) == (2, pytest.approx(1 / 30), None)


def test_copies_and_isotopes_of_a_peak_count_once():
    mz, rt = [300.0, 300.0001, 301.00335, 300.50168, 300.0], [100, 100.5, 100, 100, 200]
    assert measure(matrix_of(mz, [PRECISE] * 5, rt), study_of(), {}).reliable == 2


def test_an_isotope_is_known_by_its_members_where_the_rows_lie_apart():
    members = pd.DataFrame({"row": [0] * 6 + [1] * 6, "run": RUNS * 2, "rt": [90.0, 110] * 6})
    matrix = matrix_of([300.0, 301.00335], [PRECISE] * 2, [90.0, 110.0], members=members)
    assert measure(matrix, study_of(), {}).reliable == 1


def test_the_ratio_error_is_in_log2():
    values = [[1, 1, 1, 4, 4, 4], [1, 1, 1, 2, 2, 2], [4, 4, 4, 1, 1, 1], [1, 1, 1, 9, 9, 9]]
    found = measure(matrix_of([300.0, 400, 500, 600], values), study_of([300.0, 400, 500]), {})
    assert found.ratio_error == pytest.approx((0 + 1 + 4) / 3)


@pytest.mark.parametrize(("measured", "imputed", "error"), [(1, 8, 1.0), (2, 0.25, 1.0)])
def test_imputed_cells_are_no_measurements_and_never_lower_the_error(measured, imputed, error):
    members = pd.DataFrame({"row": [0, 1], "run": "a1", "origin": "imputed"})
    values = [[imputed, measured, measured, 4, 4, 4], PRECISE]
    found = measure(matrix_of([300.0, 400], values, members=members), study_of([300.0]), {})
    assert (found.reliable, found.missing) == (0, pytest.approx(2 / 12))
    assert found.ratio_error == pytest.approx(error)


def test_only_rows_on_a_peak_are_reliable():
    times, random = np.arange(300.0), np.random.default_rng(0)
    peak = 1e4 * 0.5 ** ((times - 100) / 3) ** 2
    mz = 300.0 + 10 * np.arange(24)
    traces = np.array(
        [*[peak] * 20, 1e4 + 0 * times, 1e4 * np.exp(-times / 50), 1e4 * (times == 100), 0 * times]
    )
    noisy = (traces * random.lognormal(0, 0.05, traces.shape)).T
    scans = [(rt, mz[each > 10], each[each > 10]) for rt, each in zip(times, noisy, strict=True)]
    runs = dict.fromkeys(RUNS, mscombo.Run.from_scans("run", scans))
    matrix = matrix_of(mz, [PRECISE] * 24)
    found = measure(matrix, study_of(), runs)
    assert (found.reliable, found.peaks) == (20, pytest.approx(20 / 24))
    elsewhere = dataclasses.replace(matrix, rows=matrix.rows.assign(rt=200.0))
    assert measure(elsewhere, study_of(), runs).peaks == 0
