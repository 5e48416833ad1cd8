"""Joining an uploaded design table to the datasets of collections."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from mscombo.app.galaxy import datatypes
from mscombo.app.galaxy.fields import Data, Field, Value, xml_of
from mscombo.app.galaxy.job import INPUTS, Dataset, Form, Job, datasets_in, file_name
from mscombo.app.galaxy.markup import Element
from mscombo.core.errors import InputError
from mscombo.core.model.study import Injection, Study, run_name
from mscombo.core.wording import listed
from mscombo.plugins.identities.assignment import with_identifications
from mscombo.plugins.identities.reading import stem_of
from mscombo.plugins.parameters import ParameterInfo
from mscombo.plugins.study_files import read_study, write_study

_NOWHERE = INPUTS / "no dataset chosen"
_GROUP_BY = Value(
    "--group-by",
    "The design's columns that give the groups",
    ParameterInfo(
        name="group_by",
        type="string",
        default=None,
        description="Separate several with commas. If empty, 'group', or SDRF's factor values.",
    ),
)


@dataclasses.dataclass(frozen=True)
class Design:
    """The design table, with the collections that hold its files.

    The command gets a new table whose paths all lie inside the job. Those in the user's table
    count as names, and are never opened.
    """

    table: Data
    """If it is optional and not given, runs that are needed each make a group of their own."""
    runs: Literal["needed", "optional", "unused"] = "unused"
    types: Sequence[str] = datatypes.RAW
    searches: bool = False
    one_group: bool = False
    """Whether the table may be left out, with all runs as replicates."""
    grouped: bool = False
    """Whether the user may name the columns that give the groups."""

    def xml(self) -> list[Element]:
        runs = Data(
            "runs",
            "Runs",
            self.types,
            help="A collection with one file for each run. "
            + ("Needed only to go back to the raw signal." if self.runs == "optional" else ""),
            optional=self.runs == "optional",
            collection=True,
        )
        searches = Data(
            "searches",
            "Identifications",
            datatypes.SEARCHES,
            help="Search results, named after their runs or in the design's column "
            "'identifications'.",
            optional=True,
            collection=True,
        )
        table = dataclasses.replace(self.table, optional=self.table.optional or self.one_group)
        shown: list[tuple[Field, bool]] = [
            (runs, self.runs != "unused"),
            (table, True),
            (_GROUP_BY, self.grouped),
            (searches, self.searches),
        ]
        return xml_of([field for field, wanted in shown if wanted])

    def apply(self, form: Form, job: Job) -> None:
        runs, searches = datasets_in(form.get("runs")), datasets_in(form.get("searches"))
        if self.runs == "needed" and not runs:
            raise InputError("the collection of runs is empty")
        columns = [each.strip() for each in (form.get("group_by") or "").split(",") if each.strip()]
        if tables := datasets_in(form.get("design")):
            study = read_study(job.link(tables[0]), group_by=columns)
        elif columns:
            raise InputError(f"to group by {listed(map(repr, columns))}, choose a design table")
        elif self.runs == "needed":
            names = [run_name(each.name) for each in runs]
            study = Study(
                tuple(
                    Injection(run=name, group="runs" if self.one_group else name) for name in names
                )
            )
        else:
            return
        study = _with_searches(
            _with_runs(study, runs, job), searches, job, self.searches and bool(runs)
        )
        write_study(study, Path())
        job.add(self.table.flag, "design.tsv")


def _with_runs(study: Study, runs: Sequence[Dataset], job: Job) -> Study:
    owners: dict[int, str] = {}
    joined = []
    for each in study.injections:
        file = each.file and _NOWHERE / file_name(each.file.name)
        if runs:
            # A design may list the vendor's files, while Galaxy holds the converted ones.
            names = [each.file.name, stem_of(each.file.name)] if each.file else []
            place = _place([*names, each.run], runs, study, "Runs")
            if owners.setdefault(place, each.run) != each.run:
                raise InputError(
                    f"{study.source}: the runs {owners[place]!r} and {each.run!r} both mean the "
                    f"dataset {runs[place].name!r}"
                )
            file = job.link(runs[place], each.file.name if each.file else None)
        joined.append(each.model_copy(update={"file": file}))
    return dataclasses.replace(study, injections=tuple(joined))


def _with_searches(study: Study, searches: Sequence[Dataset], job: Job, needed: bool) -> Study:
    # A semicolon parts the files in a cell of the design.
    links = [job.link(each, each.name.replace(";", "_")) for each in searches]
    by_name: dict[Path, Path] = {}
    if searches and not any(each.identifications for each in study.injections):
        by_name = {job.link(each): link for each, link in zip(searches, links, strict=True)}
        study = with_identifications(study, list(by_name))

    def inside(path: Path) -> Path:
        if not (needed or searches):
            return _NOWHERE / file_name(path.name)
        return by_name.get(path) or links[_place([path.name], searches, study, "Identifications")]

    joined = [
        each.model_copy(update={"identifications": tuple(map(inside, each.identifications))})
        for each in study.injections
    ]
    return dataclasses.replace(study, injections=tuple(joined))


def _place(names: Sequence[str], datasets: Sequence[Dataset], study: Study, field: str) -> int:
    """Where the dataset is that has the first of these names, with or without extensions."""
    for name in names:
        for spelling in (str, run_name):
            found = [
                at for at, each in enumerate(datasets) if spelling(each.name) == spelling(name)
            ]
            if len(found) > 1:
                rivals = listed(repr(datasets[at].name) for at in found)
                raise InputError(f"{study.source}: {name!r} could be any of the datasets {rivals}")
            if found:
                return found[0]
    held = f"holds {listed(repr(each.name) for each in datasets)}" if datasets else "is not chosen"
    raise InputError(f"{study.source}: names {names[0]!r}, but the collection '{field}' {held}")
