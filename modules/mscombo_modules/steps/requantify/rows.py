"""The first pass over the raw runs: find the true peaks, merge duplicates and build templates."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

import mscombo
from mscombo import Bools, Floats, Ints
from mscombo_modules.steps.requantify import RequantifyParameters
from mscombo_modules.steps.requantify.calibration import Features, joined, row_medians
from mscombo_modules.steps.requantify.chromatograms import (
    Chromatograms,
    add_run,
    empty_chromatograms,
)
from mscombo_modules.steps.requantify.consensus import consensus_peaks, sample_times
from mscombo_modules.steps.requantify.duplicates import Rows, find_hosts, find_keepers
from mscombo_modules.steps.requantify.open_run import OpenRun, half_widths
from mscombo_modules.steps.requantify.profiles import Templates, stand_alone, templates_of
from mscombo_modules.steps.requantify.templates import (
    Ions,
    Survey,
    learn_ions,
    learn_sides,
    rough_widths,
    survey_features,
)

DROPPED = -1
_LOCATED = 3.0
"""Tuned: under this quality, the top of the mean chromatogram may be a neighbour's."""
_BLUR = 0.25
"""Tuned: the scatter of apexes, in peak widths, that does not yet blur the mean chromatogram."""
_OFF_CURVE = 2
"""Tuned: a feature that is so many blurs from the drift curve is taken at its own time."""


class Peaks(NamedTuple):
    """A line for each row, followed by one for the second peak of each row that was split."""

    source: Ints
    """The row that it is, or was split from."""
    keeper: Ints
    """The line that stands for its ion, or `DROPPED`."""
    split: Bools
    templates: Templates
    quality: Floats
    quality_where_missed: Floats
    apex: Floats
    """Runs × lines: the time in its run of a peak that was detected, or else NaN."""


class _Surveyed(NamedTuple):
    features: Survey
    row: Ints
    run: Ints
    expected_rt: Floats
    """Of each feature: where the drift curve puts its row."""
    sums: Chromatograms
    traits: mscombo.RunTraits
    """Of a typical run."""


def establish_peaks(
    features: Features,
    expected: Ions,
    charge: Ints,
    identity: Ints,
    shape: tuple[int, float],
    runs: Iterator[OpenRun],
    parameters: RequantifyParameters,
) -> Peaks:
    """`shape` is the number of runs, and the typical scatter of an apex around the drift curve."""
    (n_runs, jitter), n_rows = shape, len(charge)
    duration = row_medians(features.row, features.duration, n_rows)
    survey, row, run, expected_rt, sums, traits = _survey(features, expected, duration, runs)
    sides = learn_sides(row, n_rows, survey, traits.peak_width)
    width = np.maximum(sides.sum(axis=1), traits.peak_width)
    # An identity fits only one of two peaks, and runs that scatter would show one peak as two.
    may_split = parameters.merge & (identity < 0) & (jitter < _BLUR * traits.peak_width)
    peaks, chromatograms = consensus_peaks(
        sums, width, duration, traits.peak_width, charge > 0, may_split
    )
    source, split = peaks["row"], peaks["valley"] > 0
    quality = np.maximum(peaks["quality"], peaks["quality_where_detected"])
    is_peak = (quality >= parameters.min_peak_quality) | (identity[source] >= 0)
    typical_sides = np.median(sides, axis=0)
    sides = np.where(split[:, None], np.minimum(sides[source], typical_sides), sides[source])

    ions = learn_ions(expected, row, survey, traits.noise).take(source)
    offset = np.where(
        split | (peaks["quality"] >= _LOCATED), sample_times(peaks, sums.step, "apex"), 0.0
    )
    ions = ions._replace(rt=ions.rt + offset)
    shaped = partial(templates_of, ions, sides, peaks, chromatograms, sums.step, traits.noise)
    templates = shaped(np.ones(len(source), np.bool_))

    found, on_curve = np.full((2, n_runs, n_rows), np.nan)
    found[run, row], on_curve[run, row] = survey.apex, expected_rt
    apex = np.where(split, on_curve[:, source] + offset, found[:, source])
    height = row_medians(row, survey.height, n_rows)[source]
    is_second = np.arange(len(source)) >= n_rows
    rows = Rows(templates, charge[source], identity[source], height, apex, is_peak, is_second)
    keeper = np.arange(len(source))
    window = half_widths(traits, ions.mz[:, 0], parameters)
    if parameters.merge:
        keeper = find_hosts(rows, find_keepers(rows, window, jitter), window)
    for guest in np.flatnonzero(keeper[:n_rows] != np.arange(n_rows)):
        # A piece shows that the ion is in its run, but not where its apex is.
        host = keeper[guest]
        own = apex[:, guest]
        if not is_peak[guest]:
            own = on_curve[:, source[guest]] + templates.rt[host] - expected.rt[source[guest]]
        np.copyto(apex[:, host], own, where=np.isnan(apex[:, host]))
    keeper[~is_peak[keeper]] = DROPPED
    templates = shaped(stand_alone(templates, keeper == np.arange(len(keeper)), window))
    return Peaks(source, keeper, split, templates, quality, peaks["quality_where_missed"], apex)


def _survey(
    features: Features, expected: Ions, duration: Floats, runs: Iterator[OpenRun]
) -> _Surveyed:
    n_rows = len(expected.rt)
    surveys, places, traits = [], [], []
    sums = None
    for each in runs:
        traits.append(each.run.traits)
        width = rough_widths(duration, traits[0].peak_width)
        sums = sums or empty_chromatograms(width, traits[0].scan_interval)
        own, ions = features.of_run(each.position), each.place(expected)
        row, rt = features.row[own], features.rt[own]
        cells = ions.take(row)._replace(rt=rt)
        windows = each.half_widths(cells), features.duration[own]
        surveys.append(survey_features(each.run, each.centroids, cells, *windows))
        places.append((row, np.full(len(row), each.position), ions.rt[row]))

        # Near the drift curve a feature's own time is mostly noise, which would sharpen the sum.
        away = rt - ions.rt[row]
        jitter, blur = each.calibration.jitter, _BLUR * width[row]
        ions.rt[row] += (
            np.where(np.abs(away) > _OFF_CURVE * blur, 1, jitter**2 / (jitter**2 + blur**2)) * away
        )
        detected = np.bincount(row, minlength=n_rows) > 0
        add_run(sums, each.run, each.centroids, ions, each.half_widths(ions), width, detected)
    assert sums is not None
    typical = sorted(traits, key=lambda each: (each.mz_tolerance, each.noise))[len(traits) // 2]
    row, run, expected_rt = map(np.concatenate, zip(*places, strict=True))
    return _Surveyed(joined(surveys), row, run, expected_rt, sums, typical)
