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
    """The result of `profile`. A table holds a profile in the columns `profile GROUP`."""

    groups: Sequence[str]
    """The points of every profile, in the order of the design."""
    rows: pd.DataFrame
    """A line for each row of the matrix: its `peptide`, `cluster` and profile, or a `note`."""
    clusters: pd.DataFrame
    """Each cluster's size and centre, and the nearest `target` with its `score`."""
    gap: pd.DataFrame
    """The gap statistic for each number of clusters that was tried."""
    mixtures: pd.DataFrame
    """Each target's profile and its two Gaussians, or a `note` that says why there are none."""
    peptides: pd.DataFrame
    """For each target, every peptide's `score` and `probability`, best first."""
    proteins: pd.DataFrame
    """The same for proteins. `assigned` marks the nearest of a protein's likely targets."""


def profile_columns(groups: Sequence[str]) -> list[str]:
    return [f"profile {group}" for group in groups]


def with_profiles(table: pd.DataFrame, profiles: Floats, groups: Sequence[str]) -> pd.DataFrame:
    return table.join(pd.DataFrame(profiles, table.index, profile_columns(groups)))
