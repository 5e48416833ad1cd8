"""Runs in asari's environment: its LC workflow, from data/*.mzML to rows.tsv and members.tsv."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from asari.constructors import CompositeMap
from asari.default_parameters import PARAMETERS
from asari.experiment import ext_Experiment
from asari.main import update_peak_detection_params
from asari.workflow import batch_EIC_from_samples_, create_export_folders, register_samples

# What asari's extraction returns for a run, in its order.
_EXTRACTED = (
    "status:mzml_parsing",
    "status:eic",
    "data_location",
    "max_scan_number",
    "list_scan_numbers",
    "list_retention_time",
    "track_mzs",
    "number_anchor_mz_pairs",
    "anchor_mz_pairs",
    "acquisition_time",
    "sample_data",
    "sparsified",
)


def extracted(runs: list[str], parameters: dict[str, Any]) -> dict[int, dict[str, Any]]:
    """The runs with mass tracks, numbered without gaps: asari takes the numbers for positions."""
    registry = register_samples([f"data/{run}.mzML" for run in runs])
    results = batch_EIC_from_samples_(registry, parameters)
    samples = [
        {**registry[number], **dict(zip(_EXTRACTED, results[number], strict=True)), "name": run}
        for number, run in enumerate(runs)
    ]
    usable = [sample for sample in samples if sample["track_mzs"]]
    return {number: {**sample, "sample_id": number} for number, sample in enumerate(usable)}


def find_peaks(experiment: Any) -> None:
    composite = experiment.CMAP = CompositeMap(experiment)
    composite.construct_mass_grid()
    # asari leaves the times as they are where it has few landmarks, but fails on hardly any.
    if len(composite._mz_landmarks_) <= experiment.parameters["peak_number_rt_calibration"]:
        composite.set_RT_reference = lambda _: []
    composite.build_composite_tracks()
    composite.global_peak_detection()


def members(experiment: Any, peaks: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """asari finds each peak once, in the sum of all runs, and maps its scans back to each run."""
    for sample in experiment.all_samples:
        times, own_scan = sample.list_retention_time, sample.reverse_rt_cal_dict
        track_mz = {track: mz for mz, track in sample.track_mzs}
        tracks = experiment.CMAP.MassGrid[sample.name]
        for row, peak in peaks[peaks[sample.name] > 0].iterrows():
            scans = (peak[name] for name in ("left_base", "apex", "right_base"))
            start, apex, end = (times[min(own_scan.get(s, s), len(times) - 1)] for s in scans)
            yield {
                "row": row,
                "run": sample.name,
                "mz": track_mz[int(tracks[peak["parent_masstrack_id"]])],
                "rt": apex,
                "rt_min": min(start, apex),
                "rt_max": max(end, apex),
                "rt_aligned": peak["rtime"],
                "intensity": peak[sample.name],
            }


def main() -> None:
    settings = json.loads(Path("settings.json").read_text())
    parameters = {**PARAMETERS, **settings["asari"], "multicores": settings["threads"]}
    update_peak_detection_params(parameters)
    create_export_folders(parameters, "")
    Path("rows.tsv").touch()
    if not (samples := extracted(settings["runs"], parameters)):
        return
    experiment = ext_Experiment(samples, parameters)
    find_peaks(experiment)
    if not experiment.CMAP.FeatureList:
        return
    experiment.export_feature_tables()
    peaks = experiment.CMAP.FeatureTable
    if settings["table"] == "preferred":
        preferred = pd.read_csv(Path(parameters["outdir"], "preferred_Feature_table.tsv"), sep="\t")
        peaks = peaks[peaks["id_number"].isin(preferred["id_number"])].reset_index(drop=True)
    rows = peaks[["mz", "rtime", "snr", "goodness_fitting", "cSelectivity"]]
    rows.rename(columns={"rtime": "rt"}).to_csv("rows.tsv", sep="\t", index=False)
    pd.DataFrame(members(experiment, peaks)).to_csv("members.tsv", sep="\t", index=False)


if __name__ == "__main__":
    main()
