"""Workflow4Metabolomics: features in a variableMetadata, and their intensities in a dataMatrix.

A variableMetadata is known by that word in its file name or first heading, or by the column
`namecustom`. Its dataMatrix lies in the same folder, under the same name with `dataMatrix` in place
of `variableMetadata`. Failing that, the one file there that has `dataMatrix` in its name and the
same features is taken, with a warning. The first columns pair the rows.

The sampleMetadata that is written has `class`, `sampleType` (QC runs are `pool`), `injectionOrder`,
`batch` and the design's other columns.
"""

import hashlib
import logging
import re
from pathlib import Path

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.results._features import runs_and_cells, with_blank_corner
from mscombo_converters.results._xcms import is_variable_metadata, rows_of

logger = logging.getLogger("mscombo")

_LARGEST_LOGARITHM = 50
_KINDS = {
    "variableMetadata": re.compile(r"(?i)variable[\W_]?metadata"),
    "dataMatrix": re.compile(r"(?i)data[\W_]?matrix"),
}


def recognise(source: mscombo.Source) -> bool:
    table = source.table
    if table is None or is_variable_metadata(source):
        return table is not None
    named = any(map(_KINDS["dataMatrix"].search, [source.path.name, *table.header[:1]]))
    return named and not any(map(table.has, ("mz", "rt", "protein")))


def read_matrix(source: mscombo.Source) -> mscombo.FeatureMatrix:
    given = with_blank_corner(source)
    if given.has("mz"):
        path, values = _partner(source, given, "variableMetadata", "dataMatrix")
        features, paths = given, (source.path, path)
    else:
        path, features = _partner(source, given, "dataMatrix", "variableMetadata")
        values, paths = given, (path, source.path)
    for table in (features, values):
        names = table.text(0)
        table.refuse((names.isna() | names.duplicated()).to_numpy(), 0, "names a second feature")
    order = pd.Index(features.text(0)).get_indexer(pd.Index(values.text(0)))
    values.refuse(order < 0, 0, f"is no feature of {paths[0].name}")
    if absent := len(features) - len(values):
        logger.warning(features.error(f"left out {absent} features that {paths[1].name} lacks"))
    runs, cells = runs_and_cells(values, range(1, len(values.header)))
    if 0 < np.nan_to_num(cells).max(initial=0) < _LARGEST_LOGARITHM:
        logger.warning(values.error("its values may be logarithms, but were read as intensities"))
    return mscombo.FeatureMatrix(
        rows_of(source, features, []).iloc[order],
        runs,
        cells,
        provenance=mscombo.Provenance(inputs=tuple(map(_as_input, paths))),
    )


def write_sample_metadata(
    matrix: mscombo.FeatureMatrix, path: Path, study: mscombo.Study | None = None
) -> None:
    """A line for each run, under the headings that W4M's filters and batch correction look for."""
    design = {each.run: each for each in study.injections} if study else {}
    if not design:
        logger.warning("class is NA for want of a design; `mscombo convert --design` fills it in")
    lines = []
    for run in matrix.runs:
        each = design.get(run, mscombo.Injection(run=run, group=""))
        known = {
            "sampleMetadata": run,
            "class": each.group or "NA",
            "sampleType": "pool" if each.type == "qc" else each.type,
            "injectionOrder": None if each.order is None else f"{each.order:.15g}",
            "batch": each.batch,
            "sample": each.sample,
            "fraction": each.fraction,
        }
        lines.append(
            known | {key: text or None for key, text in each.columns.items() if key not in known}
        )
    # The scratch file's name need not end in .tsv, by which the delimiter is chosen.
    named = path.with_name(f"{path.name}.tsv")
    mscombo.write_table(pd.DataFrame(lines).dropna(axis="columns", how="all").fillna("NA"), named)
    named.replace(path)


def _partner(
    source: mscombo.Source, given: mscombo.Table, kind: str, other: str
) -> tuple[Path, mscombo.Table]:
    """The file named alike or, as Galaxy numbers its downloads, the one with the same features."""
    beside = [
        path
        for path in sorted(source.path.parent.iterdir())
        if _KINDS[other].search(path.name) and path.name != source.path.name and path.is_file()
    ]
    pattern = _KINDS[kind].sub("*", source.path.name)
    found = [path for path in beside if _KINDS[other].sub("*", path.name) == pattern]
    if not found:
        found = [path for path in beside if _names_in(path) == set(given.text(0))]
        if len(found) == 1:
            logger.warning(
                source.error(f"took {found[0].name}, with the same features, as {other}")
            )
    if len(found) != 1:
        name = _KINDS[kind].sub(other, source.path.name)
        wanted = name if name != source.path.name else f"{other}.tsv"
        several = f"; {' and '.join(path.name for path in found)} all fit" if found else ""
        raise source.error(
            f"is a {kind} of Workflow4Metabolomics, which needs its {other}; "
            f"put that in the same folder as {wanted}{several}"
        )
    return found[0], with_blank_corner(mscombo.Source(found[0]))


def _names_in(path: Path) -> set[str]:
    try:
        return set(with_blank_corner(mscombo.Source(path)).text(0))
    except mscombo.InputError:
        return set()


def _as_input(path: Path) -> mscombo.InputFile:
    return mscombo.InputFile(name=path.name, sha256=hashlib.sha256(path.read_bytes()).hexdigest())
