"""Runs in TidyMS's environment: its Assay, from data/*.mzML to rows.tsv and members.tsv."""

import json
import os
import sys
import types
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_PEAK_COLUMNS = {"sample": "run", "rt start": "rt_min", "rt end": "rt_max", "area": "intensity"}


def traces_of(run: Any, **settings: Any) -> Any:
    """TidyMS's own detection, which fails on a blank without any centroid above its floor."""
    from tidyms.raw_data_utils import make_roi

    scans = (scan for _, scan in run.get_spectra_iterator())
    if any((scan.spint > settings["min_intensity"]).any() for scan in scans):
        return make_roi(run, **settings)
    return []


def detected(settings: dict[str, Any]) -> Any:
    # The part for direct infusion is not used, and compiles UMAP whenever it is imported.
    sys.modules["tidyms.dartms"] = types.ModuleType("tidyms.dartms")
    os.environ["NUMBA_DISABLE_JIT"] = "1"  # For the worker processes, which do import it.
    import tidyms

    files = [f"data/{run}.mzML" for run in settings["runs"]]
    assay = tidyms.Assay("assay", files, n_jobs=settings["threads"])
    assay.detect_features(traces_of, verbose=False, **settings["detect"])
    assay.extract_features(verbose=False, store_smoothed=True)
    assay.describe_features(verbose=False, filters=settings["filters"], n_jobs=settings["threads"])
    return assay


def matched(assay: Any, settings: dict[str, Any]) -> bool:
    """Whether any peaks match. TidyMS has no answer for none, but fails."""
    if sum(len(assay.load_features(run)) > 0 for run in assay.get_sample_metadata().index) < 2:
        return False
    assay.build_feature_table()
    np.random.seed(0)  # noqa: NPY002 - TidyMS gives its Gaussian mixtures no seed.
    try:
        assay.match_features(**settings)
    except ValueError as error:
        if "at least one array" in str(error):
            return False
        raise
    # It names the rows as if no label were unused, and would lose the last ones.
    labels = assay.feature_table["cluster"]
    assay.feature_table["cluster"] = pd.factorize(labels.where(labels >= 0), sort=True)[0]
    return bool(labels.max() >= 0)


def with_gaps_filled(assay: Any, mz_tolerance: float) -> Any:
    """As `Assay.fill_missing` with its defaults, which fails if one of the runs has no gap."""
    from tidyms.fill_missing import fill_missing_lc

    rows, cells = assay.data_matrix.feature_metadata, assay.data_matrix.data_matrix
    runs = ((run, assay.get_ms_data(run)) for run in cells.index[cells.isna().any(axis=1)])
    return fill_missing_lc(
        runs, cells, rows, mz_tolerance, n_deviations=1.0, estimate_not_found=True
    )[0]


def members(assay: Any, cells: pd.DataFrame) -> pd.DataFrame:
    """Each cell at its largest peak or, where TidyMS filled a gap, at its row's place."""
    rows = assay.data_matrix.feature_metadata
    row_of_label = {
        int(name.removeprefix("FT-")): row
        for row, (own, merged) in enumerate(rows["merged"].items())
        for name in filter(None, [own, *merged.split(", ")])
    }
    peaks = assay.feature_table.rename(columns=_PEAK_COLUMNS)
    peaks["row"] = peaks["cluster"].map(row_of_label)
    peaks = peaks.dropna(subset="row").sort_values("intensity", kind="stable")
    peaks = peaks.drop_duplicates(["row", "run"], keep="last").astype({"row": int})
    table = cells.set_axis(range(len(rows)), axis=1).rename_axis(index="run", columns="row")
    found = table.reset_index().melt("run", var_name="row", value_name="intensity")
    found = found.astype({"row": int})
    found = found.merge(peaks[["row", "run", "mz", "rt", "rt_min", "rt_max", "height"]], "left")
    found["origin"] = np.where(found["mz"].isna(), "requantified", "detected")
    for axis in ("mz", "rt"):
        found[axis] = found[axis].fillna(found["row"].map(rows[axis].reset_index(drop=True)))
    return found


def main() -> None:
    settings = json.loads(Path("settings.json").read_text())
    assay = detected(settings)
    Path("rows.tsv").touch()
    if not matched(assay, settings["match"]):
        return
    cells = assay.make_data_matrix(**settings["merge"]).data_matrix
    if settings["fill"]:
        cells = with_gaps_filled(assay, **settings["fill"])
    assay.data_matrix.feature_metadata[["mz", "rt"]].to_csv("rows.tsv", sep="\t", index=False)
    members(assay, cells).to_csv("members.tsv", sep="\t", index=False)


if __name__ == "__main__":
    main()
