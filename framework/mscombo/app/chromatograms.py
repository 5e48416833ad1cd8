"""Writing the chromatograms of listed features."""

import os
from pathlib import Path

import pandas as pd

from mscombo.analysis.operations.chromatograms import study_chromatograms
from mscombo.core.errors import InputError
from mscombo.core.model.study import Study
from mscombo.files.folder import filling
from mscombo.files.tables.writing import write_table
from mscombo.report.chromatogram_page import write_chromatogram_page


def eic(
    study: Study,
    features: pd.DataFrame,
    folder: str | os.PathLike[str] | None = None,
    *,
    mz_tolerance: float | None = None,
    mz_tolerance_ppm: float | None = None,
    window: float | None = None,
) -> pd.DataFrame:
    """Extract the ion chromatogram of each listed feature from each raw run.

    Args:
        study: A design that names a raw file for each run.
        features: A table with the columns `mz`, `rt` in seconds and, optionally, `name`.
        folder: Where to write chromatograms.tsv and a page of figures. Without it nothing is
            written.
        mz_tolerance: The m/z tolerance on each side, in Da. By default it is measured in the data.
        mz_tolerance_ppm: The same in ppm, to be given instead.
        window: The seconds to show on each side. By default it follows from the peak width.

    Returns:
        A long table with a line for each feature, run and scan.

    Raises:
        InputError: There is no feature, both tolerances are given, a value is not above 0, or a raw
            file cannot be read.
    """
    if not {"mz", "rt"} <= set(features) or not len(features):
        raise InputError("a chromatogram needs a feature with an m/z and a time")
    if mz_tolerance is not None and mz_tolerance_ppm is not None:
        raise InputError("give the m/z tolerance in Da or in ppm, not both")
    if not all(each is None or each > 0 for each in (mz_tolerance, mz_tolerance_ppm, window)):
        raise InputError("the tolerance and the window must be above 0")
    table = study_chromatograms(study, features, mz_tolerance, mz_tolerance_ppm, window)
    if folder is not None:
        with filling(Path(folder)) as staging:
            write_table(table, staging / "chromatograms.tsv")
            write_chromatogram_page(table, staging)
    return table
