"""What the scores of search engines mean."""

import functools
import math
import re
from collections.abc import Mapping

# Names and PSI-MS accessions as `key` spells them, each list in order of preference.
Q_VALUES = (
    "qvalue psmlevelqvalue ms1002354 percolatorqvalue ms1001491 msgfqvalue ms1002054 spectrumq"
    " spectrumfdr"
)
PROBABILITIES = (
    "iprophetprobability interprophetprobability probability peptideprophetprobability"
    " psmlevelprobability ms1002357 posteriorprobability scaffoldpeptideprobability"
)
ERROR_PROBABILITIES = "posteriorerrorprobability pep percolatorpep ms1001493 posteriorerrorprob"
LOWER_IS_BETTER = (
    "msgfspecevalue specevalue ms1002052 expect evalue cometexpectationvalue ms1002257"
    " xtandemexpect mascotexpectationvalue omssaevalue msgfevalue expectation expectscore pvalue"
)
HIGHER_IS_BETTER = (
    "percolatorscore peptideshakerpsmscore sagediscriminantscore hyperscore xtandemhyperscore"
    " mascotscore ionscore xcorr cometxcorr sequestxcorr andromedascore amandaamandascore"
    " byonicscore peakspeptidescore myrimatchmvh mvh xcorrscore 10lgp score"
)

_KINDS = (  # The column, its sources, and the offset and factor that convert them.
    ("q_value", Q_VALUES.split(), 0, 1),
    ("probability", PROBABILITIES.split(), 0, 1),
    ("probability", ERROR_PROBABILITIES.split(), 1, -1),
    ("score", LOWER_IS_BETTER.split(), 0, -1),
    ("score", HIGHER_IS_BETTER.split(), 0, 1),
)


@functools.lru_cache(maxsize=1024)
def key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@functools.lru_cache(maxsize=256)
def meanings(names: tuple[str, ...]) -> dict[str, tuple[str, float, float]]:
    """For `q_value`, `probability` and `score`: the best of these names, its offset and factor."""
    by_key = {key(name): name for name in names}
    chosen: dict[str, tuple[str, float, float]] = {}
    for column, spellings, offset, factor in _KINDS:
        for spelling in spellings:
            if spelling in by_key:
                chosen.setdefault(column, (by_key[spelling], offset, factor))
    return chosen


def confidence(scores: Mapping[str, str | None]) -> dict[str, float]:
    """The `q_value`, `probability` and `score` (higher is better) among a match's scores."""
    return {
        column: offset + factor * number(scores[name])
        for column, (name, offset, factor) in meanings(tuple(scores)).items()
    }


def number(text: str | None) -> float:
    return float(text) if text else math.nan
