"""Studies without any effect, and with known ones, for the statistics and their tests."""

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import mscombo

LEVEL = 0.05


class Case(NamedTuple):
    matrix: mscombo.FeatureMatrix
    first: list[str]
    second: list[str]

    def tested(self, statistic: str, values: Mapping[str, Any]) -> pd.DataFrame:
        module = mscombo.get_module("statistic", statistic)
        table: pd.DataFrame = module.function(*self, module.validate(values))
        return table


def simulated(seed: int, size: int, rows: int, changed: int = 0, missing: float = 0.0) -> Case:
    """Log2 values with unequal variances. The first `changed` rows change twofold."""
    random = np.random.default_rng([seed, size])
    spread = 0.2 * np.sqrt(5 / random.chisquare(5, rows))
    values = random.normal(22, 2, rows) + spread * random.normal(size=(2 * size, rows))
    values[size:, :changed] += random.choice([-1, 1], changed)
    values[random.random(values.shape) < missing] = np.nan
    runs = [f"run{number}" for number in range(2 * size)]
    matrix = mscombo.FeatureMatrix(pd.DataFrame(index=range(rows)), runs, values, log_scale=True)
    return Case(matrix, runs[:size], runs[size:])


def apple_controls(data: Path, size: int, most: int) -> Iterator[Case]:
    """Different splits of the ten real controls, whose rows are correlated. 5 v 5 has only 126."""
    matrix = mscombo.read_matrix(data / "apple/matrix.tsv")
    controls = mscombo.read_study(data / "apple/design.tsv").groups["control"]
    pairs = itertools.combinations(itertools.combinations(controls, size), 2)
    splits = [(list(a), list(b)) for a, b in pairs if not set(a) & set(b)]
    for index in np.random.default_rng(0).permutation(len(splits))[:most]:
        yield Case(matrix, *splits[index])
