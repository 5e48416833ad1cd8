import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from benchmarks import measures
from mscombo.core.estimate.landmarks import strongest
from tests.drifting_lists import changed, drifting_lists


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


def held(found, first, second):
    """The share of the true partners that lie within the m/z window and the drift."""
    pairs = first.features[first.features["ion"] >= 0].merge(second.features, on="ion")
    in_mz = np.abs(pairs.mz_x - pairs.mz_y) <= found.mz_window(pairs.mz_x.to_numpy())
    return (in_mz & (np.abs(pairs.rt_x - pairs.rt_y) <= found.rt_drift)).mean()


@pytest.mark.parametrize("ppm_apart", [8, 15, 40])
@pytest.mark.parametrize("off_grid", [0.0, 0.2])
def test_a_time_of_flight_grid_leaves_room_for_one_step(ppm_apart, off_grid):
    step = 0.5e-6 * ppm_apart * np.sqrt(800)  # In the root of m/z, as flight time is.
    random, lists = np.random.default_rng(0), []
    for each in drifting_lists(2, ppm=ppm_apart / 6):
        on_grid = (np.rint(np.sqrt(each.mz) / step) * step) ** 2
        lists.append(
            changed(each, mz=np.where(random.random(len(each)) < off_grid, each.mz, on_grid))
        )
    found = mscombo.estimate_tolerances(lists)
    assert held(found, *lists) > 0.97
    assert found.mz_tolerance_ppm < 4 * ppm_apart


@pytest.mark.parametrize("step", [0.0625, 0.25])
def test_a_grid_that_is_not_decimal_leaves_room_for_one_step(step):
    lists = [changed(x, mz=np.rint(x.mz / step) * step) for x in drifting_lists(2, da=step / 8)]
    assert step < mscombo.estimate_tolerances(lists).mz_tolerance < 3 * step


def test_isotopes_that_elute_together_do_not_pass_for_low_resolution():
    lists = []
    for seed, each in enumerate(drifting_lists(2, 600, charges=False)):
        isotopes = pd.concat([each.features.assign(mz=each.mz + 1.00335 * k) for k in range(4)])
        lists.append(dataclasses.replace(each, features=isotopes.sample(300, random_state=seed)))
    assert mscombo.estimate_tolerances(lists).mz_tolerance_ppm < 30


@pytest.mark.parametrize("odd_one", range(20, 24))
@pytest.mark.parametrize("fault", [{"rt": 600}, {"mz": 0.03}], ids=str)
def test_the_windows_widen_for_one_run_in_many(odd_one, fault, caplog):
    lists = drifting_lists(30, 300, drift=10)
    table = lists[odd_one].features
    lists[odd_one] = changed(lists[odd_one], **{k: table[k] + by for k, by in fault.items()})
    assert held(mscombo.estimate_tolerances(lists), lists[odd_one], lists[0]) > 0.6
    assert not caplog.records


def test_a_run_that_links_to_none_is_named_and_widens_nothing(caplog):
    lists = drifting_lists(3)
    with_blank = [*lists, *drifting_lists(1, seed=9, name="blank")]
    alone, found = (mscombo.estimate_tolerances(each) for each in (lists, with_blank))
    assert [message.startswith("run blank0 ") for message in caplog.messages] == [True]
    assert found.mz_tolerance == pytest.approx(alone.mz_tolerance, rel=0.1)
    assert mscombo.estimate_tolerances(with_blank, warn=False) == found
    assert len(caplog.messages) == 1


@pytest.mark.parametrize(("da", "high_resolution"), [(0.0, True), (0.5, False)])
def test_lists_that_share_nothing_show_their_resolution_by_their_mass_defects(da, high_resolution):
    lists = [drifting_lists(1, da=da, charges=False, seed=n, name=str(n))[0] for n in (1, 2)]
    assert mscombo.estimate_tolerances(lists).high_resolution == high_resolution


@pytest.mark.parametrize("seed", range(5))
def test_no_drift_is_found_where_mz_merely_rises_with_time(seed):
    first, second = (
        changed(each, rt=3 * each.mz + each.rt / 3)
        for number in (seed, seed + 5)
        for each in drifting_lists(1, 3000, da=0.5, charges=False, seed=number)
    )
    assert mscombo.find_drift(first, second, lambda mz: np.full(len(mz), 1.0)) is None


def test_ion_trap_lists_of_different_days(data, caplog):
    found = mscombo.estimate_tolerances(measures.read_lange(data / "lange2008/P2_000")[0])
    assert not found.high_resolution
    assert found.mz_tolerance > 1.5  # The true partners differ by as much.
    assert found.rt_drift > 350
    assert not caplog.records


def test_real_lists_of_different_samples_are_named(data, caplog):
    lists = [measures.read_lange(data / "lange2008" / name)[0][0] for name in ("P2_000", "M1")]
    mscombo.estimate_tolerances(lists)
    assert all(each.run in caplog.text for each in lists)


def test_equally_strong_landmarks_are_chosen_by_mz():
    table = {"mz": [5.0, 4, 3, 2, 1], "rt": 0.0, "intensity": [9.0, 7, 7, 7, 1]}
    features = mscombo.FeatureList("a", pd.DataFrame(table))
    assert strongest(features, 3).mz.tolist() == [2, 3, 5]
    assert strongest(features, 9).mz.tolist() == [1, 2, 3, 4, 5]


def test_an_estimate_is_remembered_by_content_and_warns_again(caplog):
    lists = [*drifting_lists(2, 300), *drifting_lists(1, 300, seed=5, name="other")]
    first = mscombo.estimate_tolerances(lists, warn=False)
    assert mscombo.estimate_tolerances([changed(each) for each in lists]) is first
    assert "run other0 shares too few" in caplog.text
    slower = mscombo.estimate_tolerances([changed(each, rt=2 * each.rt) for each in lists])
    assert slower.rt_drift == pytest.approx(2 * first.rt_drift)
