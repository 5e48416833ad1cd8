import numpy as np
import pytest

import mscombo
from mscombo.analysis.spiking.donors import find_donors
from mscombo.analysis.spiking.following import follow_peaks
from mscombo.analysis.spiking.instrument import Points, detection_limits, record
from mscombo.analysis.spiking.peaks import survey


def run_with_floor(floors):
    mz = 400.0037 + 3.1417 * np.arange(30)
    return mscombo.Run.from_scans(
        "a", [(t, mz, f * np.arange(1, 31)) for t, f in enumerate(floors)]
    )


def test_close_points_merge_and_the_limit_applies_afterwards():
    run = run_with_floor([100] * 12)
    host = run.mz[0]
    added = Points(
        scan=np.array([3, 3, 3, 4]),
        mz=np.array([host + 0.0005, 401.5, 402.0, 300.0]),
        intensity=np.array([25.0, 99.0, 150.0, 500.0]),
    )
    result = record(run, added)
    mz, intensity = result.scan(3)
    assert mz[:3] == pytest.approx([host + 0.0001, 402.0, run.mz[1]], abs=1e-9)
    assert intensity[:3].tolist() == [125, 150, 200]
    assert result.scan(4)[0][0] == 300
    assert np.diff(result.offsets).tolist() == [30] * 3 + [31, 31] + [30] * 7
    assert run.scan(3)[1][0] == 100


def test_the_limit_follows_the_scans():
    floors = [100] * 10 + [900] * 10
    assert detection_limits(run_with_floor(floors)).tolist() == floors


def test_isotopes_are_taken_from_the_run_in_which_the_ion_is_strongest():
    """In five runs the second isotope is too weak to be a peak."""
    random, times = np.random.default_rng(0), np.arange(100.0)
    shape = np.exp(-(((times - 50) / 4) ** 2) / 2)
    surveys = []
    for name, height in zip("abcdef", [600] * 5 + [60_000], strict=True):
        scans = []
        for time, share in zip(times, shape, strict=True):
            mz = np.r_[500.2531, 500.7548, random.uniform(600, 900, 30)]
            intensity = np.r_[height * share, height * share / 4, random.uniform(100, 110, 30)]
            scans.append((time, mz[intensity >= 100], intensity[intensity >= 100]))
        surveys.append(survey(mscombo.Run.from_scans(name, scans)))
    (donor,) = find_donors(surveys, follow_peaks(surveys, random))
    assert (donor.charge, donor.isotopes) == (2, 2)
    assert donor.mz == pytest.approx(500.2531)
