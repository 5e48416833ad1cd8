import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.quality.lange import alignment_accuracy


def accuracy(rows, groups):
    """Of one feature per run, given each one's row and true group."""
    table = pd.DataFrame({"mz": [500.0], "rt": [60.0], "intensity": [1.0]})
    lists = [mscombo.FeatureList(f"r{run}", table) for run in range(len(rows))]
    runs = [f"r{run}" for run in range(len(groups))]
    truth = pd.DataFrame({"group": groups, "run": runs, "mz": 500.0002, "rt": 60.0})
    return alignment_accuracy(mscombo.link_features(lists, np.array(rows)[:, None]), truth)


@pytest.mark.parametrize(
    ("rows", "groups", "expected"),
    [
        ([0, 0, 1, 1], [0, 0, 1, 1], (1, 1)),
        ([0, 0, 1, 1], [0, 0, 0, 0], (1, 1 / 2)),
        ([0, 0, 0, 0], [0, 0, 1, 1], (1 / 2, 1)),
        ([0, 0, 0, 1], [0, 0, 0, 0], (1, 3 / 4)),
        ([0, 0, 0], [0, 0, 1], (2 / 3, 1)),
        ([0, 1, 2, 2], [0, 0, 1, 1], (1 / 2, 1 / 2)),
    ],
)
def test_hand_calculations(rows, groups, expected):
    assert accuracy(rows, groups) == pytest.approx(expected)


def test_f_is_the_harmonic_mean():
    assert accuracy([0, 0, 1, 1], [0, 0, 0, 0]).f == pytest.approx(2 / 3)
    assert accuracy([0, 1], [0, 0]).f == 0


def test_a_run_that_the_matrix_lacks_is_named():
    with pytest.raises(mscombo.InputError, match="r2"):
        accuracy([0, 0], [0, 0, 0])
