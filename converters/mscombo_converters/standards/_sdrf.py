"""SDRF as a design: a line per raw file, grouped by its factor values."""

import logging
import os
import re
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.standards._exchange import run_at
from mscombo_converters.standards._sdrf_columns import (
    cells,
    first_filled,
    other_columns,
    positions,
    term_name,
)
from mscombo_converters.standards._sdrf_samples import sample_names

logger = logging.getLogger("mscombo")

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
_FILE = r"comment\[data file\]"
_FRACTION = r"comment\[fraction identifier\]"
_TYPE = r"(characteristics|comment|factor value)\[sample type\]"
_ORDER = r"(characteristics|comment)\[(injection|run|acquisition) order\]"
_BATCHES = [  # Drift and most batch effects arise in the measurement, so its batch comes first.
    rf"(characteristics|comment)\[{kind}batch( id| identifier| number)?\]"
    for kind in ("", "(analytical|acquisition|ms|lc) ", ".* ")
]
_BLANK = re.compile(r"(?i).*\bblank\b.*|empty|solvent|buffer control")
_QC = re.compile(r"(?i).*\b(qc|quality control)\b.*|pool(ed)?( sample)?")


def read_sdrf(source: mscombo.Source, _: mscombo.Content | None) -> tuple[mscombo.Injection, ...]:
    table = source.table
    if table is None or not len(table):
        raise source.error("lists no runs")
    for position in positions(table, r"comment\[label\]"):
        labelled = ~table.text(position).fillna("label free").str.contains(_LABEL_FREE)
        table.refuse(labelled.to_numpy(), position, "is a label; mscombo is for label-free runs")
    files = _filled(table, _FILE)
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
        spiked = positions(table, r"characteristics\[spiked compound\]")
        amounts = [table.text(position).fillna("").tolist() for position in spiked]
    levels = _levels(amounts[0]) if len(amounts) == 1 else None
    groups = [
        " ".join(" / ".join(column[row] for column in factors).split()) or _ONE_GROUP
        for row in range(len(table))
    ]
    type_at, order_at, batch_at = (
        first_filled(table, _TYPE),
        _order_column(table),
        _batch_column(table),
    )
    types = [_run_type(cell) for cell in cells(table, type_at)]
    orders, batches = _orders(table, order_at), cells(table, batch_at)
    samples = sample_names(table, groups, types, fractions or [""] * len(table))
    # A sample type may say more than its three kinds, so it stays among the other columns.
    others = other_columns(table, {order_at, batch_at, *positions(table, f"{_FILE}|{_FRACTION}")})
    return tuple(
        mscombo.Injection(
            run=run,
            group=groups[row],
            file=_readable(source.path.absolute().parent, files[0][row], run),
            level=levels[row] if levels else None,
            fraction=fractions[row] if fractions else None,
            type=types[row],
            sample=samples[row],
            order=orders[row],
            batch=batches[row] or None,
            columns={heading: column[row] for heading, column in others.items()},
        )
        for row, run in enumerate(runs)
    )


def _filled(table: mscombo.Table, pattern: str) -> list[list[str]]:
    """A column that is empty throughout is left over from a template."""
    columns = []
    for position in positions(table, pattern):
        texts = table.text(position)
        if texts.notna().any():
            table.refuse(np.asarray(texts.isna()), position, "is empty")
            columns.append(texts.tolist())
    return columns


def _fractions(table: mscombo.Table) -> list[str] | None:
    """They are numbers, so that a stray word cannot put a run into a fraction of its own."""
    for position in positions(table, _FRACTION):
        if table.text(position).nunique(dropna=False) > 1:
            numbers = table.numbers(position)
            table.refuse(~np.isfinite(numbers), position, "is not the number of a fraction")
            if len(set(numbers)) > 1:
                return [f"{number:g}" for number in numbers]
    return None


def _run_type(cell: str) -> Literal["sample", "qc", "blank"]:
    """Controls, standards and references are samples, since a study may compare them."""
    name = term_name(cell).replace("_", " ")
    return "blank" if _BLANK.fullmatch(name) else "qc" if _QC.fullmatch(name) else "sample"


def _batch_column(table: mscombo.Table) -> int | None:
    """The first that tells runs apart, if any does."""
    found = (at for pattern in _BATCHES for at in positions(table, pattern))
    telling = (at for at in found if len(set(cells(table, at)) - {""}) > 1)
    return next(telling, first_filled(table, *_BATCHES))


def _order_column(table: mscombo.Table) -> int | None:
    position = first_filled(table, _ORDER)
    for row, cell in enumerate(cells(table, position)):
        if cell and not re.fullmatch(r"[0-9]+(\.[0-9]*)?", cell):
            logger.warning(table.error(f"the order {cell!r} is no number, so none is used", row))
            return None
    return position


def _orders(table: mscombo.Table, position: int | None) -> list[float | None]:
    """The stated order, or else that of the acquisition dates if they tell all runs apart."""
    if position is not None:
        return [float(cell) if cell else None for cell in cells(table, position)]
    dates = pd.Series(cells(table, first_filled(table, r"comment\[acquisition date\]")))
    times = pd.to_datetime(dates, format="ISO8601", errors="coerce", utc=True)
    return list(times.rank()) if times.notna().all() and times.is_unique else [None] * len(table)


def _levels(amounts: list[str]) -> list[float] | None:
    """The amounts, in the unit of the first, if all of them can be compared."""
    found = [each for each in map(_AMOUNT.fullmatch, amounts) if each]
    units = [each[2].lower() for each in found]
    if len(found) < len(amounts) or (len(set(units)) > 1 and not set(units) <= set(_MOLES)):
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
