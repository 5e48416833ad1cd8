"""What profiling finds."""

import dataclasses
from collections.abc import Sequence

import pandas as pd

from mscombo.core.arrays import Floats

TABLES = ("rows", "clusters", "gap", "mixtures", "peptides", "proteins")
"""Each is written as NAME.tsv."""
PAGE = "profiles.html"
LIKELY = 0.5
"""The paper's threshold for a candidate (section 3.5)."""


@dataclasses.dataclass(frozen=True, eq=False)
class Profiles:
    """The tables that `profile` computes. They hold a profile in the columns `profile GROUP`.

    Attributes:
        groups: The groups, which are the points of every profile, in the order of the design.
        rows: A line for each row of the matrix, with its `peptide`, `cluster` and profile, or with
            a `note` that says why it has none.
        clusters: Each cluster's size and centre, and the nearest `target` with its `score`.
        gap: The gap statistic for each number of clusters that was tried.
        mixtures: Each target's profile and the two Gaussians fitted to its scores, or a `note` that
            says why there are none.
        peptides: For each target, every peptide's `score` and `probability`, the best first.
        proteins: The same for proteins. `assigned` marks the nearest of a protein's likely targets.
    """

    groups: Sequence[str]
    rows: pd.DataFrame
    clusters: pd.DataFrame
    gap: pd.DataFrame
    mixtures: pd.DataFrame
    peptides: pd.DataFrame
    proteins: pd.DataFrame


def profile_columns(groups: Sequence[str]) -> list[str]:
    return [f"profile {group}" for group in groups]


def with_profiles(table: pd.DataFrame, profiles: Floats, groups: Sequence[str]) -> pd.DataFrame:
    return table.join(pd.DataFrame(profiles, table.index, profile_columns(groups)))
