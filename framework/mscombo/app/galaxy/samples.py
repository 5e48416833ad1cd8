"""The small simulated files that the tests of the tools and workflows read."""

import gzip
import shutil
import tempfile
from pathlib import Path

import pandas as pd

from mscombo.app.galaxy.examples import BATCHED_RUNS, LISTS, NAMES, RUNS
from mscombo.app.simulating import simulate
from mscombo.files.atomic import write_text
from mscombo.files.tables.writing import write_table

_WORKFLOW = 'detector = "native"\naligner = "mzmine-join"\n'
_PROGRAM = 'detector = "mine"\naligner = "native"\n[programs]\ndetector = "mine.toml"\n'


def write_test_data(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        study = simulate(
            scratch,
            levels=(1, 6),
            replicates=3,
            background_peptides=30,
            spiked_peptides=5,
            gradient=240,
            scan_interval=2.5,
            drift=4,
            noise_peaks=2,
        )
        for each, file in zip(study.injections, RUNS.values(), strict=True):
            assert each.file is not None
            (folder / file).write_bytes(gzip.compress(each.file.read_bytes(), mtime=0))
        truth = pd.read_csv(Path(scratch) / "truth.tsv", sep="\t")
    assert study.spikes is not None
    truth["run"] = truth["run"].map(dict(zip(study.runs, NAMES, strict=True)))
    for name, table in _tables(truth, study.spikes).items():
        write_table(table, folder / name)
    write_text(folder / "workflow.toml", _WORKFLOW)
    write_text(folder / "program.toml", _PROGRAM)
    _write_batches(folder / "batches")


def _write_batches(folder: Path) -> None:
    """A study with blanks, QC runs and drift."""
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        simulate(
            scratch,
            levels=(1, 4),
            replicates=4,
            background_peptides=20,
            spiked_peptides=4,
            gradient=170,
            scan_interval=2.5,
            drift=2,
            noise_peaks=1,
            batches=2,
            qc_runs=4,
            blanks=1,
            signal_drift=0.4,
            batch_effect=0.4,
            contaminants=0.2,
        )
        for name in BATCHED_RUNS:
            packed = gzip.compress(Path(scratch, f"{name}.mzML").read_bytes(), mtime=0)
            (folder / f"{name}.mzML.gz").write_bytes(packed)
        shutil.copy(Path(scratch, "design.tsv"), folder)


def _tables(truth: pd.DataFrame, spikes: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Lists and matrices come from the simulation's truth, so that no module has to run."""
    truth = truth.dropna(subset="intensity").round({"mz": 4, "rt": 1, "intensity": 0})
    ion = ["peptide", "charge"]
    values = truth.pivot_table("intensity", ion, "run")[list(NAMES)]
    matrix = truth.groupby(ion)[["mz", "rt"]].median().round(4).join(values).reset_index()
    proteins = values.groupby("peptide").sum(min_count=1).rename_axis("protein").reset_index()
    first = truth[truth["run"] == NAMES[0]].rename(columns={"peptide": "sequence"})
    columns = ["mz", "rt", "charge", "intensity"]
    return {
        "design.tsv": pd.DataFrame(
            {"file": list(RUNS), "group": ["low"] * 3 + ["high"] * 3, "level": [1] * 3 + [6] * 3}
        ),
        "series.tsv": pd.DataFrame(
            {"run": NAMES, "group": list("aabbcc"), "level": [1, 1, 3, 3, 6, 6]}
        ),
        "spikes.tsv": spikes,
        "ids.tsv": first[["sequence", "charge", "mz", "rt"]],
        "matrix.tsv": matrix.drop(columns="peptide"),
        "other_matrix.tsv": matrix.drop(columns="peptide").iloc[::2],
        "proteins.tsv": proteins,
        "spiked_proteins.tsv": pd.DataFrame({"protein": spikes["name"].unique()}),
        **{file: truth.loc[truth["run"] == run, columns] for run, file in LISTS.items()},
    }
