"""Writing a spike-in study from a lab's own replicate runs."""

import dataclasses
import logging
import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from pydantic import Field, NonNegativeFloat

from mscombo.analysis.spiking.copying import with_spikes
from mscombo.analysis.spiking.donors import find_donors
from mscombo.analysis.spiking.following import follow_peaks
from mscombo.analysis.spiking.groups import deal, group_names
from mscombo.analysis.spiking.peaks import Survey, loads, survey
from mscombo.analysis.spiking.placement import plan_spikes, spike_list
from mscombo.core.errors import InputError, UnsuitableDataError
from mscombo.core.model.run import Run, centroid, with_traits
from mscombo.core.model.study import Injection, Study, run_name
from mscombo.core.spectra.pooling import pooled_traits
from mscombo.core.spectra.traits import MeasuredTraits
from mscombo.core.wording import listed
from mscombo.files.manifest import SPIKING, replacing_simulation
from mscombo.plugins.dispatch import read_run, write
from mscombo.plugins.parameters import Parameters, validated
from mscombo.plugins.study_files import read_study, write_study

logger = logging.getLogger("mscombo")

_DESIGN, _SPIKES = "design.tsv", "spikes.tsv"
_FEWEST_RUNS = 6
_RUNS_FOR_THREE_LEVELS = 9
# Chosen: more would crowd a sparse sample, and with fewer, chance decides much of a ranking.
_IONS_BY_DEFAULT = (100, 200)
_FEWEST_TO_RANK = 30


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
        study: The runs, in the order of injection.
        folder: Where to write an mzML file for each run, design.tsv and spikes.tsv. They replace
            an earlier result of `spike` there, and nothing else.
        levels: The relative amount in each new group; 0 is a blank, and equal levels are a
            control. By default 1 and 3, or with nine runs or more 1, 1.5 and 4.
        ions: How many ions to add. By default one for each donor, but from 100 to 200. A donor
            serves up to four times, so runs with few donors give fewer.
        seed: Another seed gives other ions, places and groups. Seed 0 has the best-balanced
            groups; when the balanced ones are used up, they repeat, with a warning.
    """
    if levels is None:
        levels = (1, 3) if len(study.runs) < _RUNS_FOR_THREE_LEVELS else (1, 1.5, 4)
    settings = validated(_Settings, {"levels": levels, "ions": ions, "seed": seed}, "spike")
    folder = Path(folder)
    _check_design(study, settings.levels, folder)
    # The second stream, so that a seed gives the ions that it gave in earlier releases.
    _, of_ions = np.random.default_rng(settings.seed).spawn(2)
    groups, files = group_names(settings.levels), _file_names(study)
    with replacing_simulation(folder, [*files, _SPIKES, _DESIGN], settings, SPIKING) as scratch:
        traits = pooled_traits([_own_traits(each) for each in study.injections])
        surveys = [survey(_centroids(each, traits)) for each in study.injections]
        _check_polarity(study, surveys)
        tracks = follow_peaks(surveys, of_ions)
        donors = find_donors(surveys, tracks)
        wanted = settings.ions or int(np.clip(len(donors), *_IONS_BY_DEFAULT))
        spikes = plan_spikes(donors, tracks, surveys, wanted, of_ions)
        _check_count(study, len(spikes), settings.ions)
        existing = [each.group for each in study.injections]
        dealt = deal(existing, loads(surveys), len(settings.levels), settings.seed)
        injections = []
        for index, original in enumerate(study.injections):
            level, path = settings.levels[dealt[index]], scratch / files[index]
            dose = level / max(settings.levels)
            write(with_spikes(_centroids(original, traits), index, spikes, dose), path)
            injections.append(_moved(original, path, groups[dealt[index]], level))
        write_study(Study(tuple(injections), spike_list(spikes, surveys)), scratch)
    return read_study(folder / _DESIGN, folder / _SPIKES)


def _check_design(study: Study, levels: Sequence[float], folder: Path) -> None:
    if not max(levels):
        raise InputError("spike: one of the levels must be above 0")
    if len(study.runs) < (needed := max(_FEWEST_RUNS, 2 * len(levels))):
        raise InputError(
            f"{study.source}: has {len(study.runs)} runs; these levels need {needed} or more"
        )
    if len(fractions := {each.fraction or "" for each in study.injections}) > 1:
        raise UnsuitableDataError(
            f"{study.source}: has the fractions {listed(sorted(fractions))}, which are not "
            "replicates; spike the runs of one fraction"
        )
    for each in study.injections:
        if each.file is None:
            raise InputError(f"{study.source}: names no raw file for the run {each.run}")
        # An earlier result in the folder is replaced, so it cannot be the input too.
        if each.file.resolve().parent == folder.resolve():
            raise InputError(
                f"{folder}: holds the original {each.file.name}; choose another folder"
            )


def _check_polarity(study: Study, surveys: Sequence[Survey]) -> None:
    example = {each.polarity: each.name for each in surveys}
    if {"positive", "negative"} <= set(example):
        raise UnsuitableDataError(
            f"{study.source}: {example['positive']} is of positive and {example['negative']} of "
            "negative polarity; spike the runs of one polarity"
        )


def _check_count(study: Study, count: int, asked: int | None) -> None:
    if not count:
        raise UnsuitableDataError(
            f"{study.source}: no isolated ion, nor one among neighbours, can be followed through "
            "the runs; they must be replicates, or at least similar samples"
        )
    if count < (asked or 0):
        logger.warning(f"{study.source}: the runs have donors and room for only {count} ions")
    if count < _FEWEST_TO_RANK:
        logger.warning(
            f"{study.source}: with fewer than {_FEWEST_TO_RANK} spikes ({count}), chance decides "
            "much of a ranking; "
            + ("ask for more ions" if count == asked else "use runs with more peaks if you can")
        )


def _file_names(study: Study) -> list[str]:
    """The runs' names, made safe and distinct on any file system."""
    stems = [re.sub(r"[^\w.+-]", "_", run).lstrip(".") or "run" for run in study.runs]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{number}_{stem}" for number, stem in enumerate(stems, 1)]
    return [f"{stem}.mzML" for stem in stems]


def _read(injection: Injection) -> Run:
    assert injection.file is not None
    run = read_run(injection.file)
    if len(run.channels) > 1:
        raise UnsuitableDataError(
            f"{injection.file}: interleaves several kinds of scan "
            f"({'; '.join(each.label for each in run.channels)}); spike needs runs of one kind"
        )
    if not run.intensity.any():
        raise UnsuitableDataError(f"{injection.file}: holds no MS1 signal")
    return dataclasses.replace(run, name=injection.run)


def _own_traits(injection: Injection) -> MeasuredTraits:
    run = _read(injection)
    logger.info(f"Reading {run.name}" + ("" if run.centroided else ", to be written as centroids"))
    return centroid(run).traits


def _centroids(injection: Injection, traits: MeasuredTraits) -> Run:
    """The run with the study's traits, so that every run is searched with the same windows."""
    run = centroid(_read(injection))
    return with_traits(run, {run.channels[0].label: traits})


def _moved(original: Injection, file: Path, group: str, level: float) -> Injection:
    """The line of the new design. Searches know the old file, so its name stays as an alias."""
    assert original.file is not None
    old_name = run_name(original.file)
    return original.model_copy(
        update={
            "file": file,
            "group": group,
            "level": level,
            "identifications": tuple(path.absolute() for path in original.identifications),
            "aliases": original.aliases + (old_name,) * (old_name != original.run),
        }
    )
