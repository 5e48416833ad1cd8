"""How sure a recommendation is, in words for the page and the terminal."""

from mscombo.analysis.race.results import Benchmark
from mscombo.core.wording import duration, listed

_MOST_NAMED, _MOST_EXPLAINED = 4, 2
_FEW_IONS = 10


def choice(benchmark: Benchmark) -> str:
    """What is recommended, and why a higher rank was passed over."""
    if not (winner := benchmark.recommended):
        return ""
    text = f"Recommended: {winner.name}."
    passed = list(benchmark.passed_over.items())
    for name, reason in passed[:_MOST_EXPLAINED]:
        text += f" {name} ranks higher, but {reason}."
    if len(passed) > _MOST_EXPLAINED:
        text += f" The report gives the reasons for {len(passed) - _MOST_EXPLAINED} more."
    return text


def certainty(benchmark: Benchmark) -> str:
    """Of the first on the shortlist; empty if it has no sound rival."""
    sound = [each for each in benchmark.results if each.confidence and not each.fault]
    if len(sound) < 2 or not benchmark.shortlist or not (sure := sound[0].confidence):
        return ""
    first, level = (
        sound[0],
        [each.name for each in sound[1:] if each.confidence and each.confidence.level_with_best],
    )
    drawn = "the runs"
    if first.score:
        drawn = "the runs and the spiked ions" if first.score.left_out else "the spiked ions"
    text = f"{first.name} comes first in {sure.p_best:.0%} of resamples of {drawn}"
    if level:
        more = f" and {len(level) - _MOST_NAMED} more" if len(level) > _MOST_NAMED else ""
        text += f", and cannot be told apart from {listed(level[:_MOST_NAMED])}{more}."
    else:
        text += ", and it leads each of the others in at least nine resamples of ten."
    if first.score and first.score.ions_listed < _FEW_IONS:
        text += f" With a spike list of only {first.score.ions_listed}, these figures are rough."
    return text


def expected_time(benchmark: Benchmark) -> str:
    """Of the recommended workflow on the whole study; empty unless there was a race."""
    winner, basis = benchmark.recommended, benchmark.basis
    if not (winner and basis and (seconds := benchmark.study_seconds(winner))):
        return ""
    return (
        f"It should take about {duration(seconds)} on one core for the study's "
        f"{len(basis.study.runs)} runs, plus the time to read them."
    )


def robustness(benchmark: Benchmark) -> str:
    """Whether the order holds at other constants of the score."""
    if sum(bool(each.score) for each in benchmark.results) < 2 or not benchmark.shortlist:
        return ""
    table, first = benchmark.sensitivity, benchmark.shortlist[0].name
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
