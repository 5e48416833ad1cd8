import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.recommending.bands import cut, growing_parts, inside, with_margins
from mscombo.analysis.recommending.trials import crop_matrix

NO_SPIKES = np.empty(0)
EVEN = np.r_[np.zeros(300, int), np.full(1000, 6000)]  # Six million centroids from m/z 300 to 1300.


def test_a_cut_keeps_every_scan_and_only_the_points_in_the_bands():
    scans = [(0, [100, 200.5, 300.5], [1, 2, 3]), (1, [150], [4]), (2, [], []), (3, [300.7], [5])]
    part = cut(mscombo.Run.from_scans("a", scans), [(200, 201), (300, 301)])
    assert part.rt.tolist() == [0, 1, 2, 3]
    assert part.offsets.tolist() == [0, 2, 2, 2, 3]
    assert (part.mz.tolist(), part.intensity.tolist()) == ([200.5, 300.5, 300.7], [2, 3, 5])


def test_the_margins_hold_the_envelopes_at_both_edges():
    # A singly charged peptide of 1,500 Da has its fifth peak at 3.6% of its first.
    margins = with_margins([(1495, 1500)])
    assert inside(margins, np.array([1500 + 4 * 1.00335, 1495 - 1.00335])).all()


@pytest.mark.parametrize("seed", range(5))
def test_parts_grow_and_are_spread_over_the_centroids(seed):
    parts = growing_parts(EVEN, 0.01, NO_SPIKES, seed)
    shares = [each.share for each in parts]
    assert len(parts) == 3 and shares[0] * EVEN.sum() * 0.01 >= 1000
    assert shares[0] < 0.04 and shares[1] >= 2.5 * shares[0] and 2.5 * shares[1] <= shares[2] < 0.3
    assert np.ptp(parts[0].bands) > 350 and np.min(parts[0].bands) > 295
    assert inside(parts[2].bands, np.mean(parts[0].bands, axis=1)).all()


def test_runs_with_few_peaks_or_centroids_are_not_cut():
    for centroids, peaks in ((EVEN, 0.0002), (EVEN // 100, 0.1), (EVEN, 0.0)):
        assert [each.bands for each in growing_parts(centroids, peaks, NO_SPIKES, 0)] == [()]


@pytest.mark.parametrize(("count", "wanted"), [(3, 3), (200, 30)])
def test_the_first_part_holds_enough_real_spikes(count, wanted):
    spikes = np.random.default_rng(0).uniform(300, 1300, count)
    first = growing_parts(EVEN, 0.01, spikes, 0)[0]
    assert first.bands and inside(first.bands, spikes).sum() >= wanted


def cropped(folder, mz, rt, spikes=None):
    """The m/z values that are left of singly charged rows, in the band from 500 to 505."""
    rows = pd.DataFrame({"mz": mz, "rt": rt, "charge": 1})
    matrix = mscombo.FeatureMatrix(rows=rows, runs=("a",), intensity=np.ones((1, len(mz))))
    mscombo.write(matrix, folder / "in" / "matrix.parquet")
    traits = {
        "mz_tolerance": 0.005,
        "typical_mz": 500,
        "peak_width": 8,
        "scan_interval": 1,
        "noise": 1,
    }
    crop_matrix(folder, [folder / "in"], bands=[(500, 505)], spikes=spikes, traits={"": traits})
    return mscombo.read_matrix(folder / "matrix.parquet").rows["mz"].tolist()


def test_isotope_rows_go_with_the_first_of_their_envelope(tmp_path):
    from_below, from_inside = [499.5, 500.5034, 501.5067], [504.2, 505.2034, 506.2067]
    assert cropped(tmp_path, from_below + from_inside, [100.0] * 3 + [200.0] * 3) == from_inside


def test_a_spike_keeps_or_loses_all_its_rows(tmp_path):
    # An isotope of the spike below the band, a plain row, the isotope above it, and a margin's row.
    mz = [500.5034, 502.1, 505.5034, 506.2]
    spikes = {"mz": [499.5, 504.5], "rt": [100] * 2, "charge": [1] * 2}
    spikes |= {"mz_tolerance": [0.01] * 2, "rt_tolerance": [5] * 2}
    assert cropped(tmp_path, mz, 100.0, spikes) == mz[1:3]
