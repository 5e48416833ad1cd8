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
    """The mapping between one tool's columns and mscombo's attributes. `Rules.load` makes one.

    Examples:
        >>> import pandas as pd
        >>> rules = mscombo.Rules.load("dinosaur")
        >>> rules.to_ours(pd.DataFrame({"rtApex": [2.0]}))["rt"].tolist()
        [120.0]
    """

    _definition: Definition

    @classmethod
    def load(cls, rules: str | os.PathLike[str]) -> Self:
        """Load conversion rules.

        Args:
            rules: The name of built-in rules, or the path of a FeatureConversion XML file.

        Returns:
            The rules.

        Raises:
            InputError: The name is unknown, or the file cannot be read or is not valid.
        """
        known = built_in_files()
        if isinstance(rules, str) and rules in known:
            return cls(_built_in(known[rules]))
        path = Path(rules)
        if not path.suffix and len(path.parts) == 1 and not path.exists():
            raise InputError(f"{unknown_name('rules', str(path), known)}, or give a rule file")
        return cls(read_definition(path))

    @staticmethod
    def built_in() -> list[str]:
        """List the rule files that come with mscombo.

        Returns:
            Their names, which `load` takes.
        """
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
        """Tell whether a file is one of this tool's tables.

        Args:
            source: The file.

        Returns:
            True if it is a table with all the headings of one of the `<recognise>` elements.
        """
        table = source.table
        return table is not None and naming.is_recognised(self._definition, table.header)

    def to_ours(
        self, table: "Table | pd.DataFrame", *, required: Iterable[str] = ()
    ) -> "pd.DataFrame":
        """Convert the tool's table to mscombo's attributes and units.

        Args:
            table: The tool's table.
            required: Attributes that the result must have. They are derived from others if need be.

        Returns:
            The attributes, followed by the columns that no rule names. The index holds the position
            in `table` of each line that was not dropped. `attrs["units"]` holds the units, and
            `attrs["runs"]` each `run`, also that of dropped lines.

        Raises:
            InputError: A cell cannot be converted, or a required attribute cannot be derived.
        """
        from mscombo.files.rules.reading import Conversion

        conversion = Conversion(self._definition, table)
        frame = conversion.attributes(tuple(required))
        frame.attrs["units"] = conversion.units
        frame.attrs["runs"] = conversion.runs_of_lines()
        return frame

    def from_ours(self, features: "pd.DataFrame") -> "pd.DataFrame":
        """Convert features to the tool's columns and units.

        Args:
            features: A table of mscombo's attributes, such as `FeatureList.features`.

        Returns:
            The tool's table, without the columns that it has for each run.

        Raises:
            InputError: The features lack an attribute that one of the tool's columns needs.
        """
        from mscombo.files.rules.writing import to_tool

        return to_tool(self._definition, features, {})

    def to_lists(self, table: "Table | pd.DataFrame", run: str = "run") -> "list[FeatureList]":
        """Convert the tool's table to feature lists.

        Args:
            table: The tool's table, which may hold several runs.
            run: The name of the run, if the table names none.

        Returns:
            A list for each run of the table.

        Raises:
            InputError: A cell cannot be converted, or the table gives no m/z, time or intensity.
        """
        from mscombo.files.rules.reading import Conversion

        return Conversion(self._definition, table).lists(run)

    def to_matrix(self, table: "Table | pd.DataFrame") -> "FeatureMatrix":
        """Convert the tool's table to a matrix.

        Args:
            table: A table with the columns for each run that the `<runs>` element describes.

        Returns:
            The matrix.

        Raises:
            InputError: The table has no such columns, or a cell cannot be converted.
        """
        from mscombo.files.rules.reading import Conversion

        return Conversion(self._definition, table).matrix()

    def towards(self, other: "Rules") -> "list[DerivedRule]":
        """Derive how another tool's columns follow from this tool's.

        Args:
            other: The rules of the other tool.

        Returns:
            A rule for each of the other tool's columns.
        """
        from mscombo.files.rules.composition import derive

        return derive(self._definition, other._definition)

    def _read(self, source: Source, wanted: Content | None) -> "FeatureList | FeatureMatrix":
        from mscombo.files.rules.reading import read

        return read(self._definition, source, wanted)

    def _write(self, data: "FeatureList | FeatureMatrix", path: Path) -> None:
        from mscombo.files.rules.writing import write

        write(self._definition, data, path)
