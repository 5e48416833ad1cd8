"""Features matched across runs, or peptides or proteins quantified across runs."""

import dataclasses
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Self, TypeVar, cast

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.model.cells import Cells, SparseCells, count_values, dense, take_rows, take_runs
from mscombo.core.model.columns import normalised, units_of, with_charge
from mscombo.core.model.feature_list import FEATURE_COLUMNS
from mscombo.core.model.heap import make_room
from mscombo.core.model.provenance import Provenance
from mscombo.core.spectra.channels import Channel

ORIGINS = ("detected", "requantified", "imputed")
MEMBER_COLUMNS = ("row", "run", "mz", "rt", "charge", "intensity", "origin")

_SPARSE = "_sparse_cells"

Matrix = TypeVar("Matrix", bound="FeatureMatrix")


class _BuiltOnFirstUse:
    """Stands in for the `intensity` of a matrix with sparse cells, until somebody reads it."""

    def __get__(self, matrix: "FeatureMatrix | None", owner: type) -> Floats:
        if matrix is None:
            raise AttributeError("intensity")  # So the dataclass knows that there is no default.
        table = vars(matrix)["intensity"] = _read_only(dense(cells_of(matrix)))
        vars(matrix).pop(_SPARSE, None)
        return table


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class FeatureMatrix:
    """The intensity of each consensus feature, peptide or protein in every run.

    Aligners build one with `link_features`. Use `dataclasses.replace` to make a changed copy.

    Attributes:
        rows: A line for each row, with `mz`, `rt` (on the common time axis) and `charge`, or with
            `protein`, and whatever else is known.
        runs: The names of the runs.
        intensity: A read-only array of runs × rows. A missing value is NaN, never 0. A large table
            that is mostly gaps takes up its memory only once this is read.
        members: The features behind the cells, with their uncorrected coordinates. The columns are
            `row` (a position in `rows`), `run` (categorical over `runs`), `mz`, `rt`, `charge`,
            `intensity`, `origin` and any more. A table from another program may have no members.
        units: The unit of each column of `rows` and `members` that has one.
        log_scale: Whether `intensity` holds base-2 logarithms.
        provenance: The files and modules that the matrix came from.
        channels: The study's kinds of scan, if they are known. If there are several, the column
            `channel` names that of each row.

    Raises:
        ValueError: Two runs share a name, `intensity` has the wrong shape, or a member names an
            unknown row, run or origin.

    Examples:
        >>> import pandas as pd
        >>> rows = pd.DataFrame({"mz": [500.25, 620.3], "rt": [60.0, 95.0]})
        >>> matrix = mscombo.FeatureMatrix(rows, ["a", "b"], [[1e6, 2e5], [9e5, float("nan")]])
        >>> matrix.missing
        0.25
        >>> matrix.select_rows(matrix.rows["mz"] < 600).intensity.tolist()
        [[1000000.0], [900000.0]]
    """

    rows: pd.DataFrame
    runs: Sequence[str]
    intensity: Floats = cast(Floats, _BuiltOnFirstUse())  # noqa: RUF009
    _: dataclasses.KW_ONLY
    members: pd.DataFrame = dataclasses.field(default_factory=pd.DataFrame)
    units: Mapping[str, str] = dataclasses.field(default_factory=dict)
    log_scale: bool = False
    provenance: Provenance = dataclasses.field(default_factory=Provenance)
    channels: tuple[Channel, ...] = ()

    def __post_init__(self) -> None:
        runs = tuple(self.runs)
        repeated = [name for name, count in Counter(runs).items() if count > 1]
        if repeated:
            raise ValueError(f"two runs are named {repeated[0]!r}")
        rows = normalised(self.rows)
        if "mz" in rows:
            rows = normalised(with_charge(rows), FEATURE_COLUMNS)
        cells: Cells = vars(self).pop("intensity")
        if not isinstance(cells, SparseCells):
            cells = _read_only(np.ascontiguousarray(cells, dtype=np.float64))
        if cells.shape != (len(runs), len(rows)):
            raise ValueError(f"intensity must be {len(runs)} runs × {len(rows)} rows")
        members = _normalised_members(self.members, runs, len(rows))
        units = units_of([*rows.columns, *members.columns], self.units)
        vars(self).update(runs=runs, rows=rows, members=members, units=units)
        vars(self)[_SPARSE if isinstance(cells, SparseCells) else "intensity"] = cells

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<FeatureMatrix: {len(self)} rows, {len(self.runs)} runs>"

    @property
    def missing(self) -> float:
        """The share of cells without a value."""
        size = len(self.runs) * len(self)
        return (size - count_values(cells_of(self))) / size if size else 0.0

    @property
    def linear_intensity(self) -> Floats:
        """`intensity` on the linear scale, whichever scale the matrix has. Read-only."""
        return _read_only(np.exp2(self.intensity)) if self.log_scale else self.intensity

    @property
    def log_intensity(self) -> Floats:
        """`intensity` as base-2 logarithms; a linear value of 0 or less is missing. Read-only."""
        if self.log_scale:
            return self.intensity
        return _read_only(np.log2(np.where(self.intensity > 0, self.intensity, np.nan)))

    @property
    def member_rows(self) -> Ints:
        """For each member, its position in `rows`."""
        return self.members["row"].to_numpy()

    @property
    def member_runs(self) -> Ints:
        """For each member, its position in `runs`."""
        return np.asarray(self.members["run"].cat.codes, dtype=np.int64)

    def cells_from(self, origin: str) -> Bools:
        """Mark the cells that have a member of some origin.

        Args:
            origin: `detected`, `requantified` (by gap filling) or `imputed`.

        Returns:
            A boolean array of runs × rows.

        Raises:
            ValueError: The origin is none of those.
        """
        if origin not in ORIGINS:
            raise ValueError(f"origin must be one of {', '.join(ORIGINS)}")
        chosen = (self.members["origin"] == origin).to_numpy()
        cells = np.zeros((len(self.runs), len(self)), dtype=np.bool_)
        cells[self.member_runs[chosen], self.member_rows[chosen]] = True
        return cells

    def select_rows(self, which: Bools | Ints) -> Self:
        """Make a matrix of some of the rows.

        Args:
            which: A boolean mask, or the distinct positions of the rows in the order wanted.

        Returns:
            The matrix with those rows and their members.

        Raises:
            IndexError: The mask or a position does not fit the matrix.
        """
        kept = np.arange(len(self))[which]
        position = np.full(len(self), -1)
        position[kept] = np.arange(len(kept))
        stays = (position >= 0)[self.member_rows]
        make_room(len(stays))
        # Column by column, since the members may take up most of the memory.
        columns: dict[Any, Any] = {name: each.array[stays] for name, each in self.members.items()}
        columns["row"] = position[columns["row"]]
        return changed(
            self,
            rows=self.rows.iloc[kept],
            intensity=take_rows(cells_of(self), kept),
            members=pd.DataFrame(columns, copy=False),
        )

    def select_runs(self, names: Sequence[str]) -> Self:
        """Make a matrix of some of the runs.

        Args:
            names: The runs, in the order wanted.

        Returns:
            The matrix with those runs. Every row stays, even if it has no value left.

        Raises:
            ValueError: A name is unknown or repeated.
        """
        return changed(
            self,
            runs=names,
            intensity=take_runs(cells_of(self), [self.runs.index(name) for name in names]),
            members=self.members[self.members["run"].isin(names)],
        )


def cells_of(matrix: FeatureMatrix) -> Cells:
    """The intensities in the form in which they are kept."""
    cells: Cells = vars(matrix).get(_SPARSE) or vars(matrix)["intensity"]
    return cells


def from_cells(
    rows: pd.DataFrame, runs: Sequence[str], cells: Cells, **fields: Any
) -> FeatureMatrix:
    """A matrix of cells in either form. The constructor's signature shows users only the table."""
    return FeatureMatrix(rows, runs, cast(Floats, cells), **fields)


def changed(matrix: Matrix, **fields: Any) -> Matrix:
    """As `dataclasses.replace`, which reads `intensity` and so would build the whole table."""
    fields.setdefault("intensity", cells_of(matrix))
    return dataclasses.replace(matrix, **fields)


def _read_only(values: Floats) -> Floats:
    view = values.view()
    view.flags.writeable = False
    return view


def _normalised_members(members: pd.DataFrame, runs: Sequence[str], n_rows: int) -> pd.DataFrame:
    """Members in order of row and run, with every required column."""
    members = members.reset_index(drop=True)
    if not len(members):
        members = members.assign(row=np.empty(0, np.int64), run="")
    if "row" not in members or "run" not in members:
        raise ValueError("members need the columns 'row' and 'run'")
    for name in ("mz", "rt", "intensity"):
        if name not in members:
            members[name] = np.nan
    if "origin" not in members:
        detected = np.zeros(len(members), np.int8)
        members["origin"] = pd.Categorical.from_codes(detected, pd.Index(ORIGINS))
    run = _encode(members, "run", runs)
    _encode(members, "origin", ORIGINS)
    members = normalised(with_charge(members), MEMBER_COLUMNS, untouched=("run", "origin"))
    row = members["row"].to_numpy()
    if len(row) and (row.dtype != np.int64 or row.min() < 0 or row.max() >= n_rows):
        raise ValueError("a member names a row that the matrix does not have")
    if np.any((row[1:] < row[:-1]) | (row[1:] == row[:-1]) & (run[1:] < run[:-1])):
        members = members.take(np.argsort(row * len(runs) + run, kind="stable"))
        members = members.reset_index(drop=True)
    return members


def _encode(members: pd.DataFrame, name: str, allowed: Sequence[str]) -> Ints:
    """Make the column categorical over `allowed`, in place, and return its codes."""
    column = members[name]
    values = column.array
    if not (
        isinstance(values, pd.Categorical)
        and not values.ordered
        and values.categories.dtype == "str"
        and values.categories.tolist() == list(allowed)
    ):
        categories = pd.Index(list(allowed), dtype="str")
        codes = column.astype("category").cat.set_categories(categories).cat.codes
        members[name] = values = pd.Categorical.from_codes(codes.to_numpy(), categories)
    if values.codes.min(initial=0) < 0:
        raise ValueError(f"a member has the unknown {name} {column[values.codes < 0].iloc[0]!r}")
    return values.codes
