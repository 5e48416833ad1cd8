import numpy as np
import pandas as pd
import pytest

import mscombo

RANDOM = np.random.default_rng(0)
MZ, RT = np.sort(RANDOM.uniform(400, 1200, 300)), RANDOM.uniform(200, 3000, 300)


def shifted(run, shift, intensity):
    noise = np.random.default_rng(intensity).normal(size=(2, 300))
    table = {"mz": MZ * (1 + 1e-6 * noise[0]), "rt": RT + shift + noise[1], "charge": 2}
    return mscombo.FeatureList(run, pd.DataFrame({**table, "intensity": intensity * MZ}))


@pytest.mark.parametrize("aligner", ["superhirn", "native"])
def test_matrices_and_a_list_align_into_one(aligner):
    early = mscombo.align([shifted("a", 0, 1), shifted("b", 5, 2)], aligner)
    late = mscombo.align([shifted("c", 60, 3), shifted("d", 65, 4)], aligner)
    matrix = mscombo.align([late, shifted("e", 30, 5), early], aligner)
    assert matrix.runs == ("a", "b", "c", "d", "e")
    complete = matrix.select_rows(np.isfinite(matrix.intensity).all(axis=0))
    assert len(complete) >= 290
    np.testing.assert_allclose(
        complete.intensity / complete.intensity[0],
        [[1], [2], [3], [4], [5]] * np.ones(len(complete)),
    )
    times = complete.members.groupby("row")[["rt", "rt_aligned"]].agg(np.ptp).median()
    assert times["rt"] == pytest.approx(65, abs=1)
    assert times["rt_aligned"] < 4
    assert len(matrix.members) == 1500


def test_matrices_that_share_a_run_are_refused():
    matrix = mscombo.align([shifted("a", 0, 1), shifted("b", 5, 2)])
    with pytest.raises(mscombo.InputError, match="named 'b'"):
        mscombo.align([matrix, shifted("b", 0, 3)])
