"""What the chromatograms of all runs decide together."""

import logging

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.plugins.apply import apply_step

TIMES = np.arange(0.0, 400.0)
NAMES = [f"r{number}" for number in range(8)]
LANDMARKS = pd.DataFrame({"mz": 300.1 + 5.3 * np.arange(30), "rt": 40.0 + 10 * np.arange(30)})
MZ = 200.05


def gaussian(rt, height, fwhm=6.0):
    return height * 0.5 ** ((2 * (TIMES - rt) / fwhm) ** 2)


def requantified(trace, found, scatter=0.03, **parameters):
    """The rows at `MZ`. `trace(run)` is its chromatogram, and `found(run)` its features' times."""
    random, runs, lists, labels = np.random.default_rng(0), {}, [], []
    for number, name in enumerate(NAMES):
        signal = np.array([trace(number), *(gaussian(rt, 1e4) for rt in LANDMARKS["rt"])])
        signal *= random.lognormal(0, scatter, signal.shape)
        scans = []
        for rt, heights in zip(TIMES, signal.T, strict=True):
            mz = np.array([MZ, *LANDMARKS["mz"], *random.uniform(150, 600, 20)])
            heights = np.append(heights, random.uniform(100, 130, 20))
            mz *= 1 + random.normal(0, 1e-6, len(mz))
            scans.append((rt, mz[heights > 100], heights[heights > 100]))
        runs[name] = mscombo.Run.from_scans(name, scans)
        own = pd.DataFrame({"mz": MZ, "rt": np.array(found(number), float)})
        table = pd.concat([LANDMARKS, own]).assign(intensity=1.0)
        table = table.assign(rt_min=table["rt"] - 12, rt_max=table["rt"] + 12)
        lists.append(mscombo.FeatureList(name, table))
        labels.append(np.array([*range(30), *(100 + own["rt"].astype(int))], int))
    matrix = mscombo.link_features(lists, labels)
    result = apply_step(matrix, "requantify", parameters, mscombo.StepContext(runs=runs))
    assert (result.rows["mz"] > 300).sum() == len(LANDMARKS)
    return result.select_rows((result.rows["mz"] < 300).to_numpy())


def steady(run):
    return np.full(len(TIMES), 1e5)


def test_a_steady_ion_is_dropped_and_counted(caplog):
    with caplog.at_level(logging.INFO, "mscombo"):
        assert len(requantified(steady, lambda run: [100, 250])) == 0
    assert "of 32 rows, 2 are no peak and were dropped" in caplog.text


def test_a_parameter_keeps_what_is_no_peak():
    kept = requantified(steady, lambda run: [100, 250], min_peak_quality=0)
    assert len(kept) == 2
    assert kept.rows["peak_quality"].max() < 1


def test_a_clear_peak_in_one_run_stays_and_the_others_stay_missing():
    result = requantified(
        lambda run: gaussian(200, 2e3 * (run == 3)), lambda run: [200] * (run == 3)
    )
    assert np.isfinite(result.intensity[:, 0]).tolist() == [run == 3 for run in range(8)]


def test_a_few_gaps_are_filled_where_the_peak_is():
    result = requantified(lambda run: gaussian(200, 2e3), lambda run: [200] * (run > 0))
    np.testing.assert_allclose(result.intensity[:, 0], 1.0645 * 6 * 2e3, rtol=0.06)


def test_pieces_of_a_tailing_peak_are_one_row_with_its_whole_area():
    peak = np.convolve(gaussian(200, 1e5), np.exp(-np.arange(80) / 6) / 6)[: len(TIMES)]
    result = requantified(lambda run: peak, lambda run: [203, 214] if run < 4 else [203])
    assert len(result) == 1
    np.testing.assert_allclose(result.intensity[:, 0], peak.sum(), rtol=0.05)
    assert (result.members["origin"] == "detected").sum() == 12


def test_two_peaks_that_no_run_resolves_become_two_rows():
    result = requantified(
        lambda run: gaussian(196, 3e3) + gaussian(204, 3e3), lambda run: [199], 0.15
    )
    assert sorted(result.rows["rt"]) == pytest.approx([196, 204], abs=1)
    np.testing.assert_allclose(result.intensity.mean(axis=0), 1.0645 * 6 * 3e3, rtol=0.15)


def test_one_ragged_peak_stays_one_row():
    assert len(requantified(lambda run: gaussian(200, 3e3, 14), lambda run: [200], 0.15)) == 1


def test_a_simulated_qtof_study_has_its_ions_and_no_solvent(tmp_path):
    study = mscombo.simulate(
        tmp_path,
        levels=(1, 2),
        replicates=2,
        background_peptides=80,
        gradient=240,
        background_ions=400,
        mz_grid_ppm=10,
        weak_mz_error_ppm=15,
        suppression=0.7,
        saturation=2e6,
        adducts=0.1,
    )
    matrix = mscombo.run(study, "native+native+requantify")
    truth = pd.read_csv(tmp_path / "truth.tsv", sep="\t").query("run == 'L2_r1'")
    mz, rt = (matrix.rows[name].to_numpy()[:, None] for name in ("mz", "rt"))
    steps = np.rint((mz - truth["mz"].to_numpy()) * truth["charge"].to_numpy()).clip(0, 4)
    expected = truth["mz"].to_numpy() + steps * 1.003 / truth["charge"].to_numpy()
    at_ion = (abs(mz - expected) < 25e-6 * mz) & (abs(rt - truth["reference_rt"].to_numpy()) < 20)
    assert at_ion.any(axis=1).mean() > 0.95
    assert (at_ion & (steps == 0)).any(axis=0)[truth["peaks"] >= 20].mean() > 0.95
