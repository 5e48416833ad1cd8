"""The ions and times of spikes, from the raw runs: the peak that rises with the level."""

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.ion_forms import candidate_ions
from mscombo.analysis.scoring.ion_peaks import ion_peaks
from mscombo.analysis.scoring.raw_evidence import SIGNS, RawEvidence
from mscombo.core.arrays import Floats
from mscombo.files.spike_list import DEFAULT_RT_TOLERANCE

# All chosen, and checked on mssim and faahko.
_LEAST_IN_NOISE = 3.0
_ENOUGH_RISE = 2.0
"""A peak must rise by the square root of the levels' ratio, or by this if that is less."""
_MOST_DRIFT_IN_WIDTHS, _MOST_DRIFT_OF_TIME = 3.0, 0.02
_DRIFT_HELD = 0.9
_FEWEST_FOR_DRIFT = 10
_MOST_PLACES = 30
"""How many of an ion's peaks are tried, the tallest first."""


def observed_ions(lines: pd.DataFrame, raw: RawEvidence) -> pd.DataFrame:
    """`line`, `mz`, `charge`, `rt` and `rt_tolerance` of the ions that the runs show."""
    ions = candidate_ions(lines, SIGNS[raw.polarity])
    if not len(ions):
        return ions
    given = lines.loc[ions["line"]].reset_index(drop=True)
    tolerance = given["mz_tolerance"].fillna(given["mz_tolerance_ppm"] * ions["mz"] / 1e6)
    ions = ions.assign(
        tolerance=tolerance.fillna(pd.Series(raw.mz_tolerance(ions["mz"].to_numpy()))),
        listed_rt=given["rt"],
        listed_reach=given["rt_tolerance"],
    )
    parts = []
    for high, low in raw.fractions():
        peaks = pd.concat(
            (
                ion_peaks(raw.read(each), ions, raw.traits).assign(run=number)
                for number, each in enumerate([*high, *low])
            ),
            ignore_index=True,
        )
        parts += _rising(peaks, ions, len(high), len(low), raw)
    if not parts:
        return ions.iloc[:0]
    places = pd.DataFrame(parts).join(ions, on="ion")
    if raw.polarity == "unknown":
        # A file that does not state its polarity still has only one.
        places = places[places["sign"] == places.groupby("sign")["gain"].sum().idxmax()]
    return pd.concat(_best(own, raw.traits.peak_width) for _, own in places.groupby("line"))


def _rising(
    peaks: pd.DataFrame, ions: pd.DataFrame, high: int, low: int, raw: RawEvidence
) -> list[dict[str, float]]:
    """Where an ion has a peak in most of the first `high` runs, and less of one in the others."""
    width, noise = raw.traits.peak_width, raw.traits.noise
    strong = peaks[peaks["height"] >= _LEAST_IN_NOISE * noise]
    if not len(strong):
        return []
    most = max(
        DEFAULT_RT_TOLERANCE, _MOST_DRIFT_IN_WIDTHS * width, _MOST_DRIFT_OF_TIME * peaks["rt"].max()
    )
    drift = _usual_drift(strong, most)
    # Two runs may drift opposite ways.
    reach = most if drift is None else min(2 * drift + width, most)
    rise = min(np.sqrt(raw.fold), _ENOUGH_RISE) if low else 0.0
    seeds = strong[(strong["run"] < high) & strong["fit"]].sort_values("height", ascending=False)
    listed = ions.loc[seeds["ion"]].set_axis(seeds.index)
    seeds = seeds[
        ~((seeds["rt"] - listed["listed_rt"]).abs() > listed["listed_reach"].fillna(most))
    ]
    of_ion, found = peaks.groupby("ion").indices, []
    columns = peaks[["run", "rt", "height", "fit"]].to_numpy(np.float64)
    for ion, own in seeds.groupby("ion")["rt"]:
        for seed in own.iloc[: _MOST_PLACES * high]:
            times, heights, fit = _tallest(columns[of_ion[ion]], seed, reach, high + low)
            there = (heights[:high] >= _LEAST_IN_NOISE * noise) & (fit[:high] > 0)
            upper = np.median(heights[:high])
            lower = max(np.median(heights[high:]), noise) if low else 0.0
            if 2 * there.sum() <= high or upper < rise * lower:
                continue
            rt = np.nanmedian(times)
            scatter = max(np.nanmax(np.abs(times - rt)), drift or 0)
            place = {"rt": rt, "rt_tolerance": scatter + width, "gain": upper - lower}
            found.append({"ion": ion, **place})
    return found


def _tallest(peaks: Floats, rt: float, reach: float, runs: int) -> Floats:
    """The time, height and fit of each run's tallest peak near a time; NaN, 0 and 0 if none."""
    near = peaks[np.abs(peaks[:, 1] - rt) <= reach]
    near = near[np.argsort(-near[:, 2], kind="stable")]
    run, first = np.unique(near[:, 0].astype(int), return_index=True)
    tallest = np.tile([np.nan, 0.0, 0.0], (runs, 1))
    tallest[run] = near[first, 1:]
    return tallest.T


def _usual_drift(peaks: pd.DataFrame, most: float) -> float | None:
    """How far an ion's tallest peak moves between runs; None if too few ions show it."""
    tallest = peaks.loc[peaks.groupby(["ion", "run"])["height"].idxmax()]
    apart = (tallest["rt"] - tallest.groupby("ion")["rt"].transform("median")).abs()
    furthest = apart.groupby(tallest["ion"]).agg(["max", "size"])
    steady = furthest["max"][(furthest["max"] <= most) & (furthest["size"] > 1)]
    return float(steady.quantile(_DRIFT_HELD)) if len(steady) >= _FEWEST_FOR_DRIFT else None


def _best(places: pd.DataFrame, width: float) -> pd.DataFrame:
    """A spike's peak that gains most, with the other charge states that elute with it."""
    places = places.sort_values(["fallback", "gain"], ascending=[True, False], kind="stable")
    best = places.iloc[0]
    if best["fallback"]:
        return places.iloc[:1]
    together = ~places["fallback"] & ((places["rt"] - best["rt"]).abs() <= width)
    ions = places[together].drop_duplicates(["mz", "charge"]).sort_values("charge", kind="stable")
    return ions.assign(rt=best["rt"], rt_tolerance=ions["rt_tolerance"].max())
