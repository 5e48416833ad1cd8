"""The matches that the readers of XML formats find, as a table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd


def as_table(matches: Sequence[Mapping[str, Any]], runs: Iterable[str] = ()) -> pd.DataFrame:
    """The matches, and a line without a sequence for each run that was searched in vain."""
    in_vain = set(runs) - {match["run"] for match in matches}
    return pd.DataFrame([*matches, *({"run": run} for run in sorted(in_vain))])
