"""Whether a gain on the held-out runs is beyond its own uncertainty.

    margin = t · √(V_runs + V_ions)

V_runs is the jackknife variance over the held-out runs, summed over the groups, and V_ions is the
variance of a sum over the families of ions. Both hold the noise of single cells, so the margin
errs on the wide side.

t is the one-sided 90% point of Student's distribution. The workflow processes all runs together,
and each score is taken on one part of them. If the starting values do not run, the defaults take
their place. `runs_needed` is empty if only more spiked ions would help.
"""

import dataclasses
import math
from typing import Literal

import numpy as np

from mscombo.analysis.tuning.split import (
    FEWEST_RUNS,
    Split,
    families,
    fewest_replicates,
    replicates,
)
from mscombo.core.arrays import Floats

Verdict = Literal["helped", "did not help", "cannot tell"]

_CONFIDENCE = 0.9  # One-sided. Chosen so that a claim should hold at least four times in five.
_NEGLIGIBLE = 0.1  # Of one spike's credit. The decoy alone parts equal rankings by a little.


@dataclasses.dataclass(frozen=True)
class Judgement:
    """The fields of `Tuning` that hold the verdict."""

    verdict: Verdict
    explanation: str
    gain: float | None = None
    margin: float | None = None
    runs_needed: int | None = None


def too_few_runs(split: Split) -> Judgement:
    return Judgement(
        "cannot tell",
        f"Cannot tell whether tuning helped: that needs {FEWEST_RUNS} runs in each group, and the "
        f"smallest has {fewest_replicates(split.training)}. The held-out ions share their runs, "
        "and so their false positives, with the training ions.",
        runs_needed=FEWEST_RUNS,
    )


def judge(by_ion: Floats, left_out: Floats, split: Split, rival: str) -> Judgement:
    """From each ion's gain over the `rival` values, and the gain in each of `leaving_one_out`."""
    from scipy.special import stdtrit

    assert split.judging is not None
    assert split.judging.spikes is not None
    sizes = [len(runs) for runs in replicates(split.judging)]
    by_group = np.split(left_out, np.cumsum(sizes)[:-1])
    of_runs = sum((len(each) - 1) * float(each.var()) for each in by_group)
    by_family = np.bincount(families(split.judging.spikes), by_ion)
    of_ions = len(by_family) * float(by_family.var(ddof=1))
    t = float(stdtrit(min(sum(sizes) - len(sizes), len(by_family) - 1), _CONFIDENCE))
    gain, margin = float(by_ion.sum()), t * math.sqrt(of_runs + of_ions)
    found = f"on the held-out runs the gain over the {rival} values is {gain:.1f} ± {margin:.1f}"
    if gain <= _NEGLIGIBLE:
        return Judgement("did not help", f"Tuning did not help: {found}.", gain, margin)
    if gain > margin:
        return Judgement("helped", f"Tuning helped: {found}.", gain, margin)
    # V_runs falls with the number of held-out runs, until the gain would equal its margin.
    needed, remedy = None, "It differs too much between the ions; spike more of them."
    if (room := (gain / t) ** 2 - of_ions) > 0:
        judging = max(math.ceil(min(sizes) * of_runs / room), min(sizes) + 1)
        needed = math.ceil(judging * (1 + fewest_replicates(split.training) / min(sizes)))
        remedy = f"A gain of this size would need about {needed} runs in each group."
    explanation = f"Cannot tell whether tuning helped: {found}. {remedy}"
    return Judgement("cannot tell", explanation, gain, margin, needed)
