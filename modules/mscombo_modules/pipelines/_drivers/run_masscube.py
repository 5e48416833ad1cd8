"""Runs in MassCube's environment: its untargeted workflow, to rows.tsv and members.tsv."""

import json
import multiprocessing
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

_MINUTE = 60.0
_NOT_DETECTED = -1
_SINGLE_FILES = Path("single_files")


def write_project(settings: dict[str, Any], runs: list[str], correct_rt: bool) -> None:
    # MassCube takes a share of the cores, and rounds down.
    share = (settings["threads"] + 0.5) / multiprocessing.cpu_count()
    values = {**settings["masscube"], "percent_cpu_to_use": share, "correct_rt": correct_rt}
    pd.Series(values).to_csv("parameters.csv")
    # Without this table, the runs are aligned in whichever order the folder lists them.
    pd.DataFrame({"sample_name": runs}).to_csv("sample_table.csv", index=False)


def detected_in(run: str) -> pd.DataFrame:
    file = _SINGLE_FILES / f"{run}.txt"
    if not file.exists():  # MassCube prints the cause, and goes on without the run.
        return pd.DataFrame()
    columns = ["feature_ID", "m/z", "RT", "RT_start", "RT_end"]
    return pd.read_csv(file, sep="\t", usecols=columns, index_col="feature_ID")


def has_anchors(runs: list[str]) -> bool:
    """MassCube corrects times against the run of median intensity, and fails if that run has
    no clean and isolated peak."""
    from masscube.alignment import rt_anchor_selection

    files = [_SINGLE_FILES / f"{run}.txt" for run in runs]
    files.sort(key=lambda file: pd.read_csv(file, sep="\t", usecols=["peak_height"]).sum().item())
    try:
        rt_anchor_selection(files[len(files) // 2])
    except IndexError:
        return False
    return True


def members(features: list[Any], runs: list[str]) -> Iterator[dict[str, Any]]:
    """A filled gap is the highest point near the row's m/z and time, so it is placed there."""
    for position, run in enumerate(runs):
        detected = detected_in(run).to_dict("index")
        for row, feature in enumerate(features):
            cell = {"row": row, "run": run, "intensity": feature.peak_height_arr[position]}
            if (number := feature.feature_id_arr[position]) == _NOT_DETECTED:
                yield cell | {
                    "mz": feature.mz,
                    "rt": _MINUTE * feature.rt,
                    "origin": "requantified",
                }
                continue
            peak = detected[number]
            yield cell | {
                "mz": peak["m/z"],
                "rt": _MINUTE * peak["RT"],
                "rt_min": _MINUTE * peak["RT_start"],
                "rt_max": _MINUTE * peak["RT_end"],
                "rt_aligned": _MINUTE * feature.rt_arr[position],
                "origin": "detected",
            }


def main() -> None:
    # UMAP is not called here, but Numba would compile it whenever MassCube is imported.
    os.environ["NUMBA_DISABLE_JIT"] = "1"
    from masscube.workflows import untargeted_metabolomics_workflow

    settings = json.loads(Path("settings.json").read_text())
    write_project(settings, settings["runs"], correct_rt=True)
    untargeted_metabolomics_workflow(".", only_process_single_files=True)
    Path("rows.tsv").touch()
    if not (runs := [run for run in settings["runs"] if len(detected_in(run))]):
        return
    write_project(settings, runs, has_anchors(runs))
    features, parameters = untargeted_metabolomics_workflow(".", return_results=True)
    rows = pd.DataFrame(
        {
            "mz": feature.mz,
            "rt": _MINUTE * feature.rt,
            "is_isotope": feature.is_isotope,
            "gaussian_similarity": feature.gaussian_similarity,
            "noise_score": feature.noise_score,
        }
        for feature in features
    )
    rows.to_csv("rows.tsv", sep="\t", index=False)
    cells = members(features, parameters.sample_metadata["sample_name"].tolist())
    pd.DataFrame(cells).to_csv("members.tsv", sep="\t", index=False)


if __name__ == "__main__":
    main()
