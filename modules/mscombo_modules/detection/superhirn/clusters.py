"""The filter along time: monoisotopic peaks of one charge and m/z are clustered into features.

A cluster may miss `max_gap` scans in a row, and needs `min_scans` peaks and a height of
`min_signal_to_noise` noise levels. `max_gap` and `min_scans` default to half a peak width, and to
at least two and three scans.
"""

import dataclasses

import numpy as np
import pandas as pd

import mscombo
from mscombo import Bools, Floats, Ints
from mscombo_modules.detection.superhirn import SuperHirnParameters
from mscombo_modules.detection.superhirn.templates import fit_templates
from mscombo_modules.kernels.averagine import AVERAGINE_SPACING
from mscombo_modules.kernels.mass_traces import MassTraces, find_mass_traces
from mscombo_modules.kernels.trace_settings import trace_settings
from mscombo_modules.kernels.trace_table import trace_table


def find_features(run: mscombo.Run, parameters: SuperHirnParameters) -> mscombo.FeatureList:
    settings = trace_settings(run, parameters)
    max_charge = min(parameters.max_charge, settings.resolved_charge)
    min_scans = parameters.min_scans or max(3, round(settings.width_in_scans / 2))
    max_gap = parameters.max_gap
    if max_gap is None:
        max_gap = max(2, round(settings.width_in_scans / 2))

    patterns = fit_templates(
        run, settings.window, settings.noise, max_charge, parameters.intensity_tolerance
    )
    tables = []
    for charge in range(1, max_charge + 1):
        points = np.flatnonzero(patterns["charge"] == charge)
        monoisotopic = dataclasses.replace(
            run,
            offsets=np.searchsorted(points, run.offsets),
            mz=run.mz[points],
            intensity=patterns["intensity"][points],
        )
        clusters = find_mass_traces(monoisotopic, settings.window, max_gap, min_scans)
        clusters = _cut_at_valleys(
            monoisotopic, clusters, parameters.valley, int(settings.width_in_scans / 4) + 1
        )
        table = trace_table(monoisotopic, clusters)
        isotopes = patterns["isotopes"][points[clusters.point]]
        table["charge"] = charge
        table["isotopes"] = np.maximum.reduceat(isotopes, clusters.offsets[:-1])
        table["mz_max"] += (table["isotopes"] - 1) * AVERAGINE_SPACING / charge
        tables.append(table)
    features = pd.concat(tables, ignore_index=True)
    high_enough = features["height"] >= parameters.min_signal_to_noise * settings.noise
    return mscombo.FeatureList(run.name, features[high_enough & (features["scans"] >= min_scans)])


def _cut_at_valleys(
    run: mscombo.Run, clusters: MassTraces, valley: float, reach: int
) -> MassTraces:
    starts = np.zeros(len(clusters.point) + 1, np.bool_)
    starts[clusters.offsets] = True
    _mark_valleys(clusters.offsets, run.intensity[clusters.point], valley, reach, starts)
    return clusters._replace(offsets=np.flatnonzero(starts))


@mscombo.kernel
def _mark_valleys(
    offsets: Ints, intensity: Floats, valley: float, reach: int, starts: Bools
) -> None:
    """Mark the deep minima of each cluster, averaged over `reach` entries to either side."""
    for cluster in range(len(offsets) - 1):
        first, end = offsets[cluster], offsets[cluster + 1]
        top, bottom, lowest = 0.0, 0.0, first
        for entry in range(first, end):
            level = weight = 0.0
            for near in range(max(entry - reach, first), min(entry + reach + 1, end)):
                level += (reach + 1 - abs(near - entry)) * intensity[near]
                weight += reach + 1 - abs(near - entry)
            level /= weight
            is_valley = bottom < valley * min(top, level)
            if is_valley:
                starts[lowest] = True
            if is_valley or level > top:
                top = bottom = level
            elif level < bottom:
                bottom, lowest = level, entry
