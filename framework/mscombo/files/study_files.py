"""The design table and the spike list."""

import logging
import os
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.arrays import Floats
from mscombo.errors import InputError
from mscombo.files.dispatch import open_source, read_content, read_features
from mscombo.files.tables import headings
from mscombo.files.tables.attributes import read_charges
from mscombo.files.tables.table import Table, open_table, read_table
from mscombo.files.tables.writing import write_table
from mscombo.model.feature_list import FeatureList
from mscombo.model.study import Injection, Study, run_name
from mscombo.plugins.format import Source
from mscombo.plugins.registry import all_formats
from mscombo.wording import listed

logger = logging.getLogger("mscombo")

DEFAULT_MZ_TOLERANCE_PPM = 10.0
DEFAULT_RT_TOLERANCE = 30.0

_DALTONS_IN = {"": 1.0, "da": 1.0, "th": 1.0, "mz": 1.0, "u": 1.0, "mda": 1e-3}
_WIDEST_PLAIN_MZ_TOLERANCE = 3.0  # Da. Beyond it, a number without a unit was meant as ppm.


def read_study(
    design: str | os.PathLike[str], spikes: str | os.PathLike[str] | None = None
) -> Study:
    """Read a design table (or SDRF) and, if there is one, the spike list.

    Paths in the design count from its folder. Both tables may be sheets of one workbook.
    """
    injections = _in_known_format(design) or _injections(
        _sheet_with(design, "group"), Path(design).absolute().parent
    )
    spike_list = None if spikes is None else _spikes(_sheet_with(spikes, "mz", "protein"))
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
        return _spikes(table).assign(name=_labels(table, table.find("name")))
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
        write_table(study.spikes, folder / "spikes.tsv")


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


def _injections(table: Table, folder: Path) -> tuple[Injection, ...]:
    group, file, run = table.require("group"), table.find("file"), table.find("run")
    if file is None and run is None:
        run = table.find("sample") or table.find("name")
        if run is None:
            raise table.error(
                f"has no column 'file' or 'run'; its columns are {listed(table.header)}"
            )
        if all(run_name(Path(cell)) != Path(cell).name for cell in _texts(table, run)):
            file, run = run, None
    if not len(table):
        raise table.error("lists no runs")
    for heading in (group, file or run):
        assert heading is not None
        table.refuse(table.text(heading).isna().to_numpy(), heading, "is empty")

    files = [_path(folder, cell) if cell else None for cell in _texts(table, file)]
    names = [
        name or run_name(path or Path())
        for name, path in zip(_texts(table, run), files, strict=True)
    ]
    groups, fractions = _labels(table, group), _labels(table, table.find("fraction"))
    if any(fractions):
        table.refuse(np.array(fractions) == "", table.require("fraction"), "is empty")
    _check_distinct(table, names, "two runs are named {!r}", "; name them in a column 'run'")
    if file:
        _check_distinct(table, [os.path.normpath(str(path)) for path in files], "{!r} is listed")
    _doubt_spellings(table, groups)
    levels = _levels(table, groups)
    identifications = [
        tuple(_path(folder, part.strip()) for part in cell.split(";") if part.strip())
        for cell in _texts(table, table.find("identifications"))
    ]
    aliases = [
        _texts(table, each) for each in table.header if headings.key(each).startswith("alias")
    ]
    return tuple(
        Injection(
            run=names[row],
            group=groups[row],
            file=files[row],
            level=levels.get(groups[row]),
            fraction=fractions[row] or None,
            identifications=identifications[row],
            aliases=tuple(column[row] for column in aliases),
        )
        for row in range(len(table))
    )


def _texts(table: Table, heading: str | None) -> list[str]:
    return [""] * len(table) if heading is None else table.text(heading).fillna("").tolist()


def _labels(table: Table, heading: str | None) -> list[str]:
    """Labels that look alike are alike, whatever spaces and accents they were typed with."""
    return [unicodedata.normalize("NFC", " ".join(text.split())) for text in _texts(table, heading)]


def _path(folder: Path, cell: str) -> Path:
    """A design made on Windows separates folders with backslashes."""
    return folder / os.path.expanduser(cell.replace("\\", "/"))  # noqa: PTH111  It never raises.


def _check_distinct(table: Table, values: list[str], cause: str, fix: str = "") -> None:
    first: dict[str, int] = {}
    for row, value in enumerate(values):
        if first.setdefault(value, row) != row:
            line = table.lines[first[value]]
            raise table.error(f"{cause.format(value)}, here and on line {line}{fix}", row)


def _doubt_spellings(table: Table, groups: list[str]) -> None:
    """`WT` and `wt` may be a slip, but `AA` and `Aa` are two genotypes."""
    spellings: dict[str, str] = {}
    for group in dict.fromkeys(groups):
        other = spellings.setdefault(group.casefold(), group)
        if other != group:
            doubt = f"{other!r} and {group!r} differ only in case, and count as two groups"
            logger.warning(table.error(doubt, groups.index(group)))


def _levels(table: Table, groups: list[str]) -> dict[str, float]:
    """The level of each group that has one. It is enough to give it on one line."""
    heading = table.find("level")
    if heading is None:
        return {}
    levels = table.numbers(heading)
    table.refuse((levels < 0) | np.isinf(levels), heading, "is not an amount")
    first: dict[str, int] = {}
    for row in np.flatnonzero(~np.isnan(levels)).tolist():
        other = first.setdefault(groups[row], row)
        if levels[other] != levels[row]:
            raise table.error(
                f"group {groups[row]!r} has level {levels[row]:g} here, "
                f"but {levels[other]:g} on line {table.lines[other]}",
                row,
            )
    return {group: float(levels[row]) for group, row in first.items()}


def _spikes(table: Table) -> pd.DataFrame:
    protein = table.find("protein")
    by_protein = protein is not None and not table.has("mz") and not table.has("rt")
    columns = {} if by_protein else _coordinates(table)
    if not len(table):
        raise table.error("lists no spikes")
    spikes = pd.DataFrame(columns, index=pd.RangeIndex(len(table)))
    fallback = [f"spike {row + 1}" for row in range(len(table))]
    if protein is not None:
        spikes["protein"] = table.text(protein)
        if by_protein:
            table.refuse(spikes["protein"].isna().to_numpy(), protein, "is empty")
            fallback = _texts(table, protein)
    names = _labels(table, table.find("name"))
    spikes.insert(0, "name", [own or other for own, other in zip(names, fallback, strict=True)])
    return spikes


def _coordinates(table: Table) -> dict[str, Floats]:
    mz_heading, rt_heading = table.require("mz"), table.require("rt")
    mz, rt = table.numbers(mz_heading), table.seconds(rt_heading)
    table.refuse(~np.isfinite(mz) | (mz <= 0), mz_heading, "is not an m/z")
    table.refuse(~np.isfinite(rt) | (rt < 0), rt_heading, "is not a retention time")
    charge = table.find("charge")
    charges = np.zeros(len(table)) if charge is None else read_charges(table, charge)
    return {
        "mz": mz,
        "rt": rt,
        "charge": charges.astype(np.int64),
        "mz_tolerance": _mz_tolerances(table, mz),
        "rt_tolerance": _rt_tolerances(table, rt_heading),
    }


def _mz_tolerances(table: Table, mz: Floats) -> Floats:
    default = mz * DEFAULT_MZ_TOLERANCE_PPM / 1e6
    heading = table.find("mz_tolerance")
    if heading is None:
        return default
    values, unit = table.numbers(heading), headings.key(headings.parse(heading)[1] or "")
    if unit != "ppm" and unit not in _DALTONS_IN:
        raise table.error(f"column {heading!r}: the unit must be (Da) or (ppm)")
    if not unit:
        table.refuse(
            values > _WIDEST_PLAIN_MZ_TOLERANCE,
            heading,
            f"looks like ppm; head the column '{heading} (ppm)' or '{heading} (Da)'",
        )
    daltons = values * mz / 1e6 if unit == "ppm" else values * _DALTONS_IN[unit]
    return _tolerances(table, heading, daltons, default)


def _rt_tolerances(table: Table, rt_heading: str) -> Floats:
    default = np.full(len(table), DEFAULT_RT_TOLERANCE)
    heading = table.find("rt_tolerance")
    if heading is None:
        return default
    values = table.seconds(heading, "s")
    rt_unit = table.time_unit(rt_heading) or "s"
    if headings.parse(heading)[1] is None and headings.SECONDS_IN[headings.key(rt_unit)] != 1:
        table.refuse(
            values * headings.SECONDS_IN[headings.key(rt_unit)] <= 10 * DEFAULT_RT_TOLERANCE,
            heading,
            f"may be in seconds or, like {rt_heading!r}, in {rt_unit}; "
            f"head the column '{heading} (s)' or '{heading} ({rt_unit})'",
        )
    return _tolerances(table, heading, values, default)


def _tolerances(table: Table, heading: str, values: Floats, default: Floats) -> Floats:
    table.refuse((values <= 0) | np.isinf(values), heading, "must be a number above 0")
    return np.where(np.isnan(values), default, values)
