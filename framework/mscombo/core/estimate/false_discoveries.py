"""The false discovery rate, without `scipy.stats`, which takes each process a second to import."""

import numpy as np

from mscombo.core.arrays import Floats


def false_discovery_rates(p_values: Floats) -> Floats:
    """Benjamini and Hochberg's adjusted p-values, in the order given."""
    order, count = np.argsort(p_values), len(p_values)
    rates = p_values[order] * (count / np.arange(1, count + 1))
    adjusted = np.empty(count)
    adjusted[order] = np.minimum.accumulate(rates[::-1])[::-1]
    return adjusted
