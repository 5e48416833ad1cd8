"""Alignment limit and order: which pairs of runs are aligned, without a reference run."""

from collections import Counter
from collections.abc import Callable, Sequence

from scipy.cluster.hierarchy import DisjointSet

Pair = tuple[int, int]


def align_in_order(
    ranked: Sequence[Pair], align: Callable[[Pair], bool], least: int, most: int
) -> list[Pair]:
    """Call `align` on pairs, which come most similar first, and return those that it accepted.

    In each of `least` rounds, the next pair is the most similar one with a run not yet aligned in
    that round. No run is aligned more than `most` times.

    The paper stops there, which can leave groups of replicates matched only among themselves. So
    each round also joins the sets that it left apart, and `most` yields where nothing else would
    connect a run.
    """
    runs = sorted({run for pair in ranked for run in pair})
    times: Counter[int] = Counter()
    tried: set[Pair] = set()
    aligned: list[Pair] = []
    overall = DisjointSet(runs)

    def join(sets: DisjointSet, *, new_runs_only: bool, limit: int) -> None:
        for pair in ranked:
            if sets.n_subsets == 1:
                return
            if pair in tried or max(times[run] for run in pair) >= limit or sets.connected(*pair):
                continue
            if new_runs_only and min(sets.subset_size(run) for run in pair) > 1:
                continue
            tried.add(pair)
            if align(pair):
                aligned.append(pair)
                times.update(pair)
                sets.merge(*pair)
                overall.merge(*pair)

    for _ in range(least):
        this_round = DisjointSet(runs)
        join(this_round, new_runs_only=True, limit=most)
        join(this_round, new_runs_only=False, limit=most)
    join(overall, new_runs_only=False, limit=len(runs))
    return aligned
