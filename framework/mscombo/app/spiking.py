"""Writing a spike-in study from a lab's own replicate runs."""

import dataclasses
import logging
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from pydantic import Field, NonNegativeFloat

from mscombo.analysis.spiking.plan import FEWEST_RUNS, default_levels, plan_study
from mscombo.core.errors import InputError, UnsuitableDataError
from mscombo.core.model.run import Run, centroid, channel_traits, survey, with_traits
from mscombo.core.model.study import Injection, Study, run_name
from mscombo.core.spectra.pooling import common_traits
from mscombo.core.spectra.traits import MeasuredTraits
from mscombo.core.wording import listed
from mscombo.files.manifest import SPIKING, replacing_simulation
from mscombo.plugins.dispatch import read_run, write
from mscombo.plugins.parameters import Parameters, validated
from mscombo.plugins.study_files import read_study, write_study

logger = logging.getLogger("mscombo")

_DESIGN, _SPIKES = "design.tsv", "spikes.tsv"


class _Settings(Parameters):
    levels: tuple[NonNegativeFloat, ...] = Field(min_length=2, max_length=26)
    ions: int | None = Field(ge=1)
    seed: int = Field(ge=0)


def spike(
    study: Study,
    folder: str | os.PathLike[str],
    *,
    levels: Sequence[float] | None = None,
    ions: int | None = None,
    seed: int = 0,
) -> Study:
    """Turn six or more replicate runs into a spike-in study, ready for `benchmark`.

    Ions of the runs are copied, point by point in each run, to another m/z nearby and scaled by
    the run's level. The same input gives the same files, and the originals are only read.

    Args:
        study: The runs, in the order of injection. Blanks are copied without spikes.
        folder: Where to write an mzML file for each run, design.tsv and spikes.tsv. They replace
            an earlier result of `spike` there, and nothing else.
        levels: The relative amount in each new group; 0 is a blank, and equal levels are a
            control. By default 1 and 3, or with nine runs or more 1, 1.5 and 4.
        ions: How many ions to add. By default one for each donor, but from 100 to 200. A donor
            serves up to four times, so runs with few donors give fewer.
        seed: Another seed gives other ions, places and groups. Seed 0 has the best-balanced
            groups; when the balanced ones are used up, they repeat, with a warning.

    Returns:
        The study that was written, with its spike list.

    Raises:
        InputError: There are too few runs for the levels, a value is out of range, a raw file
            cannot be read, or the folder holds the originals.
        UnsuitableDataError: The runs are of several fractions, or have too little signal to copy.

    Examples:
        >>> spiked = mscombo.spike(mscombo.read_study("replicates.tsv"), "spiked", ions=10)
        >>> sorted(spiked.levels.values())
        [1.0, 3.0]
    """
    whole, files = study, dict(zip(study.runs, _file_names(study), strict=True))
    study = dataclasses.replace(
        study, injections=tuple(e for e in whole.injections if e.type != "blank")
    )
    chosen = default_levels(len(study.runs)) if levels is None else levels
    settings = validated(_Settings, {"levels": chosen, "ions": ions, "seed": seed}, "spike")
    folder = Path(folder)
    _check_design(study, settings.levels)
    _check_files(whole, folder)
    with replacing_simulation(
        folder, [*files.values(), _SPIKES, _DESIGN], settings, SPIKING
    ) as scratch:
        # So that every run is searched with the same windows.
        traits = common_traits({each.run: _own_traits(each) for each in study.injections})
        runs = (_centroids(each, traits[each.run]) for each in study.injections)
        plan = plan_study(study, runs, settings.levels, ions=settings.ions, seed=settings.seed)
        injections = []
        for index, original in enumerate(study.injections):
            path = scratch / files[original.run]
            write(plan.added_to(_centroids(original, traits[original.run]), index), path)
            injections.append(_moved(plan.regrouped(original, index), path))
        for blank in (each for each in whole.injections if each.type == "blank"):
            write(centroid(_read(blank)), scratch / files[blank.run])
            injections.append(_moved(blank, scratch / files[blank.run]))
        write_study(Study(tuple(injections), plan.table), scratch)
    return read_study(folder / _DESIGN, folder / _SPIKES)


def _check_design(study: Study, levels: Sequence[float]) -> None:
    if not max(levels):
        raise InputError("spike: one of the levels must be above 0")
    if len(study.runs) < (needed := max(FEWEST_RUNS, 2 * len(levels))):
        raise InputError(
            f"{study.source}: has {len(study.runs)} runs; these levels need {needed} or more"
        )
    if len(fractions := {each.fraction or "" for each in study.injections}) > 1:
        raise UnsuitableDataError(
            f"{study.source}: has the fractions {listed(sorted(fractions))}, which are not "
            "replicates; spike the runs of one fraction"
        )


def _check_files(study: Study, folder: Path) -> None:
    for each in study.injections:
        if each.file is None:
            raise InputError(f"{study.source}: names no raw file for the run {each.run}")
        # An earlier result in the folder is replaced, so it cannot be the input too.
        if each.file.resolve().parent == folder.resolve():
            raise InputError(
                f"{folder}: holds the original {each.file.name}; choose another folder"
            )


def _file_names(study: Study) -> list[str]:
    """The runs' names, made safe and distinct on any file system."""
    stems = [re.sub(r"[^\w.+-]", "_", run).lstrip(".") or "run" for run in study.runs]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{number}_{stem}" for number, stem in enumerate(stems, 1)]
    return [f"{stem}.mzML" for stem in stems]


def _read(injection: Injection) -> Run:
    assert injection.file is not None
    run = survey(read_run(injection.file, time_unit=injection.time_unit))
    if not run.intensity.any():
        raise UnsuitableDataError(f"{injection.file}: holds no MS1 signal")
    return dataclasses.replace(run, name=injection.run)


def _own_traits(injection: Injection) -> dict[str, MeasuredTraits]:
    run = _read(injection)
    logger.info(f"Reading {run.name}" + ("" if run.centroided else ", to be written as centroids"))
    return channel_traits(centroid(run))


def _centroids(injection: Injection, traits: Mapping[str, MeasuredTraits]) -> Run:
    return with_traits(centroid(_read(injection)), traits)


def _moved(original: Injection, file: Path) -> Injection:
    """The line of the new design. Searches know the old file, so its name stays as an alias."""
    assert original.file is not None
    old_name = run_name(original.file)
    return original.model_copy(
        update={
            "file": file,
            "time_unit": None,
            "identifications": tuple(path.absolute() for path in original.identifications),
            "aliases": original.aliases + (old_name,) * (old_name != original.run),
        }
    )
