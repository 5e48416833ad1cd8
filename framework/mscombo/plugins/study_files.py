"""A study from its files, and back."""

import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from mscombo.core.errors import InputError
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.study import Injection, Study, run_name
from mscombo.core.wording import listed
from mscombo.files.design_table import read_injections
from mscombo.files.format import Source
from mscombo.files.spike_list import read_spikes
from mscombo.files.tables.attributes import with_time_unit
from mscombo.files.tables.labels import labels
from mscombo.files.tables.table import Table, open_table, read_table
from mscombo.files.tables.writing import write_table
from mscombo.plugins.dispatch import open_source, read_content, read_features
from mscombo.plugins.registry import all_formats


def read_study(
    design: str | os.PathLike[str], spikes: str | os.PathLike[str] | None = None
) -> Study:
    """Read a design table (or SDRF) and, if there is one, the spike list.

    Paths in the design count from its folder. Both tables may be sheets of one workbook.
    """
    injections = _in_known_format(design) or read_injections(
        _sheet_with(design, "group"), Path(design).absolute().parent
    )
    spike_list = None if spikes is None else read_spikes(_sheet_with(spikes, "mz", "protein"))
    return Study(injections, spike_list, str(design))


def study_of_files(paths: Sequence[Path]) -> Study:
    """A design for raw files that come without one: each run is a group of its own."""
    names = [run_name(path) for path in paths]
    if repeated := [path for path in paths if names.count(run_name(path)) > 1]:
        raise InputError(f"{listed(map(str, repeated))}: runs of one name; name them in a design")
    pairs = zip(names, paths, strict=True)
    return Study(tuple(Injection(run=name, group=name, file=path) for name, path in pairs))


def read_targets(path: Path) -> pd.DataFrame:
    """The `mz` and `rt` in a table like a spike list, in a feature list or in a matrix."""
    source = open_source(path)
    table = source.table
    if table and table.has("mz", "rt") and not table.has("intensity"):
        return read_spikes(table).assign(name=labels(table, table.find("name")))
    data = read_features(path)
    targets = data.features if isinstance(data, FeatureList) else data.rows
    if not {"mz", "rt"} <= set(targets):
        raise source.error("gives no m/z and time")
    return targets.dropna(subset=["mz", "rt"])


def write_study(study: Study, folder: Path) -> None:
    """Write `design.tsv` and, if there are spikes, `spikes.tsv`."""

    def relative(path: Path) -> str:
        inside = path.absolute().is_relative_to(folder.absolute())
        return (path.absolute().relative_to(folder.absolute()) if inside else path).as_posix()

    design = pd.DataFrame(
        {
            "run": each.run,
            "file": each.file and relative(each.file.absolute()),
            "group": each.group,
            "level": each.level,
            "fraction": each.fraction,
            "identifications": ";".join(map(relative, each.identifications)) or None,
            **{f"alias {number}": name or None for number, name in enumerate(each.aliases, 1)},
        }
        for each in study.injections
    )
    write_table(design.dropna(axis="columns", how="all"), folder / "design.tsv")
    if study.spikes is not None:
        write_table(with_time_unit(study.spikes), folder / "spikes.tsv")


def _in_known_format(design: str | os.PathLike[str]) -> tuple[Injection, ...]:
    """The injections, if a format that holds designs claims the file."""
    source = open_source(design)
    for each in all_formats():
        if "design" in each.holds and each.recognise and each.recognise(source):
            return tuple(read_content(design, "design", each.name))
    return ()


def _sheet_with(path: str | os.PathLike[str], *any_of: str) -> Table:
    table = read_table(path)
    if len(table.sheets) < 2:
        return table
    sheets = {name: open_table(Source(Path(path)), name) for name in table.sheets}
    fitting = {
        name: sheet
        for name, sheet in sheets.items()
        if sheet is not None and any(sheet.has(column) for column in any_of)
    }
    if len(fitting) > 1:
        raise table.error(f"the sheets {listed(fitting)} could each be meant; keep one")
    return next(iter(fitting.values()), table)
