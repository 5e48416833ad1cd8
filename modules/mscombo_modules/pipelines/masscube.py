"""MassCube: every trace is cut into peaks, which are matched across runs and judged by shape.

MassCube sees only MS1 scans, so it cannot keep a badly shaped peak for the sake of its MS2
spectrum. The cells that it fills have the origin `requantified`.
"""

from __future__ import annotations

from collections.abc import Mapping

import mscombo
from mscombo_modules.parameters import DetectorParameters
from mscombo_modules.pipelines._shared import DRIVERS, ion_mode, tolerance_in_da, typical_traits

PROGRAM = mscombo.ManagedProgram(
    name="masscube",
    distribution="masscube",
    version="1.2.22",
    licence="CC BY-NC 4.0",
    requirements=(
        *("numpy==1.26.*", "pandas==3.0.*", "scipy==1.17.*", "scikit-learn==1.9.*"),
        *("joblib==1.*", "matplotlib==3.*", "statsmodels==0.15.*"),
        "umap-learn==0.5.*",
        "lxml==5.4.*",  # With lxml 6, its pyteomics reads the file from the start for every scan.
    ),
    pythons=("3.11", "3.12"),
    imports=("masscube.workflows",),
    notice="MassCube is licensed for non-commercial use only (CC BY-NC 4.0).",
)

_MINUTE = 60.0
_RT_TOLERANCE, _SCANS = 12.0, 5
"""MassCube's own defaults: seconds between partners, and the scans that a peak must exceed."""
_WIDEST_MATCH, _LONGEST_MATCH = 0.02, 120.0
"""In Da and seconds. Beyond these, MassCube goes back to its default."""
_FEWEST_SCANS = 3
_CENTROIDS_PER_SCAN, _FLOOR_IN_NOISE = 1000, (0.5, 2.0)
"""Tuned on QTOF and Orbitrap replicates: see `_intensity_floor`."""
_SCANS_SAMPLED = 100


class MassCubeParameters(DetectorParameters):
    min_intensity: float | None = mscombo.parameter(
        None,
        "Weakest centroid, in noise levels (MassCube's ms1_abs_int_tol).",
        gt=0,
        tune=(0.5, 10),
    )
    min_peak_shape: float = mscombo.parameter(
        0.7,
        "Least similarity to a Gaussian (MassCube's gaussian_similarity_tol).",
        ge=0,
        le=1,
        tune=(0.5, 0.95),
    )
    rt_tolerance: float | None = mscombo.parameter(
        None,
        "Largest time difference of partners after correction.",
        unit="s",
        gt=0,
        le=_LONGEST_MATCH,
        tune=(3, 60),
    )
    fill_gaps: bool = mscombo.parameter(True, "Fill gaps with the highest centroid nearby.")


@mscombo.pipeline(
    "masscube",
    parameters=MassCubeParameters,
    needs=["centroids", "high-resolution"],
    origin="Wrapper of MassCube.",
    citation="Yu et al. 2025, Nat. Commun. 16:5487",
    program=PROGRAM,
)
def masscube(
    runs: Mapping[str, mscombo.Run], parameters: MassCubeParameters
) -> mscombo.FeatureMatrix:
    """Cut all mass traces into peaks, match those across runs, filter by shape and fill gaps.

    The intensity is a peak's height. Each isotope is a row, without a charge.
    """
    traits = typical_traits(runs)
    width = parameters.peak_width or traits.peak_width
    tolerance = tolerance_in_da(parameters, traits)
    rt_tolerance = parameters.rt_tolerance or min(max(_RT_TOLERANCE, 2 * width), _LONGEST_MATCH)
    noise = parameters.noise or traits.noise
    scans = min(max(int(width / traits.scan_interval), _FEWEST_SCANS), _SCANS)
    given = parameters.min_intensity
    settings = {
        "ion_mode": ion_mode(runs),
        "ms1_abs_int_tol": given * noise if given else _intensity_floor(runs, noise),
        "scan_number_cutoff": scans,
        "mz_tol_ms1": tolerance,
        "mz_tol_alignment": min(tolerance, _WIDEST_MATCH),
        "rt_tol_alignment": rt_tolerance / _MINUTE,
        "gaussian_similarity_tol": parameters.min_peak_shape,
        "fill_gaps": parameters.fill_gaps,
    }
    return PROGRAM.process(DRIVERS / "run_masscube.py", runs, {"masscube": settings})


def _intensity_floor(runs: Mapping[str, mscombo.Run], noise: float) -> float:
    """MassCube traces every centroid above its floor. That should lie below the noise level where
    the instrument has removed the noise, and above it where the scans are crowded with noise."""
    import numpy as np

    levels = []
    for run in runs.values():
        step = max(len(run.rt) // _SCANS_SAMPLED, 1)
        scans = (np.sort(run.scan(index)[1]) for index in range(0, len(run.rt), step))
        levels += [
            each[-_CENTROIDS_PER_SCAN] if len(each) > _CENTROIDS_PER_SCAN else 0 for each in scans
        ]
    return noise * float(np.clip(np.median(levels) / noise, *_FLOOR_IN_NOISE))
