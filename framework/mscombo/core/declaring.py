"""What formats and modules share when they are declared."""

import re

import pluggy

hookimpl = pluggy.HookimplMarker("mscombo")
"""The decorator for a plugin's function `mscombo_modules`, which returns what it declares."""

GIVEN = "given"
"""Stands in a workflow for the detector, where the design names feature lists."""
_NAME = re.compile(r"[a-z0-9]+([-_][a-z0-9]+)*")


def check_name(name: str) -> None:
    """Names appear in workflows (`a+b`), settings (`a.key`) and file names."""
    if not _NAME.fullmatch(name) or name == "none":
        raise ValueError(f"{name!r} is no name for a module: use a-z, 0-9, '-' and '_'")
