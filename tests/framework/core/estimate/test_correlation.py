import numpy as np
import pandas as pd

import mscombo


def test_rank_correlations_are_those_of_pandas_with_ties_and_gaps():
    random = np.random.default_rng(0)
    values = (random.normal(size=60) + random.normal(size=(6, 60))).round(1)
    values[random.random(values.shape) < 0.3] = np.nan
    values[4], values[5] = np.nan, 1
    expected = pd.DataFrame(values.T).corr("spearman")
    np.testing.assert_allclose(mscombo.rank_correlations(values), expected)
