"""What a file holds, in a few figures."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run import Run
from mscombo.core.spectra.pooling import doubts_about
from mscombo.core.spectra.traits import RunTraits
from mscombo.plugins.dispatch import PathLike, content_of, open_source, read, recognise


def info(
    path: PathLike,
    format: str | None = None,
    *,
    run_columns: str | Iterable[str] | None = None,
    time_unit: str | None = None,
) -> dict[str, Any]:
    """Summarise a raw file, a feature list or a matrix.

    Args:
        path: The file.
        format: The name of the file's format. By default it is recognised from the content.
        run_columns: The headings of the columns that are runs, as a list or separated by commas. In
            a heading, `*` stands for any text.
        time_unit: The unit of the file's times (`ms`, `s`, `min` or `h`), in place of the one that
            the file states or its format implies.

    Returns:
        Facts by name, as `mscombo info --json` prints them. They include the `format`, what the
        file `holds`, its size, its ranges of m/z and of time in seconds, and its `provenance`.

    Raises:
        InputError: The file cannot be read, or is in no known format.
    """
    format = format or recognise(open_source(path)).name
    data = read(path, format, run_columns=run_columns, time_unit=time_unit)
    if isinstance(data, Run):
        facts = _of_run(data)
    else:
        facts = _of_list(data) if isinstance(data, FeatureList) else _of_matrix(data)
    provenance = data.provenance.model_dump(mode="json")
    return {"format": format, "holds": content_of(data), **facts, "provenance": provenance}


def _of_run(run: Run) -> dict[str, Any]:
    return {
        "run": run.name,
        "ms1_scans": len(run.rt),
        "ms1_peaks": len(run.mz),
        **_range("rt", run.rt),
        **_range("mz", run.mz),
        "centroided": run.centroided,
        "polarity": run.polarity,
        "channels": [channel.label for channel in run.channels],
        "traits": _of_traits(dict(run.traits), run.traits),
        "doubts": doubts_about(run.traits),
    }


def _of_list(features: FeatureList) -> dict[str, Any]:
    return {
        "run": features.run,
        "features": len(features),
        **_range("rt", features.rt),
        **_range("mz", features.mz),
        "columns": list(features.features.columns),
        "traits": features.traits and _of_traits(features.traits.model_dump(), features.traits),
    }


def _of_traits(fields: dict[str, Any], traits: RunTraits) -> dict[str, Any]:
    return {**fields, "mz_tolerance_ppm": traits.mz_tolerance_ppm}


def _of_matrix(matrix: FeatureMatrix) -> dict[str, Any]:
    return {
        "rows": len(matrix),
        "runs": list(matrix.runs),
        "members": len(matrix.members),
        "missing": matrix.missing,
        "log_scale": matrix.log_scale,
        **_range("rt", matrix.rows.get("rt", [])),
        **_range("mz", matrix.rows.get("mz", [])),
        "columns": list(matrix.rows.columns),
    }


def _range(name: str, values: ArrayLike) -> dict[str, float | None]:
    known = np.asarray(values)[np.isfinite(values)]
    return {
        f"{name}_min": float(known.min()) if len(known) else None,
        f"{name}_max": float(known.max()) if len(known) else None,
    }
