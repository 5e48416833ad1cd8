"""Writing a simulated spike-in study."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.analysis.simulation.adducts import with_adducts
from mscombo.analysis.simulation.background import draw_background
from mscombo.analysis.simulation.instrument import inject
from mscombo.analysis.simulation.sample import Sample, draw_sample
from mscombo.analysis.simulation.settings import Settings
from mscombo.core.model.study import Study, run_name
from mscombo.files.manifest import replacing_simulation
from mscombo.files.tables.writing import write_table
from mscombo.plugins.dispatch import write
from mscombo.plugins.parameters import validated
from mscombo.plugins.study_files import read_study

_DESIGN, _SPIKES, _TRUTH = "design.tsv", "spikes.tsv", "truth.tsv"


def simulate(
    folder: str | os.PathLike[str],
    *,
    seed: int = 0,
    levels: Sequence[float] = (1, 2, 6),
    replicates: int = 3,
    background_peptides: int = 400,
    spiked_peptides: int = 25,
    gradient: float = 600.0,
    peak_width: float = 9.0,
    scan_interval: float = 1.2,
    drift: float = 20.0,
    mz_error_ppm: float = 1.0,
    resolution: float = 40_000.0,
    variation: float = 0.1,
    noise_peaks: float = 12.0,
    detection_limit: float = 500.0,
    background_ions: int = 0,
    mz_grid_ppm: float = 0.0,
    mz_grid_at: float = 400.0,
    weak_mz_error_ppm: float = 0.0,
    suppression: float = 0.0,
    saturation: float = 0.0,
    adducts: float = 0.0,
    replicate_set: int = 0,
) -> Study:
    """Write a simulated study: one mzML file per run, design.tsv, spikes.tsv and truth.tsv.

    The same options give the same files. They replace an earlier simulation in the folder, and
    nothing else.

    Args:
        folder: Where to write. It is made if need be.
        seed: Another seed gives other peptides and other noise.
        levels: The amount spiked in each group; 0 is a blank.
        replicates: Runs per group.
        background_peptides: How many peptides are the same in all groups.
        spiked_peptides: How many peptides follow the levels.
        gradient: The time over which peptides elute (s).
        peak_width: The typical width of a peak at half height (s).
        scan_interval: The time between scans (s).
        drift: The largest smooth shift of a run's retention times (s).
        mz_error_ppm: The standard deviation of a strong peak's m/z.
        resolution: Peaks closer than m/z over this merge into one.
        variation: The coefficient of variation of a peptide's amount between runs.
        noise_peaks: The mean number of stray peaks in a scan.
        detection_limit: The weakest peak that is recorded (counts).
        background_ions: How many solvent ions are present throughout every run.
        mz_grid_ppm: The spacing of a time-of-flight grid to which centroids snap; 0 is none.
        mz_grid_at: The m/z at which the grid has that spacing.
        weak_mz_error_ppm: A further standard deviation of m/z at the detection limit. It falls
            with the square root of the intensity.
        suppression: The share of their signal that other ions lose under the strongest peak.
        saturation: The intensity that the detector cannot exceed (counts); 0 is no ceiling.
        adducts: The chance that an ion also appears with NH4, with Na and with K.
        replicate_set: Another number gives new injections of the same samples.
    """
    options = {name: value for name, value in locals().items() if name != "folder"}
    settings = validated(Settings, options, "simulate")
    folder = Path(folder)
    design = _design(settings)
    names = [*design["file"], _SPIKES, _TRUTH, _DESIGN]
    with replacing_simulation(folder, names, settings) as scratch:
        of_sample, *of_runs = np.random.default_rng(settings.seed).spawn(1 + len(design))
        if settings.replicate_set:
            of_runs = np.random.default_rng([settings.seed, settings.replicate_set]).spawn(
                len(design)
            )
        # Streams of their own, so that these options leave the peptides as they are.
        of_adducts, of_background = of_sample.spawn(2)
        sample = with_adducts(draw_sample(settings, of_sample), settings.adducts, of_adducts)
        background = draw_background(settings, of_background)
        truths = []
        for file, level, random in zip(design["file"], design["level"], of_runs, strict=True):
            dose = level / max(settings.levels)
            run, truth = inject(run_name(Path(file)), sample, background, dose, settings, random)
            write(run, scratch / file)
            truths.append(truth.round({"mz": 6}))
        write_table(design, scratch / _DESIGN)
        write_table(_spike_list(sample, settings), scratch / _SPIKES)
        write_table(pd.concat(truths, ignore_index=True), scratch / _TRUTH)
    return read_study(folder / _DESIGN, folder / _SPIKES)


def _design(settings: Settings) -> pd.DataFrame:
    groups = {f"L{np.format_float_positional(level, trim='-')}": level for level in settings.levels}
    lines = [
        (f"{group}_r{replicate}.mzML", group, level)
        for group, level in groups.items()
        for replicate in range(1, settings.replicates + 1)
    ]
    return pd.DataFrame(lines, columns=["file", "group", "level"])


def _spike_list(sample: Sample, settings: Settings) -> pd.DataFrame:
    """Every spiked ion, in windows that hold it in every run."""
    ions = sample.ions[sample.ions["spiked"]]
    ppm = max(10 * settings.mz_error_ppm, 5) + settings.weak_mz_error_ppm
    half_step = settings.mz_grid_ppm * np.sqrt(settings.mz_grid_at / ions["mz"]) / 2
    spikes = ions.filter(["peptide", "mz", "rt", "charge", "adduct"]).assign(
        mz_tolerance=ions["mz"] * 1e-6 * (ppm + half_step),
        rt_tolerance=settings.drift + settings.peak_width,
    )
    return spikes.rename(columns={"peptide": "name"}).round({"mz": 6, "rt": 3, "mz_tolerance": 6})
