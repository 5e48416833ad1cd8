import dataclasses

import numpy as np
import pytest

import mscombo
from tests.drifting_lists import drifting_lists


@pytest.mark.parametrize(
    ("errors", "high_resolution"),
    [({"ppm": 1.5}, True), ({"ppm": 10}, True), ({"da": 0.3, "charges": False}, False)],
)
def test_windows_hold_nearly_all_partners_and_little_more(errors, high_resolution):
    lists = drifting_lists(2, jitter=4, drift=150, **errors)
    pairs = lists[0].features.merge(lists[1].features, on="ion")
    found = mscombo.estimate_tolerances(lists)
    mz_gap = np.abs(pairs.mz_x - pairs.mz_y) / found.mz_window(pairs.mz_x.to_numpy())
    assert found.high_resolution == high_resolution
    assert 0.3 < mz_gap.quantile(0.99) < 1
    assert 0.5 < np.abs(pairs.rt_x - pairs.rt_y).max() / found.rt_drift < 1
    assert 2.5 < found.rt_tolerance / (4 * np.sqrt(2)) < 8


def test_the_order_of_lists_and_features_changes_nothing():
    lists = drifting_lists(12, 300)
    backwards = [dataclasses.replace(each, features=each.features[::-1]) for each in lists[::-1]]
    assert mscombo.estimate_tolerances(backwards) == mscombo.estimate_tolerances(lists)


def test_rounded_mz_leave_room_for_one_step():
    lists = [
        dataclasses.replace(each, features=each.features.round({"mz": 1}))
        for each in drifting_lists(2, da=0.01)
    ]
    assert 0.1 < mscombo.estimate_tolerances(lists).mz_tolerance < 0.3


def test_lists_that_share_nothing_fall_back_on_their_traits():
    traits = mscombo.RunTraits(
        mz_tolerance=0.4, typical_mz=500, peak_width=9, scan_interval=1, noise=1
    )
    lists = [
        dataclasses.replace(drifting_lists(1, seed=seed, name=str(seed))[0], traits=traits)
        for seed in (1, 2)
    ]
    found = mscombo.estimate_tolerances(lists)
    assert (found.mz_tolerance, found.high_resolution, found.rt_tolerance) == (0.4, False, 18)


@pytest.mark.parametrize(("runs", "ions"), [(0, 0), (1, 100), (2, 0), (2, 1)])
def test_too_little_to_measure_gives_the_documented_windows(runs, ions):
    found = mscombo.estimate_tolerances(drifting_lists(runs, ions, found=1))
    assert (found.mz_tolerance_ppm, found.rt_drift, found.rt_tolerance) == pytest.approx(
        (20, 120, 30)
    )


def test_drift_is_found_among_twenty_times_as_many_wrong_pairs():
    random = np.random.default_rng(0)
    rt, partner_rt = random.uniform(0, 3000, (2, 10_500))
    weight = np.ones(len(rt))
    assert mscombo.estimate_drift(rt, partner_rt, weight) is None
    partner_rt[:500] = rt[:500] + 200 + 80 * np.sin(rt[:500] / 500)
    drift = mscombo.estimate_drift(rt, partner_rt, weight)
    assert drift.shift == pytest.approx(200 + 80 * np.sin(drift.rt / 500), abs=2 * drift.resolution)
