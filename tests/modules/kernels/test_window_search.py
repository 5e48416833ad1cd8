import numpy as np
import pytest

from mscombo_modules.kernels.window_search import Points, candidate_pairs


def random_points(count, seed):
    random = np.random.default_rng(seed)
    mz, rt, charge = (random.integers(0, top, count) for top in (40, 40, 3))
    return Points(mz.astype(float), rt.astype(float), charge)


@pytest.mark.parametrize("mz_window", [0.0, 2.0, 50.0, np.linspace(0, 9, 60)])
def test_finds_the_pairs_that_comparing_all_finds(mz_window):
    a, b = random_points(60, 0), random_points(90, 1)
    expected = (
        (np.abs(a.mz - b.mz[:, None]) <= mz_window).T
        & (np.abs(a.rt[:, None] - b.rt) <= 7)
        & ((a.charge[:, None] == b.charge) | (a.charge[:, None] == 0) | (b.charge == 0))
    )
    found = zip(*candidate_pairs(a, b, mz_window, 7.0), strict=True)
    assert sorted(found) == list(zip(*np.nonzero(expected), strict=True))


@pytest.mark.parametrize("sizes", [(0, 5), (5, 0)])
def test_an_empty_side_has_no_pairs(sizes):
    i, j = candidate_pairs(random_points(sizes[0], 0), random_points(sizes[1], 1), 50.0, 50.0)
    assert len(i) == len(j) == 0
