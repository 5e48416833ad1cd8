import dataclasses
import json

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.tuning.split import leaving_one_out, split_study
from mscombo.analysis.tuning.verdict import judge
from mscombo.core.model.study import Injection
from tests.commands import mscombo_command

WORKFLOW, WINDOW = "nm-rules+mzmine-join", "mzmine-join.rt_tolerance"
T_90 = 1.5332  # Student's t with four degrees of freedom, from a table.


def design(first=6, second=6, names="ABCDEFGHIJ", fractions=(None,)):
    injections = [
        Injection(run=f"{group}{number}{fraction or ''}", group=group, fraction=fraction)
        for group, size in (("a", first), ("b", second))
        for number in range(size)
        for fraction in fractions
    ]
    return mscombo.Study(tuple(injections), pd.DataFrame({"name": list(names)}))


def judged(by_ion, left_out, **options):
    split = split_study(design(**options), 0.5, 0)
    return judge(np.array(by_ion, float), np.array(left_out, float), split, "start")


@pytest.mark.parametrize(("share", "sizes"), [(0.5, [3, 5]), (0.01, [3, 3]), (0.99, [3, 8])])
def test_each_group_keeps_two_runs_to_search_on_and_three_to_judge_by(share, sizes):
    study = design(5, 10)
    split = split_study(study, share, 0)
    assert [len(runs) for runs in split.judging.groups.values()] == sizes
    assert sorted(split.training.runs + split.judging.runs) == study.runs
    assert not split.held_out_ions.any()
    assert len({tuple(each.runs) for each in leaving_one_out(split.judging)}) == sum(sizes)


@pytest.mark.parametrize("study", [design(4, 10), design(3, 3, fractions="xy")])
def test_with_too_few_replicates_ions_are_held_out(study):
    split = split_study(study, 0.5, 0)
    assert (split.judging, split.training.runs, split.held_out_ions.sum()) == (None, study.runs, 5)


def test_the_margin_equals_a_hand_calculation():
    """Runs: 2/3 · (2 + 8). Ions: 10 · 10/9."""
    found = judged([0, 2] * 5, [9, 10, 11, 3, 5, 7])
    assert (found.verdict, found.gain) == ("helped", 10)
    assert found.margin == pytest.approx(T_90 * (20 / 3 + 100 / 9) ** 0.5, rel=1e-4)


def test_a_gain_that_hangs_on_one_run_needs_more_runs():
    """V is 400/9, and would have to be (10 / t)² = 42.5: four held-out runs, of eight."""
    found = judged([1] * 10, [0, 10, 10, 10, 10, 10])
    assert (found.verdict, found.runs_needed) == ("cannot tell", 8)
    assert "about 8 runs" in found.explanation


def test_a_gain_on_the_charge_states_of_one_peptide_needs_more_ions():
    gains, steady = [1] * 5 + [0] * 5, [5] * 6
    assert judged(gains, steady).verdict == "helped"
    found = judged(gains, steady, names="AAAAABCDEF")
    assert (found.verdict, found.runs_needed) == ("cannot tell", None)
    assert "spike more" in found.explanation


@pytest.mark.parametrize("each", [-1, 0, 0.001])
def test_a_loss_or_a_trifle_is_no_help_however_steady(each):
    assert judged([each] * 10, [10 * each] * 6).verdict == "did not help"


def injected(folder, number):
    return mscombo.simulate(
        folder,
        replicate_set=number,
        levels=(1, 6),
        replicates=6,
        background_peptides=30,
        spiked_peptides=12,
        gradient=200,
    )


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return injected(tmp_path_factory.mktemp("six-replicates"), 0)


def test_a_claim_rests_on_held_out_runs_and_holds_on_fresh_ones(study, tmp_path):
    start = mscombo.Workflow.parse(WORKFLOW, {WINDOW: 1})
    result = mscombo.tune(study, start, parameters=WINDOW, trials=2)
    assert result.verdict == "helped"
    matrix = mscombo.run(study, result.workflow)
    for part, held_out in (("training", False), ("held_out", True)):
        runs = [each for each in study.injections if (each.run in result.held_out_runs) == held_out]
        alone = mscombo.score(matrix, dataclasses.replace(study, injections=tuple(runs)))
        assert len(runs) == 6
        assert result.scores.loc["tuned", part] == pytest.approx(alone.ion_score)
    unseen = result.scores["held_out"]
    assert result.gain == pytest.approx(unseen["tuned"] - unseen["start"])
    fresh = injected(tmp_path, 1)
    old, new = (mscombo.score(mscombo.run(fresh, each), fresh) for each in (start, result.workflow))
    assert new.ion_score > old.ion_score + 2


def test_the_command_says_that_it_did_not_help(study, tmp_path):
    """The only trial is the defaults, which are the start."""
    folder = study.injections[0].file.parent
    command = ("tune", folder / "design.tsv", "--spikes", folder / "spikes.tsv")
    command += ("--workflow", WORKFLOW, "--trials", 1, "-o", tmp_path / "tuned.toml")
    told = json.loads(mscombo_command(*command, "--json").stdout)
    assert (told["verdict"], told["gain"], len(told["held_out_runs"])) == ("did not help", 0, 6)
    printed = mscombo_command(*command).stdout
    assert "6 held-out runs" in printed
    assert "Tuning did not help" in printed
