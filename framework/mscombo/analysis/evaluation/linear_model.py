"""The linear model of a study: a mean for each group, plus the columns that are adjusted for.

A row with missing values is fitted to the samples that it has, and a pair of groups that these
cannot separate gets a note. A sample whose technical replicates differ in a column gets the mean of
their effects. A column that follows from the others changes nothing, and a warning says so.
"""

import dataclasses
import itertools
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np
import pandas as pd

from mscombo.analysis.evaluation.replicates import Observation
from mscombo.analysis.evaluation.terms import Term, cell, read_term
from mscombo.core.arrays import Floats
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.wording import listed

_RANK_TOLERANCE = 1e-8


@dataclasses.dataclass(frozen=True)
class LinearModel:
    observed: Sequence[Observation]
    terms: Sequence[Term]

    @classmethod
    def of(
        cls,
        observed: Sequence[Observation],
        columns: Mapping[str, str],
        chosen: Sequence[str],
        source: str,
    ) -> Self:
        """The model for comparing the chosen groups, or an `InputError` if there can be none.

        The other groups help to estimate the variance, as far as their columns are filled in.
        """
        observed = [
            runs
            for runs in observed
            if runs[0].group in chosen or all(cell(each, name) for each in runs for name in columns)
        ]
        runs = [each for replicates in observed for each in replicates]
        model = cls(observed, [read_term(*column, runs, source) for column in columns.items()])
        if clashing := model.confounders(chosen):
            together = " taken together" if len(clashing) > 1 else ""
            raise InputError(
                f"{source}: the design is confounded: a difference in 'group' cannot be told from "
                f"one in {' and '.join(map(str, clashing))}{together}. Adjust for fewer columns, "
                "or compare only groups that share their values"
            )
        if columns and model.rank == len(observed):
            raise InputError(
                f"{source}: 'group' and {listed(map(str, model.terms))} use up all "
                f"{len(observed)} samples, and leave none to estimate the variance"
            )
        return model

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(runs[0].group for runs in self.observed))

    @property
    def design(self) -> pd.DataFrame:
        """Observations × coefficients, the groups first. Replicates' lines are averaged."""
        runs = [each for replicates in self.observed for each in replicates]
        group = pd.Categorical([each.group for each in runs], self.groups)
        parts = [pd.get_dummies(group, prefix="group", prefix_sep="=", dtype=float)]
        for term in self.terms:
            values = pd.Series([term.values[each.run] for each in runs], name=term.heading)
            if term.is_factor:
                levels = pd.get_dummies(values, term.heading, "=", dtype=float)
                parts.append(levels.iloc[:, 1:])
            else:
                shifted = values.astype(float) - float(values.min())
                parts.append((shifted / (shifted.max() or 1.0)).to_frame())
        names = np.array([replicates[0].run for replicates in self.observed for _ in replicates])
        return pd.concat(parts, axis=1).groupby(names, sort=False).mean()

    @property
    def rank(self) -> int:
        return _rank(self.design.to_numpy())

    def contrasts(self, comparisons: Sequence[Sequence[str]]) -> list[Floats]:
        """For each set of groups, a line for every later group less the first."""
        unit = dict(zip(self.groups, np.eye(self.design.shape[1]), strict=False))
        return [
            np.array([unit[each] - unit[first] for each in rest]) for first, *rest in comparisons
        ]

    def with_terms(self, terms: Sequence[Term]) -> Self:
        return dataclasses.replace(self, terms=terms)

    def separates(self, groups: Sequence[str]) -> bool:
        """Whether all differences between these groups can be estimated."""
        return _rank(np.vstack([self.design, *self.contrasts([groups])])) == self.rank

    def confounders(self, groups: Sequence[str]) -> list[Term]:
        """The fewest terms that hide a difference between these groups; none if all is well."""
        if self.separates(groups):
            return []
        sizes = range(1, len(self.terms) + 1)
        subsets = (each for size in sizes for each in itertools.combinations(self.terms, size))
        return list(next(each for each in subsets if not self.with_terms(each).separates(groups)))

    def without_partial_samples(self, matrix: FeatureMatrix) -> FeatureMatrix:
        """Blank a sample in the rows that lack some of its replicates, if these span a factor.

        The model takes such a sample to be, say, half in each of two batches. The mean of only
        some of its runs would be corrected for the wrong share of the batch effect.
        """
        spanning = [
            [matrix.runs.index(each.run) for each in runs]
            for runs in self.observed
            if any(
                term.is_factor and len({term.values[each.run] for each in runs}) > 1
                for term in self.terms
            )
        ]
        if not spanning:
            return matrix
        values = matrix.intensity.copy()
        for runs in spanning:
            values[runs] = np.where(np.isnan(values[runs]).any(axis=0), np.nan, values[runs])
        return changed(matrix, intensity=values)


def _rank(design: Floats) -> int:
    return int(np.linalg.matrix_rank(design, tol=_RANK_TOLERANCE))
