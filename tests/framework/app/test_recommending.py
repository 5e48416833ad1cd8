import dataclasses
import shutil
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.recommending.rounds import set_course
from mscombo.analysis.workflows.grid import Grid
from mscombo.engine.engine import working
from tests.commands import mscombo_command

GRID = {"detectors": "native,nm-rules", "aligners": "native,mzmine-join,warp2d", "steps": "none"}
OPTIONS = [f"--{name}={value}" for name, value in GRID.items()]
ONE = {"detectors": "native", "aligners": "native,mzmine-join", "steps": "none"}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Six runs that are dense enough to be cut, with a few real spikes."""
    return mscombo.simulate(
        tmp_path_factory.mktemp("study"),
        levels=(1, 4),
        replicates=3,
        background_peptides=800,
        spiked_peptides=8,
        gradient=300,
        noise_peaks=200,
    )


@pytest.fixture(scope="module")
def bare(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("my runs")
    for each in study.injections:
        shutil.copy(each.file, folder)
    (folder / "notes.txt").write_text("not a run")
    return folder


@pytest.fixture(scope="module")
def raced(bare, tmp_path_factory):
    return mscombo.recommend(bare, tmp_path_factory.mktemp("raced"), run=True, **GRID)


def ranking_in(folder):
    return pd.read_csv(folder / "ranking.tsv", sep="\t")


def test_a_bare_folder_is_spiked_and_raced(raced):
    table = ranking_in(raced.folder)
    assert raced.spiked_in_silico and set(raced.study.groups) == {"L1", "L3"}
    assert len(table) == 6 and table["recommended"].sum() == 1
    assert table["round"].is_monotonic_decreasing and table["round"].nunique() > 1
    early = table[table["round"] == 1]
    assert (early["judged_on"] < 0.5).all() and early["reason"].notna().all()
    assert not early["shortlist"].any() and (table["study_seconds"] > 0).all()
    assert mscombo.Workflow.load(raced.folder / "best.toml").detector == "native"
    page = (raced.folder / "report.html").read_text(encoding="utf-8")
    assert "The workflows were judged on the 6 runs" in page and "that were dropped" in page


def test_spiking_is_no_part_of_a_workflows_time(raced, bare):
    with working(mscombo.Engine()) as execute:
        study = mscombo.read_study(bare)
        grid = Grid(**GRID)
        trial = set_course(study, grid, {}, execute, exhaustive=False, seed=0).trials[0]
        assert [each.seconds for each in execute(list(trial.plan.raw_runs.values()))] == [0] * 6


def test_a_part_has_its_own_spikes_and_only_its_own_rows(raced):
    first = raced.earlier_rounds[0]
    edges = np.ravel(first.basis.bands)
    assert (edges.searchsorted(first.study.spikes["mz"]) % 2 == 1).all()
    assert first.results[0].score.ions_found > 0.7 * len(first.study.spikes) > 20
    loser = next(each for each in first.results if each.reason)
    mz = mscombo.read_matrix(raced.folder / loser.matrix).rows["mz"]
    assert (edges.searchsorted(mz) % 2 == 1).mean() > 0.9  # The rest are isotopes of those.


def test_the_last_round_can_be_scored_again_from_the_folder(raced):
    again = mscombo.read_study(raced.folder / "in-silico", raced.folder / "in-silico/spikes.tsv")
    matrix = mscombo.read_matrix(raced.folder / raced.recommended.matrix)
    assert mscombo.score(matrix, again).ion_score == pytest.approx(raced.recommended.merit)


def test_run_processes_the_unspiked_study(raced, bare):
    matrix = mscombo.read_matrix(raced.folder / "matrix.parquet")
    expected = mscombo.run(mscombo.read_study(bare), raced.best)
    np.testing.assert_array_equal(matrix.intensity, expected.intensity)
    assert (raced.folder / "qc/qc.html").exists() and (raced.folder / "matrix.tsv").exists()


def test_real_spikes_are_used_and_exhaustive_is_the_benchmark(study, tmp_path, without_figures):
    full = mscombo.recommend(study, tmp_path / "a", exhaustive=True, **GRID).ranking
    plain = mscombo.benchmark(study, tmp_path / "b", **GRID).ranking
    pd.testing.assert_frame_equal(full[plain.columns], plain)
    race = mscombo.recommend(study, tmp_path / "c", **GRID)
    assert race.earlier_rounds and not race.spiked_in_silico
    assert race.best.name in plain.query("shortlist")["workflow"].tolist()


def test_three_replicates_are_ranked_as_they_are(study, tmp_path):
    found = mscombo.recommend(dataclasses.replace(study, spikes=None), tmp_path, **ONE)
    assert found.study.runs == study.groups["L1"] and found.recommended.score is None
    assert found.study_seconds(found.recommended) == pytest.approx(2 * found.recommended.seconds)


@pytest.mark.parametrize(
    "kinds", [{"polarity": ("positive", "negative")}, {"faims_voltage": (-45, -65)}]
)
def test_each_channel_gets_spikes_that_are_found(kinds, tmp_path, without_figures):
    ((field, values),) = kinds.items()
    channels = tuple(mscombo.Channel(**{"polarity": "positive", field: each}) for each in values)
    options = {"replicates": 3, "background_peptides": 80, "spiked_peptides": 1, "gradient": 240}
    halves = [
        mscombo.simulate(tmp_path / f"{seed}", seed=seed, levels=(1, 1.01), **options).injections
        for seed in (1, 2)
    ]
    for pair in zip(*halves, strict=True):
        runs = [mscombo.read_run(each.file) for each in pair]
        count = min(len(each.rt) for each in runs)
        scans = [(runs[0].rt[i] + n / 10, *runs[n].scan(i)) for i in range(count) for n in (0, 1)]
        run = mscombo.Run.from_scans(pair[0].run, scans)
        run = dataclasses.replace(run, channels=channels, scan_channel=np.arange(len(scans)) % 2)
        mscombo.write(run, tmp_path / "runs" / f"{run.name}.mzML")
    found = mscombo.recommend(tmp_path / "runs", tmp_path / "out", **ONE | {"steps": "requantify"})
    assert found.study.spikes["channel"].value_counts(normalize=True).between(0.3, 0.7).all()
    assert found.recommended.score.ions_found > 0.7 * len(found.study.spikes)
    assert found.recommended.measures.ratio_error < 0.4


def test_a_killed_race_resumes_to_the_same_verdict(raced, bare, tmp_path, without_figures):
    cache, out = tmp_path / "cache", tmp_path / "out"
    words = ["recommend", str(bare), "-o", str(out), "--cache", str(cache), *OPTIONS]
    for finished in (8, 40):  # While spiking, and in the first round.
        command = [sys.executable, "-m", "mscombo", *words]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and len(list(cache.glob("entries/*"))) < finished:
                time.sleep(0.02)
            process.kill()
        assert not (out / "ranking.tsv").exists()
    assert "Round 2 of" in mscombo_command(*words).stderr
    resumed, whole = (
        ranking_in(each).filter(regex="^(?!.*seconds)") for each in (out, raced.folder)
    )
    pd.testing.assert_frame_equal(resumed, whole)
    assert not list(out.glob(".unfinished*"))


def test_a_folder_without_runs_says_what_to_do(tmp_path):
    (tmp_path / "pool_1.raw").write_bytes(b"")
    with pytest.raises(mscombo.InputError, match=r"no mzML.*convert pool_1\.raw"):
        mscombo.recommend(tmp_path, tmp_path / "out")
