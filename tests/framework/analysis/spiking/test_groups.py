import numpy as np
import pandas as pd
import pytest

from mscombo.analysis.spiking.groups import balanced_deals, deal


def partition(new):
    return frozenset(frozenset(np.flatnonzero(new == group)) for group in set(new))


def explained(new, values):
    """The share of the variance that lies between the groups."""
    return pd.Series(values).groupby(new).transform("mean").var(ddof=0) / np.var(values)


@pytest.mark.parametrize("existing", ["aaaaaabbbbbb", "abababababab", "aaaabbbbcccc", "aaaaaaa"])
@pytest.mark.parametrize("count", [2, 3])
def test_groups_are_balanced_over_old_groups_and_injection_order(existing, count):
    deals = balanced_deals(list(existing), np.zeros(len(existing)), count)
    assert len({partition(new) for new in deals}) == len(deals) >= 4
    for new in deals:
        crossed = pd.crosstab(np.array(list(existing)), new).to_numpy()
        assert np.ptp(crossed.sum(axis=0)) <= 1
        assert np.ptp(crossed, axis=1).max() <= 1
        assert np.ptp([np.flatnonzero(new == group).mean() for group in range(count)]) <= 1


def test_groups_are_balanced_over_the_load_too():
    """ABBAABBA would suit the injection order as well as ABBABAAB, and take all heavy runs.

    Of the 35 partitions, three are perfect. The next best is one place off in the order.
    """
    heavy = np.array([1.0, 0, 0, 1, 1, 0, 0, 1])
    deals = balanced_deals(["qc"] * 8, heavy, 2)
    assert [np.bincount(new, heavy).tolist() for new in deals] == [[2, 2]] * 4
    assert [sorted(np.bincount(new, np.arange(8))) for new in deals] == [[14, 14]] * 3 + [[13, 15]]


@pytest.mark.parametrize(("runs", "count"), [(8, 2), (9, 3), (12, 3)])
def test_every_deal_is_better_balanced_than_chance_and_the_first_is_best(runs, count):
    loads = np.random.default_rng(runs).normal(size=runs)
    deals = balanced_deals(["qc"] * runs, loads, count)
    shares = np.array([[explained(new, v) for v in (loads, np.arange(runs))] for new in deals])
    assert len(deals) >= 4
    assert shares.max() < (count - 1) / (runs - 1) / 2
    assert shares.sum(axis=1).argmin() == 0


def test_seeds_give_other_partitions_until_they_are_used_up_and_then_say_so(caplog):
    deals = [partition(deal(["qc"] * 6, np.zeros(6), 2, seed)) for seed in range(4)]
    assert len(set(deals)) == 4
    assert not caplog.text
    assert partition(deal(["qc"] * 6, np.zeros(6), 2, 5)) == deals[1]
    assert "seed 5 gives the groups of seed 1" in caplog.text


def test_one_overloaded_run_unbalances_every_deal_alike_and_rules_none_out():
    assert len(balanced_deals(["qc"] * 8, np.eye(8)[2], 2)) >= 4
