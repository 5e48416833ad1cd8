"""The score of a matrix, with the ranks from which it follows for any p and x."""

import math
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from mscombo.analysis.scoring.chance import chance_credit, credit
from mscombo.core.arrays import Floats

Difference = Literal["high", "medium", "low"]
DIFFERENCES: tuple[Difference, ...] = ("high", "medium", "low")


class Comparison(BaseModel):
    """The score of one pair of groups, with the ranks from which it follows for any p and x."""

    model_config = ConfigDict(frozen=True)

    groups: tuple[str, str]
    score: float
    ion_score: float
    difference: Difference | None
    """The class of the pair's higher level, as in msCompare. None without two distinct levels."""
    other_rows: int
    """How many rows are not spike-related."""
    above_rows: tuple[int, ...]
    """For each spike-related row, best first, how many other rows rank above it."""
    above_ions: tuple[int | None, ...]
    """For the best row of each listed ion, how many unrelated rows rank above it. None for an ion
    without a row that changes in the right direction."""
    ion_rows: tuple[int, ...] = ()
    """How many rows each listed ion has. If empty, one for each that has a rank."""
    related_rows: int = 0
    """How many of the other rows are adducts or other charge states of a spike."""
    directed: bool = False
    """Whether the levels say in which direction the spikes must change."""
    real_differences: int = 0
    """How many unrelated rows differ at a false discovery rate of 5%."""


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
    left_out: tuple[tuple[float, ...], ...] = ()
    """For each group of three runs or more, the ion score without each of its runs in turn."""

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


def pair_credits(pair: Comparison, p: float, x: float) -> Floats:
    """What each listed ion adds to a pair's ion score."""
    earned = np.nan_to_num(credit(np.array(pair.above_ions, np.float64), p, x))  # None is NaN.
    return earned - pair_chance(pair, p, x)[:, 0]


def pair_chance(pair: Comparison, p: float, x: float) -> Floats:
    """Ions × (mean, variance) of their credits in a random ranking."""
    rows = pair.ion_rows or [above is not None for above in pair.above_ions]
    return chance_credit(rows, pair.other_rows - pair.related_rows, pair.directed, p, x)
