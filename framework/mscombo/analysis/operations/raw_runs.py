"""The raw runs of a study, read in this process."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path

from mscombo.errors import InputError
from mscombo.estimate.pooling import study_traits
from mscombo.files.dispatch import read_run
from mscombo.model.run import LazyRuns, Run, channel_traits, with_traits
from mscombo.model.study import Study
from mscombo.model.traits import MeasuredTraits
from mscombo.operations.chromatograms import raw_files


def read_runs(study: Study) -> Mapping[str, Run]:
    """The centroided raw runs of a study by name, with their traits pooled as in `run`.

    Every file is read once for the traits, and again each time that its run is asked for.
    """
    traits = _traits_of_study(study)
    return LazyRuns(
        raw_files(study), lambda file, run: with_traits(_centroids(file, run), traits[run])
    )


def traits_of_file(file: Path, study: Study) -> Mapping[str, MeasuredTraits]:
    """The pooled traits of the run that has this raw file."""
    runs = [run for run, listed in raw_files(study).items() if listed.resolve() == file.resolve()]
    if not runs:
        raise InputError(f"{study.source}: does not list {file}")
    return _traits_of_study(study)[runs[0]]


def _traits_of_study(study: Study) -> Mapping[str, Mapping[str, MeasuredTraits]]:
    """By run and channel. Every raw file is read for this."""
    files = raw_files(study)
    return study_traits({run: channel_traits(_centroids(files[run], run)) for run in files})


def _centroids(file: Path, name: str) -> Run:
    from mscombo.estimate.centroiding import centroid

    return dataclasses.replace(centroid(read_run(file)), name=name)
