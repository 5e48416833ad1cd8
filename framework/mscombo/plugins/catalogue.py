"""The installed modules as plain data, for help texts, docs and forms."""

from typing import Any

from mscombo.files.format import Format
from mscombo.plugins.external.program import Program
from mscombo.plugins.module import Module, absence
from mscombo.plugins.parameters import describe_parameters
from mscombo.plugins.registry import KINDS, modules, named, registry


def catalogue(kind: str | None = None, name: str | None = None) -> list[dict[str, Any]]:
    found = modules(kind or KINDS)
    if name:
        found = named(name, [kind] if kind else KINDS)
    return [describe_module(each) for each in found]


def describe_module(declared: Module | Format) -> dict[str, Any]:
    entry = {
        "name": declared.name,
        "kind": declared.kind,
        "summary": declared.summary,
        "origin": declared.origin,
        "provider": str(registry().find(declared.kind, declared.name)[1]),
    }
    if isinstance(declared, Program):
        entry["provider"] = str(declared.source.path)
    if isinstance(declared, Format):
        return entry | {
            "holds": list(declared.holds),
            "extensions": list(declared.extensions),
            "reads": declared.read is not None,
            "writes": declared.write is not None,
        }
    return entry | {
        "citation": declared.citation,
        "notice": declared.notice,
        "absent": absence(declared),
        "version": declared.version,
        "needs": sorted(declared.needs),
        "attributes": list(declared.attributes),
        "parameters": [each.model_dump() for each in describe_parameters(declared.parameters)],
    }
