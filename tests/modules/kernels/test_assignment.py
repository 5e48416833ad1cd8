import numpy as np

from mscombo_modules.kernels.assignment import assign_best_first


def test_the_best_pair_wins_and_the_loser_takes_its_next_choice():
    first, second = np.array([0, 1, 0, 1, 5]), np.array([0, 0, 1, 1, 7])
    assert assign_best_first(first, second, np.array([8.0, 9, 1, 7, -3])).tolist() == [1, 2, 4]


def test_the_earlier_pair_wins_a_tie():
    assert assign_best_first(np.array([3, 2]), np.array([0, 0]), np.ones(2)).tolist() == [0]


def test_no_pairs():
    none = np.empty(0, np.int64)
    assert len(assign_best_first(none, none, np.empty(0))) == 0
