"""Match the design to a matrix: which runs and rows belong together, and the type of each run."""

import dataclasses
import logging
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from mscombo import Bools, FeatureMatrix, Floats, Injection, Ints, UnsuitableDataError
from mscombo_modules.steps._matrices import rows_by, runs_with_values

logger = logging.getLogger("mscombo")

Design = Mapping[str, Injection]

_NAMES_SHOWN = 5


@dataclasses.dataclass(frozen=True)
class Block:
    """Some runs of one fraction and channel, and its rows."""

    runs: pd.DataFrame
    """`run`, `type`, `group`, `order` and `batch`, indexed by the run's position in the matrix."""
    rows: Ints
    matrix: FeatureMatrix
    imputed: Bools
    """The imputed cells of the whole matrix."""

    def __len__(self) -> int:
        return len(self.runs)

    @property
    def cells(self) -> tuple[Ints, ...]:
        return np.ix_(self.runs.index.to_numpy(np.int64), self.rows)

    def select(self, runs: "Bools | pd.Series[bool]") -> "Block":
        return dataclasses.replace(self, runs=self.runs[runs])

    def of_type(self, *types: str) -> "Block":
        return self.select(self.runs["type"].isin(types))

    def split(self, *columns: str) -> Iterator["Block"]:
        for _, runs in self.runs.groupby(list(columns)):
            yield dataclasses.replace(self, runs=runs)

    def logs(self) -> Floats:
        """Runs × rows: log2 of the measured values. Imputed ones are missing."""
        values = self.matrix.intensity[self.cells]
        values[self.imputed[self.cells]] = np.nan
        return values if self.matrix.log_scale else np.log2(np.where(values > 0, values, np.nan))

    def linear(self) -> Floats:
        return np.exp2(self.logs())

    def subtract(self, logs: Floats, values: Floats) -> None:
        """Take log2 offsets out of this block's cells of `values`, on the scale of the matrix."""
        if self.matrix.log_scale:
            values[self.cells] -= logs
        else:
            values[self.cells] /= np.exp2(logs)


def described_runs(step: str, matrix: FeatureMatrix, design: Design) -> pd.DataFrame:
    """The table for `Block.runs`, in the order of injection. A batch that is not given is ""."""
    if not design:
        raise UnsuitableDataError(f"step {step} needs the design table; give it with --design")
    lines = {place: design[run] for place, run in enumerate(matrix.runs) if run in design}
    if not lines:
        raise UnsuitableDataError(f"step {step}: the design has none of the runs of the matrix")
    if unknown := [run for run in matrix.runs if run not in design]:
        logger.warning(f"{step}: the design lacks {named(unknown)}, which the step leaves alone")
    runs = pd.DataFrame(
        [
            (each.run, each.type, each.group, each.order, each.batch or "")
            for each in lines.values()
        ],
        index=list(lines),
        columns=["run", "type", "group", "order", "batch"],
    )
    return runs.astype({"order": float}).sort_values(["order", "run"])


def require_type(step: str, runs: pd.DataFrame, kind: str, fewest: int = 1) -> None:
    if (count := int((runs["type"] == kind).sum())) < fewest:
        raise UnsuitableDataError(
            f"step {step} needs {fewest} or more runs with {kind!r} in the design's column "
            f"'type', and the matrix has {count or 'none'}"
        )


def require_filled(step: str, runs: pd.DataFrame, column: str) -> None:
    """Blanks may lack an order or a batch, since no correction is learnt from them."""
    needed = runs[runs["type"] != "blank"]
    empty = needed[column].isna() | (needed[column] == "")
    if empty.any():
        which = "any run" if empty.all() else named(needed.loc[empty, "run"])
        raise UnsuitableDataError(
            f"step {step} needs the design's column {column!r}, which is not given for {which}"
        )


def blocks_of(matrix: FeatureMatrix, runs: pd.DataFrame) -> Iterator[Block]:
    """Each fraction and channel with its runs. If there is only one, an empty run belongs too."""
    imputed = matrix.cells_from("imputed")
    parts = rows_by(matrix, "fraction", "channel")
    for rows in parts:
        block = Block(runs, rows, matrix, imputed)
        if len(parts) > 1:
            block = block.select(runs.index.isin(runs_with_values(matrix.intensity, rows)))
        yield block


def named(names: Iterable[str]) -> str:
    """Some names, for a message."""
    every = list(dict.fromkeys(names))
    more = f" and {len(every) - _NAMES_SHOWN} more" if len(every) > _NAMES_SHOWN else ""
    return ", ".join(every[:_NAMES_SHOWN]) + more
