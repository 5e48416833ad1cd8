import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.quality import held_out
from mscombo.analysis.quality.result import TABLES
from mscombo.core.model.provenance import Provenance
from mscombo.plugins.apply import applied
from tests.commands import mscombo_command
from tests.drifting_lists import drifting_lists, truth_of


def identified(runs=3, fraction=None, **options):
    """Lists in which every other ion is identified."""
    lists = []
    for each in drifting_lists(runs, 400, **options):
        ion = each.features["ion"]
        features = each.features.assign(sequence=("PEP" + ion.astype(str)).where(ion % 2 == 0))
        lists.append(dataclasses.replace(each, features=features, fraction=fraction))
    return lists


@pytest.fixture(scope="module")
def matrix():
    return mscombo.align(identified())


def test_holding_out_exposes_an_aligner_that_only_links_identities(monkeypatch):
    @mscombo.aligner("by-name", origin="a test")
    def by_name(lists: list[mscombo.FeatureList], parameters: mscombo.Parameters):
        """Links equal sequences."""
        names = [each.features["sequence"].str[3:].astype(float).fillna(-1) for each in lists]
        return mscombo.link_features(lists, [each.to_numpy(int) for each in names])

    monkeypatch.setattr("mscombo.plugins.apply.get_module", lambda kind, name: by_name)
    accuracy = mscombo.qc(mscombo.align(identified(found=1), by_name)).tables["accuracy"]
    lines = accuracy[accuracy["scope"] == "in every run"].set_index("evidence")
    assert lines["identities"].to_dict() == {"all": 200, "seen": 50, "held out": 50}
    assert lines["identity_recall"].tolist() == pytest.approx([1, 1, 1 / 3])


def test_the_second_alignment_has_the_same_parameters_and_no_trace_of_the_hidden(monkeypatch):
    strict = mscombo.align(identified(), rt_tolerance=2)
    given = []

    def spy(lists, *arguments, **parameters):
        given.extend(lists)
        return mscombo.align(lists, *arguments, **parameters)

    monkeypatch.setattr(held_out, "align", spy)
    seen, hidden, _ = held_out.hold_out(strict, mscombo.Study(()), 0.5, seed=0)
    # Identities are landmarks, so the first alignment is not the one to compare with.
    np.testing.assert_array_equal(hidden.intensity, mscombo.align(given, rt_tolerance=2).intensity)
    assert len(hidden) > len(mscombo.align(given))
    assert np.nansum(hidden.intensity) == pytest.approx(np.nansum(strict.intensity))
    secret = set(seen.members["sequence"].dropna())
    for each in given:
        shown = {*each.features["sequence"].dropna(), *each.identifications["sequence"]}
        assert shown and not shown & secret


def test_the_seed_decides_what_is_hidden(matrix):
    first, again, other = (mscombo.qc(matrix, seed=seed).tables["accuracy"] for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)


def test_it_says_why_there_is_no_held_out_figure(matrix):
    module = mscombo.get_module("aligner", "native")
    gone = applied(module, module.validate({})).model_copy(update={"name": "uninstalled"})
    for history, cause in ((Provenance(), "does not record"), (Provenance().then(gone), gone.name)):
        quality = mscombo.qc(dataclasses.replace(matrix, provenance=history))
        assert cause in quality.notes["held_out"]
        assert set(quality.tables["accuracy"]["evidence"]) == {"all"}


def test_fractions_are_judged_apart_and_an_empty_run_is_named(tmp_path):
    lists = identified(fraction="F1") + identified(fraction="F2", seed=1, name="late")
    empty = dataclasses.replace(lists[0], run="void", features=lists[0].features[:0])
    quality = mscombo.qc(mscombo.align([*lists, empty]), tmp_path)
    summary = quality.tables["summary"].set_index("fraction").loc[["F1", "F2"]]
    alone = [mscombo.align(lists[:3]).missing, mscombo.align(lists[3:]).missing]
    assert summary["missing"].tolist() == pytest.approx(alone)
    assert (summary["held_out_identity_recall"] > 0.95).all()
    assert len(quality.tables["pairs"]) == 6
    assert quality.outliers == ["void"]
    assert "Fraction F2" in (tmp_path / "qc.html").read_text()


def test_a_single_run_gives_a_page_that_says_what_is_lacking(tmp_path):
    quality = mscombo.qc(mscombo.align(identified(1)), tmp_path)
    assert {"similarity", "drift", "accuracy", "random_matches"} <= set(quality.notes)
    assert "No drift curves" in (tmp_path / "qc.html").read_text()


@pytest.mark.parametrize("form", ["groups", "ions"])
def test_both_forms_of_truth_give_the_recall_of_a_matrix_split_in_half(tmp_path, form):
    lists = drifting_lists(4, 200, found=1)
    labels = [each.features["ion"].to_numpy() + 200 * (n // 2) for n, each in enumerate(lists)]
    truth = truth_of(lists)
    if form == "ions":
        truth = truth.assign(mz=truth["mz"] * (1 + 3e-6), rt=truth["rt"] + 4)
        undetected = truth.assign(mz=truth["mz"] + 2000, group=truth["group"] + 200)
        truth = pd.concat([truth, undetected]).rename(columns={"group": "peptide"})
    mscombo.write_table(truth, tmp_path / "truth.tsv")
    quality = mscombo.qc(mscombo.link_features(lists, labels), truth=tmp_path / "truth.tsv")
    [line] = quality.tables["lange"].itertuples()
    assert (line.found, line.groups, line.precision, line.recall) == (800, 200, 1, 0.5)


def test_the_truth_of_simulate(small_study):
    study = mscombo.read_study(small_study / "design.tsv")
    lists = [mscombo.detect(mscombo.read_run(each.file)) for each in study.injections]
    quality = mscombo.qc(mscombo.align(lists), truth=small_study / "truth.tsv")
    assert quality.tables["lange"]["f"].item() > 0.95


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("run\tmz\trt\nrun0\t500\t600\n", "either group or sequence"),
        ("group\trun\tmz\trt\n1\tx\t500\t600\n1\ty\t500\t600\n", "fewer than two runs"),
        ("group\trun\tmz\trt\n1\trun0\t500\t600\n1\trun1\t\t600\n", "line 3"),
    ],
)
def test_a_bad_truth_is_refused_and_nothing_is_written(tmp_path, matrix, text, cause):
    (tmp_path / "truth.tsv").write_text(text)
    with pytest.raises(mscombo.InputError, match=f"truth.tsv.*{cause}"):
        mscombo.qc(matrix, tmp_path / "out", truth=tmp_path / "truth.tsv")
    assert not (tmp_path / "out").exists()


def test_the_command_writes_tables_and_a_page_in_which_names_stay_text(tmp_path):
    lists = identified() + identified(1, seed=5, name="<b>$x$")
    mscombo.write(mscombo.align(lists), tmp_path / "matrix.parquet")
    finished = mscombo_command("qc", tmp_path / "matrix.parquet", "-o", tmp_path / "qc")
    assert "Outlier runs: <b>$x$0" in finished.stderr
    assert {path.stem for path in (tmp_path / "qc").glob("*.tsv")} == set(TABLES)
    page = (tmp_path / "qc" / "qc.html").read_text()
    assert "trained on flatter it" in page and "Sample, held out" in page
    assert "&lt;b&gt;$x$0" in page and "<b>" not in page


def test_the_command_does_not_replace_its_input(tmp_path, matrix):
    mscombo.write(matrix, tmp_path / "runs.tsv")
    finished = mscombo_command("qc", tmp_path / "runs.tsv", "-o", tmp_path, status=2)
    assert "would replace this input" in finished.stderr


def test_another_programs_table_gets_what_can_be_measured(data, tmp_path):
    study = mscombo.read_study(data / "apple" / "design.tsv")
    quality = mscombo.qc(mscombo.read_matrix(data / "apple" / "matrix.tsv"), tmp_path, study=study)
    assert quality.tables["variation"]["runs"].tolist() == [10] * 4
    assert len(quality.tables["pairs"]) == 40 * 39 // 2
    assert "does not hold the features" in quality.notes["drift"]
