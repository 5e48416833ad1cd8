"""A study from its files, and back."""

import logging
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from mscombo.core.errors import InputError
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.study import Injection, Study, natural_order, run_name
from mscombo.core.wording import listed
from mscombo.files.design_layout import spanning
from mscombo.files.design_table import grouping_columns, groups_by, read_injections
from mscombo.files.format import Source
from mscombo.files.spike_list import FORMULA_HEADINGS, formula_heading, read_spikes, with_peptides
from mscombo.files.tables import headings
from mscombo.files.tables.attributes import with_time_unit
from mscombo.files.tables.labels import labels
from mscombo.files.tables.table import Table, open_table, read_table
from mscombo.files.tables.writing import write_table
from mscombo.plugins.dispatch import open_source, read_content, read_features, recognise
from mscombo.plugins.identities.compounds import adduct, formula_mass
from mscombo.plugins.identities.peptides import peptide
from mscombo.plugins.registry import all_formats

logger = logging.getLogger("mscombo")

_DESIGN = "design.tsv"
_RAW_NAME = re.compile(r"[^.].*\.(mzml|mzxml|mzdata(\.xml)?|cdf|nc|netcdf)(\.gz)?", re.IGNORECASE)
_THERMO_NAME = re.compile(r"[^.].*\.raw(\.gz)?", re.IGNORECASE)
_VENDOR_NAME = re.compile(r"[^.].*\.(raw|d|wiff2?|lcd)", re.IGNORECASE)
_HEAVIEST_PEPTIDE = 7000.0  # Da. Beyond it, the sequence beside an accession is the protein's own.


def read_study(
    design: str | os.PathLike[str],
    spikes: str | os.PathLike[str] | None = None,
    *,
    group_by: str | Sequence[str] | None = None,
) -> Study:
    """Read a design table and, if there is one, the spike list.

    Args:
        design: A design table, an SDRF file or a folder. Paths in a design are relative to its
            folder. A folder stands for the design.tsv in it, or else for its raw files as one
            group.
        spikes: The spike list. It may be another sheet of the design's workbook.
        group_by: The column or columns of the design that give the groups. The default is the
            column `group`, or the factor values of an SDRF file.

    Returns:
        The study. The scans of its raw files have not been read yet.

    Raises:
        InputError: A table cannot be read, lacks a column or has a wrong cell, or the folder holds
            no runs.

    Examples:
        >>> study = mscombo.read_study("design.tsv", "spikes.tsv")
        >>> study.groups
        {'L1': ['L1_r1', 'L1_r2', 'L1_r3'], 'L6': ['L6_r1', 'L6_r2', 'L6_r3']}
    """
    columns = [group_by] if isinstance(group_by, str) else list(group_by or ())
    if Path(design, _DESIGN).is_file():
        logger.info(f"Using the design {Path(design, _DESIGN)}")
        return read_study(Path(design, _DESIGN), spikes, group_by=columns)
    if columns and Path(design).is_dir():
        raise InputError(f"{design}: is a folder with no {_DESIGN}, so it has no columns")
    injections = (
        _in_folder(Path(design))
        or _in_known_format(design, columns)
        or read_injections(
            _sheet_with(design, columns or ["group"]), Path(design).absolute().parent, columns
        )
    )
    return Study(injections, None if spikes is None else _spike_list(spikes), str(design))


def _in_folder(folder: Path) -> tuple[Injection, ...]:
    """The raw files in a folder, by their extensions, so that a damaged one is not overlooked."""
    if not folder.is_dir():
        return ()
    names = sorted((each.name for each in folder.iterdir()), key=natural_order)
    raw = [folder.absolute() / name for name in names if _RAW_NAME.fullmatch(name)]
    thermo = _thermo_files(folder.absolute(), names)
    converted = set(map(run_name, raw))
    if raw and (left := [each.name for each in thermo if run_name(each) not in converted]):
        logger.warning(
            f"{folder}: its converted files are used, and {listed(left)} left out; "
            "to use both kinds, list the runs in a design"
        )
    raw = raw or thermo
    if not raw:
        vendors = [name for name in names if _VENDOR_NAME.fullmatch(name)]
        advice = f"; convert {listed(vendors[:3])} with ProteoWizard's msconvert" * bool(vendors)
        raise InputError(
            f"{folder}: is a folder with no {_DESIGN} and no mzML, mzXML, mzData, netCDF or "
            f"Thermo RAW file{advice}"
        )
    group = {"group": folder.resolve().name or "runs"}
    return tuple(each.model_copy(update=group) for each in study_of_files(raw).injections)


def _thermo_files(folder: Path, names: Sequence[str]) -> list[Path]:
    """All `.raw` files if one of them can be read. Other vendors use that extension too."""
    paths = [folder / name for name in names if _THERMO_NAME.fullmatch(name)]
    files = [path for path in paths if not path.is_dir()]
    return files if any(map(_is_thermo, files)) else []


def _is_thermo(path: Path) -> bool:
    try:
        return recognise(open_source(path), "run").name == "thermo"
    except InputError:
        return False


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
        for heading in map(table.require, ("mz", "rt")):
            table.refuse(np.isnan(table.numbers(heading)), heading, "is not a number")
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
            "type": None if each.type == "sample" else each.type,
            "sample": each.sample,
            "order": each.order,
            "batch": each.batch,
            "time_unit": each.time_unit,
            "identifications": ";".join(map(relative, each.identifications)) or None,
            **{f"alias {number}": name or None for number, name in enumerate(each.aliases, 1)},
        }
        for each in study.injections
    )
    design = design.dropna(axis="columns", how="all")
    others = pd.DataFrame([each.columns for each in study.injections], index=design.index)
    write_table(
        design.join(others.rename(columns={each: f"{each} as given" for each in design})),
        folder / _DESIGN,
    )
    if study.spikes is not None:
        write_table(with_time_unit(study.spikes), folder / "spikes.tsv")


def _in_known_format(
    design: str | os.PathLike[str], group_by: Sequence[str]
) -> tuple[Injection, ...]:
    """The injections, if a format that holds designs claims the file."""
    source = open_source(design)
    for each in all_formats():
        if "design" in each.holds and each.recognise and each.recognise(source):
            return _grouped(read_content(design, "design", each.name), source, group_by)
    return ()


def _grouped(
    injections: Sequence[Injection], source: Source, group_by: Sequence[str]
) -> tuple[Injection, ...]:
    """A format's injections in the user's groups. Levels are kept if each group has one."""
    groups, types = [each.group for each in injections], [each.type for each in injections]
    table = source.table
    if table is None or len(table) != len(injections):
        if group_by:
            raise source.error("has no line for each run, so no column can give the groups")
        return tuple(injections)
    if group_by:
        groups = groups_by(table, group_by, types)
    elif len(set(groups)) == 1 < len(groups):
        choice = listed(map(repr, grouping_columns(table)))
        logger.warning(
            f"{source.path}: all its runs form one group; to compare groups, name their column "
            "with --group-by" + f", such as {choice}" * bool(choice)
        )
    pairs = list(zip(injections, groups, strict=True))
    mixed = len({(group, each.level) for each, group in pairs}) > len(set(groups))
    split = spanning([each.sample for each in injections], groups, types) is not None
    return tuple(
        each.model_copy(
            update={
                "group": group,
                "level": None if mixed else each.level,
                "sample": f"{each.sample} {group}" if split and each.sample else each.sample,
            }
        )
        for each, group in pairs
    )


def _spike_list(path: str | os.PathLike[str]) -> pd.DataFrame:
    table = _sheet_with(path, ("mz", "protein"), ("sequence", *FORMULA_HEADINGS))
    spikes = read_spikes(table)
    if list(spikes) != ["name", "protein"] or not _has_peptides(table):
        return _with_sound_chemistry(spikes, table)
    try:
        return _with_sound_chemistry(with_peptides(spikes, table), table)
    except InputError as error:  # It is a sound list of proteins all the same.
        logger.warning(f"{error}; only the proteins of this list are used")
        return spikes


def _with_sound_chemistry(spikes: pd.DataFrame, table: Table) -> pd.DataFrame:
    """It is checked here, where the file and the line can still be named."""
    lines = spikes.reindex(columns=["mz", "sequence", "formula", "adduct"])
    to_compute = lines["mz"].isna().to_numpy()

    def check(name: str, heading: str | None, is_read: Callable[[str], bool], cause: str) -> None:
        if heading is not None:
            wrong = [isinstance(text, str) and not is_read(text) for text in lines[name]]
            table.refuse(to_compute & np.array(wrong), heading, cause)

    if "sequence" in spikes:
        cause = "is not a peptide of known mass, such as PEPM[Oxidation]K"
        check("sequence", table.find("sequence"), lambda text: peptide(text).mass > 0, cause)
    if "formula" in spikes:
        cause = "is not a formula without a charge, such as C18H37NO2"
        check("formula", formula_heading(table), lambda text: formula_mass(text) > 0, cause)
    if "adduct" in spikes:
        cause = "is not an adduct, such as [M+Na]+ or [M-H]-"
        check("adduct", table.find("adduct"), lambda text: adduct(text) is not None, cause)
        _require_same_charges(spikes, table)
    return spikes


def _has_peptides(table: Table) -> bool:
    found = headings.matches(table.header, "sequence")
    if len(found) != 1 or table.header.count(found[0]) != 1:
        return False
    masses = np.array([peptide(text).mass for text in table.text(found[0]).dropna()])
    return bool((masses <= _HEAVIEST_PEPTIDE).any() and not (masses > _HEAVIEST_PEPTIDE).any())


def _require_same_charges(spikes: pd.DataFrame, table: Table) -> None:
    for row, (text, charge) in enumerate(zip(spikes["adduct"], spikes["charge"], strict=True)):
        form = adduct(text) if isinstance(text, str) else None
        if form and charge not in (0, form.charge, abs(form.charge)):
            raise table.error(f"the adduct {text} does not have the charge {charge}", row)


def _sheet_with(path: str | os.PathLike[str], *choices: Sequence[str]) -> Table:
    """The sheet with any column of the first choice, or else of the next."""
    table = read_table(path)
    if len(table.sheets) < 2:
        return table
    sheets = {name: open_table(Source(Path(path)), name) for name in table.sheets}
    for any_of in choices:
        fitting = {
            name: sheet
            for name, sheet in sheets.items()
            if sheet is not None and any(sheet.has(column) for column in any_of)
        }
        if len(fitting) > 1:
            raise table.error(f"the sheets {listed(fitting)} could each be meant; keep one")
        if fitting:
            return next(iter(fitting.values()))
    return table
