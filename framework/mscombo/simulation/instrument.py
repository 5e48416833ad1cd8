"""One injection of a simulated sample, as a mass spectrometer would record it."""

import numpy as np
import pandas as pd

from mscombo.arrays import Floats, Ints
from mscombo.model.run import Channel, Run
from mscombo.simulation.elution import draw_drift, elute
from mscombo.simulation.sample import MZ_RANGE, Sample
from mscombo.simulation.settings import Settings

_COUNTS_PER_ION = 25.0
_FAINTEST = 0.1  # Of the detection limit. Weaker signal is not worth drawing.
_JITTER = 0.1  # Of the peak width.
_LOADING_VARIATION = 0.03
_SPRAY_VARIATION = 0.04
_STRONG_PEAK = 10_000.0


def inject(
    name: str, sample: Sample, dose: float, settings: Settings, random: np.random.Generator
) -> tuple[Run, pd.DataFrame]:
    """The run and its truth. `dose` is the level of the spike, as a share of the highest."""
    times = np.arange(random.random(), settings.duration / settings.scan_interval)
    times = np.round(times * settings.scan_interval, 6)
    apex, area = _vary(sample, dose, settings, random)
    ion, scan, height = elute(times, apex, sample.width, sample.tailing)
    spray = random.lognormal(0, _SPRAY_VARIATION, len(times))
    expected = (height * area[ion] * spray[scan])[:, None] * sample.isotope_share[ion]
    point, isotope = np.nonzero(expected > _FAINTEST * settings.detection_limit)
    ion, scan = ion[point], scan[point]
    intensity = _COUNTS_PER_ION * random.poisson(expected[point, isotope] / _COUNTS_PER_ION)
    mz = _measure_mz(sample.isotope_mz[ion, isotope], intensity, settings, random)

    visible = intensity >= settings.detection_limit
    truth = sample.ions.assign(
        rt=apex.round(3),
        reference_rt=sample.ions["rt"].round(3),
        intensity=area.round(1),
        peaks=np.bincount(ion[visible], minlength=len(area)),
    )
    truth.insert(0, "run", name)

    noise = _draw_noise(len(times), settings, random)
    scan, mz, intensity = _centroids(
        np.concatenate([scan, noise[0]]),
        np.concatenate([mz, noise[1]]),
        np.concatenate([intensity, noise[2]]),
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


def _measure_mz(
    mz: Floats, intensity: Floats, settings: Settings, random: np.random.Generator
) -> Floats:
    """Add the run's calibration error, and a scatter that grows as peaks get weaker."""
    scatter = np.sqrt(1 + _STRONG_PEAK / np.maximum(intensity, _COUNTS_PER_ION))
    errors = random.uniform(-1, 1) + random.normal(0, scatter)
    return mz * (1 + 1e-6 * settings.mz_error_ppm * errors)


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
    apart = (np.diff(scan, prepend=-1) > 0) | (np.diff(mz, prepend=0) > mz / settings.resolution)
    merged = apart.cumsum() - 1
    total = np.bincount(merged, intensity).astype(np.float64)
    kept = total >= settings.detection_limit
    return scan[apart][kept], (np.bincount(merged, mz * intensity) / total)[kept], total[kept]
