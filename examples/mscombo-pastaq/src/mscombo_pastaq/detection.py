"""From a run to PASTAQ's features."""

import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
import pastaq

import mscombo
from mscombo_pastaq import DetectorParameters

FWHM_IN_SIGMAS = 2.3548
# Centroids have no width. They are given one that holds an ion's scatter several times over.
_WIDTH_IN_TOLERANCES = 6
_MOST_PEAKS = 1_000_000
_ATTRIBUTES = {
    "mz": "monoisotopic_mz",
    "rt": "monoisotopic_rt",
    "intensity": "total_height",
    "charge": "charge_state",
    "height": "max_height",
    "volume": "total_volume",
    "score": "score",
}


def find_features(run: mscombo.Run, parameters: DetectorParameters) -> mscombo.FeatureList:
    # PASTAQ cannot lay a grid over a run without extent.
    spread = len(run.rt) > 1 and len(run.mz) > 1
    found = mscombo.call_quietly(lambda: _features(run, parameters)) if spread else []
    columns = {ours: [getattr(f, theirs) for f in found] for ours, theirs in _ATTRIBUTES.items()}
    columns["fwhm"] = [FWHM_IN_SIGMAS * each.average_rt_sigma for each in found]
    columns["isotopes"] = [len(each.peak_ids) for each in found]
    return mscombo.FeatureList(run.name, pd.DataFrame(columns, dtype=float))


def _features(run: mscombo.Run, parameters: DetectorParameters) -> list[Any]:
    traits = run.traits
    resolution = (
        parameters.resolution
        or run.resolution
        or traits.typical_mz / (_WIDTH_IN_TOLERANCES * traits.mz_tolerance)
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.mzML")  # PASTAQ takes spectra only from a file.
        mscombo.write(run, path)
        raw = pastaq.read_mzml(
            str(path),
            instrument_type=parameters.instrument or ("tof" if traits.high_resolution else "quad"),
            resolution_ms1=resolution,
            resolution_msn=resolution,
            reference_mz=traits.typical_mz,
            fwhm_rt=parameters.peak_width or traits.peak_width,
            polarity="",
        )
    samples, smoothing = parameters.samples, parameters.smoothing
    grid = pastaq.resample(raw, samples, samples, smoothing, smoothing)
    peaks = pastaq.find_peaks(raw, grid, _MOST_PEAKS)
    return list(pastaq.detect_features(peaks, list(range(parameters.max_charge, 0, -1))))
