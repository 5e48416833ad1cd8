"""How strongly each row separates two groups: the ranking behind the spike-in score."""

import logging

import numpy as np

from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.samples import combined_runs
from mscombo.core.model.study import Study, compared
from mscombo.core.wording import listed

logger = logging.getLogger("mscombo")

# Rows that tie on paper, like all those seen in one run only, must tie in floating point too.
_SIGNIFICANT_BITS = 32


def check_comparable(study: Study) -> None:
    """Refuse a design in which no two groups can be compared."""
    if len(study.groups) < 2:
        raise InputError(
            f"{study.source}: has only the group {listed(study.groups)}; a comparison needs two"
        )
    for group, runs in study.groups.items():
        if len(runs) < 2:
            raise InputError(
                f"{study.source}: group {group!r} has only one run ({runs[0]}); "
                "each group needs two or more to estimate its variance"
            )
        if len({each.fraction for each in compared(study) if each.group == group}) == len(runs):
            raise InputError(
                f"{study.source}: group {group!r} has only one run of each fraction; "
                "it needs two or more samples to estimate its variance"
            )


def doubt_fractions(matrix: FeatureMatrix, study: Study) -> None:
    """Rows without a fraction, as proteins are, are compared over all runs of a group."""
    if "fraction" not in matrix.rows and len({each.fraction for each in study.injections}) > 1:
        advice = "a roll-up step such as maxlfq combines them, if it is given the design"
        if not combined_runs(study.injections):
            advice = f"name each run's sample in a column 'sample', and {advice}"
        logger.warning(
            f"{study.source}: has several fractions, but the rows have none, so the fractions of "
            f"a sample count as replicates; {advice}"
        )


def discrimination(matrix: FeatureMatrix, study: Study, groups: tuple[str, str]) -> Floats:
    """|t| of each row: Welch, on linear intensities, with missing counted as 0."""
    return np.abs(signed_t(matrix, study, groups)[0])


def signed_t(matrix: FeatureMatrix, study: Study, groups: tuple[str, str]) -> tuple[Floats, Floats]:
    """That t, positive where the second group is higher, and its degrees of freedom.

    A row of one fraction is compared in the runs of that fraction alone.
    """
    parts: dict[str | None, Ints] = {None: np.arange(len(matrix))}
    if "fraction" in matrix.rows and any(each.fraction for each in study.injections):
        by_fraction = matrix.rows.groupby(matrix.rows["fraction"].fillna("")).indices
        parts = {str(fraction) or None: np.asarray(rows) for fraction, rows in by_fraction.items()}
        known = {each.fraction for each in study.injections}
        if not known & set(parts) and (unknown := sorted(filter(None, parts))):
            raise InputError(f"{study.source}: lacks the matrix's fractions {listed(unknown)}")
    position = {run: index for index, run in enumerate(matrix.runs)}
    t, freedom, linear = np.zeros(len(matrix)), np.ones(len(matrix)), matrix.linear_intensity
    for fraction, rows in parts.items():
        injections = [each for each in compared(study) if fraction in (None, each.fraction)]
        first, second = (
            sorted(position[each.run] for each in injections if each.group == group)
            for group in groups
        )
        if min(len(first), len(second)) >= 2:
            cells = _cells(linear, first, rows), _cells(linear, second, rows)
            t[rows], freedom[rows] = welch_t(*cells), welch_freedom(*cells)
    mantissa, exponent = np.frexp(t)
    rounded: Floats = np.ldexp(
        np.round(np.ldexp(mantissa, _SIGNIFICANT_BITS)), exponent - _SIGNIFICANT_BITS
    )
    return rounded, freedom


def welch_t(first: Floats, second: Floats) -> Floats:
    """Welch's t of each column. Without variance it is 0 for equal means, and else infinite."""
    (mean_a, error_a), (mean_b, error_b) = _mean_and_error(first), _mean_and_error(second)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(mean_a == mean_b, 0.0, (mean_b - mean_a) / np.sqrt(error_a + error_b))


def welch_freedom(first: Floats, second: Floats) -> Floats:
    """Welch and Satterthwaite's degrees of freedom of each column; 1 without variance."""
    a, b = _mean_and_error(first)[1], _mean_and_error(second)[1]
    spread = a**2 / (len(first) - 1) + b**2 / (len(second) - 1)
    return np.divide((a + b) ** 2, spread, out=np.ones(len(a)), where=spread > 0)


def _mean_and_error(values: Floats) -> tuple[Floats, Floats]:
    """The mean and its squared standard error, both exact for a constant column."""
    shifted = values - values[0]
    return values[0] + shifted.mean(axis=0), shifted.var(axis=0, ddof=1) / len(values)


def _cells(linear: Floats, runs: list[int], rows: Ints) -> Floats:
    values: Floats = np.nan_to_num(linear[np.ix_(np.array(runs), rows)], nan=0.0)
    return values
