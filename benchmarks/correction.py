"""The steps for blanks, QC runs and batches, on real plasma and on generated studies.

python benchmarks/correction.py DATA_FOLDER [--runs 2000] [--rows 20000]
"""

import contextlib
import dataclasses
import logging
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import parser_for, print_table, timed

import mscombo
from mscombo import FeatureMatrix, Floats, Study

Correction = Callable[[FeatureMatrix, Study], FeatureMatrix]

QC_EVERY = 6
NOISE = 0.1  # On the log2 scale: a CV of 7%.
DRIFTS: dict[str, Callable[[Floats], Floats]] = {
    "none": np.zeros_like,
    "line": lambda time: time,
    "decay": lambda time: np.exp(-4 * time),
    "wave": lambda time: np.sin(2 * np.pi * time) / 2,
}


def plain_line(matrix: FeatureMatrix, study: Study) -> FeatureMatrix:
    """A least-squares line through the log values of all QC runs. The rows are complete."""
    order = np.array([each.order for each in study.injections], float)
    qc = np.array([each.type == "qc" for each in study.injections])
    slope, _ = np.polyfit(order[qc], matrix.log_intensity[qc], 1)
    factors = np.exp2(np.outer(order - order[qc].mean(), slope))
    return dataclasses.replace(matrix, intensity=matrix.intensity / factors)


CORRECTIONS: dict[str, Correction] = {
    "None": lambda matrix, study: matrix,
    "A plain line": plain_line,
    "`qc-drift`": lambda matrix, study: mscombo.process(matrix, "qc-drift", study),
}


def median_cv(values: Floats) -> str:
    return f"{np.median(values.std(axis=0, ddof=1) / values.mean(axis=0)):.1%}"


def left_out(matrix: FeatureMatrix, study: Study, correct: Correction, run: int) -> Floats:
    """A QC run corrected as a sample, relative to the other QC runs after their correction."""
    lines = list(study.injections)
    lines[run] = lines[run].model_copy(update={"type": "sample"})
    corrected = correct(matrix, Study(tuple(lines))).intensity
    others = [each.type == "qc" for each in lines]
    # Each fit has its own level, the mean of its QC runs; this puts them all on one.
    shift = np.log2(corrected[others]).mean(axis=0)
    return np.asarray(corrected[run] / np.exp2(shift))


def reference_plasma(data: Path) -> Iterator[list[object]]:
    study = mscombo.read_study(data / "reference-plasma/design.tsv")
    study = Study(tuple(each for each in study.injections if each.type != "blank"))
    matrix = mscombo.read_matrix(data / "reference-plasma/matrix.tsv").select_runs(study.runs)
    matrix = matrix.select_rows(~np.isnan(matrix.intensity).any(axis=0))
    qcs = [place for place, each in enumerate(study.injections) if each.type == "qc"]
    for name, correct in CORRECTIONS.items():
        unseen = matrix.intensity[qcs]
        if name != "None":
            unseen = np.array([left_out(matrix, study, correct, run) for run in qcs])
        corrected = correct(matrix, study)
        plasmas = [corrected.select_runs(runs) for _, runs in sorted(study.groups.items())]
        yield [name, len(matrix), median_cv(unseen), *(median_cv(p.intensity) for p in plasmas)]


def blanks(data: Path) -> Iterator[list[object]]:
    study = mscombo.read_study(data / "plasma-qtof/design-with-blanks.tsv")
    ions = pd.read_csv(data / "plasma-qtof/ions.tsv", sep="\t")
    for workflow in ("native+native", "native+native+requantify"):
        matrix = mscombo.run(study, workflow)
        kept = mscombo.process(matrix, "blank-filter", study).rows
        found = sum(
            ((kept["mz"] - mz).abs().lt(0.01) & (kept["rt"] - rt).abs().lt(3)).any()
            for mz, rt in zip(ions["mz"], ions["rt"], strict=True)
        )
        yield [f"`{workflow}`", len(matrix), len(matrix) - len(kept), f"{found} of {len(ions)}"]


def generated(
    runs: int, rows: int, batches: int = 1, drift: str = "none", missing: float = 0
) -> tuple[FeatureMatrix, Study]:
    """Every run has the same true content, so all spread is error."""
    random = np.random.default_rng(0)
    size = runs // batches
    place = np.arange(runs) % size
    logs = random.normal(20, NOISE, (runs, rows))
    logs += np.outer(DRIFTS[drift](place / (size - 1)), random.normal(0, 0.5, rows))
    logs[random.random(logs.shape) < missing] = np.nan
    lines = tuple(
        mscombo.Injection(
            run=f"run{run}",
            group=f"group{run % 2}",
            type="sample" if place[run] % QC_EVERY else "qc",
            order=run,
            batch=str(run // size),
        )
        for run in range(runs)
    )
    return matrix_of(logs), Study(lines)


def matrix_of(logs: Floats) -> FeatureMatrix:
    rows = pd.DataFrame({"mz": 100.0 + np.arange(logs.shape[1]), "rt": 60.0})
    return FeatureMatrix(rows, [f"run{run}" for run in range(len(logs))], np.exp2(logs))


def known_drifts() -> Iterator[list[object]]:
    for qcs in (4, 6, 12, 30):
        for drift in DRIFTS:
            matrix, study = generated((qcs - 1) * QC_EVERY + 1, 2000, drift=drift)
            samples = [each.type == "sample" for each in study.injections]
            results = [correct(matrix, study).intensity for correct in CORRECTIONS.values()]
            changed = (results[-1] != matrix.intensity).any(axis=0).mean()
            yield [qcs, drift, *(median_cv(each[samples]) for each in results), f"{changed:.0%}"]


def known_batches(rows: int = 2000) -> Iterator[list[object]]:
    """Two batches of 12 samples and 4 QC runs. Every row truly differs by 1 between the groups."""
    for treated in (6, 9, 12):
        first = ["treated"] * treated + ["control"] * (12 - treated)
        second = ["control"] * treated + ["treated"] * (12 - treated)
        groups = np.array(["qc", "qc", *first, "qc", "qc", "qc", "qc", *second, "qc", "qc"])
        random = np.random.default_rng(0)
        logs = random.normal(20, NOISE, (len(groups), rows)) + (groups == "treated")[:, None]
        logs[groups != "qc"] += random.normal(0, 3 * NOISE, (24, rows))
        logs[16:] += random.normal(0.5, 0.5, rows)
        lines = tuple(
            mscombo.Injection(
                run=f"run{run}",
                group=group,
                type="qc" if group == "qc" else "sample",
                batch=str(run // 16),
            )
            for run, group in enumerate(groups)
        )
        matrix = matrix_of(logs)
        results = [matrix]
        for reference in ("qc", "groups"):
            # The model is shown as it works in a study without QC runs.
            study = Study(tuple(e for e in lines if reference == "qc" or e.type != "qc"))
            with contextlib.suppress(mscombo.UnsuitableDataError):
                results.append(mscombo.process(matrix.select_runs(study.runs), "batch", study))
        runs = Study(lines).groups
        found = [
            each.select_runs(runs["treated"]).log_intensity.mean(axis=0)
            - each.select_runs(runs["control"]).log_intensity.mean(axis=0)
            for each in results
        ]
        cells = [f"{each.mean():.2f} ± {each.std():.2f}" for each in found]
        yield [f"{treated} and {12 - treated}", *[*cells, "Declined"][:3]]


def speeds(runs: int, rows: int) -> Iterator[list[object]]:
    matrix, study = generated(runs, rows, max(runs // 100, 2), "decay", missing=0.1)
    lines = list(study.injections)
    lines[1] = lines[1].model_copy(update={"type": "blank"})
    cases = [(step, {}) for step in ("blank-filter", "qc-filter", "qc-drift", "batch")]
    for step, settings in [*cases, ("batch", {"batch.reference": "groups"})]:
        work = partial(mscombo.process, matrix, step, Study(tuple(lines)), settings=settings)
        yield [f"`{step}`" + " by the model" * bool(settings), f"{timed(work)[1]:.1f}"]


def main() -> None:
    parser = parser_for(__doc__, "reference-plasma", "plasma-qtof")
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--rows", type=int, default=20_000)
    options = parser.parse_args()
    logging.getLogger("mscombo").setLevel(logging.ERROR)
    headings = ["Correction", "Rows", "Left-out QC runs", *(f"Plasma {n}" for n in range(1, 5))]
    print_table("Median CVs in reference-plasma", headings, reference_plasma(options.data))
    headings = ["QC runs", "Drift", *CORRECTIONS, "Rows changed"]
    print_table("Median CVs of generated samples", headings, known_drifts())
    headings = ["Treated samples in each batch", "None", "By QC runs", "By the model"]
    print_table("A log2 difference of 1 across batches", headings, known_batches())
    headings = ["Workflow", "Rows", "Removed", "Known ions kept"]
    print_table("blank-filter on plasma-qtof", headings, blanks(options.data))
    title = f"{options.runs} generated runs of {options.rows} rows"
    print_table(title, ["Step", "CPU (s)"], speeds(options.runs, options.rows))


if __name__ == "__main__":
    main()
