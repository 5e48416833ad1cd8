"""What quality control finds."""

import dataclasses
from collections.abc import Mapping

import pandas as pd

TABLES = (
    *("summary", "runs", "pairs", "drift", "accuracy", "random_matches", "variation", "lange"),
    *("pca", "signal", "correction"),
)
"""The tables that are written as NAME.tsv. The others are the numbers behind figures."""
PAGE = "qc.html"


@dataclasses.dataclass(frozen=True, eq=False)
class Quality:
    """The tables and notes that `qc` computes.

    Attributes:
        tables: By name, the tables `summary`, `runs`, `pairs`, `drift`, `accuracy`,
            `random_matches`, `variation`, `lange`, `pca`, `signal`, `correction`, `correction_cv`,
            `cv`, `presence` and `missing`. Each begins with the column `fraction`, which is empty
            text in a study without fractions.
        notes: By topic, what could not be measured and why, or what limits a figure.
    """

    tables: Mapping[str, pd.DataFrame]
    notes: Mapping[str, str]

    @property
    def outliers(self) -> list[str]:
        """The runs that are unlike the others of their fraction, or empty; never a blank."""
        runs = self.tables["runs"]
        return list(dict.fromkeys(runs.loc[runs["outlier"], "run"]))
