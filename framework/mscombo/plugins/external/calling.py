"""Running a declared program in a scratch folder, and reading what it wrote."""

import collections
import dataclasses
import logging
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mscombo.core.errors import InputError, MscomboError
from mscombo.core.estimate.tolerances import estimate_tolerances
from mscombo.core.model.feature_list import FEATURE_COLUMNS, FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run import Run
from mscombo.core.wording import listed
from mscombo.files.format import Content
from mscombo.plugins.dispatch import open_source, read_content
from mscombo.plugins.external.arguments import arguments
from mscombo.plugins.external.program_file import ProgramFile
from mscombo.plugins.parameters import Parameters

logger = logging.getLogger("mscombo")

_LINES_IN_NOTE = 20


def detect_with(source: ProgramFile, run: Run, parameters: Parameters) -> FeatureList:
    if not len(run.mz):  # Few programs survive a blank.
        return FeatureList(run.name, pd.DataFrame(columns=FEATURE_COLUMNS, dtype=float))

    def measure(name: str) -> float:
        of_scans = {
            "negative": run.polarity == "negative",
            "rt_max": run.rt[-1],
            "mz_max": run.mz.max(),
        }
        return float(of_scans[name] if name in of_scans else getattr(run.traits, name))

    found: FeatureList = _exchange(source, {"run": run}, parameters, measure, "list")
    return dataclasses.replace(found, run=run.name)


def align_with(
    source: ProgramFile, lists: Sequence[FeatureList], parameters: Parameters
) -> FeatureMatrix:
    """The program sees the runs as run001, run002…, so that no user's text reaches it."""
    names = {f"run{number:03}": each.run for number, each in enumerate(lists, start=1)}
    inputs = {
        alias: dataclasses.replace(each, run=alias)
        for alias, each in zip(names, lists, strict=True)
    }
    measured = any(each.from_data for each in source.declaration.parameters.values())
    tolerances = estimate_tolerances(lists) if measured else None
    matrix: FeatureMatrix = _exchange(
        source, inputs, parameters, lambda name: getattr(tolerances, name), "matrix"
    )
    aliases = [Path(run).name.partition(".")[0] for run in matrix.runs]
    if sorted(aliases) != sorted(names):
        raise MscomboError(
            f"{source}: its result has the runs {listed(matrix.runs)}, not {listed(names)}"
        )
    runs = [names[alias] for alias in aliases]
    members = matrix.members.assign(run=matrix.members["run"].cat.rename_categories(runs))
    return dataclasses.replace(matrix, runs=runs, members=members)


def _exchange(
    source: ProgramFile,
    inputs: Mapping[str, Run | FeatureList],
    parameters: Parameters,
    measure: Callable[[str], float],
    wanted: Content,
) -> Any:
    declaration = source.declaration
    program = _program(source)
    written = source.format_of(declaration.input)
    assert written and written.write
    extension = declaration.input.extension or next(iter(written.extensions), "")
    with tempfile.TemporaryDirectory(prefix="mscombo-") as scratch:
        paths = [str(Path(scratch, stem + extension)) for stem in inputs]
        output = Path(scratch, declaration.output.file)
        places = {"input": paths, "inputs": paths, "output": [str(output)]}
        given = arguments(declaration, parameters, measure, {**places, "here": [str(source.here)]})
        for data, path in zip(inputs.values(), paths, strict=True):
            written.write(data, Path(path))
        printed = _execute(source, [program, *given], scratch)
        if not output.is_file():
            raise _failure(source, f"ended without writing {output.name}", printed)
        try:
            return _read(source, output, wanted)
        except (InputError, ValueError) as error:
            cause = str(error).replace(str(output), output.name)
            raise _failure(
                source, f"wrote a result that cannot be read: {cause}", printed
            ) from None


def _read(source: ProgramFile, path: Path, wanted: Content) -> Any:
    output = source.declaration.output
    if output.rules and (by_rules := source.format_of(output)) and by_rules.read:
        return by_rules.read(open_source(path), wanted)
    return read_content(path, wanted, output.format)


def _program(source: ProgramFile) -> str:
    if found := shutil.which(source.program):
        return str(Path(found).absolute())
    fault = "is not executable" if Path(source.program).is_file() else "was not found"
    advice = source.declaration.install or f"install it, or mend `command` in {source.path}"
    raise InputError(f"{source}: the program {source.program} {fault}; {advice}")


def _execute(source: ProgramFile, command: list[str], scratch: str) -> Sequence[str]:
    """Log the program's output as it comes, for it may hang, and return the last lines."""
    logger.debug("running %s", shlex.join(command))
    printed: collections.deque[str] = collections.deque(maxlen=_LINES_IN_NOTE)
    try:
        process = subprocess.Popen(
            command,
            cwd=scratch,
            env=_environment(source),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        )
    except OSError as error:
        raise _failure(source, f"cannot be started: {error.strerror}", ()) from None
    with process:
        try:
            for line in filter(None, map(str.rstrip, process.stdout or ())):
                logger.debug("%s", line)
                printed.append(line)
        except BaseException:
            process.kill()
            raise
    if (code := process.returncode) < 0:
        raise _failure(source, f"crashed ({signal.strsignal(-code)})", printed)
    if code:
        raise _failure(source, f"failed with exit code {code}", printed)
    return printed


def _environment(source: ProgramFile) -> dict[str, str]:
    # A worker's PYTHONPATH lists our packages, which would shadow a Python program's own.
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return inherited | source.declaration.environment


def _failure(source: ProgramFile, what: str, printed: Sequence[str]) -> MscomboError:
    error = MscomboError(f"{source}: {Path(source.program).name} {what}")
    if printed:
        error.add_note("\n".join(printed))
    return error
