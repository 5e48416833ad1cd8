"""The correction of signal drift and the blank filter, on real plasma.

python benchmarks/correction.py DATA_FOLDER
"""

import dataclasses
import logging
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import parser_for, print_table

import mscombo
from mscombo import FeatureMatrix, Floats, Study

Correction = Callable[[FeatureMatrix, Study], FeatureMatrix]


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


def main() -> None:
    parser = parser_for(__doc__, "reference-plasma", "plasma-qtof")
    options = parser.parse_args()
    logging.getLogger("mscombo").setLevel(logging.ERROR)
    headings = ["Correction", "Rows", "Left-out QC runs", *(f"Plasma {n}" for n in range(1, 5))]
    print_table("Median CVs in reference-plasma", headings, reference_plasma(options.data))
    headings = ["Workflow", "Rows", "Removed", "Known ions kept"]
    print_table("blank-filter on plasma-qtof", headings, blanks(options.data))


if __name__ == "__main__":
    main()
