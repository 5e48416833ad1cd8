import numpy as np
import pytest
from scipy.stats import false_discovery_control

from mscombo.core.estimate.false_discoveries import false_discovery_rates


@pytest.mark.parametrize("count", [0, 1, 500])
def test_the_rates_are_scipys_even_with_ties(count):
    p_values = np.random.default_rng(0).random(count).round(2) ** 3
    assert false_discovery_rates(p_values) == pytest.approx(false_discovery_control(p_values))
