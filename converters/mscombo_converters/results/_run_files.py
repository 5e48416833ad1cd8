"""The raw files behind columns that are headed by a number or by a label.

ProteinQuantifier names them in its comments, Proteome Discoverer in the InputFiles table beside the
export, and Proline in its settings sheet.
"""

import logging
import re
from collections.abc import Callable, Sequence
from pathlib import Path, PureWindowsPath

import mscombo

logger = logging.getLogger("mscombo")

Naming = Callable[[mscombo.Source, Sequence[str]], Sequence[str]]

_EXTENSIONS = re.compile(r"(?i)(?<=.)\.(raw|mzdb|mzml|mzxml|wiff|mgf|d)(\.[a-z]\w*)*$")
_INPUT_FILES = re.compile(r"(?i)(.*?)[\W_]*Input ?Files\.(txt|tsv|csv|xlsx)(\.gz)?")
_PROLINE_SETTINGS = "Search settings and infos"
_PROLINE_FILES = ("raw_file_name", "peaklist_file_path", "result_file_name", "result_set_name")


def stem(file: str) -> str:
    """The run that a file of any system is named after. Text without an extension stays whole."""
    name = PureWindowsPath(file).name
    short = mscombo.run_name(Path(_EXTENSIONS.sub("", name)))
    return file if short == name else short


def as_headed(_: mscombo.Source, runs: Sequence[str]) -> Sequence[str]:
    return runs


def diann(_: mscombo.Source, runs: Sequence[str]) -> Sequence[str]:
    """Columns are headed by whole paths."""
    return [PureWindowsPath(run).name.removesuffix(".dia") for run in runs]


def proteinquantifier(source: mscombo.Source, runs: Sequence[str]) -> Sequence[str]:
    """A comment lists the files as `1: 'a.mzML', 2: 'b.mzML'`, from 0 or 1 as the columns do."""
    comments = " ".join(",".join(row) for row in source.table.preamble) if source.table else ""
    files = dict(re.findall(r"(\d+): '([^']*)'", comments))
    numbers = [re.sub(r"^sample|\[.*\]$", "", run) for run in runs]
    if set(files) != set(numbers):
        files = {}
    headed = [f"abundance_{run}" for run in runs]
    return _named(source, headed, [files.get(each, "") for each in numbers], "its comments")


def discoverer(source: mscombo.Source, runs: Sequence[str]) -> Sequence[str]:
    """`F1` is explained by the InputFiles table whose name starts like this table's."""
    name = source.path.name
    prefixes = {
        path: found[1]
        for path in sorted(source.path.absolute().parent.iterdir())
        if (found := _INPUT_FILES.fullmatch(path.name)) and name.startswith(found[1])
    }
    files: dict[str, str] = {}
    if prefixes:
        path = max(prefixes, key=lambda each: len(prefixes[each]))
        table = mscombo.read_table(path)
        ids = table.text(table.find("Study File ID") or table.require("File ID"))
        files = dict(zip(ids, table.text(table.require("File Name")).fillna(""), strict=True))
        own = re.fullmatch(r"(?i)[\W_]*(Proteins|Peptide ?Groups)\..*", name[len(prefixes[path]) :])
        level = logging.INFO if own else logging.WARNING
        logger.log(level, f"{source.path}: took the names of its runs from {path.name}")
    where = "an InputFiles table beside it whose name starts like its own"
    return _named(source, runs, [files.get(run, "") for run in runs], where)


def proline(source: mscombo.Source, runs: Sequence[str]) -> Sequence[str]:
    """Channels have free labels, which can mislead. The settings sheet gives their files."""
    files: dict[str, str] = {}
    if source.table and _PROLINE_SETTINGS in source.table.sheets:
        grid = mscombo.read_table(source.path, sheet=_PROLINE_SETTINGS).grid()
        lines = {row[0]: row[1:] for row in grid}
        for key in _PROLINE_FILES:
            cells = lines.get(key, [])
            are_raw = key == "raw_file_name" or all(map(_EXTENSIONS.search, cells))
            if are_raw and len(set(cells) - {""}) >= len(runs):
                files = dict(zip(lines.get("quant_channel_name", []), cells, strict=False))
                break
    where = f"a sheet {_PROLINE_SETTINGS!r}"
    return _named(source, runs, [files.get(run, "") for run in runs], where)


def _named(
    source: mscombo.Source, runs: Sequence[str], files: Sequence[str], where: str
) -> Sequence[str]:
    """All runs get their files' names, or none does."""
    names = [file and stem(file) for file in files]
    if all(names) and len(set(names)) == len(names):
        return names
    logger.warning(
        f"{source.path}: found no file for each run in {where}, so the runs keep names like "
        f"{runs[0]!r}; a design can give these in a column 'alias'"
    )
    return runs
