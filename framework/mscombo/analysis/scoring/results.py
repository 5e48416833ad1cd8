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
    """The score of one pair of groups, with the ranks from which it follows for any p and x.

    Attributes:
        groups: The names of the two groups.
        score: The pair's score as published, in which every row of a spike counts.
        ion_score: The pair's spike-in score, in which each listed ion counts once.
        difference: The class of the pair's higher level, as in msCompare. It is None unless the
            groups have two distinct levels.
        other_rows: How many rows belong to no spike.
        above_rows: For each row of a spike, the best first, how many other rows rank above it.
        above_ions: For the best row of each listed ion, how many unrelated rows rank above it. It
            is None for an ion without a row that changes in the right direction.
        ion_rows: How many rows each listed ion has. If it is empty, each ion with a rank has one.
        related_rows: How many of the other rows are adducts or other charge states of a spike.
        directed: Whether the levels say in which direction the spikes must change.
        real_differences: How many unrelated rows differ at a false discovery rate of 5%.
    """

    model_config = ConfigDict(frozen=True)

    groups: tuple[str, str]
    score: float
    ion_score: float
    difference: Difference | None
    other_rows: int
    above_rows: tuple[int, ...]
    above_ions: tuple[int | None, ...]
    ion_rows: tuple[int, ...] = ()
    related_rows: int = 0
    directed: bool = False
    real_differences: int = 0


class Score(BaseModel):
    """The score of a matrix: the sum over the pairs of groups, less that of a random ranking.

    Attributes:
        score: The score as published, in which every row of a spike counts.
        ion_score: The spike-in score, in which each listed ion counts once, at its best row.
            Workflows are ranked by it.
        ions_found: How many of the listed ions have a row.
        ions_listed: How many ions the spike list has.
        rows: The number of rows in the matrix.
        missing: The share of its cells without a value.
        p: The constant p with which the score was computed.
        x: The exponent x with which the score was computed.
        comparisons: The score of each pair of groups.
        left_out: For each group of three runs or more, the spike-in score when each of its runs is
            left out in turn.
    """

    model_config = ConfigDict(frozen=True)

    score: float
    ion_score: float
    ions_found: int
    ions_listed: int
    rows: int
    missing: float
    p: float
    x: float
    comparisons: tuple[Comparison, ...]
    left_out: tuple[tuple[float, ...], ...] = ()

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
    """What each listed ion adds to a pair's spike-in score."""
    earned = np.nan_to_num(credit(np.array(pair.above_ions, np.float64), p, x))  # None is NaN.
    return earned - pair_chance(pair, p, x)[:, 0]


def pair_chance(pair: Comparison, p: float, x: float) -> Floats:
    """Ions × (mean, variance) of their credits in a random ranking."""
    rows = pair.ion_rows or [above is not None for above in pair.above_ions]
    return chance_credit(rows, pair.other_rows - pair.related_rows, pair.directed, p, x)
