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
    """A file's name without extensions: `a.mzML.gz` gives `a`, and `a_0.5.mzML` gives `a_0.5`."""
    name = path if isinstance(path, str) else path.name
    return _KNOWN_EXTENSIONS.sub("", name) or name


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A sort key that puts `run2` before `run10`."""
    parts = re.split(r"([0-9]{1,18})", name)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


class Injection(BaseModel):
    """One line of the design table."""

    model_config = ConfigDict(frozen=True)

    run: str
    group: str
    file: Path | None = None
    level: float | None = None
    """The amount spiked."""
    fraction: str | None = None
    identifications: tuple[Path, ...] = ()
    aliases: tuple[str, ...] = ()
    """What other programs' tables call the run: its cell, perhaps empty, in each alias column."""
    type: RunType = "sample"
    """A `qc` run is an injection of a pool, and a `blank` holds no sample."""
    time_unit: str | None = None
    """The unit of the times in `file`, where that states none or a wrong one."""
    sample: str | None = None
    """Runs of one sample are its technical replicates or fractions. None is a sample of its own."""
    order: float | None = None
    """The place in the sequence of injections."""
    batch: str | None = None
    """Runs of one batch were prepared or measured together."""
    columns: dict[str, str] = {}
    """The text in every other column of the design, by its heading."""

    def __hash__(self) -> int:
        return hash((self.run, self.group, self.file))


@dataclasses.dataclass(frozen=True, eq=False)
class Study:
    """The runs with their groups, and the spike list if there is one. See `read_study`."""

    injections: tuple[Injection, ...]
    spikes: pd.DataFrame | None = None
    """`name`, `mz`, `rt`, `charge`, `mz_tolerance` (Da), `rt_tolerance` (s) and perhaps
    `protein`. A list without m/z or times has `name` and what it does give, such as `protein`,
    `sequence` or `formula`; scoring derives its ions."""
    source: str = "the design"
    """What messages call the design: its file."""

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
