"""The whole product on public data."""

import json

import numpy as np
import pytest

import mscombo
from benchmarks import replicates
from mscombo.analysis.scoring.discrimination import discrimination
from mscombo.analysis.scoring.spike_rows import spike_of_rows
from tests.commands import mscombo_command


def test_the_apple_matrix_has_its_known_scores(data):
    apple = data / "apple"
    printed = mscombo_command(
        *("score", apple / "matrix.tsv", "--json"),
        *("--design", apple / "design.tsv", "--spikes", apple / "spikes.tsv"),
    )
    pairs = json.loads(printed.stdout)["comparisons"]
    scores = [each["score"] for each in pairs if "control" in each["groups"]]
    assert scores == pytest.approx([6.7561, 3.5359, 2.4757], abs=5e-5)


def test_the_faahko_winner_puts_the_three_amides_in_its_top_30(data, tmp_path):
    study = mscombo.read_study(data / "faahko/design.tsv", data / "faahko/spikes.tsv")
    result = mscombo.benchmark(
        study, tmp_path, detectors="native,openms-metabo", aligners="native,openms-kd"
    )
    matrix = mscombo.read_matrix(tmp_path / result.results[0].matrix)
    top = np.argsort(-discrimination(matrix, study, ("WT", "KO")))[:30]
    assert {0, 1, 2} <= set(spike_of_rows(matrix, study.spikes)[top])


def test_the_wrappers_do_not_handicap_openms_on_mssim(data):
    study = mscombo.read_study(data / "mssim/design.tsv", data / "mssim/spikes.tsv")
    score = mscombo.score(mscombo.run(study, "openms-biosaur2+openms-kd"), study)
    assert score.ion_score == pytest.approx(201, rel=0.1)  # As in docs/performance.md.


def native_matrix(data, name):
    return mscombo.run(mscombo.read_study(data / name / "design.tsv"), "native+native+requantify")


def test_the_plasma_matrix_holds_peaks_and_not_solvent(data):
    matrix = native_matrix(data, "plasma-qtof")
    figures = replicates.judged(matrix, data, "plasma-qtof")
    assert figures["reliable"] >= 125
    assert figures["peaks"] >= 0.8
    assert figures["top_peaks"] >= 0.9
    assert figures["missing"] <= 0.03
    assert figures["sporadic"] < figures["rows"]
    assert len(replicates.plasma_ions_measured(matrix, data)) == 14


def test_the_orbitrap_matrix_holds_peaks_and_not_background(data):
    figures = replicates.judged(native_matrix(data, "orbitrap-qc"), data, "orbitrap-qc")
    assert figures["reliable"] >= 800
    assert figures["peaks"] >= 0.75


def test_falkor_s_good_peaks_are_rows_and_its_bad_ones_are_not(data):
    good, bad = replicates.falkor_labels_met(native_matrix(data, "falkor"), data)
    assert good >= 62
    assert bad <= 3
