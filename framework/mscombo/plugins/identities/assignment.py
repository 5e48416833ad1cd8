"""Which of the files given with `--ids` belong to which run.

A file goes to the run that its name starts with, as `BSA1_OMSSA.idXML` does to `BSA1`, or else to
the runs named inside it. There, a search engine's copy such as `BSA1_calibrated` counts as its run.
"""

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mscombo.core.errors import InputError
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.study import Injection, Study
from mscombo.core.wording import listed
from mscombo.files.byte_source import input_file
from mscombo.plugins.dispatch import read_content
from mscombo.plugins.identities.attachment import identify
from mscombo.plugins.identities.reading import accepted, of_run, read_matches, same_run, stem_of
from mscombo.plugins.identities.settings import checked

Names = Sequence[str]
"""What one run may be called: its name, then that of its file."""


def files_by_run(paths: Sequence[Path], runs: Sequence[Names]) -> list[list[Path]]:
    """Each run's files: by the files' names, else by the runs named in them, else by order."""
    if len(runs) == 1:
        return [list(paths)]
    owners = [_named_after(path, runs) or _held_in(path, runs) for path in paths]
    if not all(owners):
        in_order = all(own in ([], [place]) for place, own in enumerate(owners))
        if len(paths) != len(runs) or not in_order:
            raise InputError(
                f"{paths[owners.index([])]}: is named after none of the runs "
                f"({listed(names[0] for names in runs)}); rename it, or give one file for "
                "each run, in their order"
            )
        return [[path] for path in paths]
    return [
        [path for path, own in zip(paths, owners, strict=True) if place in own]
        for place in range(len(runs))
    ]


def identify_lists(
    lists: Sequence[FeatureList], paths: Sequence[Path], values: Mapping[str, Any]
) -> list[FeatureList]:
    """The lists with the identifications of their own files. Each file is read once."""
    settings = checked(values)
    matches_in = functools.cache(lambda path: (read_matches(path, settings), input_file(path)))
    result = []
    for features, own in zip(
        lists, files_by_run(paths, [[each.run] for each in lists]), strict=True
    ):
        searches = [of_run(matches_in(path)[0], [features.run], path) for path in own]
        found = accepted(searches, [matches_in(path)[1] for path in own], settings) if own else None
        result.append(features if found is None else identify(features, found, **settings.window))
    return result


def with_identifications(study: Study, paths: Sequence[Path]) -> Study:
    """The study with these files in place of the design's, for the runs that they belong to."""
    files = files_by_run(paths, [names_of(each) for each in study.injections])
    injections = tuple(
        each.model_copy(update={"identifications": tuple(own)}) if own else each
        for each, own in zip(study.injections, files, strict=True)
    )
    return dataclasses.replace(study, injections=injections)


def names_of(injection: Injection) -> list[str]:
    return [injection.run, *([stem_of(injection.file.name)] if injection.file else [])]


def _named_after(path: Path, runs: Sequence[Names]) -> list[int]:
    """`a_1.comet.pep.xml` is named after `a_1`, and not after `a` or `a_10`."""
    fits = [
        (len(name), place)
        for place, names in enumerate(runs)
        for name in names
        if path.name.startswith(name) and not path.name[len(name) :][:1].isalnum()
    ]
    return [max(fits)[1]] if fits else []


def _held_in(path: Path, runs: Sequence[Names]) -> list[int]:
    files = read_content(path, "identifications").reindex(columns=["run"])["run"].dropna()
    held = sorted({stem_of(each) for each in files.unique()})
    return [place for place, names in enumerate(runs) if any(same_run(n, held) for n in names)]
