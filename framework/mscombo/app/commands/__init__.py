"""One file for each command, named like it. Its function's signature declares the options."""

import importlib
from typing import Any


def command_named(name: str) -> Any:
    """A function, or a `Group` of them."""
    return importlib.import_module(f"mscombo.app.commands.{name}").command
