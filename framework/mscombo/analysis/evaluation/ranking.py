"""Setting the assessments side by side: their order, mean ranks, and tests between them."""

import dataclasses
import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mscombo.analysis.evaluation.assessment import Assessment
from mscombo.analysis.evaluation.roc import CURVE_RATES, difference_p_value
from mscombo.engine.task import Status

ENTRY = ["table", "steps"]
POOLED = "all"
_COLUMNS = [
    *("rank", *ENTRY, "pauc", "pauc_all", "pauc_se", "p_vs_best", "mean_rank", "mean_rank_se"),
    *("mse_spiked", "mse_background", "level", "rows", "spikes_found", "missing", "imputed"),
    *("complete_rows", "precise_rows", "linear_rows", "roll_up", "status", "reason"),
]
_COUNTS = ("rank", "rows", "spikes_found", "complete_rows", "precise_rows", "linear_rows")


@dataclasses.dataclass(frozen=True, kw_only=True)
class Entry:
    """One table after one chain of steps."""

    table: str
    steps: str
    roll_up: str
    status: Status
    reason: str
    assessment: Assessment | None


Assessed = Sequence[tuple[Entry, Assessment]]


def ranking_table(entries: Sequence[Entry], assessed: Assessed) -> pd.DataFrame:
    """Best first: by pAUC, or in a series without spikes by the rows on a line."""
    table = pd.DataFrame(
        {**vars(each), **(each.assessment.measures if each.assessment else {})} for each in entries
    )
    if "pauc" in table:
        ranks = _mean_ranks(comparison_table(assessed), ENTRY, within=[])
        table = table.merge(ranks, how="left", on=ENTRY)
        best = max((each for _, each in assessed), key=lambda each: each.measures["pauc"])
        table["p_vs_best"] = [
            _p_values(best, each.assessment)[0] if each.assessment else np.nan for each in entries
        ]
    table = table.reindex(columns=_COLUMNS).sort_values(
        ["pauc", "pauc_all", "linear_rows", *ENTRY], ascending=[False] * 3 + [True] * 2
    )
    table["rank"] = np.where(table["status"] == "ok", np.arange(len(table)) + 1, np.nan)
    return table.astype(dict.fromkeys(_COUNTS, "Int64")).reset_index(drop=True)


def comparison_table(assessed: Assessed) -> pd.DataFrame:
    return pd.DataFrame(
        {"table": entry.table, "steps": entry.steps, **line}
        for entry, assessment in assessed
        for line in assessment.comparisons
    )


def curve_table(assessed: Assessed) -> pd.DataFrame:
    lines = [
        (entry.table, entry.steps, rate, sensitivity)
        for entry, assessment in assessed
        for rate, sensitivity in zip(CURVE_RATES, assessment.curve, strict=False)
    ]
    return pd.DataFrame(lines, columns=[*ENTRY, "false_positive_rate", "sensitivity"])


def mean_rank_table(comparisons: pd.DataFrame) -> pd.DataFrame:
    """Tables ranked under the same steps, and steps ranked on the same table."""
    if comparisons.empty:
        return pd.DataFrame()
    parts = [
        _mean_ranks(comparisons, [kind], within=[other]).rename(columns={kind: "name"})
        for kind, other in (ENTRY, ENTRY[::-1])
    ]
    table = pd.concat(parts, keys=ENTRY, names=["of"]).reset_index("of")
    return table.sort_values(["of", "mean_rank"], ascending=[False, True], ignore_index=True)


def difference_table(assessed: Assessed) -> pd.DataFrame:
    """The bootstrap test between every two entries that share their table or their steps."""
    lines = []
    for (one, ours), (other, theirs) in itertools.combinations(assessed, 2):
        if ours.comparisons and (one.table == other.table or one.steps == other.steps):
            pairs = [(each["first_group"], each["second_group"]) for each in ours.comparisons]
            tests = zip(ours.paucs - theirs.paucs, _p_values(ours, theirs), strict=True)
            lines += [
                (one.table, one.steps, other.table, other.steps, *pair, *test)
                for pair, test in zip([(POOLED, POOLED), *pairs], tests, strict=True)
            ]
    names = ["other_table", "other_steps", "first_group", "second_group", "difference", "p_value"]
    return pd.DataFrame(lines, columns=[*ENTRY, *names])


def _p_values(one: Assessment, other: Assessment) -> list[float]:
    return list(difference_p_value(one.paucs - other.paucs, one.resampled - other.resampled))


def _mean_ranks(comparisons: pd.DataFrame, of: list[str], within: list[str]) -> pd.DataFrame:
    """By pAUC in each comparison; one without a pAUC ranks last. The error is over comparisons."""
    pair = ["first_group", "second_group"]
    rivals = comparisons.groupby([*pair, *within])["pauc"]
    ranked = comparisons.assign(rank=rivals.rank(ascending=False, na_option="bottom"))
    by_comparison = ranked.groupby([*of, *pair])["rank"].mean()
    return by_comparison.groupby(of).agg(mean_rank="mean", mean_rank_se="sem").reset_index()
