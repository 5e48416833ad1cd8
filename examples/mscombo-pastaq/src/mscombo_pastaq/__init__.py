"""PASTAQ as an mscombo plugin.

Every mscombo command imports this file, so it holds only the declarations. The work, and the
import of PASTAQ, waits until a module runs.
"""

from collections.abc import Sequence
from typing import Literal

import mscombo
from mscombo import parameter

_CITATION = "Sánchez Brotons et al. 2021, Anal. Chem. 93:11215"


class DetectorParameters(mscombo.Parameters):
    instrument: Literal["orbitrap", "tof", "quad", "fticr"] | None = parameter(
        None, "How the width of a peak grows with m/z."
    )
    resolution: float | None = parameter(None, "Resolving power at the run's typical m/z.", gt=0)
    peak_width: float | None = parameter(None, "Full width at half maximum.", unit="s", gt=0)
    samples: int = parameter(3, "Grid points per peak width, on both axes.", ge=2, le=10)
    smoothing: float = parameter(0.4, "Width of the smoothing, in peak widths.", gt=0, le=2)
    max_charge: int = parameter(5, "Highest charge to look for.", ge=1, le=30)


class AlignerParameters(mscombo.Parameters):
    mz_tolerance_ppm: float | None = parameter(
        None, "Largest m/z difference in a row.", unit="ppm", gt=0
    )
    rt_tolerance: float | None = parameter(
        None, "Largest time difference in a row, after warping.", unit="s", gt=0
    )
    segments: int = parameter(20, "Pieces of the time axis that Warp2D stretches.", ge=2, le=100)
    slack: int = parameter(30, "How far a piece's end may move, in % of a piece.", ge=1, le=90)


@mscombo.detector(
    "pastaq",
    parameters=DetectorParameters,
    origin="Wrapper of PASTAQ's resample, find_peaks and detect_features.",
    citation=_CITATION,
    libraries=["pastaq"],
)
def detector(run: "mscombo.Run", parameters: DetectorParameters) -> "mscombo.FeatureList":
    """Fit Gaussians to the maxima of a smoothed grid, and link them into isotope patterns."""
    from mscombo_pastaq.detection import find_features

    return find_features(run, parameters)


@mscombo.aligner(
    "pastaq",
    parameters=AlignerParameters,
    origin="Wrapper of PASTAQ's Warp2D and MetaMatch.",
    citation=_CITATION,
    libraries=["pastaq"],
)
def aligner(
    lists: "Sequence[mscombo.FeatureList]", parameters: AlignerParameters
) -> "mscombo.FeatureMatrix":
    """Warp each run's time axis onto the fullest run's, and cluster the warped features."""
    from mscombo_pastaq.alignment import align_lists

    return align_lists(lists, parameters)


@mscombo.hookimpl
def mscombo_modules() -> list[mscombo.Module]:
    return [detector, aligner]
