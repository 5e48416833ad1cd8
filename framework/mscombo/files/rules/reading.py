"""From a tool's table to our attributes, lists and matrices.

An unmapped column that has the name of a standard attribute is kept as `TOOL:NAME`. A table of
several runs is refused as a list, and must be split.
"""

import logging
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from mscombo.core.arrays import Bools
from mscombo.core.model.columns import STANDARD_COLUMNS, with_type
from mscombo.core.model.feature_list import FEATURE_COLUMNS, FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import run_name
from mscombo.core.wording import listed
from mscombo.files.format import Content, Source
from mscombo.files.rules.definition import RUN, Definition, Rule
from mscombo.files.rules.naming import fits, run_headings
from mscombo.files.rules.resolution import Columns, Resolver
from mscombo.files.tables.table import Table, required_table

logger = logging.getLogger("mscombo")

_OF_EVERY_FEATURE = FEATURE_COLUMNS[:3]


class Conversion:
    """One table under one tool's rules. Frames are indexed by position in the table."""

    def __init__(self, definition: Definition, table: Table | pd.DataFrame) -> None:
        self._definition = definition
        self._columns = Columns(table, definition.name)
        self._resolver = Resolver(self._columns, definition.attributes)
        self._kept = self._kept_lines()
        self.runs = run_headings(definition, self._columns.header)
        self.units: dict[str, str] = {}

    def attributes(self, required: Sequence[str] = (), run: str | None = None) -> pd.DataFrame:
        """The attributes of the lines; with a run, that run's own values come first."""
        resolver = self._resolver if run is None else self._resolver_of(run)
        for name in required:
            if resolver.get(name) is None:
                raise self._columns.error(
                    f"has no {name}: by the rules {self._definition.name} it needs "
                    f"{resolver.ways_to(name)}; its columns are {listed(self._columns.header)}"
                )
        for name in sorted(resolver.derived & {*required} & {*resolver.names}):
            cause = f"lacks the column for {name}, so that is derived from other attributes"
            logger.warning(self._columns.error(cause))
        frame = self._frame(resolver, resolver.names, required)
        extras = self._extras(resolver, set(frame.columns))
        return pd.concat([frame, extras], axis="columns")[self._kept]

    def runs_of_lines(self) -> list[str]:
        """The values of the attribute `run`, also those whose lines were all dropped."""
        runs = self._resolver.get("run")
        return [] if runs is None else runs.dropna().unique().tolist()

    def cells(self, run: str) -> pd.DataFrame:
        """Only the attributes of which each run has its own."""
        names = [rule.name for rule in self._definition.of_runs]
        return self._frame(self._resolver_of(run, inherited=False), names)[self._kept]

    def lists(self, name: str) -> list[FeatureList]:
        """A list for each run. `name` is for a table that names no run."""
        if self.runs:
            frames = {run_name(run): self.attributes(_OF_EVERY_FEATURE, run) for run in self.runs}
            frames = {run: each[each["intensity"].notna()] for run, each in frames.items()}
            if len(frames) < len(self.runs):
                raise self._columns.error(f"two runs have the same name: {listed(self.runs)}")
        else:
            frames = self._by_run(self.attributes(_OF_EVERY_FEATURE), name)
        for frame in frames.values():
            self._refuse_gaps(frame, _OF_EVERY_FEATURE)
        return [FeatureList(run, frame, units=self.units) for run, frame in frames.items()]

    def matrix(self) -> FeatureMatrix:
        if not self.runs:
            patterns = [
                c for r in self._definition.of_runs if r.name == "intensity" for c in r.columns
            ]
            raise self._columns.error(f"has no column of a run's intensity ({listed(patterns)})")
        coordinates = () if self._resolver.get("protein") is not None else ("mz", "rt")
        rows = self.attributes(coordinates)
        self._refuse_gaps(rows, coordinates)
        names = [run_name(run) for run in self.runs]
        cells = [self.cells(run).reset_index(drop=True) for run in self.runs]
        intensity = np.array([each["intensity"].to_numpy() for each in cells])
        intensity[intensity == 0] = np.nan
        if np.isinf(intensity).any():
            line = rows.index[np.isinf(intensity).any(axis=0)][0]
            raise self._columns.error("an intensity is not finite", int(line))
        members = pd.DataFrame()
        if any({"mz", "rt", "origin"} & set(each) for each in cells):
            shared = rows.filter(["mz", "rt", "charge"]).reset_index(drop=True)
            shared["origin"] = "detected"
            members = pd.concat(
                each.combine_first(shared).assign(row=each.index, run=name)[~np.isnan(values)]
                for name, each, values in zip(names, cells, intensity, strict=True)
            )
        return FeatureMatrix(rows, names, intensity, members=members, units=self.units)

    def _resolver_of(self, run: str, *, inherited: bool = True) -> Resolver:
        own = self._definition.of_runs
        names = {rule.name for rule in own}
        shared = (r for r in self._definition.attributes if inherited or r.name not in names)
        return Resolver(self._columns, [*own, *shared], run)

    def _frame(
        self, resolver: Resolver, names: Iterable[str], required: Sequence[str] = ()
    ) -> pd.DataFrame:
        """Of the derivable attributes only the required: a reader invents no measurements."""
        rules = (*self._definition.attributes, *self._definition.of_runs)
        whole = {rule.name for rule in rules if rule.type == "integer"}
        whole |= {name for name, (kind, _) in STANDARD_COLUMNS.items() if kind == "integer"}
        values = {
            name: each
            for name in (*required, *names)
            if (each := resolver.get(name)) is not None
            and (name in required or name not in resolver.derived)
        }
        for name in whole & values.keys():
            column = values[name].where(self._kept)
            broken = (column.notna() & ((column % 1 != 0) | (column.abs() >= 2**53))).to_numpy()
            if broken.any():
                row = int(broken.argmax())
                raise self._columns.error(f"{name} must be whole, not {column[row]:g}", row)
            values[name] = with_type(column, "integer")
        self.units |= resolver.units
        return pd.DataFrame(values, index=pd.RangeIndex(len(self._columns)), copy=False)

    def _extras(self, resolver: Resolver, taken: set[str]) -> pd.DataFrame:
        """The columns that no rule renamed. None may pass for an attribute of ours."""
        of_runs = {
            self._columns.find(pattern.replace(RUN, run))
            for pattern in _patterns(self._definition.of_runs)
            for run in self.runs
        }
        taken = taken | {*STANDARD_COLUMNS, "run", "row", "origin"}
        prefixes = tuple(self._run_prefixes()) if len(self.runs) > 1 else ()
        of_runs |= {
            position
            for position, heading in enumerate(self._columns.header)
            if heading.startswith(prefixes)
        }
        extras = {}
        for position, name in enumerate(self._columns.header):
            ignored = not name or any(fits(each, name) for each in self._definition.ignored)
            if ignored or position in resolver.renamed or position in of_runs:
                continue
            while name in taken or name in extras:
                name = f"{self._definition.name}:{name}"
            extras[name] = self._columns.read(position, None)
        return pd.DataFrame(extras, index=pd.RangeIndex(len(self._columns)), copy=False)

    def _run_prefixes(self) -> list[str]:
        """Such as `a.mzML `, which marks a run's own columns, whether or not a rule names them."""
        ends = {run: heading.index(run) + len(run) + 1 for run, heading in self.runs.items()}
        return [each[: ends[run]] for run, each in self.runs.items() if len(each) > ends[run]]

    def _kept_lines(self) -> Bools:
        kept = np.ones(len(self._columns), np.bool_)
        for formula, reason in self._definition.drops:
            if evaluation := self._resolver.evaluation(formula):
                try:
                    dropped = kept & evaluation.truth().to_numpy()
                except (ValueError, TypeError) as error:
                    raise self._columns.error(f"{formula.text!r} fails: {error}") from None
                if dropped.any():
                    logger.info(self._columns.error(f"left out {dropped.sum()} lines: {reason}"))
                kept &= ~dropped
        return kept

    def _by_run(self, frame: pd.DataFrame, name: str) -> dict[str, pd.DataFrame]:
        if "run" not in frame or not len(frame):
            return {name: frame}
        self._refuse_gaps(frame, ["run"])
        groups = frame.drop(columns="run").groupby(frame["run"].astype("str"), sort=False)
        return {str(run): features for run, features in groups}

    def _refuse_gaps(self, frame: pd.DataFrame, names: Iterable[str]) -> None:
        for name in names:
            gaps = frame.index[frame[name].isna() | frame[name].isin([np.inf, -np.inf])]
            if len(gaps):
                raise self._columns.error(f"the {name} is missing or not finite", int(gaps[0]))


def read(
    definition: Definition, source: Source, wanted: Content | None
) -> FeatureList | FeatureMatrix:
    """A matrix if there are columns for several runs, or one is wanted; else a list."""
    conversion = Conversion(definition, required_table(source, source.table))
    warn_of_guesses(definition)
    if len(conversion.runs) > 1 or (conversion.runs and wanted == "matrix"):
        return conversion.matrix()
    lists = conversion.lists(run_name(source.path))
    if len(lists) > 1:
        raise source.error(
            f"holds the unaligned features of {len(lists)} runs "
            f"({listed(each.run for each in lists)}); "
            "`mscombo rules split FILE -o FOLDER` makes a list of each"
        )
    if not conversion.runs:  # As in a design, the file names the run.
        return FeatureList(run_name(source.path), lists[0].features, units=lists[0].units)
    return lists[0]


def warn_of_guesses(definition: Definition) -> None:
    guessed = [rule.name for rule in (*definition.attributes, *definition.of_runs) if rule.guess]
    if guessed:
        logger.warning(
            f"the rules {definition.name} only guess at {listed(guessed)}; "
            'check each, then remove its guess="…"'
        )


def _patterns(rules: Iterable[Rule]) -> set[str]:
    return {
        heading
        for rule in rules
        for heading in (*rule.columns, *(rule.formula.columns.values() if rule.formula else ()))
        if RUN in heading
    }
