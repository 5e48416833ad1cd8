"""Mueller 2007, section 2.10, against calculations by hand."""

import math

import numpy as np
import pandas as pd
import pytest

from mscombo.analysis.profiling import clustering, mixture, outliers, profiles
from mscombo.analysis.profiling.mixture import Gaussian, Mixture, NoMixtureError


def test_equation_5():
    scaled = profiles.scaled(np.array([[1.0, 1, 2], [0, 30, 10]]))
    assert scaled.tolist() == [[0.25, 0.25, 0.5], [0, 0.75, 0.25]]
    assert profiles.profile_score(scaled, scaled[0]) == pytest.approx([0, (0.25 + 0.5 + 0.25) / 3])


def test_equation_6():
    # At 0.2 the true Gaussian is 1 sd off and the false one 2, with twice the width.
    model = Mixture(Gaussian(0.2, 0.1, 0.1), Gaussian(0.8, 0.6, 0.2))
    true, false = 0.2 * math.exp(-0.5), 0.8 * math.exp(-2) / 2
    assert model.probability(np.array([0.2])) == pytest.approx([true / (true + false)])


@pytest.mark.parametrize("widths", [(0.005, 0.08), (0.08, 0.005)])
def test_a_worse_score_is_never_more_probable(widths):
    model = Mixture(Gaussian(0.1, 0.05, widths[0]), Gaussian(0.9, 0.2, widths[1]))
    scores = np.linspace(0, 0.6, 200)
    assert np.diff(model.posterior(scores)).max() > 0.01
    assert np.diff(model.probability(scores)).max() <= 0
    assert model.probability(scores)[0] > 0.5


def test_equation_7():
    found = mixture.protein_probability(np.array([0.5, 0.1, 0.2, 0]), np.array([0, 1, 0, 2]))
    assert found == pytest.approx([1 - 0.5 * 0.8, 0.1, 0])


def test_em_recovers_overlapping_gaussians():
    random = np.random.default_rng(0)
    scores = np.r_[random.normal(0.06, 0.02, 4000), random.normal(0.15, 0.04, 16000)]
    true, false = vars(mixture.fit_mixture(scores, flat=0.15)).values()
    assert (true.prior, true.mean, true.sd) == pytest.approx((0.2, 0.06, 0.02), rel=0.06)
    assert (false.mean, false.sd) == pytest.approx((0.15, 0.04), rel=0.03)


def test_equal_scores_do_not_collapse_a_gaussian():
    scores = np.repeat([0, 0.2], [3, 9])
    assert mixture.fit_mixture(scores, 0.2).probability(scores).tolist() == [1] * 3 + [0] * 9


@pytest.mark.parametrize(
    ("scores", "cause"),
    [
        ([0, 0, 0.2, 0.2], "needs 10 profiles, not 4"),
        (np.r_[0.01, np.linspace(0.15, 0.25, 20)], "fewer than two"),
        (np.linspace(0, 0.05, 20), "nearly all"),
        (np.r_[np.linspace(0.05, 0.25, 40), 0.6, 0.7], "do not stand apart"),
    ],
)
def test_scores_without_two_populations_have_no_mixture(scores, cause):
    with pytest.raises(NoMixtureError, match=cause):
        mixture.fit_mixture(np.array(scores), flat=0.2)


def test_dixon_rejects_a_gap_above_the_critical_share():
    values = np.array([0, 0.05, 1, 0, 0.07, 1, 0, 9, 1, 1, 1])  # 0.95, 0.93, too few, no spread
    rejected = outliers.dixon_rejects_largest(values, np.array([3, 3, 2, 3]))
    assert rejected.tolist() == [True, False, False, False]


@pytest.mark.parametrize("size", range(3, 26))
def test_dixon_rejects_one_normal_sample_in_twenty(size):
    samples = np.sort(np.random.default_rng(size).normal(size=(40_000, size)))
    rejected = outliers.dixon_rejects_largest(samples.ravel(), np.full(len(samples), size))
    assert rejected.mean() == pytest.approx(0.05, abs=0.005)


def test_outliers_go_one_after_another_and_within_their_protein():
    first = np.array([0.9, 0.55, 0.500, 0.501, 0.499, 0.502, 0.498, 0.9])
    found = outliers.discordant(np.c_[first, 1 - first], np.array([0] * 7 + [1]))
    assert np.flatnonzero(found).tolist() == [0, 1]


def test_profiles_that_share_no_point_still_have_a_consensus():
    assert profiles.consensus(np.eye(3), np.zeros(3, int))[0] == pytest.approx([1 / 3] * 3)


def test_the_gap_statistic_counts_planted_trends_in_any_order_of_rows():
    random = np.random.default_rng(1)
    planted = np.repeat([0, 1, 2], [30, 15, 8])
    trends = np.array([[1, 1, 1, 1], [1, 2, 4, 8], [8, 1, 1, 4]])[planted]
    points = profiles.scaled(trends * random.lognormal(0, 0.03, trends.shape))
    labels, gaps = clustering.cluster(points, None, seed=0)
    assert labels.tolist() == planted.tolist()
    backwards, same_gaps = clustering.cluster(points[::-1], None, seed=0)
    assert backwards[::-1].tolist() == planted.tolist()
    pd.testing.assert_frame_equal(gaps, same_gaps, check_exact=True)


def test_the_fewest_clusters_within_an_error_of_the_largest_gap_win():
    gaps = {"clusters": [1, 2, 3, 4], "gap": [1, 0.9, 1.95, 2], "standard_error": 0.1}
    assert clustering.best_count(pd.DataFrame(gaps)) == 3
