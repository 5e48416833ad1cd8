"""Missing values and coefficients of variation."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats

_INTENSITY_BINS = 20
_SHARES = np.arange(1, 100) / 100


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
        for share, quantile in zip(_SHARES, np.quantile(cv, _SHARES), strict=True)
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


def _cvs(values: Floats) -> Floats:
    """Of the rows with three values or more; in a group of two runs, with both."""
    values = values[:, (~np.isnan(values)).sum(axis=0) >= np.clip(len(values), 2, 3)]
    values = values[:, np.nansum(values, axis=0) > 0]
    cv: Floats = np.nanstd(values, axis=0, ddof=1) / np.nanmean(values, axis=0)
    return cv


def _scaled(values: Floats) -> Floats:
    """Each run divided by its median ratio to the rows' geometric means."""
    shared = values[:, (values > 0).sum(axis=0) >= max(2, len(values) / 2)]
    logs = np.log(np.where(shared > 0, shared, np.nan))
    ratios = pd.DataFrame((logs - np.nanmean(logs, axis=0)).T)
    scaled: Floats = values / np.exp(ratios.median().fillna(0).to_numpy())[:, None]
    return scaled
