"""Tuning a workflow on one part of a study, and judging it on the rest."""

import dataclasses
import functools
import logging
import math
import os
import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.confidence import ion_credits
from mscombo.analysis.scoring.results import Score
from mscombo.analysis.scoring.spike_ions import with_ions
from mscombo.analysis.scoring.spike_score import check_scorable
from mscombo.analysis.tuning.space import Space
from mscombo.analysis.tuning.split import Split, leaving_one_out, split_study
from mscombo.analysis.tuning.verdict import Judgement, Verdict, judge, too_few_runs
from mscombo.analysis.workflows import stages
from mscombo.analysis.workflows.grid import Names, split_names
from mscombo.analysis.workflows.plan import Plan, score_task
from mscombo.analysis.workflows.running import as_workflow
from mscombo.core.arrays import Bools, Floats
from mscombo.core.errors import InputError, MscomboError
from mscombo.core.model.study import Study
from mscombo.engine.engine import Engine, working
from mscombo.engine.task import Execute, Outcome, folder_of
from mscombo.plugins.workflow import Workflow

logger = logging.getLogger("mscombo")

_AT_ONCE = 2  # Fixed, so that the trials do not depend on the number of workers.


@dataclasses.dataclass(frozen=True, eq=False)
class Tuning:
    """The best settings that `tune` found, and whether they are really better.

    Attributes:
        workflow: The workflow with the settings that scored best on the training part.
        scores: The spike-in scores of the `start`, `default` and `tuned` settings, on the
            `training` and the `held_out` part. A workflow that failed has NaN.
        trials: Each trial's `training` score and settings.
        held_out: Marks the lines of the spike list that the search did not see. None is marked if
            runs were held out.
        held_out_runs: The runs that the search did not score. It is empty if the groups are too
            small to spare any.
        verdict: `helped`, `did not help` or `cannot tell`.
        explanation: The verdict and its grounds, in words.
        gain: The tuned score less that of the start, on the held-out runs.
        margin: The uncertainty of the gain over runs and ions. Tuning helped if the gain exceeds
            it.
        runs_needed: About how many runs each group needs, if the verdict is `cannot tell` and more
            runs would help.
    """

    workflow: Workflow
    scores: pd.DataFrame
    trials: pd.DataFrame
    held_out: Bools
    held_out_runs: tuple[str, ...] = ()
    verdict: Verdict = "cannot tell"
    explanation: str = ""
    gain: float | None = None
    margin: float | None = None
    runs_needed: int | None = None


@dataclasses.dataclass(frozen=True)
class _Trial:
    workflow: Workflow
    training: float = math.nan
    held_out_ions: float = math.nan
    reason: str = ""
    """Why it has no score."""


@dataclasses.dataclass(frozen=True)
class _Scorer:
    plan: Plan
    execute: Execute
    p: float
    x: float

    def credits(self, workflow: Workflow, studies: Sequence[Study]) -> Floats:
        """Studies × ions. The matrix is that of all runs; each study scores some of them."""
        (matrix,) = self.plan.matrices([workflow])
        tasks = [score_task(matrix, each, self.p, self.x) for each in studies]
        return np.array([_credits(each) for each in self.execute(tasks)])


def tune(
    study: Study,
    workflow: Workflow | str | os.PathLike[str],
    *,
    settings: Mapping[str, Any] | None = None,
    parameters: Names = None,
    budget: float = 600.0,
    trials: int | None = None,
    held_out: float = 0.5,
    seed: int = 0,
    p: float = 5.0,
    x: float = 1.0,
    engine: Engine | None = None,
) -> Tuning:
    """Search a workflow's parameters on one part of a study, and judge the result on the rest.

    Args:
        study: The design with its spike list.
        workflow: A `Workflow`, a name such as `native+native+requantify`, or a workflow file such
            as a benchmark's best.toml.
        settings: The parameter values to start from, by `MODULE.KEY`.
        parameters: The parameters to search, as `MODULE.KEY`. By default they are all those that
            declare a range for tuning.
        budget: The seconds after which no further trial starts.
        trials: The largest number of trials. By default only the budget ends the search.
        held_out: The share of each group's runs that is kept for judging the result. With fewer
            than five runs in a group it is the share of the spikes, and the verdict is
            `cannot tell`.
        seed: Decides what is held out and which values are tried.
        p: The number of other rows above a spike that halves its credit when `x` is 1.
        x: How steeply those rows lower the credit.
        engine: The workers, cache and limits to use. By default all cores and the user's cache.

    Returns:
        The best workflow, its scores and the verdict.

    Raises:
        InputError: The study cannot be scored, a name or value is wrong, or Optuna is not
            installed.
        MscomboError: The workflow fails both with the starting values and with its defaults.
    """
    check_scorable(study, p, x)
    if not budget > 0 or (trials is not None and trials < 1):
        raise InputError("the budget and the number of trials must be above 0")
    study = with_ions(study, settings=settings)
    split = split_study(study, held_out, seed)
    start = as_workflow(workflow).with_settings(settings or {})
    space, optimiser = Space(start, split_names(parameters)), _optimiser(seed)
    engine, deadline = engine or Engine(), time.monotonic() + budget
    with working(engine) as execute:
        plan = Plan(study, execute)

        def attempt(workflows: Sequence[Workflow], engine: Engine) -> list[_Trial]:
            tasks = [score_task(each, split.training, p, x) for each in plan.matrices(workflows)]
            outcomes = execute(tasks, engine=engine, warn=start in workflows)
            return [
                _trial(*pair, split.held_out_ions) for pair in zip(workflows, outcomes, strict=True)
            ]

        first, default = done = attempt([start, space.workflow({})], engine)
        if first.reason and default.reason:
            raise MscomboError(f"{start.name} does not run on this study: {first.reason}")
        optimiser.enqueue_trial(space.all_defaults)
        wanted = math.inf if trials is None else trials
        while (left := deadline - time.monotonic()) > 0 and wanted:
            asked = [optimiser.ask() for _ in range(int(min(_AT_ONCE, wanted)))]
            hurried = dataclasses.replace(engine, timeout=min(engine.timeout, left), progress=False)
            results = attempt([space.workflow(space.suggest(each)) for each in asked], hurried)
            for question, result in zip(asked, results, strict=True):
                optimiser.tell(question, 0.0 if result.reason else result.training)
            done, wanted = done + results, wanted - len(asked)
            if engine.progress:
                logger.info(
                    f"Trial {len(optimiser.trials)}: best so far {_best(done).training:.2f}"
                )
        named = {"start": first, "default": default, "tuned": _best(done)}
        scorer = _Scorer(plan, functools.partial(execute, warn=False), p, x)
        scores = {
            name: (each.training, _held_out_score(each, split, scorer))
            for name, each in named.items()
        }
        judgement = _judged(named, split, scorer)
    return Tuning(
        named["tuned"].workflow,
        pd.DataFrame(scores, index=["training", "held_out"]).T,
        pd.DataFrame(
            {"training": t.training, "reason": t.reason, **t.workflow.settings} for t in done
        ),
        split.held_out_ions,
        tuple(split.judging.runs) if split.judging else (),
        **vars(judgement),
    )


def _trial(workflow: Workflow, scored: Outcome, unseen: Bools) -> _Trial:
    if scored.status != "ok":
        return _Trial(workflow, reason=scored.reason or scored.status)
    credits = _credits(scored)
    return _Trial(workflow, float(credits[~unseen].sum()), float(credits[unseen].sum()))


def _credits(scored: Outcome) -> Floats:
    return ion_credits(Score.model_validate_json((folder_of(scored) / stages.SCORE).read_bytes()))


def _held_out_score(trial: _Trial, split: Split, scorer: _Scorer) -> float:
    if trial.reason or split.judging is None:
        return trial.held_out_ions
    return float(scorer.credits(trial.workflow, [split.judging]).sum())


def _judged(named: Mapping[str, _Trial], split: Split, scorer: _Scorer) -> Judgement:
    """The tuned values against the start, or against the defaults if the start does not run."""
    if split.judging is None:
        return too_few_runs(split)
    rival = "default" if named["start"].reason else "start"
    studies = [split.judging, *leaving_one_out(split.judging)]
    before, after = (scorer.credits(named[each].workflow, studies) for each in (rival, "tuned"))
    gains = after - before
    return judge(gains[0], gains[1:].sum(axis=1), split, rival)


def _best(trials: Sequence[_Trial]) -> _Trial:
    """The first of equals, so that nothing changes without a gain."""
    return max((each for each in trials if not each.reason), key=lambda each: each.training)


def _optimiser(seed: int) -> Any:
    try:
        import optuna
    except ImportError:
        raise InputError("tuning needs Optuna: pip install 'mscombo[tune]'") from None
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    return optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=seed))
