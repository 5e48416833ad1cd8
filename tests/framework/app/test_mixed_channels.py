"""Studies whose runs do not all have the same channels, from raw files on."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.measures.peaks import on_peak
from mscombo.analysis.recommending.census import take_census
from mscombo.analysis.recommending.replicates import Replicates, those_alike
from mscombo.plugins.apply import apply_step

POSITIVE, NEGATIVE = "positive, FAIMS -45 V", "negative, FAIMS -45 V"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Five switching replicates, and one with only positive scans at a voltage not rounded."""
    folder = tmp_path_factory.mktemp("mixed")
    options = {"background_peptides": 60, "spiked_peptides": 1, "gradient": 240}
    study = mscombo.simulate(folder, levels=(1, 1.01), **options)
    both = tuple(mscombo.Channel(polarity=x, faims_voltage=-45) for x in ("positive", "negative"))
    for each in study.injections:
        run = mscombo.read_run(each.file)
        if each is study.injections[0]:
            only = mscombo.Channel(polarity="positive", faims_voltage=-44.98)
            run = dataclasses.replace(run, channels=(only,))
        else:
            scans = [(rt, *run.scan(at)) for at, rt in enumerate(run.rt)]
            scans += [(rt + 0.1, mz + 7.3, intensity) for rt, mz, intensity in scans]
            run = mscombo.Run.from_scans(run.name, scans)
            run = dataclasses.replace(run, channels=both, scan_channel=np.arange(len(scans)) % 2)
        mscombo.write(run, each.file)
    return mscombo.Study(study.injections)


@pytest.fixture(scope="module")
def runs(study):
    return dict(mscombo.read_runs(study))


def test_a_run_is_linked_measured_and_judged_in_the_channel_that_it_has(runs):
    runs = dict(list(runs.items())[:3])
    aligned = mscombo.align([mscombo.detect(run) for run in runs.values()])
    matrix = apply_step(aligned, "requantify", {}, mscombo.StepContext(runs=runs))
    assert set(matrix.rows["channel"]) == {POSITIVE, NEGATIVE}
    positive, filled = (matrix.rows["channel"] == POSITIVE).to_numpy(), matrix.intensity > 0
    assert filled[:, positive].all(axis=0).mean() > 0.8 and not filled[0, ~positive].any()
    first = matrix.select_runs(matrix.runs[:1])
    assert on_peak(first, filled[:1], runs)[filled[0]].mean() > 0.7


def test_chromatograms_have_the_labels_of_the_study(study):
    pair = dataclasses.replace(study, injections=study.injections[:2])
    table = mscombo.eic(pair, pd.DataFrame({"mz": [500.0], "rt": [100.0]}))
    labels = table.groupby("run")["channel"].agg(set).tolist()
    assert labels == [{POSITIVE}, {POSITIVE, NEGATIVE}]


def test_the_runs_are_replicates_and_are_spiked_in_the_channel_that_all_have(study, runs, tmp_path):
    assert those_alike(Replicates(study, "the runs"), take_census(runs)).study.runs == study.runs
    spiked = mscombo.spike(study, tmp_path, levels=(1, 3), ions=10)
    assert set(pd.read_csv(tmp_path / "spikes.tsv", sep="\t")["channel"]) == {POSITIVE}
    first = spiked.injections[0]
    assert len(mscombo.read_run(first.file).mz) > len(runs[first.run].mz)
