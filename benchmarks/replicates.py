"""How matrices of the real replicate sets are judged. The tests use this too.

The judge, `tools/judge_replicates.py` beside the data, shares no code with mscombo.
"""

import runpy
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import mscombo
from mscombo import FeatureMatrix

PROGRAMS = ["asari", "masscube", "tidyms"]
WORKFLOWS = [
    "native+native+requantify",
    "native+native",
    "openms-metabo+openms-kd",
    "openms-metabo+openms-kd+openms-requantify",
    "openms-metabo+openms-kd+requantify",
    *(program + step for program in PROGRAMS for step in ("", "+requantify")),
]
"""Those that docs/performance.md compares."""
JUDGED = {"plasma-qtof": (0.01, 3.0), "orbitrap-qc": (0.003, 2.0)}
"""The half-width of a chromatogram in Da, and a typical peak width in seconds."""
_FALKOR_PPM, _FALKOR_SECONDS = 5, 15
_CV_ALLOWANCE = 0.05


def judged(
    matrix: FeatureMatrix, data: Path, name: str, folder: Path | None = None
) -> dict[str, Any]:
    """The judge's figures. `folder` holds the raw files, if they are not the set's own."""
    judge = runpy.run_path(str(data.parent / "tools" / "judge_replicates.py"))["judge"]
    values = pd.DataFrame(matrix.intensity.T, columns=list(matrix.runs))
    wide = pd.concat([matrix.rows[["mz", "rt"]], values], axis=1)
    return dict(judge(wide, folder or data / name, *JUDGED[name]))


def plasma_ions_measured(matrix: FeatureMatrix, data: Path) -> list[str]:
    """The listed ions that are one full row, with a CV near that of a plain chromatogram sum."""
    runs = [mscombo.read_run(data / "plasma-qtof" / f"{run}.mzML") for run in matrix.runs]
    times = [np.repeat(run.rt, np.diff(run.offsets)) for run in runs]
    tolerance, seconds = JUDGED["plasma-qtof"]
    measured = []
    for ion in pd.read_csv(data / "plasma-qtof/ions.tsv", sep="\t").itertuples():

        def near(mz: Any, rt: Any, ion: Any = ion) -> Any:
            return (abs(mz - ion.mz) <= tolerance) & (abs(rt - ion.rt) <= seconds)

        plain = [run.intensity[near(run.mz, rt)].sum() for run, rt in zip(runs, times, strict=True)]
        rows = matrix.intensity[:, near(matrix.rows["mz"], matrix.rows["rt"])]
        if rows.shape[1] == 1 and _cv(rows) <= _cv(plain) + _CV_ALLOWANCE:
            measured.append(str(ion.name))
    return measured


def falkor_labels_met(matrix: FeatureMatrix, data: Path) -> tuple[int, int]:
    """How many good peaks have a full row at their apex, and bad ones any within their bounds."""
    mz, rt = matrix.rows["mz"], matrix.rows["rt"]
    full, good, bad = np.isfinite(matrix.intensity).all(axis=0), 0, 0
    for peak in pd.read_csv(data / "falkor/labels.tsv", sep="\t").to_dict("records"):
        same = abs(mz - peak["mz"]) <= 1e-6 * _FALKOR_PPM * peak["mz"]
        if peak["label"] == "Good":
            good += (same & full & (abs(rt - peak["rt"]) <= _FALKOR_SECONDS)).any()
        elif peak["label"] == "Bad":
            bad += (same & rt.between(peak["min_rt"], peak["max_rt"])).any()
    return int(good), int(bad)


def _cv(values: Any) -> float:
    return float(np.std(values, ddof=1) / np.mean(values))
