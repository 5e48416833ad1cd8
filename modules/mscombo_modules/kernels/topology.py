"""SuperHirn's similarity of runs, and the order of merging that follows (Mueller 2007)."""

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

import mscombo
from mscombo import Floats

_LEAST_SIMILARITY = 1e-6  # Keeps the distance of unrelated runs finite and positive.

Branch = tuple[int, ...]
"""The positions of the runs below a node of the tree."""


def similarity_score(first: Floats, second: Floats, features: int) -> float:
    """Formula 3: the overlap of two runs (1) times the rank correlation of their intensities (2).

    `first` and `second` are the intensities of the common features, and `features` is the number
    of features in both runs together. Where ranks do not vary, the overlap alone counts.
    """
    overlap = 2 * len(first) / max(features, 1)
    return float(overlap * _correlations(np.array([first, second]))[0, 1])


def matrix_similarity(intensity: Floats) -> Floats:
    """The score of every pair of runs of an aligned runs × rows array, NaN being missing."""
    scores = mscombo.run_overlaps(intensity) * _correlations(intensity)
    np.fill_diagonal(scores, 1)
    return scores


def _correlations(intensity: Floats) -> Floats:
    return np.nan_to_num(mscombo.rank_correlations(intensity), nan=1.0)


def alignment_topology(similarity: Floats) -> list[tuple[Branch, Branch]]:
    """The pairs of branches in the order in which they merge: UPGMA on 1 / similarity (2.8).

    >>> alignment_topology(np.array([[1, 0.2, 0.9], [0.2, 1, 0.3], [0.9, 0.3, 1]]))
    [((0,), (2,)), ((1,), (0, 2))]
    """
    if len(similarity) < 2:
        return []
    distance = 1 / np.maximum(squareform(similarity, checks=False), _LEAST_SIMILARITY)
    branches: list[Branch] = [(run,) for run in range(len(similarity))]
    merges = []
    for left, right in linkage(distance, "average")[:, :2].astype(int):
        merges.append((branches[left], branches[right]))
        branches.append(branches[left] + branches[right])
    return merges
