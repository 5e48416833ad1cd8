from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mscombo.analysis.evaluation import roc
from mscombo.analysis.evaluation.series import lack_of_fit

ORACLE = Path(__file__).parents[3] / "oracles" / "statistics"
SCORES = pd.read_csv(ORACLE / "scores.tsv", sep="\t")
PROC = pd.read_csv(ORACLE / "paucs.tsv", sep="\t").iloc[0]


def pauc(column, weights=None):
    spiked = SCORES["spiked"].to_numpy(bool)
    return roc.partial_auc(SCORES[column].to_numpy(float), np.arange(len(SCORES)), spiked, weights)


@pytest.mark.parametrize("column", ["plain", "tied", "rival"])
def test_pauc_equals_proc(column):
    assert pauc(column)[0] == pytest.approx(PROC[column], abs=1e-9)


def test_bootstrap_test_is_near_that_of_proc():
    weights = roc.bootstrap_weights(map(str, SCORES.index))
    resampled = pauc("plain", weights) - pauc("rival", weights)
    p_value = roc.difference_p_value(pauc("plain") - pauc("rival"), resampled)
    assert p_value[0] == pytest.approx(PROC["p_value"], abs=0.03)


def test_lack_of_fit_by_hand():
    # Means 0, 3, 0 lie about the line y = 1: misfit 12 on 1 degree of freedom, error 6 on 3.
    bent, straight = [-1, 1, 2, 4, -1, 1], [-1, 1, 0, 2, 1, 3]
    p_value = lack_of_fit(np.array([bent, straight, [5] * 6], float).T, np.repeat([0.0, 1, 2], 2))
    assert p_value == pytest.approx([stats.f.sf(6, 1, 3), 1, 1])
