"""Missing values and coefficients of variation."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats

_INTENSITY_BINS = 20
SHARES = np.arange(1, 100) / 100


def variation_of_groups(values: Floats, groups: Sequence[str]) -> pd.DataFrame:
    """`median_cv_scaled` is what is left once the runs are brought to one level."""
    lines = []
    for group, own in _by_group(values, groups):
        present = ~np.isnan(own)
        cv, scaled = _cvs(own), _cvs(_scaled(own))
        lines.append(
            {
                "group": group,
                "runs": len(own),
                "missing": 1 - present.sum() / (present.size or np.nan),
                "complete_rows": present.all(axis=0).sum(),
                "rows_with_cv": len(cv),
                "median_cv": np.median(cv) if len(cv) else np.nan,
                "median_cv_scaled": np.median(scaled) if len(scaled) else np.nan,
            }
        )
    return pd.DataFrame(lines)


def cv_distribution(values: Floats, groups: Sequence[str]) -> pd.DataFrame:
    """For each group, the `cv` that each `share` of its rows stays under."""
    lines = [
        (group, share, quantile)
        for group, own in _by_group(values, groups)
        if len(cv := _cvs(own))
        for share, quantile in zip(SHARES, np.quantile(cv, SHARES), strict=True)
    ]
    return pd.DataFrame(lines, columns=["group", "share", "cv"])


def presence(values: Floats) -> pd.DataFrame:
    """How many rows have a value in so many runs."""
    rows = np.bincount((~np.isnan(values)).sum(axis=0), minlength=len(values) + 1)
    return pd.DataFrame({"runs": np.arange(len(rows)), "rows": rows})


def missing_by_intensity(values: Floats) -> pd.DataFrame:
    """The share of missing cells in equally many rows at a time, from the weakest up."""
    values = values[:, np.nansum(values, axis=0) > 0]
    rows = pd.DataFrame(
        {"intensity": np.nanmean(values, axis=0), "missing": np.isnan(values).mean(axis=0)}
    )
    bins = (rows["intensity"].rank(method="min") - 1) * _INTENSITY_BINS // max(len(rows), 1)
    return rows.groupby(bins.to_numpy()).agg({"intensity": "median", "missing": "mean"})


def _by_group(values: Floats, groups: Sequence[str]) -> Iterator[tuple[str, Floats]]:
    for group in dict.fromkeys(groups):
        yield group, values[np.array(groups) == group]


def row_cvs(values: Floats) -> Floats:
    """The CV of each row. It is NaN without three values or, in a group of two runs, both."""
    enough = (~np.isnan(values)).sum(axis=0) >= np.clip(len(values), 2, 3)
    enough &= np.nansum(values, axis=0) > 0
    cv, values = np.full(len(enough), np.nan), values[:, enough]
    cv[enough] = np.nanstd(values, axis=0, ddof=1) / np.nanmean(values, axis=0)
    return cv


def _cvs(values: Floats) -> Floats:
    cv = row_cvs(values)
    return cv[~np.isnan(cv)]


def _scaled(values: Floats) -> Floats:
    """Each run divided by its median ratio to the rows' geometric means."""
    shared = values[:, (values > 0).sum(axis=0) >= max(2, len(values) / 2)]
    logs = np.log(np.where(shared > 0, shared, np.nan))
    ratios = pd.DataFrame((logs - np.nanmean(logs, axis=0)).T)
    scaled: Floats = values / np.exp(ratios.median().fillna(0).to_numpy())[:, None]
    return scaled
