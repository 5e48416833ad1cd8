"""The description of a tool, and running one of its jobs."""

import dataclasses
import json
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mscombo.app.commands import command_named
from mscombo.app.galaxy.fields import Field, Fixed
from mscombo.app.galaxy.forms import Special, form_of
from mscombo.app.galaxy.job import RESULTS, Form, Job
from mscombo.app.galaxy.module_fields import InputFormat
from mscombo.app.galaxy.outputs import PRINTED, File, Formatted, Output
from mscombo.plugins.module import Kind

_USUAL: Special = {
    "--from": InputFormat(),
    "--jobs": Fixed("--jobs={slots}"),
    "--json": Fixed("--json"),
    "--output": Fixed(f"--output={RESULTS}"),
    "--group-by": None,  # The design's field has it, and writes the groups into the job's design.
    "--ids": None,  # The searches travel in the design.
    "--set": None,  # The field that chooses a module has its parameters too.
}


@dataclasses.dataclass(frozen=True)
class Example:
    """A test of a tool, on the files of `test-data`."""

    values: Mapping[str, Any]
    """As the form nests them. A collection is a dictionary of files by identifier."""
    expected: Mapping[str, str | Sequence[str]] = dataclasses.field(default_factory=dict)
    """A regular expression for a dataset, or some of the identifiers in a collection."""
    datatypes: Mapping[str, str] = dataclasses.field(default_factory=dict)
    error: str | None = None


@dataclasses.dataclass(frozen=True)
class Tool:
    command: str
    description: str
    outputs: Sequence[Output]
    special: Special = dataclasses.field(default_factory=dict)
    kinds: Sequence[Kind] = ()
    """The kinds of module that the help lists and cites."""

    @property
    def fields(self) -> list[Field]:
        """In the order of the form, which is also that of the command's positional arguments."""
        formatted = [each for each in self.outputs if isinstance(each, Formatted)]
        theirs = {"--output": None, "--to": None} if formatted else {}
        special = {**_USUAL, **theirs, **self.special}
        return [*form_of(command_named(self.command), special), *formatted]

    def prepare(self, form: Form, slots: int = 1) -> list[str]:
        """Lay out the inputs in the working folder, and return the command's arguments."""
        job = Job(slots)
        for field in self.fields:
            field.apply(form, job)
        return [self.command, *job.arguments]

    def run(self, form: Form, slots: int = 1, report_files: Path | None = None) -> int:
        """Do a job in the working folder, and return the command's exit status."""
        arguments = self.prepare(form, slots)
        print(shlex.join(["mscombo", *arguments]), flush=True)
        RESULTS.mkdir(exist_ok=True)
        printed = any(isinstance(each, File) and each.file == PRINTED for each in self.outputs)
        finished = subprocess.run(
            [sys.executable, "-P", "-m", "mscombo", *arguments],
            # Users of one server must not share results.
            env=os.environ | {"MSCOMBO_CACHE": str(Path("cache").absolute())},
            stdout=subprocess.PIPE if printed else None,
        )
        if finished.returncode:
            return finished.returncode if finished.returncode > 0 else 128 - finished.returncode
        if printed:
            (RESULTS / PRINTED).write_bytes(finished.stdout)
        if report_files:
            pages = shutil.ignore_patterns("*.html")
            shutil.copytree(RESULTS, report_files, ignore=pages, dirs_exist_ok=True)
        metadata = {each.name: found for each in self.outputs if (found := each.metadata(form))}
        Path("galaxy.json").write_text(json.dumps(metadata), encoding="utf-8")
        return 0
