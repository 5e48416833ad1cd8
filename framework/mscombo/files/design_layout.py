"""The columns of a design that say how the study was laid out: type, sample, order and batch.

A column of such a name may hold something else, such as the tissue or a taxonomic order. It is
then kept as an ordinary column, with a warning.
"""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.core.errors import InputError
from mscombo.core.model.study import RunType
from mscombo.core.wording import listed
from mscombo.files.tables import headings
from mscombo.files.tables.labels import labels, texts
from mscombo.files.tables.table import Table

logger = logging.getLogger("mscombo")

_TYPE_WORDS: dict[RunType, str] = {
    "sample": "sample samples study studysample unknown subject",
    "qc": "qc qcs pool pooled pooledqc qcpool qcsample pooledsample pooledqcsample qualitycontrol",
    "blank": "blank blanks solvent solventblank processblank extractionblank proceduralblank"
    " methodblank reagentblank",
}
_TYPES = {word: kind for kind, words in _TYPE_WORDS.items() for word in words.split()}
_NUMBERED_IN_GROUPS = ("bioreplicate", "biologicalreplicate", "biorep")


class Layout:
    """Reads those columns, and remembers in `used` which of them held what their names say."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.used: set[str] = set()
        self.types = self._types()

    def fields(self, groups: Sequence[str], names_runs: str | None) -> list[dict[str, Any]]:
        """For each line, the fields of its `Injection`. The column `names_runs` is no sample."""
        batches = self._batches()
        lines = zip(
            self.types,
            self._samples(groups, names_runs),
            self._orders(batches),
            batches,
            strict=True,
        )
        return [
            {"type": kind, "sample": sample or None, "order": order, "batch": batch or None}
            for kind, sample, order, batch in lines
        ]

    def _find(self, name: str) -> str | None:
        found = headings.matches(self._table.header, name)
        if len(found) > 1:
            self._doubt(f"{len(found)} columns could be {name} ({listed(found)}), so none is used")
        return found[0] if len(found) == 1 else None

    def _doubt(self, cause: str, row: int | None = None) -> None:
        logger.warning(self._table.error(cause, row))

    def _types(self) -> list[RunType]:
        cells = texts(self._table, heading := self._find("type"))
        words = [headings.key(cell) or "sample" for cell in cells]
        if unknown := [row for row, word in enumerate(words) if word not in _TYPES]:
            cell = cells[unknown[0]]
            cause = f"the type {cell!r} is not sample, qc or blank, so such runs count as samples"
            self._doubt(cause, unknown[0])
        elif heading:
            self.used.add(heading)
        return [_TYPES.get(word, "sample") for word in words]

    def _batches(self) -> list[str]:
        batches = labels(self._table, heading := self._find("batch"))
        if heading and any(batches):
            self.used.add(heading)
            if not all(batches):
                self._doubt(f"{heading!r} is empty, so this run is in no batch", batches.index(""))
        return batches

    def _samples(self, groups: Sequence[str], names_runs: str | None) -> list[str]:
        heading, nothing = self._find("sample"), [""] * len(self._table)
        if heading is None or heading == names_runs:
            return nothing
        samples = labels(self._table, heading)
        row = spanning(samples, groups, self.types)
        if headings.key(heading) in _NUMBERED_IN_GROUPS:  # It stays a column, to adjust for.
            pairs = zip(groups, samples, strict=True)
            return samples if row is None else [each and f"{group} {each}" for group, each in pairs]
        if row is None:
            self.used.add(heading)
            return samples
        self._doubt(
            f"{samples[row]!r} in the column {heading!r} is in several groups, so it is no sample, "
            "and every run counts as a sample of its own; to mark technical replicates, give each "
            "sample its own name, and put what the samples share in a column such as 'subject'",
            row,
        )
        return nothing

    def _orders(self, batches: Sequence[str]) -> list[float | None]:
        heading = self._find("order")
        nothing: list[float | None] = [None] * len(self._table)
        if heading is None:
            return nothing
        places = self._places(heading)
        if places is None or np.isinf(places).any():
            self._doubt(f"{heading!r} holds no numbers or ISO dates, so it is no injection order")
            return nothing
        repeated = pd.DataFrame({"batch": batches, "place": places}).dropna().duplicated()
        if repeated.any():
            cause = f"two runs of one batch have the same {heading!r}, so it is no injection order"
            self._doubt(cause, repeated.index[repeated][0])
            return nothing
        self.used.add(heading)
        return [None if np.isnan(place) else place for place in places.tolist()]

    def _places(self, heading: str) -> Floats | None:
        try:
            return self._table.numbers(heading)
        except InputError:
            cells = self._table.text(heading)
            times = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
            return times.rank(method="min").to_numpy() if times.count() == cells.count() else None


def spanning(
    samples: Sequence[str | None], groups: Sequence[str], types: Sequence[RunType]
) -> int | None:
    """The first line whose sample an earlier line has in another group."""
    first: dict[str, str] = {}
    for row, (sample, group, kind) in enumerate(zip(samples, groups, types, strict=True)):
        if sample and kind == "sample" and first.setdefault(sample, group) != group:
            return row
    return None


def other_columns(table: Table, used: set[str]) -> list[dict[str, str]]:
    """Each line's text under every heading that is not `used`. A repeated one is numbered."""
    kept: dict[str, list[str]] = {}
    for position, heading in enumerate(table.header):
        if heading and heading not in used:
            count = table.header[: position + 1].count(heading)
            kept[heading if count == 1 else f"{heading} {count}"] = labels(table, position)
    return [{heading: cells[row] for heading, cells in kept.items()} for row in range(len(table))]
