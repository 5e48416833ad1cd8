"""The stages of the detector, from the centroids of a run to its filtered features.

One thread follows the mass traces while another indexes the centroids by m/z for the peak quality.
All threads share the splitting of the traces. One thread then finds the envelopes, because each
takes signal from the weaker ones, while the others measure and filter those found so far. Since two
stages are sequential, more than two cores gain little.
"""

import logging
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd

import mscombo
from mscombo import Floats, Ints
from mscombo_modules.detection.native import NativeParameters
from mscombo_modules.detection.native.envelopes import find_envelopes
from mscombo_modules.detection.native.evidence import Signal, level_density, precision_by_level
from mscombo_modules.detection.native.quality import (
    Candidates,
    Chromatograms,
    index_chromatograms,
    peak_qualities,
)
from mscombo_modules.detection.native.scatter import measure_scatter
from mscombo_modules.detection.native.splitting import split_traces
from mscombo_modules.kernels.mass_traces import MassTraces, find_mass_traces
from mscombo_modules.kernels.peak_measures import measure_peaks
from mscombo_modules.kernels.trace_settings import TraceSettings, trace_settings

logger = logging.getLogger("mscombo")

_SAMPLE = 20_000
"""Tuned, for speed: the centroids from which the distribution of intensities is taken."""
_WIDEST = 8.0
"""Tuned: in typical widths, the widest peak whose own width sets the stretch it is judged on."""
_CHANCE = 1e-5
"""Tuned: the most that the chance may be for a centroid of noise to start a feature."""
_GAP_IN_WIDTHS, _SHORTEST_GAP = 0.5, 2
"""Tuned: the default of `max_gap`, and its least value in scans."""
_LONE_IN_WIDTHS, _FEWEST_LONE_SCANS = 0.5, 3
"""Tuned: how long a peak without isotopes must be."""
_ENVELOPE_IN_WIDTHS = 0.25
"""Tuned: the same for a peak with isotopes."""
_AS_STRONG = 0.5
"""Tuned: the share of a trace's mean level from which a centroid could pass for one of it."""


_Columns = dict[str, np.ndarray]


class _Setting(NamedTuple):
    """What is needed to make features of envelopes."""

    parameters: NativeParameters
    settings: TraceSettings
    chromatograms: Chromatograms
    traces: MassTraces
    profiles: Floats
    levels: Floats
    """A sorted sample of the run's intensities."""


def find_features(run: mscombo.Run, parameters: NativeParameters) -> mscombo.FeatureList:
    with ThreadPoolExecutor(mscombo.thread_count()) as threads:
        batches = [each.result() for each in _start_batches(run, parameters, threads)]
    columns = {name: np.concatenate([each[name] for each in batches]) for name in batches[0]}
    background = columns["peak_quality"] < parameters.min_peak_quality
    logger.info(
        f"{run.name}: {background.sum():,} of {len(background):,} features are no peak and were "
        "left out (min_peak_quality=0 keeps them)"
    )
    table = pd.DataFrame({name: values[~background] for name, values in columns.items()})
    return mscombo.FeatureList(run.name, table)


def _start_batches(
    run: mscombo.Run, parameters: NativeParameters, threads: ThreadPoolExecutor
) -> list[Future[_Columns]]:
    """Start the sequential stages, tracing and finding envelopes, and run the rest in parallel.

    No task depends on how far another has come, so the number of threads changes no feature.
    """
    settings = trace_settings(run, parameters)
    window, noise, width_in_scans = settings.window, settings.noise, settings.width_in_scans
    max_gap = parameters.max_gap
    if max_gap is None:
        max_gap = max(_SHORTEST_GAP, round(_GAP_IN_WIDTHS * width_in_scans))

    tracing = threads.submit(find_mass_traces, run, window, max_gap)
    half_width = window.absolute + window.relative * run.traits.typical_mz
    indexing = threads.submit(index_chromatograms, run, half_width, noise)
    traces = tracing.result()
    scatter = measure_scatter(run, traces, noise)
    peaks, above_baseline = split_traces(
        run, traces, scatter, noise, width_in_scans, parameters.valley, threads
    )
    levels = np.sort(run.intensity[:: 1 + len(run.intensity) // _SAMPLE])
    density = level_density(levels, noise)
    precision = precision_by_level(run.traits, noise)
    signal = Signal(run.offsets, run.mz, above_baseline, window, scatter, noise, density, precision)
    profiles = np.empty(len(traces.point), np.float32)
    setting = _Setting(parameters, settings, indexing.result(), traces, profiles, levels)
    batches = find_envelopes(
        signal, traces, peaks, parameters.max_charge, parameters.min_evidence, profiles
    )
    gathering = threads.submit(
        lambda: [threads.submit(_features, each, setting) for each in batches]
    )
    return gathering.result()


def _features(envelopes: np.ndarray, setting: _Setting) -> _Columns:
    """Measure and judge the envelopes, and leave out those that may be chance."""
    parameters, settings, chromatograms, traces, profiles, levels = setting
    window, noise, width_in_scans = settings.window, settings.noise, settings.width_in_scans
    start, end = envelopes["start"].copy(), envelopes["end"].copy()
    shape = measure_peaks(chromatograms.rt, traces.scan, profiles, start, end)

    half_width = window.absolute + window.relative * envelopes["mz"]
    scans = envelopes["scans"]
    good_alone = scans >= max(_FEWEST_LONE_SCANS, _LONE_IN_WIDTHS * width_in_scans)
    good_alone &= shape.height >= parameters.min_signal_to_noise * noise
    good_envelope = (envelopes["isotopes"] > 1) & (scans >= _ENVELOPE_IN_WIDTHS * width_in_scans)
    span = traces.scan[end - 1] - traces.scan[start] + 1
    surprise = envelopes["evidence"] + _trace_evidence(levels, envelopes, span, half_width)
    kept = (good_envelope | (good_alone & parameters.lone_peaks)) & (surprise > -np.log(_CHANCE))
    # A peak that is wider than usual is judged on a longer stretch.
    width = width_in_scans * np.clip(shape.fwhm / settings.peak_width, 1.0, _WIDEST)
    candidates = (each[kept] for each in (envelopes["seed_mz"], half_width, shape.rt, width))
    quality = peak_qualities(chromatograms, Candidates(*candidates))
    columns = {
        "mz": envelopes["mz"],
        "rt": shape.rt,
        "intensity": shape.area * envelopes["abundance"],
        "charge": envelopes["charge"],
        "mz_min": envelopes["mz"] - half_width,
        "mz_max": envelopes["mz_max"] + half_width,
        "rt_min": shape.rt_min,
        "rt_max": shape.rt_max,
        "fwhm": shape.fwhm,
        "height": shape.height,
        "isotopes": envelopes["isotopes"],
        "scans": scans,
        "evidence": envelopes["evidence"],
    }
    return {name: values[kept] for name, values in columns.items()} | {"peak_quality": quality}


def _trace_evidence(
    levels: Floats, envelopes: np.ndarray, span: Ints, half_width: Floats
) -> Floats:
    """Minus the log of the chance that unrelated centroids line up as well as each seed's do.

        chance = C(links + gaps, gaps) * link ** links

    `link` is the probability that one scan has a centroid as strong within the m/z window.
    """
    as_strong = 1 - np.searchsorted(levels, _AS_STRONG * envelopes["level"]) / (len(levels) + 1)
    link = np.minimum(2 * half_width * envelopes["crowding"] * as_strong, 1.0)
    links, gaps = envelopes["scans"] - 1, span - envelopes["scans"]
    # Stirling's log of the number of ways in which the gaps could have fallen.
    ways = links * np.log1p(gaps / links) + gaps * np.log1p(links / np.maximum(gaps, 1))
    evidence: Floats = np.maximum(-links * np.log(link) - ways, 0.0)
    return evidence
