"""Reading any known file by its content, and writing one by its extension."""

import dataclasses
import logging
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pydantic

from mscombo.core.errors import InputError
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.provenance import Provenance
from mscombo.core.model.run import Run, survey
from mscombo.core.model.run_names import fitting, with_design_names
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study, run_name
from mscombo.core.wording import listed
from mscombo.files.atomic import check_spared, check_writable, replacing
from mscombo.files.byte_source import checked, input_file_later
from mscombo.files.format import Content, Format, Source
from mscombo.files.formats import TSV
from mscombo.files.times import seconds_in, with_checked_times
from mscombo.plugins.recognition import near_miss, resaved_format, restore_headings, unrecognised
from mscombo.plugins.registry import THIS_PROGRAM, all_formats, get_format, registry
from mscombo.plugins.settings import first_fault

logger = logging.getLogger("mscombo")

_KEEPING_ORIGINS = ("xml", "parquet", "long-tsv")

PathLike = str | os.PathLike[str]
Data = Run | FeatureList | FeatureMatrix

CONTENT_NAMES: dict[Content, str] = {
    "run": "a raw run",
    "list": "a feature list",
    "matrix": "a feature matrix",
    "identifications": "identifications",
    "design": "a design",
}


def read(
    path: PathLike,
    format: str | None = None,
    *,
    study: Study | None = None,
    run_columns: str | Iterable[str] | None = None,
    time_unit: str | None = None,
) -> Data:
    """Read a raw run, a feature list or a matrix, whichever the file holds.

    Args:
        path: The file.
        format: The name of the file's format. By default it is recognised from the content.
        study: A design, whose runs say which columns of a plain table hold intensities.
        run_columns: The headings of the columns that are runs, as a list or separated by commas. In
            a heading, `*` stands for any text.
        time_unit: The unit of the file's times (`ms`, `s`, `min` or `h`), in place of the one that
            the file states or its format implies.

    Returns:
        A `Run`, a `FeatureList` or a `FeatureMatrix`.

    Raises:
        InputError: The file cannot be read, is in no known format, or holds none of the three.
    """
    data = read_content(
        path, None, format, study=study, run_columns=run_columns, time_unit=time_unit
    )
    if not isinstance(data, Run | FeatureList | FeatureMatrix):
        raise InputError(f"{path}: holds no raw run, feature list or feature matrix")
    return data


def read_run(path: PathLike, format: str | None = None, *, time_unit: str | None = None) -> Run:
    """Read the MS1 scans of a raw file.

    Args:
        path: An mzML, mzXML, mzData, netCDF or Thermo RAW file.
        format: The name of the file's format. By default it is recognised from the content.
        time_unit: The unit of the file's times (`ms`, `s`, `min` or `h`), in place of the one that
            the file states or its format implies.

    Returns:
        The run, named after the file. Profile data is not centroided.

    Raises:
        InputError: The file cannot be read, is in no known format, or holds no raw run.

    Examples:
        >>> run = mscombo.read_run("L1_r1.mzML")
        >>> mz, intensity = run.scan(0)
        >>> run.name, run.centroided
        ('L1_r1', True)
    """
    run: Run = read_content(path, "run", format, time_unit=time_unit)
    return run


def read_list(
    path: PathLike, format: str | None = None, *, time_unit: str | None = None
) -> FeatureList:
    """Read the features of one run.

    Args:
        path: A feature list from mscombo or from another program.
        format: The name of the file's format. By default it is recognised from the content.
        time_unit: The unit of the file's times (`ms`, `s`, `min` or `h`), in place of the one that
            the file states or its format implies.

    Returns:
        The list, with its times in seconds.

    Raises:
        InputError: The file cannot be read, is in no known format, or holds no feature list.
    """
    features: FeatureList = read_content(path, "list", format, time_unit=time_unit)
    return features


def read_matrix(
    path: PathLike,
    format: str | None = None,
    *,
    study: Study | None = None,
    run_columns: str | Iterable[str] | None = None,
    time_unit: str | None = None,
) -> FeatureMatrix:
    """Read a matrix of features, peptides or proteins.

    Args:
        path: A matrix from mscombo or from another program.
        format: The name of the file's format. By default it is recognised from the content.
        study: A design, whose runs say which columns of a plain table hold intensities if
            `run_columns` is not given.
        run_columns: The headings of the columns that are runs, as a list or separated by commas. In
            a heading, `*` stands for any text.
        time_unit: The unit of the file's times (`ms`, `s`, `min` or `h`), in place of the one that
            the file states or its format implies.

    Returns:
        The matrix, with its times in seconds.

    Raises:
        InputError: The file cannot be read, is in no known format or holds no matrix, or it is a
            plain table whose runs are neither named nor evident.

    Examples:
        >>> matrix = mscombo.read_matrix("matrix.parquet")
        >>> matrix.intensity.shape == (len(matrix.runs), len(matrix.rows))
        True
    """
    matrix: FeatureMatrix = read_content(
        path, "matrix", format, study=study, run_columns=run_columns, time_unit=time_unit
    )
    return matrix


def read_features(
    path: PathLike,
    format: str | None = None,
    *,
    study: Study | None = None,
    run_columns: str | Iterable[str] | None = None,
    time_unit: str | None = None,
) -> FeatureList | FeatureMatrix:
    """Read a list or a matrix, whichever the file holds."""
    data = read(path, format, study=study, run_columns=run_columns, time_unit=time_unit)
    if isinstance(data, Run):
        raise _other_content(Source(Path(path)), "run", "list")
    return data


def read_content(
    path: PathLike,
    wanted: Content | None,
    format: str | None = None,
    *,
    study: Study | None = None,
    run_columns: str | Iterable[str] | None = None,
    time_unit: str | None = None,
) -> Any:
    source = open_source(path)
    patterns = run_columns.split(",") if isinstance(run_columns, str) else run_columns or ()
    source.study, source.run_columns = study, tuple(filter(None, map(str.strip, patterns)))
    source.stated_unit = seconds_in(time_unit) if time_unit else None
    chosen = get_format(format) if format else recognise(source, wanted)
    if chosen.read is None:
        raise source.error(f"{chosen.name} can be written but not read")
    if wanted and wanted not in chosen.holds:
        raise _other_content(source, chosen.holds[0], wanted)
    origin = input_file_later(source.path, beside=chosen.holds == ("run",))
    restore_headings(source, chosen)
    try:
        data = chosen.read(source, wanted)
    except InputError as error:
        if chosen.generic and (nearest := near_miss(source, all_formats())):
            raise InputError(f"{error}{nearest}") from None
        raise
    except pydantic.ValidationError as error:
        raise source.error(f"not valid as {chosen.name}: {first_fault(error)}") from error
    except (ValueError, OverflowError) as error:  # Checks that know no file name.
        raise source.error(f"not valid as {chosen.name}: {error}") from error
    if not isinstance(data, Run | FeatureList | FeatureMatrix):
        return data
    if wanted and content_of(data) != wanted:
        raise _other_content(source, content_of(data), wanted)
    if source.run_columns and isinstance(data, FeatureMatrix) and chosen.read is not TSV.read:
        data = _with_named_runs(source, data)
    data = with_checked_times(data, source)
    if data.provenance != Provenance() or chosen.name in _KEEP_PROVENANCE:
        return data
    return dataclasses.replace(data, provenance=Provenance(inputs=(origin(),)))


def open_source(path: PathLike) -> Source:
    return checked(Source(Path(path)))


def recognise(source: Source, wanted: Content | None = None) -> Format:
    """The format of a file. Specific formats come first, then those that hold what is wanted."""
    formats = sorted(
        all_formats(),
        # A table of features may have sequences too, so it is identifications only on request.
        key=lambda each: (each.generic, wanted not in each.holds, "identifications" in each.holds),
    )
    formats.sort(key=lambda each: not _is_own(each, wanted))
    readers = [each for each in formats if each.read]
    found = next((each for each in readers if each.recognise and each.recognise(source)), None)
    if found is None or found.generic:
        fit = (each for each in readers if wanted in (None, *each.holds))
        found = resaved_format(source, fit) or found
    if found is None:
        raise unrecognised(source, readers, wanted)
    return found


def write(
    data: Data, path: PathLike, format: str | None = None, *, study: Study | None = None
) -> None:
    """Write a run, a feature list or a matrix. The file appears whole or not at all.

    Args:
        data: What to write.
        path: The file to write. An existing one is replaced.
        format: The name of the format. By default the extension chooses it.
        study: A design, which gives the runs' groups to a format that has a place for them, such as
            MSstats.

    Raises:
        InputError: The format is unknown or cannot hold the data, or the file cannot be written.

    Examples:
        >>> mscombo.write(mscombo.read_matrix("matrix.parquet"), "matrix.tsv")
        >>> mscombo.info("matrix.tsv")["holds"]
        'matrix'
    """
    chosen = output_format(Path(path), content_of(data), format)
    assert chosen.write is not None
    data, design = survey(data) if isinstance(data, Run) else data, {}
    if study is not None and chosen.writes_groups and isinstance(data, FeatureMatrix):
        try:
            data = with_design_names(data, study)
            design = {"study": study_of_matrix(data, study)}
        except InputError as error:
            if not chosen.name.startswith("mztab"):  # Its groups are optional.
                raise
            logger.warning(f"{error}; so {path} is written without groups")
    with replacing(Path(path)) as scratch:
        chosen.write(data, scratch, **design)
    if not isinstance(data, FeatureMatrix) or chosen.name in _KEEPING_ORIGINS:
        return
    if count := int((data.members["origin"] == "imputed").sum()):
        logger.warning(
            f"{path}: its {count:,} imputed values will read as measured ones; "
            ".xml, .parquet and .long.tsv keep them marked"
        )


def check_output(
    path: Path, content: Content, format: str | None = None, *, inputs: Iterable[Path | None] = ()
) -> None:
    """Fail now, before the long work, if its result could not be written."""
    output_format(path, content, format)
    check_spared(inputs, [path])
    check_writable(path)


def output_format(path: Path, content: Content, format: str | None = None) -> Format:
    writers = [each for each in all_formats() if each.write and content in each.holds]
    if format:
        chosen = get_format(format)
        if chosen not in writers:
            raise InputError(
                f"{path}: {CONTENT_NAMES[content]} cannot be written as {chosen.name}; "
                f"choose from {listed(each.name for each in writers)}"
            )
        return chosen
    by_ending = {ending: each for each in writers for ending in each.extensions}
    matches = [ending for ending in by_ending if path.name.lower().endswith(ending)]
    if not matches:
        raise InputError(
            f"{path}: the extension names no format for {CONTENT_NAMES[content]}; "
            f"use {listed(sorted(by_ending))}, or name the format with --to"
        )
    return by_ending[max(matches, key=len)]


def content_of(data: Data) -> Content:
    if isinstance(data, Run):
        return "run"
    return "list" if isinstance(data, FeatureList) else "matrix"


def _is_own(format: Format, wanted: Content | None) -> bool:
    """A format that the user has registered, as with `--rules`, goes before the installed ones."""
    registered = registry().find(format.kind, format.name)[1] is THIS_PROGRAM
    return registered and not format.generic and wanted in (None, *format.holds)


def _with_named_runs(source: Source, matrix: FeatureMatrix) -> FeatureMatrix:
    """Where the format knows its runs, the user's names choose among them."""
    named = set()
    for pattern in source.run_columns:
        found = fitting(pattern, matrix.runs) or fitting(run_name(pattern), matrix.runs)
        if not found:
            raise source.error(f"has no run {pattern!r}; its runs are {listed(matrix.runs)}")
        named.update(found)
    return matrix.select_runs([run for run in matrix.runs if run in named])


def _other_content(source: Source, found: Content, wanted: Content) -> InputError:
    return source.error(f"holds {CONTENT_NAMES[found]}, but {CONTENT_NAMES[wanted]} is needed")


# Our lossless formats come back exactly as they were written, even with no history.
_KEEP_PROVENANCE = ("xml", "parquet")
