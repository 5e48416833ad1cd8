"""Writing a simulated spike-in study."""

import dataclasses
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.analysis.simulation.adducts import with_adducts
from mscombo.analysis.simulation.background import draw_background
from mscombo.analysis.simulation.instrument import inject
from mscombo.analysis.simulation.sample import Sample, draw_sample
from mscombo.analysis.simulation.sequence import design_of, responses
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
    batches: int = 1,
    qc_runs: int = 0,
    blanks: int = 0,
    signal_drift: float = 0.0,
    batch_effect: float = 0.0,
    contaminants: float = 0.0,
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
        batches: Into how many batches the samples are divided. Each holds every group.
        qc_runs: Injections of a pool of all samples in each batch.
        blanks: Blank injections at the start of each batch.
        signal_drift: The natural logarithm of the factor that a typical ion loses over a batch.
        batch_effect: The standard deviation of the logarithm of an ion's response between batches.
        contaminants: The share of the background peptides that the blanks hold as well.

    Returns:
        The study that was written, with its spike list.

    Raises:
        InputError: A value is out of range, or the folder holds files that would be overwritten and
            are not from a simulation.

    Examples:
        >>> study = mscombo.simulate("tiny", levels=(1, 4), background_peptides=20, gradient=240)
        >>> study.levels
        {'L1': 1.0, 'L4': 4.0}
    """
    options = {name: value for name, value in locals().items() if name != "folder"}
    settings = validated(Settings, options, "simulate")
    folder = Path(folder)
    design = design_of(settings)
    names = [*design["file"], _SPIKES, _TRUTH, _DESIGN]
    with replacing_simulation(folder, names, settings) as scratch:
        of_sample, *of_runs = np.random.default_rng(settings.seed).spawn(1 + len(design))
        if settings.replicate_set:
            of_runs = np.random.default_rng([settings.seed, settings.replicate_set]).spawn(
                len(design)
            )
        # Streams of their own, so that these options leave the peptides as they are.
        of_adducts, of_background, of_sequence = of_sample.spawn(3)
        sample = with_adducts(draw_sample(settings, of_sample), settings.adducts, of_adducts)
        background = draw_background(settings, of_background)
        truths = []
        doses = design["level"].fillna(np.mean(settings.levels)) / max(settings.levels)
        pooled = settings.model_copy(update={"variation": 0.0})  # QC runs are all of one sample.
        factors = responses(design, sample, settings, of_sequence)
        for at, (file, group) in enumerate(zip(design["file"], design["group"], strict=True)):
            run, truth = inject(
                run_name(Path(file)),
                dataclasses.replace(sample, area=sample.area * factors[at]),
                background,
                doses[at],
                pooled if group == "QC" else settings,
                of_runs[at],
            )
            write(run, scratch / file)
            truths.append(truth.round({"mz": 6}))
        write_table(design, scratch / _DESIGN)
        write_table(_spike_list(sample, settings), scratch / _SPIKES)
        write_table(pd.concat(truths, ignore_index=True), scratch / _TRUTH)
    return read_study(folder / _DESIGN, folder / _SPIKES)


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
