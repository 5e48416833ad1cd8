"""One Galaxy job: the files and arguments that its form stands for.

Galaxy hands over the form as JSON and the command gets a list of arguments, so no shell sees
what a user typed. Paths count from the job's working folder.
"""

import dataclasses
import itertools
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mscombo.core.errors import InputError

Form = Mapping[str, Any]

INPUTS, RESULTS = Path("inputs"), Path("results")
_LONGEST_NAME = 240  # Bytes. File systems allow 255.


@dataclasses.dataclass(frozen=True)
class Dataset:
    name: str
    """The element identifier: any text at all."""
    path: Path


def datasets_in(value: Any) -> list[Dataset]:
    """The datasets of a form's field, which holds one, several, a collection or none."""
    entries = value if isinstance(value, list) else [value]
    return [
        Dataset(_innermost(each["element_identifier"]), Path(each["source_path"]))
        for each in entries
        if each and each.get("source_path")
    ]


def file_name(name: str) -> str:
    """The name, changed only where it could not be that of a file in one folder."""
    plain = re.sub(r"[/\\\x00-\x1f]", "_", name).encode()[:_LONGEST_NAME].decode(errors="ignore")
    return plain.strip() if plain.strip(". ") else "dataset"


class Job:
    def __init__(self, slots: int = 1) -> None:
        self.slots = slots
        self.arguments: list[str] = []
        self._folders = itertools.count(1)
        self._configured: dict[str, Form] = {}

    def add(self, flag: str | None, value: object) -> None:
        """Joined to its flag, a value cannot pass for an option. No flag: a positional argument."""
        if value is not None and value != "":
            self.arguments.append(f"{flag}={value}" if flag else str(value))

    def link(self, dataset: Dataset, name: str | None = None) -> Path:
        """The dataset under its own name, for messages and provenance, alone in a folder."""
        path = INPUTS / str(next(self._folders)) / file_name(name or dataset.name)
        path.parent.mkdir(parents=True)
        path.symlink_to(dataset.path.absolute())
        return path

    def configure(self, owner: str, values: Form, *, qualified: bool = True) -> None:
        """Set a module's parameters. Wherever a module is used, it has the same ones."""
        if owner in self._configured:
            if self._configured[owner] != values:
                raise InputError(f"{owner} is chosen twice; give it the same parameters each time")
            return
        self._configured[owner] = values
        for key, value in values.items():
            self.add("--set", f"{owner}.{key}={value}" if qualified else f"{key}={value}")


def _innermost(identifier: str | list[str]) -> str:
    """An element of a collection comes with one identifier for each level of nesting."""
    return identifier if isinstance(identifier, str) else identifier[-1]
