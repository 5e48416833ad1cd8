"""The whole product on public data."""

import json

import numpy as np
import pytest

import mscombo
from mscombo.scoring.discrimination import discrimination
from mscombo.scoring.spike_rows import spike_of_rows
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
    assert mscombo.score(mscombo.run(study, "openms-biosaur2+openms-kd"), study).ion_score >= 90
