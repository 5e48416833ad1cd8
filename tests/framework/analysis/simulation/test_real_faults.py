"""The options that give a simulation the faults of real instruments."""

import json

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.simulation.distortions import on_flight_time_grid, saturated, surviving_share

SMALL = {
    "background_peptides": 30,
    "spiked_peptides": 6,
    "gradient": 200,
    "levels": (1, 4),
    "replicates": 2,
    "noise_peaks": 0,
}


def simulated(folder, **options):
    """The points of the last run, and the truth."""
    run = mscombo.read_run(mscombo.simulate(folder, **SMALL | options).injections[-1].file)
    scan = np.repeat(np.arange(len(run.rt)), np.diff(run.offsets))
    points = pd.DataFrame({"scan": scan, "mz": run.mz, "intensity": run.intensity})
    return points, pd.read_csv(folder / "truth.tsv", sep="\t")


def trace(points, mz, ppm=30):
    near = points[(points["mz"] / mz - 1).abs() < 1e-6 * ppm]
    return np.bincount(near["scan"], near["intensity"], points["scan"].max() + 1)


def strongest_mz(points):
    return points["mz"][points["intensity"].idxmax()]


def test_the_formulas_by_hand():
    # k = 0.75 / 0.25 = 3.
    assert surviving_share(np.array([0, 10, 30.0]), 30, 0.75) == pytest.approx([1, 1 / 2, 1 / 4])
    readings = saturated(np.array([10, 1000, 1e6]), 1000)
    assert readings == pytest.approx([10, 840.896, 1000])  # 1000 / ⁴√2
    # 100 ppm at 400 is 0.04, which is 0.001 in √(m/z) and so 0.08 at 1600.
    snapped = on_flight_time_grid(np.array([400.019, 400.021, 1600.039, 1600.041]), 100, 400)
    assert snapped == pytest.approx([400, 400.040001, 1600, 1600.080001], abs=1e-7)


def test_options_that_are_off_leave_no_mark(tmp_path):
    _, truth = simulated(tmp_path)
    assert "adduct" not in truth
    assert "adducts" not in json.loads((tmp_path / "simulation.json").read_text())["settings"]


def test_solvent_ions_tower_and_flicker_and_leave_the_peptides_alone(tmp_path):
    clean, truth = simulated(tmp_path / "clean")
    points, same_truth = simulated(tmp_path / "dirty", background_ions=40)
    assert truth.equals(same_truth)
    assert len(clean.merge(points)) > 0.98 * len(clean)
    mz = strongest_mz(points)
    first, second = trace(points, mz), trace(points, mz + 1.00335)
    assert first.min() > 5 * clean["intensity"].max()
    # One carbon in 14 to 60 Da, each with odds of 1.08%.
    assert 0.9 * mz / 60 < np.median(second / first) / 0.0108 < 1.1 * mz / 14
    solvent = points.merge(clean, how="left", indicator=True).query("_merge == 'left_only'")
    ion = (solvent["mz"].sort_values().diff() > 0.05).cumsum()
    presence = ion.value_counts() / len(first)
    assert (presence > 0.95).sum() >= 15
    assert presence.between(0.1, 0.9).sum() >= 5


def test_centroids_lie_on_the_grid_once_each(tmp_path):
    points, _ = simulated(tmp_path, mz_grid_ppm=200, mz_grid_at=100, noise_peaks=500)
    steps = np.sqrt(points["mz"]) / 0.001  # 200 ppm × √100 / 2
    assert np.abs(steps - steps.round()).max() < 1e-6
    assert set(steps.round() % 2) == {0, 1}
    assert not points.duplicated(["scan", "mz"]).any()


def test_mass_error_falls_with_the_root_of_the_intensity(tmp_path):
    points, truth = simulated(tmp_path, mz_error_ppm=0, weak_mz_error_ppm=20)
    ppm = 1e6 * (points["mz"].to_numpy()[:, None] / truth["mz"].unique() - 1)
    error = pd.Series(np.abs(ppm).min(axis=1))
    for intensity, expected in {600: 18.3, 8000: 5.0}.items():
        chosen = (error < 80) & points["intensity"].between(intensity / 1.3, intensity * 1.3)
        assert 1.4826 * error[chosen].median() == pytest.approx(expected, rel=0.25)


def test_suppression_dips_the_solvent_and_spares_the_ion_that_causes_it(tmp_path):
    options = {"background_ions": 1, "variation": 0, "drift": 0}
    free, _ = simulated(tmp_path / "free", **options)
    points, _ = simulated(tmp_path / "suppressed", suppression=0.8, **options)
    mz = strongest_mz(free)
    left = trace(points, mz) / trace(free, mz)
    assert left.min() == pytest.approx(0.2, abs=0.03)
    assert left[0] == pytest.approx(1, abs=0.02)
    peptides = free[(free["mz"] - mz - 1.5).abs() > 2]
    culprit = strongest_mz(peptides[peptides["scan"] == left.argmin()])
    assert (trace(points, culprit) / trace(free, culprit).clip(1))[left.argmin()] > 0.4


def test_saturation_flattens_tops_and_spares_weak_peaks(tmp_path):
    free, _ = simulated(tmp_path / "free")
    points, _ = simulated(tmp_path / "saturated", saturation=5000)
    strong, weak = free["intensity"] > 15_000, free["intensity"] < 1000
    assert strong.sum() > 10
    assert points["intensity"][strong].between(4980, 5000).all()
    assert np.allclose(points["intensity"][weak], free["intensity"][weak], rtol=1e-3)


def test_adducts_elute_and_vary_with_their_ion(tmp_path):
    _, plain = simulated(tmp_path / "plain")
    points, truth = simulated(tmp_path, adducts=0.5)
    protonated = truth[truth["adduct"] == "H"].reset_index(drop=True)
    assert protonated[["mz", "rt", "intensity"]].equals(plain[["mz", "rt", "intensity"]])
    assert (len(truth) - len(plain)) / len(plain) == pytest.approx(3 * 0.5, abs=0.3)
    pairs = truth[truth["adduct"] != "H"].merge(protonated, on=["run", "peptide", "charge", "rt"])
    assert len(pairs) == len(truth) - len(plain)
    # Na is 22.98977, K 38.96371, N 14.00307 and H 1.007825.
    excess = pairs["adduct_x"].map({"Na": 21.98194, "K": 37.95588, "NH4": 17.02655})
    assert np.allclose((pairs["mz_x"] - pairs["mz_y"]) * pairs["charge"], excess, atol=2e-5)
    share = (pairs["intensity_x"] / pairs["intensity_y"]).groupby([pairs["peptide"], pairs["mz_x"]])
    assert (share.max() / share.min()).max() < 1.02
    assert trace(points, pairs["mz_x"][pairs["intensity_x"].idxmax()]).max() > 2000
    spikes = pd.read_csv(tmp_path / "spikes.tsv", sep="\t")
    assert set(spikes["mz"]) == set(truth["mz"][truth["spiked"]])
    assert set(spikes["adduct"]) == {"H", "NH4", "Na", "K"}


@pytest.mark.parametrize(
    "option",
    [
        {"suppression": 1},
        {"saturation": 600},
        {"adducts": 2},
        {"mz_grid_at": 0},
        {"background_ions": 20_000, "gradient": 6000},
    ],
)
def test_a_bad_option_is_named(tmp_path, option):
    with pytest.raises(mscombo.InputError, match=next(iter(option))):
        mscombo.simulate(tmp_path, **option)
