import numpy as np
import pandas as pd
import pytest

import mscombo
from benchmarks import measures

pytestmark = pytest.mark.parametrize("aligner", ["openms-kd", "openms-qt"])


def drifting_lists(ions=300, mz_error=0.001):
    random = np.random.default_rng(0)
    mz, rt = np.linspace(300, 1500, ions), random.uniform(100, 2000, ions)
    intensity = random.lognormal(12, 1, ions)
    return [
        mscombo.FeatureList(
            f"run{n}",
            pd.DataFrame(
                {
                    "mz": mz + random.normal(0, mz_error, ions),
                    "rt": rt * (1 + 0.01 * n) + 10 * n + random.normal(0, 1, ions),
                    "intensity": intensity,
                    "charge": 2,
                    "ion": np.arange(ions),
                }
            ),
        )
        for n in range(3)
    ]


def listed(name, *features):
    return mscombo.FeatureList(
        name, pd.DataFrame(features, columns=["mz", "rt", "intensity", "charge"])
    )


@pytest.mark.parametrize("mz_error", [0.001, 0.1])
def test_links_partners_and_keeps_their_own_times(aligner, mz_error, capfd):
    lists = drifting_lists(mz_error=mz_error)
    members = mscombo.align(lists, aligner).members
    assert capfd.readouterr().out == ""
    rows = members.groupby("row")
    assert (rows["ion"].nunique() == 1).all()
    assert (rows.size() == 3).sum() >= 0.95 * 300
    assert rows["rt_aligned"].std().median() < 2 < 10 < rows["rt"].std().median()
    assert sorted(members["rt"]) == sorted(np.concatenate([each.rt for each in lists]))


def test_input_order_changes_nothing(aligner):
    lists = drifting_lists()
    forward, backward = mscombo.align(lists, aligner), mscombo.align(lists[::-1], aligner)
    pd.testing.assert_frame_equal(forward.members, backward.members)


@pytest.mark.parametrize(
    ("partner", "settings", "rows"),
    [
        ((500.001, 103, 1e5, 2), {}, 1),
        ((500.001, 103, 1e5, 0), {}, 1),
        ((500.001, 103, 0, 2), {}, 1),
        ((500.001, 103, 1e5, 3), {}, 2),
        ((500.001, 103, 1e5, 3), {"ignore_charge": True}, 1),
        ((500.001, 103, 1e5, 2), {"mz_tolerance_ppm": 1}, 2),
        ((500.001, 103, 1e5, 2), {"rt_tolerance": 2}, 2),
        ((500.3, 103, 1e5, 2), {}, 2),
        ((500.3, 103, 1e5, 2), {"mz_tolerance": 0.5}, 1),
    ],
)
def test_two_single_features(aligner, partner, settings, rows):
    lists = [listed("a", (500.0, 100, 1e5, 2)), listed("b", partner)]
    assert len(mscombo.align(lists, aligner, **settings)) == rows


def test_as_many_identified_pairs_are_linked_as_with_the_defaults_of_openms(aligner, data):
    lists, identified = measures.read_bsa_fraction(data, "F1")
    linked = measures.identified_pairs_linked(mscombo.align(lists, aligner), identified)
    assert len(linked) == 16
    assert sum(linked) >= 14
