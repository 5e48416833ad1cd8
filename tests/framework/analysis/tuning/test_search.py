import json

import pandas as pd
import pytest

import mscombo
from mscombo.analysis.tuning.split import held_out_ions
from mscombo.plugins.registry import registry
from tests.commands import mscombo_command


def test_a_bad_start_is_mended_on_ions_that_were_not_seen(small_study, tmp_path):
    design, spikes = small_study / "design.tsv", small_study / "spikes.tsv"
    printed = mscombo_command(
        *("tune", design, "--spikes", spikes, "--workflow", "nm-rules+mzmine-join"),
        *("--set", "mzmine-join.rt_tolerance=0.01", "--set", "mzmine-join.rt_weight=2"),
        *("--trials", 8, "-o", tmp_path / "tuned.toml", "--json"),
    )
    scores = pd.DataFrame(json.loads(printed.stdout)["scores"]).T
    assert scores.loc["tuned", "held_out"] > scores.loc["start", "held_out"] + 2
    assert scores.loc["tuned", "training"] == scores["training"].max()
    told = json.loads(printed.stdout)
    assert (told["verdict"], told["runs_needed"], told["held_out_runs"]) == ("cannot tell", 5, [])
    tuned = mscombo.Workflow.load(tmp_path / "tuned.toml")
    assert tuned.settings["aligner.mzmine-join.rt_weight"] == 2  # It declares no range.
    study = mscombo.read_study(design, spikes)
    whole = mscombo.score(mscombo.run(study, tuned), study).ion_score
    assert whole == pytest.approx(scores.loc["tuned"].sum())


def step_with_a_bad_default():
    """Apart from the test: pydantic keeps the locals around a class, and they go to the workers."""

    class Floor(mscombo.Parameters):
        share: float = mscombo.parameter(0.02, "The strongest share kept.", tune=(0.0, 1.0))

    @mscombo.step("strongest", parameters=Floor)
    def strongest(matrix, parameters, context):
        height = pd.DataFrame(matrix.intensity).max().rank(ascending=False, pct=True)
        return matrix.select_rows((height <= parameters.share).to_numpy())

    return strongest


def test_the_search_improves_on_a_bad_default(small_study, monkeypatch):
    monkeypatch.setattr(registry(), "_entries", dict(registry()._entries))
    mscombo.register(step_with_a_bad_default())
    study = mscombo.read_study(small_study / "design.tsv", small_study / "spikes.tsv")
    workflow = "nm-rules+mzmine-join+strongest"
    result = mscombo.tune(study, workflow, parameters="strongest.share", trials=12)
    assert result.scores.loc["tuned", "held_out"] > result.scores.loc["default", "held_out"] + 1
    assert list(result.workflow.settings) == ["step.strongest.share"]


def test_the_charge_states_of_a_peptide_are_held_out_together():
    spikes = pd.DataFrame({"name": [name for name in "ABCDEFGHIJ" for _ in range(3)]})
    unseen = held_out_ions(spikes, 0.3, seed=1)
    assert unseen.sum() == 9
    assert not set(spikes["name"][unseen]) & set(spikes["name"][~unseen])


def test_a_parameter_without_a_range_is_refused(small_study):
    study = mscombo.read_study(small_study / "design.tsv", small_study / "spikes.tsv")
    with pytest.raises(mscombo.InputError, match=r"did you mean 'native\.valley'"):
        mscombo.tune(study, "native+native", parameters="native.vally")
