"""What the statistics share: two groups summarised row by row, and the table of results.

A row without any value gets a note with every statistic. A row with the same value throughout gets
a note with `welch`, and a statistic of 0 with p = 1 with the others.
"""

import dataclasses
from collections.abc import Sequence
from typing import Self

import numpy as np
import pandas as pd

import mscombo


@dataclasses.dataclass(frozen=True)
class Group:
    values: mscombo.Floats
    """Runs × rows on the log2 scale, the runs in order of name."""
    count: mscombo.Ints
    mean: mscombo.Floats
    squares: mscombo.Floats
    """The sum of squared deviations from the mean."""

    @classmethod
    def of(cls, matrix: mscombo.FeatureMatrix, runs: Sequence[str]) -> Self:
        values = matrix.log_intensity[[matrix.runs.index(run) for run in sorted(runs)]]
        count = np.count_nonzero(~np.isnan(values), axis=0)
        # Measured from one of them, equal values have a variance of exactly 0.
        origin = np.fmin.reduce(values, axis=0)
        shift = np.nansum(values - origin, axis=0) / np.maximum(count, 1)
        return cls(values, count, origin + shift, np.nansum((values - origin - shift) ** 2, axis=0))


def require_replicates(statistic: str, *groups: Sequence[str]) -> None:
    for runs in groups:
        if len(runs) < 2:
            raise mscombo.UnsuitableDataError(
                f"{statistic} needs two runs in each group, and {', '.join(runs)} is alone in "
                "its group; moderated-t can do with one"
            )


def scarcity_notes(first: Group, second: Group, least: int) -> "pd.Series[str]":
    """Why each row has too few values to be tested; empty where it has enough."""
    few = "no value" if least == 1 else f"fewer than {least} values"
    lacks_first, lacks_second = first.count < least, second.count < least
    reasons = {
        "no value in either group": first.count + second.count == 0,
        f"{few} in both groups": lacks_first & lacks_second,
        f"{few} in the first group": lacks_first,
        f"{few} in the second group": lacks_second,
    }
    return pd.Series(np.select(list(reasons.values()), list(reasons), ""), dtype="str")


def results(
    notes: "pd.Series[str]",
    change: mscombo.Floats,
    statistic: mscombo.Floats,
    p_value: mscombo.Floats,
    fdr: mscombo.Floats | None = None,
) -> pd.DataFrame:
    """A line per row, from the numbers of those without a note. The FDR defaults to BH's."""
    if fdr is None:
        from scipy.stats import false_discovery_control

        fdr = false_discovery_control(p_value) if len(p_value) else p_value
    numbers = {"statistic": statistic, "p_value": p_value, "fdr": fdr, "log2_fold_change": change}
    table = pd.DataFrame(numbers, index=notes.index[notes == ""], dtype=np.float64)
    return table.reindex(notes.index).assign(note=notes)
