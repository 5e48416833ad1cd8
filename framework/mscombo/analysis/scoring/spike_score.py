"""The spike-in score of Hoekman 2012, equation 1."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict

from mscombo.analysis.scoring.discrimination import (
    check_comparable,
    discrimination,
    doubt_fractions,
)
from mscombo.analysis.scoring.spike_rows import NO_SPIKE, spike_of_rows
from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.study import Study

Difference = Literal["high", "medium", "low"]
DIFFERENCES: tuple[Difference, ...] = ("high", "medium", "low")


class Comparison(BaseModel):
    """The score of one pair of groups, with the ranks from which it follows for any p and x."""

    model_config = ConfigDict(frozen=True)

    groups: tuple[str, str]
    score: float
    ion_score: float
    difference: Difference | None
    """How far apart the two levels are, among the study's pairs. None without levels."""
    other_rows: int
    """How many rows are not spike-related."""
    above_rows: tuple[int, ...]
    """For each spike-related row, best first, how many other rows rank above it."""
    above_ions: tuple[int | None, ...]
    """The same for the best row of each listed ion. None for an ion without a row."""


class Score(BaseModel):
    """The score of a matrix: the sum over the pairs of groups, less that of a random ranking."""

    model_config = ConfigDict(frozen=True)

    score: float
    """Every spike-related row counts, as published."""
    ion_score: float
    """Each listed ion counts once, at its best row. Workflows are ranked by this."""
    ions_found: int
    ions_listed: int
    rows: int
    missing: float
    p: float
    x: float
    comparisons: tuple[Comparison, ...]

    @property
    def by_difference(self) -> dict[Difference, dict[str, float]]:
        """`score` and `ion_score` summed over the high, medium and low differences."""
        return {
            difference: {
                "score": math.fsum(each.score for each in pairs),
                "ion_score": math.fsum(each.ion_score for each in pairs),
            }
            for difference in DIFFERENCES
            if (pairs := [each for each in self.comparisons if each.difference == difference])
        }


def score(matrix: FeatureMatrix, study: Study, *, p: float = 5.0, x: float = 1.0) -> Score:
    """Score how well a matrix puts the spiked ions first when groups are compared.

    A spike with `n` other rows above it earns `p / (p + n**x)`. Other rows that tie with it
    count as above it.
    """
    check_scorable(study, p, x)
    matrix = with_design_names(matrix, study)
    doubt_fractions(matrix, study)
    assert study.spikes is not None
    spike = spike_of_rows(matrix, study.spikes)
    differences = _differences(study)
    comparisons = []
    for groups in study.comparisons:
        above = others_above(discrimination(matrix, study, groups), spike)
        other_rows = len(matrix) - len(above)
        best = np.full(len(study.spikes), len(matrix))
        np.minimum.at(best, spike[spike != NO_SPIKE], above)
        found = best < len(matrix)
        comparison = Comparison(
            groups=groups,
            score=math.fsum(net_credit(above, other_rows, p, x)),
            ion_score=math.fsum(net_credit(best[found], other_rows, p, x)),
            difference=differences.get(groups),
            other_rows=other_rows,
            above_rows=np.sort(above).tolist(),
            above_ions=tuple(n if n < len(matrix) else None for n in best.tolist()),
        )
        comparisons.append(comparison)
    return Score(
        score=math.fsum(each.score for each in comparisons),
        ion_score=math.fsum(each.ion_score for each in comparisons),
        ions_found=len(np.unique(spike[spike != NO_SPIKE])),
        ions_listed=len(study.spikes),
        rows=len(matrix),
        missing=matrix.missing,
        p=p,
        x=x,
        comparisons=tuple(comparisons),
    )


def check_scorable(study: Study, p: float, x: float) -> None:
    check_comparable(study)
    if study.spikes is None:
        raise InputError(
            f"{study.source}: a score needs a spike list (--spikes). If nothing was spiked, "
            "`mscombo spike DESIGN -o DIR` makes a spike-in study from six or more replicate or "
            "pooled QC runs; benchmark DIR/design.tsv with --spikes DIR/spikes.tsv"
        )
    if not (0 < p < math.inf and 0 < x < math.inf):
        raise InputError(f"p and x must be above 0, not {p:g} and {x:g}")


def others_above(strength: Floats, spike: Ints) -> Ints:
    """For each spike-related row, how many other rows are at least as strong."""
    others = np.sort(strength[spike == NO_SPIKE])
    weaker: Ints = np.searchsorted(others, strength[spike != NO_SPIKE], "left")
    return len(others) - weaker


def credit(above: ArrayLike, p: float, x: float) -> Floats:
    """The terms of equation 1."""
    with np.errstate(over="ignore"):
        return p / (p + np.asarray(above, np.float64) ** x)


def net_credit(above: ArrayLike, other_rows: int, p: float, x: float) -> Floats:
    """The terms less the decoy: a shuffled row is as likely to have 0, 1, … others above it."""
    net: Floats = credit(above, p, x) - credit(np.arange(other_rows + 1), p, x).mean()
    return net


def _differences(study: Study) -> dict[tuple[str, str], Difference]:
    """Cut the study's distinct fold changes into thirds. A pair with a blank is high."""
    levels = study.levels
    folds = {
        (a, b): round(max(pair) / min(pair), 6) if min(pair) > 0 else math.inf
        for a, b in study.comparisons
        if a in levels and b in levels and len(pair := {levels[a], levels[b]}) == 2
    }
    distinct = sorted(set(folds.values()), reverse=True)
    last = max(len(distinct) - 1, 1)
    return {pair: DIFFERENCES[min(3 * distinct.index(f) // last, 2)] for pair, f in folds.items()}
