"""MZmine's two aligners, which add one run after another to a master list."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import mscombo
from mscombo_modules.parameters import DriftParameters, MassParameters

_CITATION = "Pluskal et al. 2010, BMC Bioinformatics 11:395"


class ScoreParameters(MassParameters):
    mz_weight: float = mscombo.parameter(
        1.0, "Weight of closeness in m/z in the score of a pair.", ge=0, tune=(0.1, 10)
    )
    rt_weight: float = mscombo.parameter(
        1.0, "Weight of closeness in time in the score of a pair.", ge=0
    )


class JoinParameters(ScoreParameters):
    rt_tolerance: float | None = mscombo.parameter(
        None,
        "Largest time difference of a feature and its row, drift included.",
        unit="s",
        gt=0,
        tune=(10, 300),
    )


class RansacParameters(DriftParameters, ScoreParameters):
    iterations: int = mscombo.parameter(
        5000, "Most random samples per run; fewer are drawn once the best is 99.9% sure.", ge=1
    )
    degree: int = mscombo.parameter(
        12, "Highest degree of the polynomial; 1 is a straight line.", ge=1, le=20, tune=(1, 15)
    )
    anchors: int = mscombo.parameter(
        2000, "How many of each run's strongest features the correction is fitted to.", ge=10
    )
    seed: int = mscombo.parameter(0, "Seed of the random samples.", ge=0)


@mscombo.aligner(
    "mzmine-join",
    parameters=JoinParameters,
    origin="Reimplementation of MZmine's join aligner.",
    citation=_CITATION,
)
def mzmine_join(
    lists: Sequence[mscombo.FeatureList], parameters: JoinParameters
) -> mscombo.FeatureMatrix:
    """Join each run to a growing master list, best pairs first, without correcting drift.

    The default time window is therefore the measured drift.
    """
    from mscombo_modules.alignment.mzmine.joining import join_runs

    measured = parameters.tolerances(lists)
    rt_tolerance = parameters.rt_tolerance or measured.rt_drift
    windows = dataclasses.replace(measured, rt_tolerance=rt_tolerance)
    return mscombo.link_features(lists, *join_runs(lists, windows, parameters))


@mscombo.aligner(
    "mzmine-ransac",
    parameters=RansacParameters,
    origin="Reimplementation of MZmine's RANSAC aligner.",
    citation=_CITATION,
)
def mzmine_ransac(
    lists: Sequence[mscombo.FeatureList], parameters: RansacParameters
) -> mscombo.FeatureMatrix:
    """Correct each run's drift from the master list by RANSAC and a polynomial, then join it."""
    from mscombo_modules.alignment.mzmine.joining import join_runs
    from mscombo_modules.alignment.mzmine.ransac import corrected_times

    windows = parameters.windows(lists)
    rows, times = join_runs(
        lists,
        windows,
        parameters,
        lambda master, run: corrected_times(master, run, windows, parameters),
    )
    return mscombo.link_features(lists, rows, times)
