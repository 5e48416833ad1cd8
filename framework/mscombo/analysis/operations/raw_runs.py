"""The raw runs of a study, read in this process."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path

from mscombo.analysis.operations.chromatograms import raw_files
from mscombo.core.errors import InputError
from mscombo.core.model.run import LazyRuns, Run, centroid, channel_traits, survey, with_traits
from mscombo.core.model.study import Study
from mscombo.core.spectra.pooling import study_traits
from mscombo.core.spectra.traits import MeasuredTraits
from mscombo.plugins.dispatch import read_run


def read_runs(study: Study) -> Mapping[str, Run]:
    """Open the raw runs of a study, with their traits pooled as they are in `run`.

    Every file is read once to measure its traits, and again each time that its run is looked up.

    Args:
        study: A design that names a raw file for each run.

    Returns:
        The centroided runs by name.

    Raises:
        InputError: A run has no raw file, or a file cannot be read.
    """
    traits = _traits_of_study(study)
    return LazyRuns(
        raw_files(study), lambda file, run: with_traits(_centroids(file, run, study), traits[run])
    )


def traits_of_file(file: Path, study: Study) -> Mapping[str, MeasuredTraits]:
    """The pooled traits of the run that has this raw file."""
    runs = [run for run, listed in raw_files(study).items() if listed.resolve() == file.resolve()]
    if not runs:
        raise InputError(f"{study.source}: does not list {file}")
    return _traits_of_study(study)[runs[0]]


def time_unit_of_file(file: Path, study: Study) -> str | None:
    lines = (e for e in study.injections if e.file and e.file.resolve() == file.resolve())
    return next((each.time_unit for each in lines), None)


def _traits_of_study(study: Study) -> Mapping[str, Mapping[str, MeasuredTraits]]:
    """By run and channel. Every raw file is read for this."""
    files = raw_files(study)
    return study_traits({run: channel_traits(_centroids(files[run], run, study)) for run in files})


def _centroids(file: Path, name: str, study: Study) -> Run:
    unit = study.injections[study.runs.index(name)].time_unit
    return dataclasses.replace(centroid(survey(read_run(file, time_unit=unit))), name=name)
