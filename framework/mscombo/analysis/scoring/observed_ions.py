"""The ions and times of spikes, from the raw runs: the peak that rises with the level.

Up to six runs of the highest level and six of the lowest are read, and their drift is followed by
their strongest ions. A peak must be there in most runs of the highest level. Identified peptides
gain further charge states in this way too. The derived time tolerance holds the peak in all runs
that were read, plus a peak width.
"""

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.ion_forms import candidate_ions
from mscombo.analysis.scoring.ion_peaks import FAINTEST_IN_NOISE, ion_peaks
from mscombo.analysis.scoring.peak_drift import Drift
from mscombo.analysis.scoring.raw_evidence import SIGNS, RawEvidence
from mscombo.core.arrays import Floats
from mscombo.core.model.study import Injection
from mscombo.files.spike_list import DEFAULT_RT_TOLERANCE

_LEAST_IN_NOISE = 1.0
"""Tuned on mssim: the height that a spike's peak must have in most runs of the highest level."""
_ENOUGH_RISE = 2.0
"""Chosen: a peak must rise by the square root of the levels' ratio, or by this if that is less."""
_LOW_REACH = 2.0
"""Tuned on mssim: how many times further the low runs are searched than the high ones."""
_MOST_PLACES = 30
"""How many of an ion's peaks in each run are tried, the tallest first."""


def observed_ions(lines: pd.DataFrame, raw: RawEvidence, polarity: str) -> pd.DataFrame:
    """`line`, `mz`, `charge`, `rt` and `rt_tolerance` of the ions that the runs show."""
    ions = candidate_ions(lines, SIGNS[polarity])
    if not len(ions):
        return ions
    given = lines.loc[ions["line"]].reset_index(drop=True)
    tolerance = given["mz_tolerance"].fillna(given["mz_tolerance_ppm"] * ions["mz"] / 1e6)
    ions = ions.assign(
        tolerance=tolerance.fillna(pd.Series(raw.mz_tolerance(ions["mz"].to_numpy()))),
        listed_rt=given["rt"],
        listed_reach=given["rt_tolerance"].fillna(DEFAULT_RT_TOLERANCE),
    )
    found = [place for high, low in raw.fractions() for place in _rising(ions, high, low, raw)]
    if not found:
        return ions.iloc[:0]
    places = pd.DataFrame(found).join(ions, on="ion")
    if polarity == "unknown":
        # A file that does not state its polarity still has only one.
        usual = places["line"].where(~places["fallback"])
        votes = places.assign(usual=usual).groupby("sign").agg({"usual": "nunique", "gain": "max"})
        places = places[places["sign"] == votes.sort_values(["usual", "gain"]).index[-1]]
    return pd.concat(_best(own, raw.traits.peak_width) for _, own in places.groupby("line"))


def _peaks(
    ions: pd.DataFrame, runs: list[Injection], raw: RawEvidence
) -> tuple[pd.DataFrame, Drift]:
    """The ions' peaks in all runs, tallest first, with their `usual_rt`; and the drift."""
    landmarks = pd.DataFrame({"mz": raw.landmarks, "tolerance": raw.mz_tolerance(raw.landmarks)})
    landmarks = landmarks.assign(charge=1, sign=SIGNS[raw.polarity][0], is_peptide=False)
    sought = pd.concat([ions[landmarks.columns], landmarks], ignore_index=True)
    in_runs = [
        ion_peaks(raw.read(each), sought, raw.traits).assign(run=number)
        for number, each in enumerate(runs)
    ]
    drift = Drift(
        pd.concat((each[each["ion"] >= len(ions)] for each in in_runs), ignore_index=True)
    )
    peaks = pd.concat(
        each.assign(usual_rt=each["rt"] - drift.shift(number, each["rt"].to_numpy()))
        for number, each in enumerate(in_runs)
    )
    peaks = peaks[peaks["ion"] < len(ions)]
    return peaks.sort_values("height", ascending=False, kind="stable", ignore_index=True), drift


def _rising(
    ions: pd.DataFrame, high: list[Injection], low: list[Injection], raw: RawEvidence
) -> list[dict[str, float]]:
    """Where an ion has a peak in most of the `high` runs, and less of one in the `low` runs."""
    peaks, drift = _peaks(ions, [*high, *low], raw)
    width, noise = raw.traits.peak_width, raw.traits.noise
    reach = width + 2 * drift.scatter  # Two runs may stray opposite ways.
    # A constant peak that is overlooked in the low runs would seem to rise.
    reaches = np.repeat([reach, _LOW_REACH * reach], [len(high), len(low)])
    margin = width + drift.scatter
    rise = min(np.sqrt(raw.fold), _ENOUGH_RISE) if low else 0.0
    peaks["sound"] = peaks["fit"] & (peaks["height"] >= _LEAST_IN_NOISE * noise)
    listed = ions.loc[peaks["ion"]].set_axis(peaks.index)
    elsewhere = (peaks["usual_rt"] - listed["listed_rt"]).abs() > listed["listed_reach"]
    peaks["seed"] = peaks["sound"] & (peaks["run"] < len(high)) & ~elsewhere
    found = []
    for _, own in peaks.groupby("ion"):
        columns = own[["usual_rt", "run", "rt", "height", "sound"]].to_numpy(np.float64)
        for seed, run, own_time in columns[own["seed"].to_numpy(), :3][: _MOST_PLACES * len(high)]:
            near = columns[np.abs(columns[:, 0] - seed) <= reaches[columns[:, 1].astype(int)], 1:]
            times, heights, sound = _tallest(near, len(high) + len(low))
            if times[int(run)] != own_time:
                continue  # It lies beside a taller peak, which has its own turn.
            # Of two middle values, the one that speaks against a rise.
            upper = np.quantile(heights[: len(high)], 0.5, method="lower")
            lower = np.quantile(heights[len(high) :], 0.5, method="higher") if low else 0.0
            lower = max(lower, FAINTEST_IN_NOISE * noise)
            if 2 * sound[: len(high)].sum() <= len(high) or upper < rise * lower:
                continue
            # In the low runs the peak may be absent or another compound's, so the drift tells.
            times = np.append(times[: len(high)][sound[: len(high)] > 0], seed + drift.shifts(seed))
            rt, tolerance = (times.min() + times.max()) / 2, np.ptp(times) / 2 + margin
            place = {"usual_rt": seed, "rt": rt, "rt_tolerance": tolerance, "gain": upper - lower}
            found.append({"ion": own["ion"].iloc[0], **place})
    return found


def _tallest(peaks: Floats, runs: int) -> Floats:
    """The time, height and soundness of each run's first peak; NaN, 0 and 0 if it has none."""
    run, first = np.unique(peaks[:, 0].astype(int), return_index=True)
    tallest = np.tile([np.nan, 0.0, 0.0], (runs, 1))
    tallest[run] = peaks[first, 1:]
    return tallest.T


def _best(places: pd.DataFrame, width: float) -> pd.DataFrame:
    """A spike's peak that gains most, with the other charge states that elute with it."""
    places = places.sort_values(["fallback", "gain"], ascending=[True, False], kind="stable")
    best = places.iloc[0]
    if best["fallback"]:
        return places.head(1)
    together = ~places["fallback"] & ((places["usual_rt"] - best["usual_rt"]).abs() <= width)
    ions = places[together].drop_duplicates(["mz", "charge"]).sort_values("charge", kind="stable")
    return pd.DataFrame(ions.assign(rt=best["rt"], rt_tolerance=best["rt_tolerance"]))
