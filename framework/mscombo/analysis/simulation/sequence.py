"""The sequence of injections, and how the instrument's response changes along it.

Over a batch, the logarithm of a peptide's response falls by signal_drift · (1 + z), and between
batches it differs by batch_effect · z'. Both z are standard normal, and are drawn for each peptide
and batch.
"""

import numpy as np
import pandas as pd

from mscombo.analysis.simulation.sample import Sample
from mscombo.analysis.simulation.settings import Settings
from mscombo.core.arrays import Floats


def design_of(settings: Settings) -> pd.DataFrame:
    """A line for each run. Only a study with batches, QC runs or blanks has a sequence."""
    groups = {f"L{np.format_float_positional(level, trim='-')}": level for level in settings.levels}
    lines = [
        (f"{group}_r{replicate}.mzML", group, level, replicate)
        for group, level in groups.items()
        for replicate in range(1, settings.replicates + 1)
    ]
    samples = pd.DataFrame(lines, columns=["file", "group", "level", "replicate"])
    replicate = samples.pop("replicate")
    if not settings.has_sequence:
        return samples
    # Every batch holds every group, and the groups take turns.
    samples = samples.assign(type="sample", batch=(replicate - 1) % settings.batches + 1)
    batches = samples.loc[replicate.sort_values(kind="stable").index].groupby("batch")
    design = pd.concat([_batch(each, settings) for _, each in batches], ignore_index=True)
    return design.assign(order=design.index + 1)


def _batch(samples: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Blanks first, then the samples with QC runs spread evenly from before to after them."""
    batch = samples["batch"].iloc[0]

    def controls(group: str, places: Floats) -> pd.DataFrame:
        files = [f"{group}_b{batch}_{number}.mzML" for number in range(1, len(places) + 1)]
        columns = {"file": files, "group": group, "type": group.lower(), "batch": batch}
        return pd.DataFrame(columns, index=places)

    parts = [
        samples.set_axis(np.arange(len(samples)) + 0.5),
        controls("QC", np.linspace(0, len(samples), settings.qc_runs)),
        controls("blank", np.full(settings.blanks, -1.0)),
    ]
    return pd.concat([each for each in parts if len(each)]).sort_index(kind="stable")


def responses(
    design: pd.DataFrame, sample: Sample, settings: Settings, random: np.random.Generator
) -> Floats:
    """Runs × ions: the factor on each ion's area. A blank holds only the contaminants."""
    if not settings.has_sequence:
        return np.ones((len(design), len(sample.area)))
    peptides, batch = sample.peptide.max() + 1, design["batch"].to_numpy() - 1
    offset, slope = random.normal(size=(2, settings.batches, peptides))[:, :, sample.peptide]
    progress = design.groupby("batch")["order"].rank(pct=True).to_numpy()[:, None]
    # Sources get dirty, so most ions lose signal, each at its own rate.
    loss = settings.signal_drift * (1 + slope[batch]) * progress
    factors: Floats = np.exp(settings.batch_effect * offset[batch] - loss)
    contaminant = (random.random(peptides) < settings.contaminants)[sample.peptide]
    factors[(design["type"] == "blank").to_numpy()] *= (
        contaminant & ~sample.ions["spiked"].to_numpy()
    )
    return factors
