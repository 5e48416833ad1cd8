"""Handing a run to an OpenMS feature finder, and taking its features back."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyopenms as oms

import mscombo
from mscombo_modules.openms.calls import call_openms
from mscombo_modules.openms.spectra import FEWEST_SCANS, as_experiment

_OUR_NAMES = {
    "FWHM": "fwhm",
    "max_height": "height",
    "n_isotopes": "isotopes",
    "num_of_masstraces": "isotopes",
}
# These point into the copy of the run that OpenMS was given, which nobody else sees.
_PRIVATE = {"spectrum_index", "spectrum_native_id"}
_UNITS = {
    "mass_calib": "Da",
    "masstrace_centroid_rt": "s",
    "masstrace_centroid_mz": "m/z",
    "isotope_distances": "m/z",
}
_COLUMNS = ("mz", "rt", "intensity", "charge", "quality", "mz_min", "mz_max", "rt_min", "rt_max")


def find_features(
    run: mscombo.Run, finder: Callable[[Any, Any], object], floor: float = 0.0
) -> mscombo.FeatureList:
    """Let `finder(experiment, feature_map)` work on the centroids above `floor`."""

    def find() -> list[dict[str, Any]]:
        experiment, found = as_experiment(run, floor), oms.FeatureMap()
        if experiment.size() >= FEWEST_SCANS:
            finder(experiment, found)
        return [_attributes(feature) for feature in found.iter_feature_views()]

    records = call_openms(find)
    table = pd.DataFrame(records) if records else pd.DataFrame(columns=_COLUMNS, dtype=float)
    return mscombo.FeatureList(run.name, table[table["intensity"] > 0], units=_UNITS)


def _attributes(feature: Any) -> dict[str, Any]:
    hulls = [hull.getHullPoints() for hull in feature.getConvexHulls()]
    outline = np.concatenate(hulls)
    (rt_min, mz_min), (rt_max, mz_max) = outline.min(0).tolist(), outline.max(0).tolist()
    core = feature.getMZ(), feature.getRT(), feature.getIntensity(), feature.getCharge()
    values = (*core, feature.getOverallQuality(), mz_min, mz_max, rt_min, rt_max)
    attributes = dict(zip(_COLUMNS, values, strict=True), isotopes=len(hulls))
    for key in feature.getKeys():
        if key not in _PRIVATE:
            value = feature.getMetaValue(key)
            is_list = isinstance(value, list)
            attributes[_OUR_NAMES.get(key, key)] = ";".join(map(str, value)) if is_list else value
    return attributes
