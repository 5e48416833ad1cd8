"""Tuning a workflow on some of the spiked ions, and judging it on the others."""

import dataclasses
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
from mscombo.analysis.scoring.spike_score import check_scorable
from mscombo.analysis.tuning.space import Space
from mscombo.analysis.workflows import stages
from mscombo.analysis.workflows.grid import Names, split_names
from mscombo.analysis.workflows.plan import Plan, score_task
from mscombo.analysis.workflows.running import as_workflow
from mscombo.core.arrays import Bools
from mscombo.core.errors import InputError, MscomboError
from mscombo.core.model.study import Study
from mscombo.engine.engine import Engine, working
from mscombo.engine.task import Outcome
from mscombo.plugins.workflow import Workflow

logger = logging.getLogger("mscombo")

_AT_ONCE = 2  # Fixed, so that the trials do not depend on the number of workers.
_FEWEST_PROTEINS = 8
_FEWEST_FOR_A_VERDICT = 10


@dataclasses.dataclass(frozen=True, eq=False)
class Tuning:
    """The result of `tune`."""

    workflow: Workflow
    """The best on the training ions."""
    scores: pd.DataFrame
    """The ion score on the `training` and the `held_out` ions of the `start`, the `default`
    values and the `tuned` ones. NaN where a workflow failed."""
    trials: pd.DataFrame
    """Each trial's `training` score and settings."""
    held_out: Bools
    """Which lines of the spike list the search did not see."""


@dataclasses.dataclass(frozen=True)
class _Trial:
    workflow: Workflow
    training: float = math.nan
    held_out: float = math.nan
    reason: str = ""
    """Why it has no score."""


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
    """Search the ranges that a workflow's modules declare, or those of the named `parameters`.

    No trial starts after `budget` seconds, or beyond the number `trials`. `held_out` is the
    share of the spikes that is kept for judging the result.
    """
    check_scorable(study, p, x)
    if not budget > 0 or (trials is not None and trials < 1):
        raise InputError("the budget and the number of trials must be above 0")
    assert study.spikes is not None
    unseen = _held_out(study.spikes, held_out, seed)
    start = as_workflow(workflow).with_settings(settings or {})
    space, optimiser = Space(start, split_names(parameters)), _optimiser(seed)
    engine, deadline = engine or Engine(), time.monotonic() + budget
    with working(engine) as execute:
        plan = Plan(study, execute)

        def attempt(workflows: Sequence[Workflow], engine: Engine) -> list[_Trial]:
            tasks = [score_task(each, study, p, x) for each in plan.matrices(workflows)]
            outcomes = execute(tasks, engine=engine, warn=start in workflows)
            return [_trial(*pair, unseen) for pair in zip(workflows, outcomes, strict=True)]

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
    scores = {name: (each.training, each.held_out) for name, each in named.items()}
    return Tuning(
        named["tuned"].workflow,
        pd.DataFrame(scores, index=["training", "held_out"]).T,
        pd.DataFrame(
            {"training": t.training, "reason": t.reason, **t.workflow.settings} for t in done
        ),
        unseen,
    )


def _trial(workflow: Workflow, scored: Outcome, unseen: Bools) -> _Trial:
    if scored.status != "ok" or scored.folder is None:
        return _Trial(workflow, reason=scored.reason or scored.status)
    credits = ion_credits(Score.model_validate_json((scored.folder / stages.SCORE).read_bytes()))
    return _Trial(workflow, float(credits[~unseen].sum()), float(credits[unseen].sum()))


def _best(trials: Sequence[_Trial]) -> _Trial:
    """The first of equals, so that nothing changes without a gain."""
    return max((each for each in trials if not each.reason), key=lambda each: each.training)


def _held_out(spikes: pd.DataFrame, share: float, seed: int) -> Bools:
    """The ions of one protein, or of one name, rise and fall together, so they stay together."""
    if not 0 < share < 1:
        raise InputError(f"the held-out share must lie between 0 and 1, not {share:g}")
    names = spikes["name"]
    if "protein" in spikes and spikes["protein"].nunique() >= _FEWEST_PROTEINS:
        names = spikes["protein"].fillna(names)
    family, distinct = pd.factorize(names, sort=True)
    if len(distinct) < 2:
        raise InputError("tuning needs two or more spikes: some to tune on, and some to judge by")
    count = min(max(round(share * len(distinct)), 1), len(distinct) - 1)
    unseen = np.isin(family, np.random.default_rng(seed).permutation(len(distinct))[:count])
    if min(unseen.sum(), (~unseen).sum()) < _FEWEST_FOR_A_VERDICT:
        logger.warning(f"with only {len(spikes)} spikes, a gain from tuning may well be chance")
    return unseen


def _optimiser(seed: int) -> Any:
    try:
        import optuna
    except ImportError:
        raise InputError("tuning needs Optuna: pip install 'mscombo[tune]'") from None
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    return optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=seed))
