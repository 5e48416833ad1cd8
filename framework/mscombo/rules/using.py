"""A user's rule files as formats, which the engine sends to its workers like any other."""

import dataclasses
import logging
from pathlib import Path

from mscombo.plugins.format import Source
from mscombo.plugins.registry import THIS_PROGRAM, register, registry
from mscombo.rules.rules import Rules

logger = logging.getLogger("mscombo")


def use_rules(path: Path) -> None:
    """Register the rules' format. An edited copy of a built-in file `x` becomes `my-x`."""
    rules = Rules.load(path)
    name = rules.name
    if name in registry().names("format") and registry().find("format", name)[1] != THIS_PROGRAM:
        name = f"my-{name}"

    def recognise(source: Source) -> bool:
        fits = rules.recognises(source)
        if not fits and source.table is not None:
            logger.warning(f"{source.path}: lacks the headings of the rules {name}; read without")
        return fits

    register(dataclasses.replace(rules.format, name=name, recognise=recognise))
