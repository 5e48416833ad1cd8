"""Giving identifications to the features that they were made from.

An identification goes to one feature of its charge within the m/z and time windows: the one whose
bounds, and then whose apex, are nearest. The default m/z window is the median error of the nearest
features plus four robust standard deviations. Of a feature's sequences, the one with most spectra
wins, then that with the greater summed confidence, and then the first in the alphabet.
"""

import dataclasses
import logging

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import InputError
from mscombo.core.estimate.outliers import MAD_TO_SD
from mscombo.core.model.columns import normalised, with_charge
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.provenance import Provenance
from mscombo.plugins.identities.reading import history_of
from mscombo.plugins.identities.rows import CONFLICTS, ORIGINS, elect
from mscombo.plugins.identities.settings import checked, recorded

logger = logging.getLogger("mscombo")

_NARROWEST_PPM, _WIDEST_PPM = 10.0, 50.0
_WIDEST_DA = 0.5
_ENOUGH_PAIRS = 20
_USUAL_PEAK_WIDTH = 15.0
_SUSPICIOUS_SHARE = 0.1


def identify(
    features: FeatureList,
    identifications: pd.DataFrame,
    *,
    mz_tolerance: float | None = None,
    mz_tolerance_ppm: float | None = None,
    rt_tolerance: float | None = None,
) -> FeatureList:
    """Attach a run's identifications to its features, in place of any earlier ones.

    An identification goes to one feature of its charge (0 matches any) and m/z: the one whose
    bounds, or else apex, are nearest in time. A feature with several sequences takes the one with
    the most spectra, then the more confident, then the first in the alphabet.

    Args:
        features: The features of the run.
        identifications: Its identifications, as from `read_identifications`.
        mz_tolerance: The largest m/z error in Da. If neither tolerance is given, it is measured.
        mz_tolerance_ppm: The same in ppm. If both are given, the wider one holds.
        rt_tolerance: The seconds that a spectrum may lie outside a feature. By default it follows
            from the peak width.

    Returns:
        The list with the columns `sequence` and `protein`. `identity_conflicts` counts each
        feature's spectra of other sequences.

    Raises:
        InputError: An identification lacks its sequence, m/z or time, or a tolerance is out of
            range.
    """
    window = checked(
        {
            "mz_tolerance": mz_tolerance,
            "mz_tolerance_ppm": mz_tolerance_ppm,
            "rt_tolerance": rt_tolerance,
        }
    ).window
    found = _complete(identifications, features.run)
    pairs = _pairs_in_time(features, found, window["rt_tolerance"], _reach(found, window))
    da, ppm = window["mz_tolerance"], window["mz_tolerance_ppm"]
    if da is None and ppm is None:
        da, ppm = _mz_tolerances(pairs, features)
    pairs = pairs[(pairs["da"].abs() <= (da or 0)) | (pairs["ppm"].abs() <= (ppm or 0))]
    nearest = pairs.sort_values(["outside", "from_apex", "size", "mz"]).drop_duplicates("spectrum")
    if len(found) >= _ENOUGH_PAIRS and len(nearest) < _SUSPICIOUS_SHARE * len(found):
        logger.warning(
            f"{features.run}: only {len(nearest)} of {len(found)} identifications lie at a "
            "feature; are they of this run, and are their times in the unit that they state?"
        )
    voters = found.iloc[nearest["spectrum"].to_numpy()]
    winner, conflicts = elect(
        nearest["feature"].to_numpy(), voters["sequence"], _confidence(voters), len(features)
    )
    named = features.features.assign(
        sequence=voters["sequence"].array.take(winner, allow_fill=True),
        protein=voters["protein"].array.take(winner, allow_fill=True),
        identity_origin=ORIGINS.take(np.minimum(winner, 0), allow_fill=True),
        **{CONFLICTS: conflicts},
    )
    history = Provenance.merged([features.provenance, history_of(identifications)])
    return dataclasses.replace(
        features,
        features=named,
        identifications=found,
        provenance=history.then(recorded("attach", window)),
    )


def _complete(identifications: pd.DataFrame, run: str) -> pd.DataFrame:
    """The table with every column that is needed, in an order of its own."""
    for name in ("sequence", "mz", "rt"):
        if name not in identifications or identifications[name].isna().any():
            raise InputError(f"{run}: every identification needs a value for {name!r}")
    table = identifications.assign(protein=identifications.get("protein"))
    table.attrs = {}
    table = normalised(with_charge(normalised(table)), ("sequence", "charge", "mz", "rt"))
    return table.sort_values(["rt", "mz", "sequence", "protein"], ignore_index=True)


def _reach(found: pd.DataFrame, window: dict[str, float | None]) -> Floats:
    """How far in m/z to look for each identification's feature."""
    da, ppm = window["mz_tolerance"], window["mz_tolerance_ppm"]
    reach: Floats = np.maximum(da or _WIDEST_DA, found["mz"].to_numpy() * 1e-6 * (ppm or 0))
    return reach


def _pairs_in_time(
    features: FeatureList, found: pd.DataFrame, rt_tolerance: float | None, reach: Floats
) -> pd.DataFrame:
    """Each identification with each feature in reach that fits its charge and time."""
    mz, rt, charge = (found[name].to_numpy() for name in ("mz", "rt", "charge"))
    start, end, margin = _time_spans(features, rt_tolerance)
    order = np.argsort(features.mz, kind="stable")
    first = np.searchsorted(features.mz[order], mz - reach)
    count = np.searchsorted(features.mz[order], mz + reach, side="right") - first
    kept: list[tuple[Ints, Ints]] = [(order[:0], order[:0])]
    for step in range(count.max(initial=0)):  # All pairs at once could fill the memory.
        i = np.flatnonzero(count > step)
        j = order[first[i] + step]
        fits = (rt[i] >= start[j] - margin[j]) & (rt[i] <= end[j] + margin[j])
        fits &= (charge[i] == features.charge[j]) | (charge[i] * features.charge[j] == 0)
        kept.append((i[fits], j[fits]))
    i, j = (np.concatenate(side) for side in zip(*kept, strict=True))
    error = features.mz[j] - mz[i]
    return pd.DataFrame(
        {
            "spectrum": i,
            "feature": j,
            "mz": features.mz[j],
            "da": error,
            "ppm": 1e6 * error / mz[i],
            "size": np.abs(error),
            "outside": np.maximum(0, np.maximum(start[j] - rt[i], rt[i] - end[j])),
            "from_apex": np.abs(features.rt[j] - rt[i]),
        }
    )


def _time_spans(features: FeatureList, rt_tolerance: float | None) -> tuple[Floats, Floats, Floats]:
    """Start, end and margin: a peak width around bounds, and two around a bare apex."""
    known = features.features.reindex(columns=["rt_min", "rt_max", "fwhm"])
    start = np.fmin(known["rt_min"].to_numpy(), features.rt)
    end = np.fmax(known["rt_max"].to_numpy(), features.rt)
    if rt_tolerance is not None:
        return start, end, np.full(len(features), rt_tolerance)
    widths = known["fwhm"][known["fwhm"] > 0]
    width = float(widths.median()) if len(widths) else _USUAL_PEAK_WIDTH
    if features.traits:
        width = features.traits.peak_width
    return start, end, np.where(end > start, width, 2 * width)


def _mz_tolerances(pairs: pd.DataFrame, features: FeatureList) -> tuple[float, float]:
    """Da and ppm, from the errors of the nearest features, as these show the calibration too."""
    nearest = pairs.sort_values(["size", "da"]).drop_duplicates("spectrum")
    close = nearest["ppm"][nearest["ppm"].abs() <= _WIDEST_PPM]
    traits = features.traits
    if traits and not traits.high_resolution:
        return _spread(nearest["da"], min(traits.mz_tolerance, _WIDEST_DA), _WIDEST_DA), 0
    if not traits and len(nearest) >= _ENOUGH_PAIRS and len(close) < len(nearest) / 3:
        return _spread(nearest["da"], 0, _WIDEST_DA), 0
    least = max(_NARROWEST_PPM, traits.mz_tolerance_ppm if traits else 0)
    return 0, _spread(close, least, _WIDEST_PPM)


def _spread(errors: "pd.Series[float]", least: float, most: float) -> float:
    """The offset plus four robust standard deviations."""
    if len(errors) < _ENOUGH_PAIRS:
        return least
    offset = errors.median()
    reach = abs(offset) + 4 * MAD_TO_SD * (errors - offset).abs().median()
    return float(np.clip(reach, least, most))


def _confidence(found: pd.DataFrame) -> Floats:
    known = found.reindex(columns=["probability", "q_value"]).astype("float64")
    return known["probability"].fillna(1 - known["q_value"]).fillna(1).to_numpy()
