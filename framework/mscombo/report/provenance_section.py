"""The last section of a page: the study, the modules and the files behind it."""

import json
from collections.abc import Iterable, Mapping

from mscombo.core.model.provenance import AppliedModule, InputFile, Provenance
from mscombo.core.model.study import Study
from mscombo.core.wording import listed
from mscombo.report.page import Block, Cell, Column, Details, Facts, Section, Table

_FIRST = ("detector", "pipeline")


def provenance_section(
    study: Study,
    histories: Iterable[Provenance],
    facts: Mapping[str, str],
    more: Iterable[Block] = (),
) -> Section:
    """`facts` and `more` are the page's own, and follow those of the study."""
    history = Provenance.merged(list(histories))
    blocks: list[Block] = [Facts({"Design": study.source, **facts}), _groups(study), *more]
    if history.modules:
        blocks.append(Details("Modules, versions and parameters", [_modules(history.modules)]))
    if history.inputs:
        blocks.append(Details("Input files and their checksums", [_inputs(history.inputs)]))
    return Section("Provenance", blocks)


def _groups(study: Study) -> Table:
    levels = study.levels
    columns = [Column("Group", "name"), Column("Runs"), Column("Level", "number")]
    rows = [
        [Cell(group), Cell(listed(runs)), Cell.number(levels.get(group), "g")]
        for group, runs in study.groups.items()
    ]
    grouped = {run for runs in study.groups.values() for run in runs}
    others = [each for each in study.injections if each.run not in grouped]
    for kind, name in (("qc", "QC runs"), ("blank", "Blanks")):
        if runs := [each.run for each in others if each.type == kind]:
            rows.append([Cell(name, note="not compared"), Cell(listed(runs)), Cell("")])
    return Table(columns, rows) if levels else Table(columns[:-1], [row[:-1] for row in rows])


def _modules(modules: Iterable[AppliedModule]) -> Table:
    columns = [Column("Module", "name"), Column("Version"), Column("Parameters", "code")]
    rows = [
        [Cell(module.name, note=module.kind), Cell(module.version), Cell(_parameters(module))]
        for module in sorted(modules, key=lambda module: (module.kind not in _FIRST, module.kind))
    ]
    return Table(columns, rows)


def _parameters(module: AppliedModule) -> str:
    return ", ".join(
        f"{key}={'auto' if value is None else json.dumps(value, ensure_ascii=False)}"
        for key, value in module.parameters.items()
    )


def _inputs(inputs: Iterable[InputFile]) -> Table:
    rows = [[Cell(file.name), Cell(file.sha256)] for file in inputs]
    return Table([Column("File", "name"), Column("SHA-256", "code")], rows)
