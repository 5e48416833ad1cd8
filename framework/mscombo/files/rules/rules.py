"""The public face of conversion rules. pandas is imported only when a table is converted."""

import dataclasses
import functools
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Self

from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name
from mscombo.files.format import Content, Format, Source
from mscombo.files.rules import naming
from mscombo.files.rules.definition import Definition, built_in_files, read_definition

if TYPE_CHECKING:
    import pandas as pd

    from mscombo.core.model.feature_list import FeatureList
    from mscombo.core.model.feature_matrix import FeatureMatrix
    from mscombo.files.rules.composition import DerivedRule
    from mscombo.files.tables.table import Table

_built_in = functools.cache(read_definition)


@dataclasses.dataclass(frozen=True)
class Rules:
    """How one tool's columns map to our attributes and back: a FeatureConversion XML file.

    >>> import pandas as pd
    >>> Rules.load("dinosaur").to_ours(pd.DataFrame({"rtApex": [2.0]}))["rt"].tolist()
    [120.0]
    """

    _definition: Definition

    @classmethod
    def load(cls, rules: str | os.PathLike[str]) -> Self:
        """The built-in rules of this name, or those of a file."""
        known = built_in_files()
        if isinstance(rules, str) and rules in known:
            return cls(_built_in(known[rules]))
        path = Path(rules)
        if not path.suffix and len(path.parts) == 1 and not path.exists():
            raise InputError(f"{unknown_name('rules', str(path), known)}, or give a rule file")
        return cls(read_definition(path))

    @staticmethod
    def built_in() -> list[str]:
        """The names of the rule files that come with mscombo."""
        return list(built_in_files())

    @property
    def name(self) -> str:
        """The name in the rule file, which is also that of its format."""
        return self._definition.name

    @property
    def holds(self) -> tuple[Content, ...]:
        """What the file says that its tables hold. Rules that serve a Python reader say nothing."""
        return self._definition.holds

    @property
    def format(self) -> Format:
        """A format that reads by these rules, and writes by them if the file has a `<write>`."""
        definition = self._definition
        return Format(
            name=self.name,
            summary=definition.summary or f"Tables of {self.name}",
            holds=self.holds or (("list", "matrix") if definition.of_runs else ("list",)),
            extensions=(definition.extension,) if definition.extension else (),
            recognise=self.recognises,
            read=self._read,
            write=self._write if definition.writes else None,
            origin="conversion rules",
        )

    def recognises(self, source: Source) -> bool:
        """Whether the file is a table with all headings of one of the `<recognise>` elements."""
        table = source.table
        return table is not None and naming.is_recognised(self._definition, table.header)

    def to_ours(
        self, table: "Table | pd.DataFrame", *, required: Iterable[str] = ()
    ) -> "pd.DataFrame":
        """The attributes in our units, then the columns that no rule names.

        The index holds the position in `table` of each line that was not dropped,
        `attrs["units"]` the units and `attrs["runs"]` each `run`, also that of dropped lines.
        A `required` attribute is derived from others if need be, and the table is refused if that
        cannot be done.
        """
        from mscombo.files.rules.reading import Conversion

        conversion = Conversion(self._definition, table)
        frame = conversion.attributes(tuple(required))
        frame.attrs["units"] = conversion.units
        frame.attrs["runs"] = conversion.runs_of_lines()
        return frame

    def from_ours(self, features: "pd.DataFrame") -> "pd.DataFrame":
        """The tool's columns in its units, without those that it has for each run."""
        from mscombo.files.rules.writing import to_tool

        return to_tool(self._definition, features, {})

    def to_lists(self, table: "Table | pd.DataFrame", run: str = "run") -> "list[FeatureList]":
        """A list for each run of the table. `run` is the name where the table has none."""
        from mscombo.files.rules.reading import Conversion

        return Conversion(self._definition, table).lists(run)

    def to_matrix(self, table: "Table | pd.DataFrame") -> "FeatureMatrix":
        """The matrix of a table that has the columns of `<runs>`."""
        from mscombo.files.rules.reading import Conversion

        return Conversion(self._definition, table).matrix()

    def towards(self, other: "Rules") -> "list[DerivedRule]":
        """For each column of the other tool: its heading, a formula over this tool's, a note."""
        from mscombo.files.rules.composition import derive

        return derive(self._definition, other._definition)

    def _read(self, source: Source, wanted: Content | None) -> "FeatureList | FeatureMatrix":
        from mscombo.files.rules.reading import read

        return read(self._definition, source, wanted)

    def _write(self, data: "FeatureList | FeatureMatrix", path: Path) -> None:
        from mscombo.files.rules.writing import write

        write(self._definition, data, path)
