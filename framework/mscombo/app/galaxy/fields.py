"""The fields of a form. Each knows its XML, and the arguments that its value stands for."""

import dataclasses
from collections.abc import Sequence
from typing import Protocol

from mscombo.app.galaxy.job import Form, Job, datasets_in
from mscombo.app.galaxy.markup import Element, as_text, element, param
from mscombo.core.errors import InputError
from mscombo.core.model.study import run_name
from mscombo.plugins.parameters import ParameterInfo


class Field(Protocol):
    def xml(self) -> list[Element]: ...

    def apply(self, form: Form, job: Job) -> None: ...


@dataclasses.dataclass(frozen=True)
class Value:
    """A number, text, choice or switch that goes to one option of the command."""

    flag: str
    """A switch may have two, as `--on/--off`."""
    label: str
    info: ParameterInfo
    required: bool = False
    above_minimum: bool = False

    def xml(self) -> list[Element]:
        field = param(self.info, self.label, above_minimum=self.above_minimum)
        if field.get("type") not in ("boolean", "select"):
            field.set("optional", as_text(not self.required))
        return [field]

    def apply(self, form: Form, job: Job) -> None:
        value = form.get(self.info.name)
        # A form cannot tell a default from a choice, and a default must not override a file.
        if value in (None, self.info.default):
            return
        if self.info.type == "boolean":
            job.add(None, self.flag.split("/")[0 if value else -1])
        else:
            job.add(self.flag, value)


@dataclasses.dataclass(frozen=True)
class Data:
    """A dataset, several, or a collection."""

    name: str
    label: str
    types: Sequence[str]
    flag: str | None = None
    help: str = ""
    optional: bool = False
    multiple: bool = False
    collection: bool = False
    names_runs: bool = False
    """Each dataset is a run, which is called after it."""

    def xml(self) -> list[Element]:
        return [
            element(
                "param",
                name=self.name,
                type="data_collection" if self.collection else "data",
                collection_type="list" if self.collection else None,
                format=",".join(self.types),
                multiple=(self.multiple and not self.collection) or None,
                optional=self.optional or None,
                label=self.label,
                help=self.help,
            )
        ]

    def apply(self, form: Form, job: Job) -> None:
        datasets = datasets_in(form.get(self.name))
        if not (datasets or self.optional):
            raise InputError(f"{self.label}: holds no dataset")
        for dataset in datasets:
            job.add(self.flag, job.link(dataset))
            if self.names_runs:
                job.add("--name", run_name(dataset.name))


@dataclasses.dataclass(frozen=True)
class Section:
    """Fields that most users leave alone, folded away."""

    name: str
    title: str
    fields: Sequence[Field]
    macro: str | None = None

    def xml(self) -> list[Element]:
        inner = xml_of(self.fields)
        return [element("section", *inner, name=self.name, title=self.title, macro=self.macro)]

    def apply(self, form: Form, job: Job) -> None:
        for field in self.fields:
            field.apply(form.get(self.name, {}), job)


@dataclasses.dataclass(frozen=True)
class Repeat:
    name: str
    title: str
    field: Field

    def xml(self) -> list[Element]:
        return [element("repeat", *self.field.xml(), name=self.name, title=self.title)]

    def apply(self, form: Form, job: Job) -> None:
        for each in form.get(self.name, []):
            self.field.apply(each, job)


@dataclasses.dataclass(frozen=True)
class Fixed:
    """An argument that the form does not show."""

    argument: str

    def xml(self) -> list[Element]:
        return []

    def apply(self, form: Form, job: Job) -> None:
        job.add(None, self.argument.format(slots=job.slots))


def xml_of(fields: Sequence[Field]) -> list[Element]:
    return [each for field in fields for each in field.xml()]
