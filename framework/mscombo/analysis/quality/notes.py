"""Notes on what cannot be measured in a matrix, and why."""

from collections.abc import Iterator, Mapping

import pandas as pd

from mscombo.analysis.quality.drift import has_aligned_times, located
from mscombo.analysis.quality.random_matches import PAPER_WINDOWS
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.wording import listed

_NO_MEMBERS = "the matrix does not hold the features behind its cells"


def limits(
    matrix: FeatureMatrix, tables: Mapping[str, pd.DataFrame], truth: pd.DataFrame | None
) -> Iterator[tuple[str, str]]:
    """Topics, each with a sentence or two."""
    has_members, runs = located(matrix).any(), tables["runs"]
    if tables["pairs"].empty:
        yield "similarity", "No similarity: there are no two runs of one fraction."
    elif runs.groupby("fraction").size().max() < 3:
        yield "similarity", "It takes three runs of a fraction to tell which one is an outlier."

    signal = tables["signal"]
    blanks = signal.loc[signal["type"] == "blank", "run"].nunique()
    if (runs["type"] == "blank").all():
        yield (
            "blanks",
            "Every run is a blank, so the figures describe blanks and none is an outlier.",
        )
    elif blanks:
        yield "blanks", f"Blanks ({blanks}) show in the signal of the runs, and count nowhere else."
    if tables["pca"].empty:
        yield "pca", "No PCA: it needs three runs that differ and share rows, and are no blanks."
    if signal["order"].isna().all():
        yield "signal", "The injection order is not known; give it in the design's column 'order'."
    elif unplaced := list(signal.loc[signal["order"].isna(), "run"].unique()):
        yield "signal", f"Not drawn, as their injection order is not known: {listed(unplaced)}."

    if tables["drift"].empty:
        cause = "no row links two runs" if has_members else _NO_MEMBERS
        yield "drift", f"No drift curves: {cause}."
    elif not has_aligned_times(matrix):
        yield "drift", "No drift after alignment: the matrix holds one time for each feature."
    elif tables["drift"]["before"].equals(tables["drift"]["after"]):
        yield "drift", "The aligner changed no times, so the curves after are those before."

    if tables["accuracy"].empty:
        cause = "no two runs have a feature with the same measured identity"
        yield "accuracy", f"No precision and recall: {cause if has_members else _NO_MEMBERS}."
    if runs["identities"].isna().all():
        yield "gain", "No gain in identifications: the matrix has none."
    elif runs["identities_measured"].isna().all():
        yield "gain", "No gain in identifications: the matrix does not say which run measured them."

    chance = tables["random_matches"]
    if chance.empty:
        yield "random_matches", "No random-match rate: it needs m/z values and times in two runs."
    elif chance["random"].isna().all():
        yield "random_matches", "No random-match rate: the gradient is shorter than the shift."
    elif not has_members:
        windows = f"{PAPER_WINDOWS.mz:g} m/z and {PAPER_WINDOWS.rt:g} s"
        basis = f"The random-match rate uses the rows' coordinates and windows of {windows}"
        yield "random_matches", f"{basis}: {_NO_MEMBERS}, so its own windows are not known."

    if truth is None:
        return
    if tables["lange"].empty:
        cause = "no true group was found among the features; are the truth's times in seconds?"
        yield (
            "lange",
            f"No comparison with the truth: {cause if has_members else _NO_MEMBERS + '.'}",
        )
    elif unshared := sorted(set(signal["run"]) ^ set(truth["run"].unique())):
        yield "lange", f"Left out, as only the matrix or the truth has them: {listed(unshared)}."
