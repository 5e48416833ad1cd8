import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.quality.sandin import identity_accuracy, pairwise_accuracy


def linked(**runs):
    """Each run as a list of (row, sequence)."""
    lists, labels = [], []
    for name, features in runs.items():
        rows, sequences = zip(*features, strict=True)
        table = pd.DataFrame({"mz": 500.0 + np.array(rows), "sequence": sequences})
        lists.append(mscombo.FeatureList(name, table.assign(rt=60.0, intensity=1.0, charge=2)))
        labels.append(np.array(rows))
    return mscombo.link_features(lists, labels)


@pytest.fixture
def figure_2():
    """The second map misses the cluster, the third has an extra feature, the fourth a wrong one."""
    return linked(
        a=[(0, "GREEN")], b=[(1, "GREEN")], c=[(0, "GREEN"), (0, None)], d=[(0, None), (2, "GREEN")]
    )


def test_figure_2_of_the_paper(figure_2):
    assert identity_accuracy(figure_2) == (1, 0.5, 0.5, 0.75, 0.75)


def test_a_pair_is_judged_as_if_there_were_no_other_runs(figure_2):
    pairs = pairwise_accuracy(figure_2).set_index(["run_a", "run_b"])
    assert tuple(pairs.loc["a", "c"]) == pytest.approx((1, 2 / 3, 1, 2 / 3, 1))
    assert tuple(pairs.loc["a", "d"]) == (1, 0.75, 0.5, 1, 0.75)
    for pair, line in pairs.iterrows():
        assert tuple(line) == pytest.approx(identity_accuracy(figure_2.select_runs(pair)))


def test_an_identity_that_a_run_lacks_or_has_twice_counts_only_when_asked_for():
    matrix = linked(a=[(0, "A"), (1, "B")], b=[(0, "A"), (2, "B")], c=[(0, "A"), (3, "A")])
    assert identity_accuracy(matrix).identities == 0
    assert np.isnan(identity_accuracy(matrix).identity_recall)
    assert identity_accuracy(matrix, in_all_runs=False) == (2, 1, 0.75, 1, 0.75)


def test_transferred_identities_are_no_evidence():
    matrix = linked(a=[(0, "A")], b=[(0, "A")])
    assert identity_accuracy(matrix).identities == 1
    matrix.members["identity_origin"] = ["measured", "transferred"]
    assert identity_accuracy(matrix).identities == 0
