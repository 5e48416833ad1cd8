"""One injection of a simulated sample, as a mass spectrometer would record it."""

import numpy as np
import pandas as pd

from mscombo.analysis.simulation.background import Background
from mscombo.analysis.simulation.distortions import on_flight_time_grid, saturated, surviving_share
from mscombo.analysis.simulation.elution import draw_drift, elute
from mscombo.analysis.simulation.sample import MZ_RANGE, Sample
from mscombo.analysis.simulation.settings import Settings
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.model.run import Run
from mscombo.core.spectra.channels import Channel

_COUNTS_PER_ION = 25.0
_FAINTEST = 0.1  # Of the detection limit. Weaker signal is not worth drawing.
_JITTER = 0.1  # Of the peak width.
_LOADING_VARIATION = 0.03
_SPRAY_VARIATION = 0.04
_STRONG_PEAK = 10_000.0


def inject(
    name: str,
    sample: Sample,
    background: Background,
    dose: float,
    settings: Settings,
    random: np.random.Generator,
) -> tuple[Run, pd.DataFrame]:
    """The run and its truth. `dose` is the level of the spike, as a share of the highest."""
    times = np.arange(random.random(), settings.duration / settings.scan_interval)
    times = np.round(times * settings.scan_interval, 6)
    apex, area = _vary(sample, dose, settings, random)
    ion, scan, height = elute(times, apex, sample.width, sample.tailing)
    spray = random.lognormal(0, _SPRAY_VARIATION, len(times))
    signal = height * area[ion]
    of_peptides, of_solvent = _suppression(sample, ion, scan, signal, times, settings)
    expected = (signal * spray[scan] * of_peptides)[:, None] * sample.isotope_share[ion]
    point, isotope = np.nonzero(expected > _FAINTEST * settings.detection_limit)
    ion, scan = ion[point], scan[point]
    intensity = _COUNTS_PER_ION * random.poisson(expected[point, isotope] / _COUNTS_PER_ION)
    calibration = random.uniform(-1, 1)
    mz = _measure_mz(sample.isotope_mz[ion, isotope], intensity, calibration, settings, random)

    visible = intensity >= settings.detection_limit
    truth = sample.ions.assign(
        rt=apex.round(3),
        reference_rt=sample.ions["rt"].round(3),
        intensity=area.round(1),
        peaks=np.bincount(ion[visible], minlength=len(area)),
    )
    truth.insert(0, "run", name)

    noise = _draw_noise(len(times), settings, random)
    # The stream of the peptides is not drawn from, so that solvent ions leave them as they are.
    (own,) = random.spawn(1)
    factor = background.heights(times / settings.duration, own) * spray * of_solvent
    solvent = _draw_solvent(background, factor, calibration, settings, own)
    scan, mz, intensity = _centroids(
        np.concatenate([scan, noise[0], solvent[0]]),
        np.concatenate([mz, noise[1], solvent[1]]),
        np.concatenate([intensity, noise[2], solvent[2]]),
        settings,
    )
    run = Run(
        name=name,
        rt=times,
        offsets=np.searchsorted(scan, np.arange(len(times) + 1)),
        mz=mz,
        intensity=intensity,
        channels=(Channel(polarity="positive"),),
    )
    return run, truth


def _vary(
    sample: Sample, dose: float, settings: Settings, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Each ion's apex and area in this run. The charge states of a peptide vary together."""
    rt = sample.ions["rt"].to_numpy()
    jitter, biology = random.normal(size=(2, sample.peptide.max() + 1))[:, sample.peptide]
    apex = rt + draw_drift(rt / settings.duration, settings.drift, random)
    amount = np.where(sample.ions["spiked"], dose, 1.0) * random.lognormal(0, _LOADING_VARIATION)
    amount *= np.exp(biology * np.sqrt(np.log1p(settings.variation**2)))
    return apex + _JITTER * settings.peak_width * jitter, sample.area * amount


def _suppression(
    sample: Sample, ion: Ints, scan: Ints, signal: Floats, times: Floats, settings: Settings
) -> tuple[Floats, Floats]:
    """The share that survives of each point of `signal`, and of the solvent ions in each scan."""
    if not settings.suppression:
        return np.ones(len(signal)), np.ones(len(times))
    # The scale is the sample's and not the run's: a run that holds more is suppressed more.
    each, when, height = elute(times, sample.ions["rt"].to_numpy(), sample.width, sample.tailing)
    typical, _ = _competition(sample.peptide[each], when, height * sample.area[each], len(times))
    load, own = _competition(sample.peptide[ion], scan, signal, len(times))
    heaviest, others = float(typical.max()), load[scan] - own
    return (
        surviving_share(others, heaviest, settings.suppression),
        surviving_share(load, heaviest, settings.suppression),
    )


def _competition(peptide: Ints, scan: Ints, signal: Floats, n_scans: int) -> tuple[Floats, Floats]:
    """Each scan's sum of its peptides' squared signals, and the term of each point's own peptide.

    The square is chosen: real solvent ions dip under the few strongest peaks, not under all.
    """
    cells, cell = np.unique(peptide * n_scans + scan, return_inverse=True)
    squares = np.bincount(cell, signal).astype(np.float64) ** 2
    return np.bincount(cells % n_scans, squares, n_scans).astype(np.float64), squares[cell]


def _draw_solvent(
    background: Background,
    factor: Floats,
    calibration: float,
    settings: Settings,
    random: np.random.Generator,
) -> tuple[Ints, Floats, Floats]:
    """The scan, m/z and intensity of the solvent's points. `factor` is ions × scans."""
    strongest = background.isotope_height * factor.max(axis=1, keepdims=True)
    ion, isotope = np.nonzero(strongest > _FAINTEST * settings.detection_limit)
    expected = background.isotope_height[ion, isotope, None] * factor[ion]
    intensity = _COUNTS_PER_ION * random.poisson(expected.ravel() / _COUNTS_PER_ION)
    mz = np.repeat(background.isotope_mz[ion, isotope], factor.shape[1])
    scan = np.tile(np.arange(factor.shape[1]), len(ion))
    return scan, _measure_mz(mz, intensity, calibration, settings, random), intensity


def _measure_mz(
    mz: Floats,
    intensity: Floats,
    calibration: float,
    settings: Settings,
    random: np.random.Generator,
) -> Floats:
    """Add the run's calibration error, and a scatter that grows as peaks get weaker."""
    counted = np.maximum(intensity, _COUNTS_PER_ION)
    errors = calibration + random.normal(0, np.sqrt(1 + _STRONG_PEAK / counted))
    # The mean flight time of n ions is known to 1 / √n.
    weak = settings.weak_mz_error_ppm * np.sqrt(settings.detection_limit / counted)
    further: Floats = 1e-6 * random.spawn(1)[0].normal(0, weak)
    return mz * (1 + 1e-6 * settings.mz_error_ppm * errors + further)


def _draw_noise(
    n_scans: int, settings: Settings, random: np.random.Generator
) -> tuple[Ints, Floats, Floats]:
    """The scan, m/z and intensity of stray peaks just above the detection limit."""
    scan = np.repeat(np.arange(n_scans), random.poisson(settings.noise_peaks, n_scans))
    intensity = settings.detection_limit * (1 + random.exponential(0.4, len(scan)))
    return scan, random.uniform(*MZ_RANGE, len(scan)), intensity


def _centroids(
    scan: Ints, mz: Floats, intensity: Floats, settings: Settings
) -> tuple[Ints, Floats, Floats]:
    """Merge the peaks that the analyser cannot resolve, and drop those under the limit."""
    order = np.lexsort((mz, scan))
    order = order[intensity[order] > 0]
    scan, mz, intensity = scan[order], mz[order], intensity[order]
    first, total = _merge(scan, mz, intensity, mz / settings.resolution)
    scan, mz, intensity = (
        scan[first],
        np.bincount(first.cumsum() - 1, mz * intensity) / total,
        total,
    )
    if settings.mz_grid_ppm:
        mz = on_flight_time_grid(mz, settings.mz_grid_ppm, settings.mz_grid_at)
        first, intensity = _merge(scan, mz, intensity, 0.0)
        scan, mz = scan[first], mz[first]
    kept = intensity >= settings.detection_limit
    if settings.saturation:
        intensity = np.maximum(saturated(intensity, settings.saturation), settings.detection_limit)
    return scan[kept], mz[kept], intensity[kept]


def _merge(
    scan: Ints, mz: Floats, intensity: Floats, reach: Floats | float
) -> tuple[Bools, Floats]:
    """The first of each chain of sorted points that lie within reach, and the chain's sum."""
    first = (np.diff(scan, prepend=-1) > 0) | (np.diff(mz, prepend=0) > reach)
    return first, np.bincount(first.cumsum() - 1, intensity).astype(np.float64)
