"""The outputs of a tool: their XML, and what Galaxy must learn about them after a job."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

from mscombo.app.galaxy.datatypes import datatype_of
from mscombo.app.galaxy.job import RESULTS, Form, Job
from mscombo.app.galaxy.markup import Element, element, select
from mscombo.files.format import Content
from mscombo.plugins.registry import all_formats
from mscombo.plugins.study_files import read_study

PRINTED = "printed"
"""The file in the results that takes the command's standard output, if an output names it."""
REPORT = "report"
"""The name of an output that is a page. The files that it links to go along with it."""
NO_WORKFLOW = "No workflow is recommended. The report says why."


class Output(Protocol):
    @property
    def name(self) -> str: ...

    def declaration(self) -> Element: ...

    def metadata(self, form: Form) -> dict[str, Any]:
        """Complete the output after the command has run, and say what Galaxy must know of it."""


@dataclasses.dataclass(frozen=True)
class File:
    name: str
    label: str
    datatype: str
    file: str
    needs: str = ""
    """The switch of the form without which the command does not write it."""
    otherwise: str | None = None
    """Its text if the command writes none, because no workflow is recommended."""

    def declaration(self) -> Element:
        data = _data(self.name, self.label, self.datatype, self.file)
        if self.needs:
            data.append(element("filter", text=self.needs))
        return data

    def metadata(self, form: Form) -> dict[str, Any]:
        path = RESULTS / self.file
        if self.otherwise is None or path.exists() or (self.needs and not form.get(self.needs)):
            return {}
        path.parent.mkdir(exist_ok=True)
        path.write_text(self.otherwise, encoding="utf-8")
        return {"info": NO_WORKFLOW}


@dataclasses.dataclass(frozen=True)
class Formatted:
    """A result in the format that the user chooses, so a field as well as an output."""

    name: str
    label: str
    contents: Sequence[Content]
    flag: str | None = "--output"

    def xml(self) -> list[Element]:
        help = "mscombo's own XML and Parquet lose nothing. Choose tsv for a spreadsheet."
        options = {name: name for name in self._formats()}
        return [select("to", "Output format", options, "xml", help=help)]

    def apply(self, form: Form, job: Job) -> None:
        job.add(self.flag, RESULTS / self.name)
        job.add("--to", form["to"])

    def declaration(self) -> Element:
        if len(self.contents) > 1:
            return _data(self.name, self.label, "auto", self.name)
        types = {name: datatype_of(name) for name in self._formats()}
        data = _data(self.name, self.label, types.pop("xml"), self.name)
        cases = [element("when", input="to", value=to, format=each) for to, each in types.items()]
        data.append(element("change_format", *cases, macro=f"{self.contents[0]}_formats"))
        return data

    def metadata(self, form: Form) -> dict[str, Any]:
        return {"ext": datatype_of(form["to"])} if len(self.contents) > 1 else {}

    def _formats(self) -> list[str]:
        return [e.name for e in all_formats() if e.write and set(e.holds) & set(self.contents)]


@dataclasses.dataclass(frozen=True)
class Files:
    """A collection of the results that fit a pattern, but for those that are outputs already."""

    name: str
    label: str
    datatype: str
    patterns: Sequence[str]
    but: Sequence[str] = ()

    def declaration(self) -> Element:
        found = element("discover_datasets", from_provided_metadata=True, format=self.datatype)
        return element("collection", found, name=self.name, type="list", label=_label(self.label))

    def metadata(self, form: Form) -> dict[str, Any]:
        datasets = [
            {"filename": str(path), "identifier_0": name, "name": name, "ext": self.datatype}
            for name, path in self.elements().items()
        ]
        return {"datasets": datasets}

    def elements(self) -> dict[str, Path]:
        paths = [path for pattern in self.patterns for path in sorted(RESULTS.glob(pattern))]
        return {path.stem: path for path in paths if path.name not in self.but}


class Runs(Files):
    """The files of a new design, each under the whole name of its run."""

    def elements(self) -> dict[str, Path]:
        injections = read_study(RESULTS / "design.tsv").injections
        return {each.run: RESULTS / each.file.name for each in injections if each.file}


def reported(page: str, table: str, label: str, *, others: bool = True) -> list[Output]:
    """A page, its main table, and its figures and other tables for servers that show no HTML."""
    rest = Files("tables", "further tables", "tabular", ["*.tsv", "diagnosis/*.tsv"], but=[table])
    return [
        File("table", label, "tabular", table),
        File(REPORT, "report", "html", page),
        Files("figures", "figures", "svg", ["figures/*.svg"]),
        *[rest] * others,
    ]


def _data(name: str, label: str, datatype: str, file: str) -> Element:
    path = (RESULTS / file).as_posix()
    return element("data", name=name, format=datatype, from_work_dir=path, label=_label(label))


def _label(text: str) -> str:
    return f"${{tool.name}} on ${{on_string}}: {text}"
