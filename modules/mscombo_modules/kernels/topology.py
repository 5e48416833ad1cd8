"""SuperHirn's similarity of runs, and the order of merging that follows (Mueller 2007)."""

import itertools

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from mscombo import Floats

_LEAST_SIMILARITY = 1e-6  # Keeps the distance of unrelated runs finite and positive.

Branch = tuple[int, ...]
"""The positions of the runs below a node of the tree."""


def similarity_score(first: Floats, second: Floats, features: int) -> float:
    """Formula 3: the overlap of two runs (1) times the rank correlation of their intensities (2).

    `first` and `second` are the intensities of the common features, and `features` is the number
    of features in both runs together. Where ranks do not vary, the overlap alone counts.
    """
    if len(first) == 0:
        return 0.0
    overlap = 2 * len(first) / features
    a, b = (pd.Series(each).rank().to_numpy() - (len(each) + 1) / 2 for each in (first, second))
    spread = np.sqrt(np.sum(a * a) * np.sum(b * b))
    return float(overlap * np.sum(a * b) / spread) if spread else overlap


def matrix_similarity(intensity: Floats) -> Floats:
    """The score of every pair of runs of an aligned runs × rows array, NaN being missing."""
    found = ~np.isnan(intensity)
    counts = found.sum(axis=1)
    scores = np.eye(len(intensity))
    for a, b in itertools.combinations(range(len(intensity)), 2):
        common = found[a] & found[b]
        scores[a, b] = scores[b, a] = similarity_score(
            intensity[a, common], intensity[b, common], counts[a] + counts[b]
        )
    return scores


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
