"""The runs to leave out in turn, for a jackknife over the runs of each group."""

from collections import defaultdict

from mscombo.core.model.study import Study, compared, natural_order

FEWEST_RUNS = 3
"""In a group, so that two are left for a variance."""
_MOST_FOLDS = 6


def folds_of(study: Study) -> list[list[list[str]]]:
    """For each group that is large enough, the runs of each fold: one of each fraction, or in a
    large group a sixth of them. The order of the design does not matter."""
    folds = []
    for group in sorted(study.groups):
        fractions = defaultdict(list)
        for each in sorted(compared(study), key=lambda each: natural_order(each.run)):
            if each.group == group:
                fractions[each.fraction].append(each.run)
        count = min(*map(len, fractions.values()), _MOST_FOLDS)
        if count >= FEWEST_RUNS:
            folds.append(
                [
                    [run for runs in fractions.values() for run in runs[i::count]]
                    for i in range(count)
                ]
            )
    return folds
