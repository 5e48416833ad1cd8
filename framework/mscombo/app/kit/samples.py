"""Small simulated inputs for the conformance suite. Each call gives fresh objects."""

import dataclasses
import functools
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.app.simulating import simulate
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.linking import link_features
from mscombo.core.model.run import ARRAY_TYPES, Run, channel_traits, with_traits
from mscombo.core.model.study import Injection
from mscombo.plugins.dispatch import read_run
from mscombo.plugins.identities.rows import with_row_identities

GROUPS = {f"L{level}": tuple(f"L{level}_r{i}" for i in (1, 2, 3)) for level in (1, 4)}
RUNS = tuple(name for names in GROUPS.values() for name in names)
_QCS = tuple(f"qc{number}" for number in range(8))
_ABSENT_SHARE = 0.1
_PEPTIDES_PER_PROTEIN = 3


def run(name: str = RUNS[0]) -> Run:
    original = _simulation()[0][name]
    arrays = {field: getattr(original, field).copy() for field in ARRAY_TYPES}
    return dataclasses.replace(original, **arrays)


def run_without_peaks() -> Run:
    return Run.from_scans("blank", [(time, [], []) for time in run().rt])


def blank() -> Run:
    """The weakest centroid of each scan of a run, with that run's traits, as in a study."""
    full = run()
    scans = []
    for index, time in enumerate(full.rt):
        mz, intensity = full.scan(index)
        weakest = np.argsort(intensity)[:1]
        scans.append((time, mz[weakest], intensity[weakest]))
    faint = dataclasses.replace(Run.from_scans("blank", scans), channels=full.channels)
    return with_traits(faint, channel_traits(full))


def lists(*, identified: bool) -> list[FeatureList]:
    """The true ions of each run, with some left out."""
    hidden = ["ion"] if identified else ["ion", "sequence", "protein", "identity_origin"]
    return [FeatureList(name, table.drop(columns=hidden)) for name, table in _ions().items()]


def matrix() -> FeatureMatrix:
    """The true matrix of the runs, with identities and missing values."""
    labels = [table["ion"].to_numpy() for table in _ions().values()]
    return with_row_identities(link_features(lists(identified=True), labels))


def matrix_with_controls() -> FeatureMatrix:
    """The matrix with drifting QC runs, and a blank that holds every tenth row."""
    plain = matrix()
    pool = np.nanmean(plain.intensity, axis=0)
    noise = np.random.default_rng(0).normal(0, 0.005, (len(_QCS), len(plain)))
    qcs = pool * (np.linspace(1.02, 0.98, len(_QCS))[:, None] + noise)
    blank = np.where(np.arange(len(plain)) % 10 == 0, pool, np.nan)
    values = np.vstack([plain.intensity, qcs, blank])
    return dataclasses.replace(plain, runs=[*RUNS, *_QCS, "blank"], intensity=values)


def design() -> dict[str, Injection]:
    """Two batches, in each of which four QC runs enclose three samples."""
    lines = [Injection(run="blank", group="blank", type="blank", order=0, batch="0")]
    for place, name in enumerate(_QCS):
        lines.append(
            Injection(run=name, group="QC", type="qc", order=place + 1, batch=str(place // 4))
        )
    groups = {name: group for group, names in GROUPS.items() for name in names}
    for name, order in zip(RUNS, (1.5, 3.5, 6.5, 2.5, 5.5, 7.5), strict=True):
        lines.append(
            Injection(run=name, group=groups[name], order=order, batch=str(int(order // 4)))
        )
    return {each.run: each for each in lines}


def _ions() -> dict[str, pd.DataFrame]:
    truth = _simulation()[1]
    peptide = pd.factorize(truth["peptide"])[0]
    ions = truth[["run", "mz", "rt", "intensity", "charge"]].assign(
        ion=truth.groupby(["peptide", "charge"]).ngroup(),
        sequence=truth["peptide"],
        protein=[f"P{number // _PEPTIDES_PER_PROTEIN}" for number in peptide],
        identity_origin="measured",
    )
    seen = (np.random.default_rng(0).random(len(ions)) > _ABSENT_SHARE) & (ions["intensity"] > 0)
    return {name: ions[seen & (ions["run"] == name)].drop(columns="run") for name in RUNS}


@functools.cache
def _simulation() -> tuple[dict[str, Run], pd.DataFrame]:
    with tempfile.TemporaryDirectory() as folder:
        simulate(
            folder, levels=(1, 4), background_peptides=60, spiked_peptides=6, gradient=200, drift=6
        )
        runs = {name: read_run(Path(folder, f"{name}.mzML")) for name in RUNS}
        return runs, pd.read_csv(Path(folder, "truth.tsv"), sep="\t")
