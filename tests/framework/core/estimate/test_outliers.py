import numpy as np
import pytest
from scipy import constants, stats

import mscombo


def test_dixons_ratio_depends_on_the_size_of_the_sample():
    sizes = np.array([1, 2, 7, 8, 10, 11, 13, 14])
    squares = np.concatenate([np.arange(size) ** 2.0 for size in sizes])
    expected = [0, 0, 11 / 36, 13 / 48, 17 / 80, 36 / 99, 44 / 143, 48 / 165]
    assert mscombo.dixon_ratios(squares, sizes) == pytest.approx(expected)


def test_equal_values_have_no_gap():
    assert mscombo.dixon_ratios(np.array([0.3, 0.3, 0.1 + 0.2]), np.array([3])).tolist() == [0]


def test_the_constants_agree_with_scipy():
    proton = constants.value("proton mass in u")
    assert pytest.approx(proton, abs=1e-9) == mscombo.PROTON_MASS
    assert pytest.approx(1 / stats.norm.ppf(0.75), abs=1e-5) == mscombo.MAD_TO_SD
