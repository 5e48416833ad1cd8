"""A unit of work, and what came of it."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from mscombo.core.errors import MscomboError, UnsuitableDataError
from mscombo.engine.fingerprint import fingerprint, framework_fingerprint
from mscombo.files.format import Format
from mscombo.plugins.module import Module

Status = Literal["ok", "failed", "skipped"]
KEY_LENGTH = 40


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """A pure function that fills a folder: `function(folder, input_folders, **arguments)`."""

    stage: str
    """The progress bar that counts it."""
    label: str
    function: Callable[..., None]
    inputs: Sequence["Task"] = ()
    arguments: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    """Plain JSON values, and `File`s."""
    uses: Sequence[Module | Format] = ()
    foresees: Sequence[Module] = ()
    """Modules of tasks that follow from this one's result, for a cluster to check beforehand."""
    reads_input: bool = False
    """Such tasks run first, and one that fails stops everything as bad input."""
    share: float = 1.0
    """The part of its inputs' data that it passes on. Only forecasts use it."""
    timed: bool = True
    """Whether its time is part of that of the tasks that use it. Reading never is."""
    key: str = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        identity = [
            framework_fingerprint(),
            self.function.__qualname__,
            [each.key for each in self.inputs],
            self.arguments,
            [fingerprint(each) for each in self.uses],
        ]
        text = json.dumps(identity, sort_keys=True, default=File.identity)
        object.__setattr__(self, "key", hashlib.sha256(text.encode()).hexdigest()[:KEY_LENGTH])


@dataclasses.dataclass(frozen=True)
class File:
    """A task's input file. Its name and content count for the key, and its folder does not."""

    path: Path
    sha256: str

    def identity(self) -> list[str]:
        return [self.path.name, self.sha256]


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    """The most memory that the worker holds meanwhile."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class Outcome:
    status: Status
    folder: Path | None = None
    seconds: float = 0.0
    """Spent on the task and on those before it, reading apart."""
    reason: str = ""
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    """What the task itself reported of its work."""
    log: str = ""
    cost: Cost | None = dataclasses.field(default=None, compare=False)
    """Of this task alone, if it has just been done."""


Execute = Callable[[Sequence[Task]], list[Outcome]]


def folder_of(outcome: Outcome) -> Path:
    """The folder of a task that had to succeed."""
    if outcome.status == "skipped":
        raise UnsuitableDataError(outcome.reason)
    if outcome.folder is None:
        error = MscomboError(outcome.reason)
        error.add_note(outcome.log)
        raise error
    return outcome.folder
