"""The design of an experiment and what was spiked into it."""

import dataclasses
import itertools
import re
from pathlib import Path
from typing import Literal, get_args

import pandas as pd
from pydantic import BaseModel, ConfigDict

RunType = Literal["sample", "qc", "blank"]

_KNOWN_EXTENSIONS = re.compile(
    r"(\.(mzml|mzxml|mzdata|cdf|nc|netcdf|featurexml|apml|xml|parquet|tsv|csv|txt|xlsx|dat|raw|gz))+$",
    re.IGNORECASE,
)


def run_name(path: str | Path) -> str:
    """Derive the name of a run from that of its file.

    Args:
        path: The file as a `Path`, or its bare name as text.

    Returns:
        The name without known extensions. `a.mzML.gz` gives `a`, and `a_0.5.mzML` gives `a_0.5`.
    """
    name = path if isinstance(path, str) else path.name
    return _KNOWN_EXTENSIONS.sub("", name) or name


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A sort key that puts `run2` before `run10`."""
    parts = re.split(r"([0-9]{1,18})", name)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


class Injection(BaseModel):
    """One line of the design table.

    Attributes:
        run: The name of the run.
        group: The group that it belongs to.
        file: Its raw file or feature list, if the design names one.
        level: The relative amount that was spiked into it.
        fraction: The fraction that it is of, in a fractionated study.
        identifications: The files with its search results.
        aliases: What other programs' tables call the run. This is its cell, perhaps empty, in each
            alias column.
        type: `sample`, `qc` for an injection of a pool, or `blank`.
        time_unit: The unit of the times in `file`, where that states none or a wrong one.
        sample: The sample that was injected. Runs of one sample are its technical replicates or
            fractions. With None, the run is a sample of its own.
        order: Its place in the sequence of injections.
        batch: The batch in which it was prepared or measured.
        columns: Its text in every other column of the design, by the column's heading.
    """

    model_config = ConfigDict(frozen=True)

    run: str
    group: str
    file: Path | None = None
    level: float | None = None
    fraction: str | None = None
    identifications: tuple[Path, ...] = ()
    aliases: tuple[str, ...] = ()
    type: RunType = "sample"
    time_unit: str | None = None
    sample: str | None = None
    order: float | None = None
    batch: str | None = None
    columns: dict[str, str] = {}

    def __hash__(self) -> int:
        return hash((self.run, self.group, self.file))


@dataclasses.dataclass(frozen=True, eq=False)
class Study:
    """The runs of an experiment with their groups, and its spike list. `read_study` makes one.

    Attributes:
        injections: The lines of the design.
        spikes: The spike list, if there is one. It has the columns `name`, `mz`, `rt`, `charge`,
            `mz_tolerance` (Da), `rt_tolerance` (s) and perhaps `protein`. A list without m/z values
            or times has `name` and what it does give, such as `protein`, `sequence` or `formula`,
            from which scoring derives the ions.
        source: What messages call the design, which is usually its file.
    """

    injections: tuple[Injection, ...]
    spikes: pd.DataFrame | None = None
    source: str = "the design"

    @property
    def runs(self) -> list[str]:
        """The names of the runs, in the design's order."""
        return [injection.run for injection in self.injections]

    @property
    def groups(self) -> dict[str, list[str]]:
        """The runs of each group that is compared, in the order of the design.

        Blanks and QC runs are left out, unless the study has nothing else.
        """
        groups: dict[str, list[str]] = {}
        for injection in compared(self):
            groups.setdefault(injection.group, []).append(injection.run)
        return groups

    @property
    def levels(self) -> dict[str, float]:
        """The amount spiked in each group for which the design gives one."""
        return {each.group: each.level for each in compared(self) if each.level is not None}

    @property
    def comparisons(self) -> list[tuple[str, str]]:
        """Every pair of groups."""
        return list(itertools.combinations(self.groups, 2))


def compared(study: Study) -> list[Injection]:
    """The samples, or failing those the QC runs, or failing those the blanks."""
    by_type = (
        [each for each in study.injections if each.type == kind] for kind in get_args(RunType)
    )
    return next(filter(None, by_type), [])


def of_samples(study: Study) -> Study:
    """The study with only the runs that are compared."""
    return dataclasses.replace(study, injections=tuple(compared(study)))


def of_replicates(study: Study) -> Study:
    """The study as it is judged for precision: no blanks, and QC runs as groups of their own."""
    lines = compared(study)
    if lines and lines[0].type == "sample":
        lines = [
            each.model_copy(update={"type": "sample", "group": f"{each.group} (QC)"})
            if each.type == "qc"
            else each
            for each in study.injections
            if each.type != "blank"
        ]
    return dataclasses.replace(study, injections=tuple(lines))
