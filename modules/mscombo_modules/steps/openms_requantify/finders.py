"""Looking for targets in one run with OpenMS's two targeted feature finders."""

import contextlib
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyopenms as oms

import mscombo
from mscombo_modules.kernels.averagine import averagine
from mscombo_modules.openms.calls import Settings, call_openms, configured
from mscombo_modules.openms.spectra import FEWEST_SCANS, as_experiment, scan_intervals

_SMOOTHING = 5.0
"""OpenMS's `peak_width` in widths at half height, as its ProteomicsLFQ sets it."""
_ISOTOPES = 2
"""OpenMS's default."""
_BATCH = 5000
"""Targets in one call. OpenMS keeps the chromatograms and candidate peaks of them all."""
_NAMED_MODIFICATION = re.compile(r"\[([A-Za-z][^\[\]]*)\]")


class Search(NamedTuple):
    """How the targets are sought in one run."""

    mz_tolerance: float
    in_ppm: bool
    """Whether `mz_tolerance` is in ppm, and not in Da."""
    rt_tolerance: float
    peak_width: float
    elution_model: str

    @property
    def reach(self) -> float:
        """Half of the length of a chromatogram, which holds the whole of the farthest peak."""
        return self.rt_tolerance + _SMOOTHING * self.peak_width

    def mz_window(self, mz: Any) -> Any:
        """The half-width in Da at each m/z."""
        return self.mz_tolerance * (1e-6 * mz if self.in_ppm else np.ones_like(mz))

    @property
    def settings(self) -> Settings:
        # OpenMS takes the whole width, and reads it as ppm from 1 upwards and else as Da.
        width = 2 * self.mz_tolerance
        return {
            "extract:mz_window": max(width, 1.0) if self.in_ppm else min(width, 0.999),
            "extract:rt_window": 2 * self.reach,
            "extract:n_isotopes": _ISOTOPES,
            "detect:peak_width": _SMOOTHING * self.peak_width,
            "model:type": self.elution_model,
            "EMGScoring:max_iteration": 1,  # A slow fit for a score that chooses nothing.
        }


class _Peak(NamedTuple):
    target: int
    rt: float
    rt_min: float
    rt_max: float
    intensity: float
    monoisotopic: float


def find_peaks(run: mscombo.Run, targets: pd.DataFrame, search: Search) -> pd.DataFrame:
    """The peak that OpenMS chooses for each target, if its apex is within the tolerance.

    `targets` has `mz`, `rt`, `charge` and `sequence`. The result has their index, and the peaks'
    `rt`, `rt_min`, `rt_max` and `intensity`, which is an area.
    """
    ordered = targets.sort_values("rt", kind="stable")
    batches = [ordered.iloc[start : start + _BATCH] for start in range(0, len(ordered), _BATCH)]
    found = call_openms(lambda: [peak for each in batches for peak in _in_batch(run, each, search)])
    table = np.array(found, np.float64).reshape(-1, len(_Peak._fields))
    peaks = pd.DataFrame(table, table[:, 0].astype(np.int64), _Peak._fields)
    if search.elution_model == "none":  # OpenMS then gives the sum over the scans.
        bounds = peaks["rt_min"].to_numpy(), peaks["rt_max"].to_numpy()
        peaks["intensity"] *= scan_intervals(run, *bounds)
    near = (peaks["rt"] - targets["rt"][peaks.index]).abs() <= search.rt_tolerance
    # A peak in the second isotope's trace alone is another ion's.
    sound = near & (peaks["monoisotopic"] > 0) & (peaks["intensity"] > 0)
    return peaks.loc[sound, ["rt", "rt_min", "rt_max", "intensity"]]


def _in_batch(run: mscombo.Run, targets: pd.DataFrame, search: Search) -> list[_Peak]:
    times = targets["rt"].min() - search.reach, targets["rt"].max() + search.reach
    experiment = as_experiment(run, times=times)
    if experiment.size() < FEWEST_SCANS:
        return []
    peptides = _peptides(targets, search)
    peaks = _find_peptides(experiment, targets, peptides, search) if peptides else []
    waiting = targets.drop(list(peptides))
    # Of targets whose peaks or isotopes touch, OpenMS reports only the nearest to its time, which
    # may be a speck of noise beside a strong ion. So those without a peak get another turn.
    while len(waiting) and (found := _find_masses(experiment, waiting, search)):
        peaks += found
        waiting = waiting.drop([peak.target for peak in found])
    return peaks


def _peptides(targets: pd.DataFrame, search: Search) -> dict[int, Any]:
    """The targets that FeatureFinderIdentification can take, with their sequences.

    It computes the m/z of a positive ion from the sequence, and gives one peak for each sequence
    and charge. So compounds' names, negative ions and repeats are sought by their mass.
    """
    named = targets[(targets["sequence"] != "") & (targets["charge"] > 0)]
    named = named[~named.duplicated(["sequence", "charge"], keep=False)]
    peptides = {}
    for target, mz, charge, name in named[["mz", "charge", "sequence"]].itertuples():
        with contextlib.suppress(RuntimeError, ValueError):
            sequence = oms.AASequence.fromString(_in_openms_notation(name))
            if abs(sequence.getMZ(charge) - mz) <= search.mz_window(mz) / 2:
                peptides[target] = sequence
    return peptides


def _in_openms_notation(name: str) -> str:
    """OpenMS puts the names of modifications in parentheses, and a dot at a modified terminus.

    >>> _in_openms_notation("[Acetyl]-PEM[Oxidation]K[+8.014]-[Amidated]")
    '.(Acetyl)PEM(Oxidation)K[+8.014].(Amidated)'
    """
    name = re.sub(r"^(\[[^\[\]]*\])-", r".\1", name).replace("-[", ".[")
    return _NAMED_MODIFICATION.sub(r"(\1)", name)


def _find_peptides(
    experiment: Any, targets: pd.DataFrame, peptides: dict[int, Any], search: Search
) -> list[_Peak]:
    matches = oms.PeptideIdentificationList()
    lines = targets.loc[list(peptides), ["mz", "rt", "charge"]]
    for target, mz, rt, charge in lines.itertuples():
        hit, match = oms.PeptideHit(), oms.PeptideIdentification()
        hit.setSequence(peptides[target])
        hit.setCharge(charge)
        match.setHits([hit])
        match.setMZ(mz)
        match.setRT(rt)
        match.setMetaValue("target", target)
        matches.push_back(match)
    # Under 1, OpenMS would read the tolerance as a share of the peak's length.
    settings = {**search.settings, "detect:mapping_tolerance": max(search.rt_tolerance, 1.0)}
    finder, found = configured("FeatureFinderIdentificationAlgorithm", settings), oms.FeatureMap()
    finder.setMSData(experiment)
    finder.run(matches, [], found)
    return _peaks(
        (feature.getPeptideIdentifications()[0].getMetaValue("target"), feature)
        for feature in found.iter_feature_views()
    )


def _find_masses(experiment: Any, targets: pd.DataFrame, search: Search) -> list[_Peak]:
    compounds = []
    for target, mz, rt, charge in targets[["mz", "rt", "charge"]].itertuples():
        # OpenMS only turns this back into the m/z, so it serves for negative ions too.
        mass = (mz - mscombo.PROTON_MASS) * max(charge, 1)
        isotopes = averagine(mass, _ISOTOPES).tolist() if charge else [1.0]
        compounds.append(
            oms.FeatureFinderMetaboIdentCompound(
                str(target), "", mass, [max(charge, 1)], [rt], [], isotopes
            )
        )
    finder = configured("FeatureFinderAlgorithmMetaboIdent", search.settings)
    found = oms.FeatureMap()
    finder.setMSData(experiment)
    try:
        finder.run(compounds, found, "")
    except RuntimeError as error:
        if found.size() or "range object" not in str(error):  # How OpenMS ends without a peak.
            raise
    # Targets with the very same peak are labelled together, as in `3/7`.
    return _peaks(
        (int(feature.getMetaValue("label").partition("/")[0]), feature)
        for feature in found.iter_feature_views()
    )


def _peaks(features: Iterable[tuple[int, Any]]) -> list[_Peak]:
    peaks = {
        target: _Peak(
            target,
            feature.getRT(),
            feature.getMetaValue("leftWidth"),
            feature.getMetaValue("rightWidth"),
            feature.getIntensity(),
            min(feature.getSubordinates(), key=oms.Feature.getMZ).getIntensity(),
        )
        for target, feature in features
    }
    return list(peaks.values())
