"""Attempts to fool the recommendation."""

import dataclasses

import lxml.html
import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.measures.measuring import measure
from mscombo.analysis.race.rules import Contestant, faults, shortfalls
from mscombo.analysis.race.verdict import ranked
from tests.commands import mscombo_command, read_ranking


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    return mscombo.simulate(folder, levels=(1, 1.5, 4), background_peptides=250, gradient=240)


@pytest.fixture(scope="module")
def runs(study):
    return dict(mscombo.read_runs(study))


@pytest.fixture(scope="module")
def honest(study):
    return mscombo.run(study, "native+native+requantify")


def judged(study, runs, **matrices):
    results = [
        mscombo.WorkflowResult(
            name=name,
            workflow=None,
            status="ok",
            score=mscombo.score(matrix, study),
            measures=measure(matrix, study, runs),
        )
        for name, matrix in matrices.items()
    ]
    return mscombo.Benchmark(study=study, results=ranked(results), folder=None)


def most_variable(matrix, share):
    spread = pd.DataFrame(matrix.log_intensity).std().fillna(0)
    return matrix.select_rows((spread.rank(pct=True) > 1 - share).to_numpy())


def powered(matrix, power):
    return dataclasses.replace(matrix, intensity=matrix.intensity**power)


def with_junk(matrix, scatter, missing=0.0, count=20_000):
    random = np.random.default_rng(0)
    rows = pd.DataFrame(
        {"mz": random.uniform(300, 1300, count), "rt": random.uniform(0, 240, count)}
    )
    values = random.lognormal(10, scatter, (len(matrix.runs), count))
    values[random.random(values.shape) < missing] = np.nan
    rows = pd.concat([matrix.rows, rows.assign(charge=0)])
    return dataclasses.replace(matrix, rows=rows, intensity=np.hstack([matrix.intensity, values]))


TRICKS = {
    "most variable half": lambda matrix: most_variable(matrix, 0.5),
    "most variable tenth": lambda matrix: most_variable(matrix, 0.1),
    "inverted": lambda matrix: powered(matrix, -1),
    "most variable tenth, inverted": lambda matrix: powered(most_variable(matrix, 0.1), -1),
    "compressed": lambda matrix: powered(matrix, 0.5),
    "slightly compressed": lambda matrix: powered(matrix, 0.8),
    "stretched": lambda matrix: powered(matrix, 1.5),
    "noisy junk": lambda matrix: with_junk(matrix, 0.5),
    "precise junk": lambda matrix: with_junk(matrix, 0.05),
    "constant junk": lambda matrix: with_junk(matrix, 0.0),
    "sporadic junk": lambda matrix: with_junk(matrix, 0.5, missing=0.9),
}


@pytest.mark.parametrize("trick", TRICKS)
def test_no_trick_is_recommended_over_the_honest_matrix(study, runs, honest, trick):
    # The trick's name comes first in the alphabet, and so wins a tie.
    result = judged(study, runs, cheat=TRICKS[trick](honest), honest=honest)
    assert result.recommended.name == "honest"
    assert not result.warnings


@pytest.mark.parametrize("trick", [name for name in TRICKS if name != "precise junk"])
def test_nor_without_raw_files(study, honest, trick):
    assert (
        judged(study, {}, cheat=TRICKS[trick](honest), honest=honest).recommended.name == "honest"
    )


def test_a_filter_that_more_than_doubles_the_score_is_still_passed_over():
    def contestant(score, reliable):
        measures = {"ratio_error": 0.1, "peaks": 0.9, "missing": 0, "rows": 2 * reliable}
        return Contestant(score, mscombo.Measures(reliable=reliable, **measures), None)

    filtered, honest = faults([contestant(90, 100), contestant(30, 1000)])
    assert (filtered, honest) == ("it has 100 reliable peaks, where another has 1,000", "")


def test_dropping_only_junk_is_not_punished(study, runs, honest):
    result = judged(study, runs, cluttered=with_junk(honest, 0.5, 0.9, 300), filtered=honest)
    assert result.recommended.name == "filtered"


def test_a_step_that_wrecks_the_ratios_is_passed_over_with_the_reason(study, tmp_path, monkeypatch):
    from mscombo.plugins.registry import registry

    @mscombo.step("exaggerate", needs=["groups"])
    def exaggerate(matrix, parameters, context):
        """Moves the groups of clearly changing rows further apart."""
        logs = pd.DataFrame(matrix.log_intensity)
        means = logs.groupby(np.array([run[:-3] for run in matrix.runs])).transform("mean")
        return dataclasses.replace(matrix, intensity=2 ** (logs + means * (means.std() > 0.5)))

    monkeypatch.setattr(registry(), "_entries", dict(registry()._entries))
    mscombo.register(exaggerate)
    grid = {
        "detectors": "native",
        "aligners": "native",
        "steps": "requantify,requantify+exaggerate",
    }
    result = mscombo.benchmark(study, tmp_path, **grid)
    ranking = pd.read_csv(tmp_path / "ranking.tsv", sep="\t", dtype=str)
    assert ranking["workflow"][0] == "native+native+requantify+exaggerate"
    assert ranking["recommended"].tolist() == ranking["shortlist"].tolist() == ["false", "true"]
    assert "its ratio error is" in ranking["warnings"][0]
    assert (
        mscombo.Workflow.load(tmp_path / "best.toml").name
        == result.best.name
        == ranking["workflow"][1]
    )
    page = lxml.html.parse(tmp_path / "report.html").getroot().text_content()
    assert "more, but its ratio error is" in page
    assert {"score_against_reliable.svg"} < {each.name for each in (tmp_path / "figures").iterdir()}


def relabelled(study, groups):
    injections = (
        each.model_copy(update={"group": group, "level": study.levels[group]})
        for each, group in zip(study.injections, groups, strict=True)
    )
    return dataclasses.replace(study, injections=tuple(injections))


def test_shuffled_labels_give_no_winner(study, runs, honest):
    true, random = np.array([each.group for each in study.injections]), np.random.default_rng(0)
    shuffles = (random.permutation(true) for _ in range(30))
    few = most_variable(honest, 0.3)
    # A shuffle that leaves the highest group as it was keeps most of the truth.
    for groups in (each for each in shuffles if (each[-3:] != "L4").any()):
        result = judged(relabelled(study, groups), {}, all=honest, few=few)
        assert result.recommended is None
        assert not result.ranking["recommended"].any()
        assert "hardly beats a random ranking" in result.ranking["warnings"][0]


def test_equal_levels_give_no_winner(study, tmp_path):
    six = dataclasses.replace(study, injections=study.injections[:6], spikes=None)
    control = mscombo.spike(six, tmp_path / "runs", levels=(1, 1))
    result = mscombo.benchmark(control, tmp_path, detectors="native", aligners="native")
    assert (result.best, result.shortlist) == (None, ())
    assert not (tmp_path / "best.toml").exists()
    page = lxml.html.parse(tmp_path / "report.html").getroot()
    assert "same level" in page.find_class("notice")[0].text_content()


def test_a_list_of_peptides_is_ranked_on_their_derived_ions(study, tmp_path, without_figures):
    names = study.spikes["name"].unique()
    mscombo.write_table(pd.DataFrame({"sequence": names}), tmp_path / "peptides.tsv")
    named = mscombo.read_study(study.source, tmp_path / "peptides.tsv")
    result = mscombo.benchmark(named, tmp_path / "out", detectors="native", aligners="native")
    derived = mscombo.read_study(study.source, tmp_path / "out/spike_ions.tsv").spikes
    assert len(derived) == result.recommended.score.ions_listed > len(names) / 2
    assert (
        np.abs(derived["mz"].to_numpy()[:, None] - study.spikes["mz"].to_numpy()).min(1).max()
        < 0.001
    )


def test_a_poor_winner_is_said_to_be_poor(study, runs, honest):
    result = judged(study, runs, only=with_junk(honest, 0.5, missing=0.9))
    assert result.warnings[0].startswith("Even the recommended matrix is poor: 8")


def test_unlisted_real_differences_are_warned_of(study, runs, honest):
    half = dataclasses.replace(study, spikes=study.spikes[study.spikes["rt"] < 120])
    assert "truly differ" in judged(half, runs, honest=honest).warnings[0]


def test_among_equals_the_other_measures_decide_and_then_speed():
    def equal(seconds=10.0, **changes):
        usual = {"ratio_error": 0.1, "reliable": 1000, "peaks": 0.9, "missing": 0, "rows": 1500}
        return Contestant(100, mscombo.Measures(**usual | changes), seconds)

    equals = [equal(reliable=900), equal(ratio_error=0.2), equal(200.0), equal(reliable=990)]
    reasons = ["has fewer reliable peaks", "has a higher ratio error", "is much slower", ""]
    assert shortfalls(equals) == reasons


def test_replicates_alone_are_ranked_by_reliable_peaks(study, tmp_path):
    for count in (2, 3):
        files = [each.file for each in study.injections[:count]]
        design = tmp_path / f"{count}.tsv"
        mscombo.write_table(pd.DataFrame({"file": map(str, files), "group": "QC"}), design)
    grid = ("--detectors", "native", "--aligners", "native", "-o", tmp_path)
    refused = mscombo_command("benchmark", tmp_path / "2.tsv", *grid, status=2)
    assert "3 or more replicate runs" in refused.stderr
    mscombo_command("benchmark", tmp_path / "3.tsv", *grid)
    ranking = read_ranking(tmp_path)
    assert ranking.index.tolist() == ["native+native+requantify", "native+native"]
    assert ranking["reliable"].is_monotonic_decreasing
    assert ranking["recommended"].tolist() == [True, False]
    assert ranking["ion_score"].isna().all()
    assert "Replicates cannot show" in (tmp_path / "report.html").read_text()
    assert mscombo.Workflow.load(tmp_path / "best.toml").steps == ("requantify",)
