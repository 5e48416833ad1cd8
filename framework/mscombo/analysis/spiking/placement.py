"""Which donors are copied, how strongly, and to which m/z.

A shift is a multiple of 1.0005 Da, which keeps the mass defect. No spike overlaps another, or has
its first isotope on an existing peak.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.spike_rows import NEXT_ISOTOPES
from mscombo.analysis.spiking.donors import Donor
from mscombo.analysis.spiking.following import Track
from mscombo.analysis.spiking.peaks import Survey, Where
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.model.masses import MASS_PER_NUCLEON

_FARTHEST_SHARE = 0.05  # Of the m/z. Isotope ratios go with the mass, and are off by as much.
FARTHEST_AT_LEAST = 12.0
_DONORS_TO_DRAW_FROM = 5
_NEIGHBOURHOOD = 1.5  # In m/z, on both sides of the envelope.
_DISTINCT_IN_WINDOWS = 4  # Derived: each of two spikes is listed with up to two windows.
_SAMPLED_RUNS = 6
_MOST_USES = 4  # Chosen: the copies of one donor share its noise, and are no independent trials.


@dataclasses.dataclass(frozen=True)
class Spike:
    donor: Donor
    shift: float
    """In m/z."""
    scale: float
    """Of the donor's intensities, at the highest level. Never above 1."""
    neighbours: float
    """How many peaks of a run elute with it, within and beside its envelope."""


def plan_spikes(
    donors: Sequence[Donor],
    tracks: Sequence[Track],
    surveys: Sequence[Survey],
    count: int,
    random: np.random.Generator,
    allowed: Where | None = None,
) -> list[Spike]:
    """Up to `count` spikes, as high as the runs' own peaks are.

    Donors serve again only if there are too few. Each is little stronger than its copy, whose
    noise then suits its height. It is never scaled up, which would show the tails and isotopes
    that the limit took from it.
    """
    if not (donors and count):
        return []
    uses = min(-(-count // len(donors)), _MOST_USES)
    unused = sorted([*donors] * uses, key=lambda donor: donor.height)
    spikes: list[Spike] = []
    for height in _usual_heights(tracks, min(count, len(unused))):
        while unused:
            weaker = int(np.searchsorted([donor.height for donor in unused], height))
            choice = range(len(unused))[min(weaker, len(unused) - 1) :][:_DONORS_TO_DRAW_FROM]
            donor = unused.pop(random.choice(choice))
            shifts = _free_shifts(donor, surveys, spikes, allowed)
            neighbours, hidden = _surroundings(donor, shifts, surveys)
            shifts, neighbours = shifts[~hidden], neighbours[~hidden]
            if len(shifts):
                place = _pick(neighbours, random, crowded=len(spikes) % 2 == 1)
                scale = min(height / donor.height, 1.0)
                spikes.append(Spike(donor, shifts[place], scale, neighbours[place]))
                break
    return sorted(spikes, key=lambda spike: spike.donor.mz.mean() + spike.shift)


def spike_list(spikes: Sequence[Spike], surveys: Sequence[Survey]) -> pd.DataFrame:
    """The spikes, in windows that hold them in every run."""
    lines = []
    for spike in spikes:
        donor = spike.donor
        mz = _middle(donor.mz) + spike.shift
        accuracy = max(float(each.traits.mz_window(mz)) for each in surveys)
        lines.append(
            {
                "mz": round(mz, 6),
                "rt": round(_middle(donor.rt), 2),
                "charge": donor.charge,
                "mz_tolerance": round(np.ptp(donor.mz) / 2 + accuracy, 6),
                "rt_tolerance": round(_rt_tolerance(donor, surveys), 2),
                "height": float(f"{donor.height * spike.scale:.4g}"),
                "neighbours": round(spike.neighbours, 1),
                "donor": round(_middle(donor.mz), 6),
            }
        )
    return pd.DataFrame(lines)


def _usual_heights(tracks: Sequence[Track], count: int) -> Floats:
    """Quantiles of the runs' peaks, highest first. Most are weak, and there detectors differ."""
    heights = [np.nanmedian(track.height) for track in tracks]
    quantiles: Floats = np.quantile(heights, np.linspace(1, 0, count))
    return quantiles


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2


def _rt_tolerance(donor: Donor, surveys: Sequence[Survey]) -> float:
    """Half the drift, and room for detectors to differ on where a peak's apex is."""
    width = max(each.traits.peak_width for each in surveys)
    return float(np.ptp(donor.rt) / 2 + max(width, np.median(donor.end - donor.start) / 4))


def _span(donor: Donor) -> float:
    """The range of m/z above the first isotope that is copied, or counted as the ion's."""
    return donor.spacing * max(donor.isotopes, NEXT_ISOTOPES) if donor.charge else 0.0


def _free_shifts(
    donor: Donor, surveys: Sequence[Survey], placed: Sequence[Spike], allowed: Where | None
) -> Floats:
    """Shifts that keep the mass defect, and stay in the scan range and clear of other spikes.

    Where room is short, a spike may share its range of m/z with one that it meets in no run.
    """
    mz, step = _middle(donor.mz), MASS_PER_NUCLEON / max(donor.charge, 1)
    steps = int(max(_FARTHEST_SHARE * mz, FARTHEST_AT_LEAST) / step)
    shifts = step * np.arange(-steps, steps + 1)
    if grid := max(each.even_step for each in surveys):
        shifts = np.round(shifts / grid) * grid
    low, high = mz + shifts, mz + shifts + _span(donor)
    free = (low > max(each.mz_range[0] for each in surveys)) & (
        high < min(each.mz_range[1] for each in surveys)
    )
    if allowed:
        free &= allowed(low)
    roomy, reach = free.copy(), _DISTINCT_IN_WINDOWS * float(surveys[0].traits.mz_window(mz))
    earliest, latest = donor.start.min(), donor.end.max()
    for other, shift in [(donor, 0.0), *((spike.donor, spike.shift) for spike in placed)]:
        if other.start.min() > latest or earliest > other.end.max():
            continue
        first = _middle(other.mz) + shift
        apart = (high < first - _NEIGHBOURHOOD) | (low > first + _span(other) + _NEIGHBOURHOOD)
        roomy &= apart
        if ((other.start <= donor.end) & (donor.start <= other.end)).any():
            free &= apart
        else:  # Their windows in the spike list overlap, so their isotopes must not.
            distances = low[:, None, None] + _ladder(donor)[:, None] - first - _ladder(other)
            free &= apart | (np.abs(distances).min(axis=(1, 2)) > reach)
    return np.asarray(shifts[roomy if roomy.any() else free])


def _ladder(donor: Donor) -> Floats:
    return np.arange(0, _span(donor) + donor.spacing / 2, donor.spacing)


def _surroundings(donor: Donor, shifts: Floats, surveys: Sequence[Survey]) -> tuple[Floats, Bools]:
    """For each shift, the mean number of neighbours, and whether a peak is in the very place.

    There the spike would be no ion of its own, and the score would credit the other's row.
    """
    sampled: Ints = np.arange(len(surveys))[:: -(-len(surveys) // _SAMPLED_RUNS)]
    neighbours, occupied = np.zeros((2, len(shifts)))
    for index in sampled:
        run, first = surveys[index], donor.mz[index] + shifts
        mz, rt, start, end, free = run.columns("mz", "rt", "start", "end", "free")
        time = donor.rt[index]
        # The trace of a background ion is long, and its middle may be far away.
        passing = (free == 0) & (start <= time) & (time <= end)
        mz = mz[passing | (np.abs(rt - time) <= 1.5 * run.traits.peak_width)]
        last, window = (
            first + donor.spacing * (donor.isotopes - 1),
            2 * run.traits.mz_window(first),
        )
        neighbours += mz.searchsorted(last + _NEIGHBOURHOOD) - mz.searchsorted(
            first - _NEIGHBOURHOOD
        )
        occupied += mz.searchsorted(first + window) > mz.searchsorted(first - window)
    return neighbours / len(sampled), occupied >= len(sampled) / 3


def _pick(neighbours: Floats, random: np.random.Generator, *, crowded: bool) -> int:
    """One of the emptiest places, or a place with a chance in proportion to its neighbours."""
    weight = neighbours if crowded and neighbours.any() else neighbours == neighbours.min()
    return int(random.choice(len(weight), p=weight / weight.sum()))
