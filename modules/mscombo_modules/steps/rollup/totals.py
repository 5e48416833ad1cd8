"""Roll-ups that add intensities."""

import numpy as np

from mscombo import Bools, Floats


def total(parts: Floats) -> tuple[Floats, Bools]:
    """The sum of what each run has."""
    sums = np.nansum(parts, axis=0)
    return np.where(sums > 0, sums, np.nan), np.ones(len(parts), dtype=np.bool_)


def top_three(peptides: Floats) -> tuple[Floats, Bools]:
    """The mean of the three peptides with the greatest sum over all runs, or of those a run has.

    Silva picks them run by run; picking once compares the same peptides in all runs.
    """
    used = np.zeros(len(peptides), dtype=np.bool_)
    used[np.argsort(-np.nansum(peptides, axis=1), kind="stable")[:3]] = True
    count = (~np.isnan(peptides[used])).sum(axis=0)
    return total(peptides[used])[0] / np.maximum(count, 1), used
