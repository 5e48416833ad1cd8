"""The installed modules as plain data, for help texts, docs and forms."""

from typing import Any

from mscombo.errors import InputError
from mscombo.plugins.format import Format
from mscombo.plugins.module import Module
from mscombo.plugins.parameters import describe_parameters
from mscombo.plugins.registry import KINDS, modules, registry
from mscombo.wording import unknown_name


def catalogue(kind: str | None = None, name: str | None = None) -> list[dict[str, Any]]:
    found = modules(kind or KINDS)
    if name and all(each.name != name for each in found):
        raise InputError(unknown_name("module", name, {each.name for each in found}))
    return [describe_module(each) for each in found if name in (None, each.name)]


def describe_module(declared: Module | Format) -> dict[str, Any]:
    entry = {
        "name": declared.name,
        "kind": declared.kind,
        "summary": declared.summary,
        "origin": declared.origin,
        "provider": str(registry().find(declared.kind, declared.name)[1]),
    }
    if isinstance(declared, Format):
        return entry | {
            "holds": list(declared.holds),
            "extensions": list(declared.extensions),
            "reads": declared.read is not None,
            "writes": declared.write is not None,
        }
    return entry | {
        "citation": declared.citation,
        "version": declared.version,
        "needs": sorted(declared.needs),
        "parameters": [each.model_dump() for each in describe_parameters(declared.parameters)],
    }
