"""From pairwise matches to clusters over all runs."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from mscombo import Ints


def build_clusters(matches: Ints, charge: Ints) -> Ints:
    """A cluster number per feature, from the 2 × n features that were matched, in that order.

    Features that a chain of matches connects are one cluster, and so share an identity. The paper
    knows no features without a charge: these take that of their first charged match, so that they
    cannot join two charge states.
    """
    alike = charge[matches[0]] == charge[matches[1]]
    cluster = _connect(matches[:, alike], len(charge))
    if alike.all():
        return cluster
    first, second = matches[:, ~alike]
    uncharged = cluster[np.where(charge[first] == 0, first, second)]
    adopting, earliest = np.unique(uncharged, return_index=True)
    adopted = np.zeros(len(charge), np.int64)
    adopted[adopting] = (charge[first] + charge[second])[earliest]
    charge = charge + adopted[cluster]
    return _connect(matches[:, charge[matches[0]] == charge[matches[1]]], len(charge))


def _connect(matches: Ints, count: int) -> Ints:
    graph = coo_array((np.ones(matches.shape[1], np.bool_), tuple(matches)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)
