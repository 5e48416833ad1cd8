"""SDRF-Proteomics as a design: a line per raw file, grouped by its factor values."""

import os
import re
from pathlib import Path

import numpy as np

import mscombo
from mscombo_converters.standards._exchange import run_at

_AMOUNT = re.compile(r"(?i)(?:.*\bQY=)?\s*(\d+\.?\d*(?:e[+-]?\d+)?)\s*([^;\d]*?)\s*(?:;.*)?")
_LABEL_FREE = r"(?i)label\W?free|unlabell?ed|MS:1002038|^not a"
_MOLES = {"amol": 1e-3, "fmol": 1.0, "pmol": 1e3, "nmol": 1e6}
_CONVERTED = [
    spell(f".{ending}") + packed
    for ending in ("mzML", "mzXML", "mzData", "CDF")
    for spell in (str, str.lower)
    for packed in ("", ".gz")
]
_UNREADABLE = re.compile(
    r"(?i)\.(raw|d|wiff2?|scan|lcd|baf|mgf|mzmlb|mz5|zip|tar|tgz|bz2|xz|7z|rar)(\.gz)?$"
)
_ONE_GROUP = "all runs"


def read_sdrf(source: mscombo.Source, _: mscombo.Content | None) -> tuple[mscombo.Injection, ...]:
    table = source.table
    if table is None or not len(table):
        raise source.error("lists no runs")
    for position in _positions(table, r"comment\[label\]"):
        labelled = ~table.text(position).fillna("label free").str.contains(_LABEL_FREE)
        table.refuse(labelled.to_numpy(), position, "is a label; mscombo is for label-free runs")
    files = _filled(table, r"comment\[data file\]")
    factors = _filled(table, r"factor value\[.*\]")
    if not files:
        raise source.error("is SDRF without a column 'comment[data file]'")
    runs = [run_at(file) for file in files[0]]
    first: dict[str, int] = {}
    for row, run in enumerate(runs):
        if first.setdefault(run, row) != row:
            raise table.error(f"{run!r} is listed here and on line {table.lines[first[run]]}", row)
    fractions = _fractions(table)
    amounts = _filled(table, r"factor value\[.*(spike|concentration|amount|quantity).*\]")
    if not factors:  # The user may yet group the runs by what was spiked.
        spiked = _positions(table, r"characteristics\[spiked compound\]")
        amounts = [table.text(position).fillna("").tolist() for position in spiked]
    levels = _levels(amounts[0]) if len(amounts) == 1 else None
    return tuple(
        mscombo.Injection(
            run=run,
            group=" ".join(" / ".join(column[row] for column in factors).split()) or _ONE_GROUP,
            file=_readable(source.path.absolute().parent, files[0][row], run),
            level=levels[row] if levels else None,
            fraction=fractions[row] if fractions else None,
        )
        for row, run in enumerate(runs)
    )


def _positions(table: mscombo.Table, pattern: str) -> list[int]:
    """SDRF may repeat a heading, so columns are found by position."""
    headings = (re.sub(r"\s*\[\s*", "[", each.lower()) for each in table.header)
    return [at for at, heading in enumerate(headings) if re.fullmatch(pattern, heading)]


def _filled(table: mscombo.Table, pattern: str) -> list[list[str]]:
    """A column that is empty throughout is left over from a template."""
    columns = []
    for position in _positions(table, pattern):
        cells = table.text(position)
        if cells.notna().any():
            table.refuse(np.asarray(cells.isna()), position, "is empty")
            columns.append(cells.tolist())
    return columns


def _fractions(table: mscombo.Table) -> list[str] | None:
    """They are numbers, so that a stray word cannot put a run into a fraction of its own."""
    for position in _positions(table, r"comment\[fraction identifier\]"):
        if table.text(position).nunique(dropna=False) > 1:
            numbers = table.numbers(position)
            table.refuse(~np.isfinite(numbers), position, "is not the number of a fraction")
            if len(set(numbers)) > 1:
                return [f"{number:g}" for number in numbers]
    return None


def _levels(cells: list[str]) -> list[float] | None:
    """The amounts, in the unit of the first, if all of them can be compared."""
    found = [each for each in map(_AMOUNT.fullmatch, cells) if each]
    units = [each[2].lower() for each in found]
    if len(found) < len(cells) or (len(set(units)) > 1 and not set(units) <= set(_MOLES)):
        return None
    scales = [_MOLES.get(unit, 1.0) for unit in units]
    return [float(each[1]) * (scale / scales[0]) for each, scale in zip(found, scales, strict=True)]


def _exists(path: Path) -> bool:
    return os.path.exists(path)  # noqa: PTH110  It never raises, as `Path` does for a long name.


def _readable(folder: Path, name: str, run: str) -> Path:
    """SDRF names the vendor's file, often packed, so a converted one beside it takes its place."""
    named = folder / (name.rpartition("/")[2] if "://" in name else name.replace("\\", "/"))
    if _exists(named) and not _UNREADABLE.search(named.name):
        return named
    converted = (named.parent / f"{run}{ending}" for ending in _CONVERTED)
    return next((each for each in converted if _exists(each)), named)
