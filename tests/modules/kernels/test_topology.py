import numpy as np
import pytest
from scipy.stats import spearmanr

from mscombo_modules.kernels.topology import alignment_topology, matrix_similarity, similarity_score


def test_the_score_is_overlap_times_spearman():
    first, second = np.array([1.0, 5, 5, 9, 70]), np.array([3.0, 2, 8, 8, 9])
    expected = 2 * 5 / 25 * spearmanr(first, second).statistic
    assert similarity_score(first, second, 25) == pytest.approx(expected)


def test_a_matrix_counts_only_what_was_found():
    gap = np.nan
    intensity = np.array([[1, 2, 3, 4, gap], [10, 30, 20, gap, gap], [gap, gap, gap, gap, 1]])
    expected = [[1, 6 / 7 * 0.5, 0], [6 / 7 * 0.5, 1, 0], [0, 0, 1]]
    np.testing.assert_allclose(matrix_similarity(intensity), expected)


def test_inverse_scores_are_averaged():
    # Run 2 has the higher mean score with (0, 1), but also the higher mean inverse: 5.6 to 2.5.
    scores = np.array(
        [[1, 0.9, 0.8, 0.4], [0.9, 1, 0.1, 0.4], [0.8, 0.1, 1, -0.2], [0.4, 0.4, -0.2, 1]]
    )
    assert alignment_topology(scores) == [((0,), (1,)), ((3,), (0, 1)), ((2,), (3, 0, 1))]


def test_one_run_needs_no_merging():
    assert alignment_topology(np.eye(1)) == []
