"""The pluggy hooks through which every module arrives, ours too."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping

import pluggy

from mscombo.files.format import Format
from mscombo.plugins.module import Module


@pluggy.HookspecMarker("mscombo")
def mscombo_modules() -> Iterable[Module | Format]:
    """Return the detectors, aligners, pipelines, steps, statistics and formats of this plugin."""
    raise NotImplementedError


@pluggy.HookspecMarker("mscombo")
def mscombo_optional_modules() -> Mapping[tuple[str, str], Callable[[], Module]]:
    """Return makers, by kind and name, of modules that take part only where they are named."""
    raise NotImplementedError


def declared_in(*packages: str) -> list[Module | Format]:
    """Collect the modules and formats of a plugin, for its `mscombo_modules` hook to return.

    Args:
        *packages: The names of the packages to search.

    Returns:
        Everything that is declared at the top level of their files and subpackages, except in those
        whose names start with an underscore.
    """
    found: dict[int, Module | Format] = {}
    for package in packages:
        for child in pkgutil.iter_modules(importlib.import_module(package).__path__):
            if not child.name.startswith("_"):
                values = vars(importlib.import_module(f"{package}.{child.name}")).values()
                found |= {id(each): each for each in values if isinstance(each, Module | Format)}
    return list(found.values())
