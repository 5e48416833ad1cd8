"""asari, MassCube and TidyMS themselves. They are installed into .venv-programs, or wherever
MSCOMBO_PROGRAMS points."""

import dataclasses
import os
from pathlib import Path

import numpy as np
import pytest

import mscombo
from benchmarks.replicates import judged
from mscombo.plugins.pipelines import apply_pipeline
from tests.commands import mscombo_command, read_ranking

NAMES = ("asari", "masscube", "tidyms")
FOLDER = os.environ.get("MSCOMBO_PROGRAMS") or str(Path(__file__).parents[2] / ".venv-programs")
# Reliable peaks when each program is run by hand, with its defaults or, where those find nothing
# on the QTOF, with a lower floor.
BY_HAND = {
    "orbitrap-qc": {"asari": 169, "masscube": 553, "tidyms": 118},
    "plasma-qtof": {"asari": 13, "masscube": 60, "tidyms": 20},
}
# m/z, apex in seconds and height of Gaussian peaks with a standard deviation of 2 s.
PEAKS = [(150.0 + 23.137 * k, 625.0 + 9 * k, 1e5 * (1 + k)) for k in range(12)]

each_program = pytest.mark.parametrize("name", NAMES)


@pytest.fixture(scope="module", autouse=True)
def programs():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MSCOMBO_PROGRAMS", FOLDER)
        mscombo_command("programs", "install", *NAMES)
        yield


def made_run(name, scale, seed, peaks=PEAKS):
    """Negative ions from 600 to 750 s, among a few centroids of noise."""
    random, scans = np.random.default_rng(seed), []
    mz, apex, height = np.array(peaks).reshape(-1, 3).T
    for rt in np.arange(600, 750, 0.5):
        signal = scale * height * np.exp(-((rt - apex) ** 2) / 8) * random.normal(1, 0.01, len(mz))
        seen = signal > 500
        own = mz[seen] * random.normal(1, 1e-6, seen.sum())
        noise = random.uniform(100, 500, 20), random.lognormal(np.log(600), 0.2, 20)
        scans.append((rt, np.r_[own, noise[0]], np.r_[signal[seen], noise[1]]))
    empty = [(rt, [], []) for rt in (599.5, 750.0)]  # As in runs that are cut to bands of m/z.
    return mscombo.Run.from_scans(name, scans + empty, polarity="negative")


@each_program
@pytest.mark.parametrize("data_set", BY_HAND)
def test_it_does_as_well_as_by_hand(name, data_set, data):
    matrix = mscombo.run(mscombo.read_study(data / data_set / "design.tsv"), name)
    assert judged(matrix, data, data_set)["reliable"] >= BY_HAND[data_set][name]


@each_program
def test_it_conforms(name):
    assert mscombo.check_module(mscombo.get_module("pipeline", name)) == []


def test_all_measure_known_peaks_in_two_negative_runs_with_awkward_names(tmp_path):
    raw = tmp_path / "meine Läufe"
    for seed, (run, scale) in enumerate({"样品 a": 1, "é, b": 2}.items()):
        mscombo.write(made_run(run, scale, seed), raw / f"{run}.mzML")
    before, study = sorted(raw.iterdir()), mscombo.read_study(raw)
    for name in NAMES:
        matrix = mscombo.run(study, name).select_runs(["样品 a", "é, b"])
        mz, apex, _ = np.array(PEAKS).T
        np.testing.assert_allclose(matrix.rows["mz"], mz, rtol=5e-6, err_msg=name)
        np.testing.assert_allclose(matrix.rows["rt"], apex, atol=1, err_msg=name)
        np.testing.assert_allclose(matrix.members["rt"], apex.repeat(2), atol=1, err_msg=name)
        np.testing.assert_allclose(np.divide(*matrix.intensity), 0.5, rtol=0.06, err_msg=name)
    assert sorted(raw.iterdir()) == before


@each_program
def test_a_blank_keeps_its_column(name):
    runs = [made_run("a", 1, 0, peaks=[]), made_run("b", 1, 1), made_run("c", 1, 2)]
    weak = dataclasses.replace(runs[0], name="d", intensity=runs[0].intensity / 1000)
    matrix = apply_pipeline({run.name: run for run in [*runs, weak]}, name, {"noise": 600})
    assert len(matrix) == len(PEAKS) and np.isfinite(matrix.intensity[1:3]).all()
    assert not (matrix.intensity[[0, 3]] > 0.05 * matrix.intensity[1]).any()


@each_program
def test_runs_of_nothing_but_noise_are_declined(name):
    runs = {run: made_run(run, 1, seed, peaks=[]) for seed, run in enumerate("ab")}
    with pytest.raises(mscombo.UnsuitableDataError, match="found no feature"):
        apply_pipeline(runs, name, {})


def test_a_benchmark_takes_them_in_and_names_masscubes_licence(tmp_path):
    for seed in range(3):
        mscombo.write(made_run(f"qc{seed}", 1, seed), tmp_path / f"raw/qc{seed}.mzML")
    mscombo_command(
        *("benchmark", tmp_path / "raw", "-o", tmp_path / "out", "--detectors", "none"),
        *("--steps", "none,requantify"),
    )
    ranking = read_ranking(tmp_path / "out")
    assert set(ranking.index) == {name + steps for name in NAMES for steps in ("", "+requantify")}
    assert (ranking["reliable"] == len(PEAKS)).all()
    assert "non-commercial" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@each_program
def test_unit_resolution_is_declined(name, data):
    runs = {file.stem: mscombo.read_run(file) for file in sorted(data.glob("faahko/*.CDF*"))[:2]}
    with pytest.raises(mscombo.UnsuitableDataError, match="needs high-resolution"):
        apply_pipeline(runs, name, {})
