"""A declaration as a module, and what identifies it.

Cached results are recomputed when the declaration, the executable, a rule file or a `{here}/…` file
changes. A best.toml holds the path of the declaration, so `--program` must be given again after
that file has moved.
"""

import dataclasses
import functools
import hashlib
import os
from pathlib import Path
from typing import Any

from mscombo.core.errors import InputError, UnsuitableDataError
from mscombo.files.format import Content
from mscombo.plugins.external.declaration import Declaration
from mscombo.plugins.external.program_file import ProgramFile
from mscombo.plugins.module import Module
from mscombo.plugins.registry import THIS_PROGRAM, register, registry
from mscombo.plugins.settings import read_settings_file

_GIVEN_AND_RESULT: dict[str, tuple[Content, Content]] = {
    "detector": ("run", "list"),
    "aligner": ("list", "matrix"),
    "pipeline": ("run", "matrix"),
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Program(Module):
    """A module that runs a command line."""

    source: ProgramFile = dataclasses.field(compare=False)
    modified: tuple[int, ...]
    """When its files were written. An upgrade may leave a launcher's text as it was."""

    def __reduce__(self) -> tuple[Any, ...]:
        # The cache key holds this pickle, and that of a generated class is never the same twice.
        text = self.source.declaration.model_dump_json(exclude_unset=True)
        return _unpickled, (text, str(self.source.path), self.version, self.modified)


def load_program(path: str | os.PathLike[str]) -> Module:
    """Make an external program usable by name, like any installed module.

    Args:
        path: The TOML file that declares the program's command line.

    Returns:
        The detector, aligner or pipeline, which has been registered.

    Raises:
        InputError: The file cannot be read or is not valid, or an installed module has its name.
    """
    program = read_program(Path(path))
    if program.name in registry().names(program.kind):
        _, provider = registry().find(program.kind, program.name)
        if provider is not THIS_PROGRAM:
            raise InputError(f"{path}: {provider} has a {program} already; choose another name")
    register(program)
    return program


def read_program(path: Path) -> Program:
    source = ProgramFile(read_settings_file(path, Declaration), path.absolute())
    try:
        if fault := next(source.declaration.faults(), None):
            raise ValueError(fault)
        _check_files(source)
        files = source.files()
        modified = tuple(each.stat().st_mtime_ns for each in files)
        return _module(source, f"{source.declaration.version}+{_digest(source, files)}", modified)
    except (ValueError, InputError, OSError) as error:
        raise InputError(f"{path}: {error}") from None


def _check_files(source: ProgramFile) -> None:
    declaration = source.declaration
    given, result = _GIVEN_AND_RESULT[declaration.kind]
    written, read = source.format_of(declaration.input), source.format_of(declaration.output)
    if not written:
        raise ValueError("input: give `format` or `rules`")
    if not written.write or given not in written.holds:
        raise ValueError(f"input: mscombo cannot write a {given} as {written.name}")
    if read and (not read.read or result not in read.holds):
        raise ValueError(f"output: mscombo cannot read a {result} from {read.name}")


def _digest(source: ProgramFile, files: list[Path]) -> str:
    digest = hashlib.sha256(source.declaration.model_dump_json().encode())
    for path in files:
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:16]


def _module(source: ProgramFile, version: str, modified: tuple[int, ...]) -> Program:
    declaration = source.declaration
    return Program(
        kind=declaration.kind,
        name=declaration.name,
        function=functools.partial(_call, source),
        summary=declaration.summary,
        parameters=declaration.parameter_model(),
        needs=frozenset(declaration.needs),
        origin=declaration.origin or f"The external program {Path(source.program).name}.",
        citation=declaration.citation,
        version=version,
        availability=functools.partial(_present, source)
        if declaration.kind == "pipeline"
        else None,
        notice=declaration.notice,
        source=source,
        modified=modified,
    )


def _unpickled(text: str, path: str, version: str, modified: tuple[int, ...]) -> Program:
    return _module(
        ProgramFile(Declaration.model_validate_json(text), Path(path)), version, modified
    )


def _present(source: ProgramFile) -> str:
    """No version is returned, since the module's own has a digest of the executable."""
    source.executable(UnsuitableDataError)
    return ""


def _call(source: ProgramFile, data: Any, parameters: Any) -> Any:
    from mscombo.plugins.external.calling import CALLERS

    return CALLERS[source.declaration.kind](source, data, parameters)
