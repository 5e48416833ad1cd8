"""How sure a recommendation is, in words for the page and the terminal."""

from mscombo.analysis.race.results import Benchmark
from mscombo.core.wording import listed

_MOST_NAMED = 4
_FEW_IONS = 10


def certainty(benchmark: Benchmark) -> str:
    """Of the first in the ranking; empty if it has no rival."""
    sure = [(each, each.confidence) for each in benchmark.results if each.confidence]
    if len(sure) < 2 or not (score := sure[0][0].score):
        return ""
    (first, confidence), *rivals = sure
    text = f"{first.name} comes first in {confidence.p_best:.0%} of resamples of the spiked ions"
    level = [each.name for each, theirs in rivals if theirs.level_with_best]
    if level:
        more = f" and {len(level) - _MOST_NAMED} more" if len(level) > _MOST_NAMED else ""
        text += f", and cannot be told apart from {listed(level[:_MOST_NAMED])}{more}."
    else:
        text += ", and its lead over each of the others holds at 95% confidence."
        text += " That covers the choice of spikes; new injections could reorder close leaders."
    if score.ions_listed < _FEW_IONS:
        text += f" With a spike list of only {score.ions_listed}, these figures are rough."
    return text


def robustness(benchmark: Benchmark) -> str:
    """Whether the order holds at other constants of the score."""
    if sum(bool(each.score) for each in benchmark.results) < 2:
        return ""
    table, first = benchmark.sensitivity, benchmark.results[0].name
    ranks = table.loc[table["workflow"] == first, "rank"]
    settings = (
        f"{len(ranks)} settings of the score's constants (p from {table['p'].min():g} to "
        f"{table['p'].max():g}, x from {table['x'].min():g} to {table['x'].max():g})"
    )
    shift = table.groupby("workflow")["rank"].agg(lambda each: each.max() - each.min())
    moves = f"Half of the workflows move by {shift.median():.0f} places or less."
    if not shift.any():
        return f"The whole order is the same at all {settings}."
    if ranks.max() == 1:
        return f"{first} stays first at all {settings}. {moves}"
    return (
        f"{first} is first at {(ranks == 1).sum()} of {settings}, and at worst has rank "
        f"{ranks.max()}. {moves}"
    )
