"""What `requantify` gains and costs, and whether its q-values hold, as Markdown tables.

python benchmarks/requantification.py DATA_FOLDER [--studies a,b] [--detector D] [--aligner A]
"""

import dataclasses
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from harness import add_selection, parser_for, print_table, timed

import mscombo
from mscombo import FeatureMatrix, Floats, Ints, Run, Study
from mscombo.plugins.apply import apply_step
from mscombo_modules.kernels.averagine import AVERAGINE_SPACING
from mscombo_modules.kernels.window_search import Points, candidate_pairs

PUBLIC = ("mssim", "faahko", "bsa")
SIMULATED: dict[str, dict[str, Any]] = {
    "default": {},
    "dense": {"seed": 1, "background_peptides": 4000, "spiked_peptides": 60},
    "noisy": {"seed": 2, "noise_peaks": 1500, "mz_error_ppm": 4, "detection_limit": 2000},
    "drifting": {"seed": 3, "drift": 60, "peak_width": 5},
    "blank": {"seed": 4, "levels": (0, 1, 4), "spiked_peptides": 100, "noise_peaks": 300},
}
PPM, SECONDS = 10, 15
WEAK_PPM = 25  # For recovered values, which may rest on a single weak centroid.
MOST_TRAPS = 1000


class Case(NamedTuple):
    study: Study
    runs: Mapping[str, Run]
    truth: pd.DataFrame | None
    """Every ion of every run, numbered in `ion`."""


def load(name: str, data: Path, scratch: Path) -> Case:
    folder = data / name
    if name in SIMULATED:
        mscombo.simulate(folder := scratch / name, **SIMULATED[name])
    spikes = folder / "spikes.tsv"
    study = mscombo.read_study(folder / "design.tsv", spikes if spikes.exists() else None)
    files = {each.run: each.file for each in study.injections if each.file}
    runs = {run: mscombo.centroid(mscombo.read_run(file)) for run, file in files.items()}
    truth = None
    for file in folder.glob("truth.tsv*"):
        truth = pd.read_csv(file, sep="\t").rename(columns={"peptide": "sequence"})
        truth["ion"] = truth.groupby(["sequence", "charge"]).ngroup()
    return Case(study, runs, truth)


def requantified(matrix: FeatureMatrix, case: Case, **parameters: float) -> FeatureMatrix:
    return apply_step(matrix, "requantify", parameters, mscombo.StepContext(runs=case.runs))


def true_ions(members: pd.DataFrame, truth: pd.DataFrame, isotopes: int, ppm: float) -> Ints:
    """For each member, the line of `truth` that is nearest in time and has signal there, or -1."""
    line = np.full(len(members), -1)
    for run, own in members.groupby("run", observed=True).indices.items():
        ions = truth[(truth["run"] == run) & (truth["intensity"] > 0)]
        mz, rt, charge = (ions[name].to_numpy() for name in Points._fields)
        found = Points(*(members[name].to_numpy()[own] for name in Points._fields))
        for k in reversed(range(isotopes)):
            shifted = Points(mz + k * AVERAGINE_SPACING / charge, rt, charge * (isotopes == 1))
            member, ion = candidate_pairs(found, shifted, 1e-6 * ppm * found.mz, SECONDS)
            nearest_last = np.argsort(-np.abs(found.rt[member] - rt[ion]))
            line[own[member[nearest_last]]] = ions.index[ion[nearest_last]]
    return line


def against_truth(matrix: FeatureMatrix, truth: pd.DataFrame) -> tuple[int, float]:
    """True ions with a row, and the median scatter of their log2 values around the true ones."""
    members = matrix.members
    line = true_ions(members, truth, 1, PPM)
    value = matrix.intensity[matrix.member_runs, matrix.member_rows]
    known = (line >= 0) & np.isfinite(value)
    ions, row = truth.loc[line[known]], matrix.member_rows[known]
    error = pd.Series(np.log2(value[known] / ions["intensity"].to_numpy()))
    return ions["ion"].nunique(), float(error.groupby(row).std().median())


def false_share(matrix: FeatureMatrix, truth: pd.DataFrame, q_value: float) -> float:
    """Of the values recovered in rows of true ions, the share where the run has no such ion."""
    members = matrix.members
    true = true_ions(members, truth, 4, WEAK_PPM) >= 0
    detected = (members["origin"] == "detected").to_numpy()
    of_true_row = np.isin(matrix.member_rows, matrix.member_rows[true & detected])
    judged = of_true_row & (members["q_value"] <= q_value).to_numpy()
    return float((~true[judged]).sum() / max(judged.sum(), 1))


def entrapment(matrix: FeatureMatrix, case: Case) -> tuple[Floats, Floats]:
    """The q-values of the sought cells that cannot be true, and of all; NaN if not recovered.

    Unlike the step's own decoys, traps are copies of rows moved to some 30 Da above another row
    picked at random. They claim to have been detected where their originals were.
    """
    random = np.random.default_rng(0)
    empty = np.isnan(matrix.intensity).sum(axis=0)
    chosen = np.sort(random.permutation(np.flatnonzero(empty))[:MOST_TRAPS])
    traps = matrix.select_rows(chosen[:: max(1, 4 * len(chosen) // (empty > 0).sum())])
    mz = matrix.rows["mz"].to_numpy()
    donor = random.integers(len(matrix), size=len(traps))
    mz_shift = mz[donor] + 1.0005 * random.integers(17, 40, len(traps)) - traps.rows["mz"]
    row = traps.member_rows
    moved = traps.members.assign(
        row=row + len(matrix), mz=traps.members["mz"] + mz_shift.to_numpy()[row]
    )
    both = dataclasses.replace(
        matrix,
        rows=pd.concat([matrix.rows, traps.rows.assign(mz=traps.rows["mz"] + mz_shift, trap=1.0)]),
        intensity=np.hstack([matrix.intensity, traps.intensity]),
        members=pd.concat([matrix.members, moved]),
    )
    result = requantified(both, case, min_peak_quality=0)  # Or the traps would be dropped.
    q = np.full(result.intensity.shape, np.nan)
    q[result.member_runs, result.member_rows] = result.members["q_value"]
    sought = ~result.cells_from("detected")
    return q[sought & result.rows["trap"].notna().to_numpy()], q[sought]


def entrapped_share(traps: Floats, cells: Floats, q_value: float) -> float:
    """The false share of the accepted cells, if empty cells are accepted as often as traps.

    Every refused cell is taken to be empty, which errs on the high side.
    """
    rate, accepted = np.mean(traps <= q_value), np.sum(cells <= q_value)
    return float(rate / (1 - rate) * (len(cells) - accepted) / max(accepted, 1))


def figures(matrix: FeatureMatrix, case: Case) -> list[str]:
    often = matrix.cells_from("detected").sum(axis=0) >= min(3, len(matrix.runs) - 1)
    cells = [str(len(matrix)), f"{np.isnan(matrix.intensity[:, often]).mean():.1%}", "", "", ""]
    if case.study.spikes is not None:
        cells[2] = f"{mscombo.score(matrix, case.study).ion_score:.1f}"
    if case.truth is not None:
        ions, scatter = against_truth(matrix, case.truth)
        cells[3:] = str(ions), f"{scatter:.3f}"
    return cells


def report(name: str, matrix: FeatureMatrix, case: Case) -> tuple[list[str], list[str]]:
    """The study's line in each table."""
    traps, cells = entrapment(matrix, case)  # This also compiles.
    result, seconds = timed(lambda: requantified(matrix, case))
    pairs = zip(figures(matrix, case), figures(result, case), strict=True)
    gains = [name, *(f"{old} → {new}" if old else "" for old, new in pairs), f"{seconds:.2f}"]
    rates = [name, str(result.members["q_value"].count())]
    for q in (0.01, 0.05):
        rates.append(f"{entrapped_share(traps, cells, q):.1%}")
        rates.append("" if case.truth is None else f"{false_share(result, case.truth, q):.1%}")
    return gains, rates


def main() -> None:
    parser = parser_for(__doc__, *PUBLIC)
    add_selection(parser, "--studies", [*PUBLIC, *SIMULATED])
    parser.add_argument("--detector", default="native")
    parser.add_argument("--aligner", default="native")
    options = parser.parse_args()
    lines = []
    for name in options.studies:
        with tempfile.TemporaryDirectory() as scratch:
            case = load(name, options.data, Path(scratch))
        lists = [mscombo.detect(run, options.detector) for run in case.runs.values()]
        lines.append(report(name, mscombo.align(lists, options.aligner), case))
    gains, rates = zip(*lines, strict=True)
    headings = ["Study", "Rows", "Missing", "`ion_score`", "True ions", "Error (log2)", "CPU (s)"]
    print_table("Before and after `requantify`", headings, gains)
    headings = ["Study", "Recovered", "Traps, 1%", "Truth, 1%", "Traps, 5%", "Truth, 5%"]
    print_table("False recoveries at two q-values", headings, rates)


if __name__ == "__main__":
    main()
