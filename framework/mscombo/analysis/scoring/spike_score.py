"""The spike-in score of Hoekman 2012, equation 1."""

import dataclasses
import math

import numpy as np
from scipy import special

from mscombo.analysis.scoring.chance import net_credit
from mscombo.analysis.scoring.discrimination import check_comparable, doubt_fractions, signed_t
from mscombo.analysis.scoring.folds import folds_of
from mscombo.analysis.scoring.relatives import relatives_of_spikes
from mscombo.analysis.scoring.results import (
    DIFFERENCES,
    Comparison,
    Difference,
    Score,
    pair_credits,
)
from mscombo.analysis.scoring.spike_ions import with_ions
from mscombo.analysis.scoring.spike_rows import NO_SPIKE, spike_of_rows
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.errors import InputError
from mscombo.core.estimate.false_discoveries import false_discovery_rates
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run_names import with_design_names
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study, of_samples

_FDR = 0.05

Pair = tuple[str, str]


def score(matrix: FeatureMatrix, study: Study, *, p: float = 5.0, x: float = 1.0) -> Score:
    """Score how well a matrix puts the spiked ions first when groups are compared.

    A spike with `n` other rows above it earns `p / (p + n**x)`. Other rows that tie with it count
    as above it. Where the design gives levels, `ion_score` credits only a change in their
    direction, and nothing to a pair of equal levels.

    Args:
        matrix: A matrix of the study's runs, from any workflow or program.
        study: The design with its spike list. Blanks and QC runs are left out of the score.
        p: The number of other rows above a spike that halves its credit when `x` is 1.
        x: How steeply those rows lower the credit.

    Returns:
        The total score, and that of each pair of groups.

    Raises:
        InputError: The study has no spike list, fewer than two groups or a group of one run, the
            matrix lacks one of its runs, or `p` or `x` is not above 0.

    Examples:
        >>> study = mscombo.read_study("design.tsv", "spikes.tsv")
        >>> result = mscombo.score(mscombo.read_matrix("matrix.parquet"), study)
        >>> 0 < result.ion_score <= result.ions_listed
        True
    """
    check_scorable(study, p, x)
    study = with_ions(study, matrix)
    matrix = with_design_names(matrix, study)
    study = study_of_matrix(matrix, study)
    check_scorable(study, p, x)  # Combined fractions leave fewer replicates.
    controls, study = set(study.runs), of_samples(study)
    if controls := controls - set(study.runs):
        matrix = matrix.select_runs([run for run in matrix.runs if run not in controls])
    doubt_fractions(matrix, study)
    assert study.spikes is not None
    spike = spike_of_rows(matrix, study.spikes)
    related = relatives_of_spikes(matrix, study.spikes, spike)

    def compared(study: Study, pair: Pair) -> Comparison:
        return _comparison(matrix, study, pair, spike, related, p, x)

    def without(runs: list[str]) -> float:
        kept = tuple(each for each in study.injections if each.run not in runs)
        fewer, group = dataclasses.replace(study, injections=kept), group_of[runs[0]]
        parts = (compared(fewer, c.groups) if group in c.groups else c for c in comparisons)
        return math.fsum(each.ion_score for each in parts)

    group_of = {each.run: each.group for each in study.injections}
    comparisons = [compared(study, pair) for pair in study.comparisons]
    return Score(
        score=math.fsum(each.score for each in comparisons),
        ion_score=math.fsum(each.ion_score for each in comparisons),
        ions_found=len(np.unique(spike[spike != NO_SPIKE])),
        ions_listed=len(study.spikes),
        rows=len(matrix),
        missing=matrix.missing,
        p=p,
        x=x,
        comparisons=tuple(comparisons),
        left_out=tuple(tuple(map(without, folds)) for folds in folds_of(study)),
    )


def _comparison(
    matrix: FeatureMatrix, study: Study, pair: Pair, spike: Ints, related: Bools, p: float, x: float
) -> Comparison:
    assert study.spikes is not None
    t, freedom = signed_t(matrix, study, pair)
    above = others_above(np.abs(t), spike)
    first, second = map(study.levels.get, pair)
    direction = None if first is None or second is None else np.sign(second - first)

    # Where the levels are equal, no row of an ion can earn anything, by merit or by chance.
    ion = spike[spike != NO_SPIKE]
    rows = np.bincount(ion, minlength=len(study.spikes)) * (direction != 0)
    right = (
        np.ones(len(ion), np.bool_) if direction is None else t[spike != NO_SPIKE] * direction > 0
    )
    best = np.full(len(study.spikes), len(matrix))
    np.minimum.at(best, ion[right], others_above(np.abs(t[~related]), spike[~related])[right])
    unrelated = (spike == NO_SPIKE) & ~related
    comparison = Comparison(
        groups=pair,
        score=math.fsum(net_credit(above, len(matrix) - len(above), p, x)),
        ion_score=0.0,
        difference=_differences(study).get(pair),
        other_rows=len(matrix) - len(above),
        above_rows=np.sort(above).tolist(),
        above_ions=tuple(n if n < len(matrix) else None for n in best.tolist()),
        ion_rows=rows.tolist(),
        related_rows=int(related.sum()),
        directed=direction is not None,
        real_differences=_discoveries(t[unrelated], freedom[unrelated]),
    )
    return comparison.model_copy(update={"ion_score": math.fsum(pair_credits(comparison, p, x))})


def _discoveries(t: Floats, freedom: Floats) -> int:
    p_values = np.ones(len(t))
    large = np.abs(t) > 1.9  # No smaller t is significant, and the distribution is slow.
    p_values[large] = 2 * special.stdtr(freedom[large], -np.abs(t[large]))
    return int((false_discovery_rates(p_values) <= _FDR).sum())


def check_scorable(study: Study, p: float, x: float) -> None:
    check_comparable(study)
    if study.spikes is None:
        raise InputError(
            f"{study.source}: a score needs a spike list (--spikes). If nothing was spiked, "
            "`mscombo spike DESIGN -o DIR` makes a spike-in study from six or more replicate or "
            "pooled QC runs; benchmark DIR/design.tsv with --spikes DIR/spikes.tsv"
        )
    check_constants(p, x)


def check_constants(p: float, x: float) -> None:
    if not (0 < p < math.inf and 0 < x < math.inf):
        raise InputError(f"p and x must be above 0, not {p:g} and {x:g}")


def others_above(strength: Floats, spike: Ints) -> Ints:
    """For each spike-related row, how many other rows are at least as strong."""
    others = np.sort(strength[spike == NO_SPIKE])
    weaker: Ints = np.searchsorted(others, strength[spike != NO_SPIKE], "left")
    return len(others) - weaker


def _differences(study: Study) -> dict[Pair, Difference]:
    """Class each pair by its higher level, cutting the distinct ones into thirds."""
    levels = study.levels
    higher = {
        (a, b): max(levels[a], levels[b])
        for a, b in study.comparisons
        if a in levels and b in levels and levels[a] != levels[b]
    }
    distinct = sorted(set(higher.values()), reverse=True)
    last = max(len(distinct) - 1, 1)
    return {pair: DIFFERENCES[min(3 * distinct.index(h) // last, 2)] for pair, h in higher.items()}
