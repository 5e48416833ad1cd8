"""Running a declared program in a scratch folder, and reading what it wrote.

The program gets copies of the data under neutral names, and inherits the environment except for
`PYTHONPATH`. What it prints goes to the log, and its last lines come with any error. An aligner's
matrix has only the attributes that its output format carries, so identities are lost if the program
drops them. For a pipeline, a measure in `from_data` is the median over the runs, or the largest for
`rt_max` and `mz_max`.
"""

import dataclasses
import functools
import os
import re
import statistics
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mscombo.core.errors import InputError, MscomboError
from mscombo.core.estimate.tolerances import estimate_tolerances
from mscombo.core.model.feature_list import FEATURE_COLUMNS, FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run import LazyRuns, Run
from mscombo.core.model.study import Injection, Study
from mscombo.core.wording import listed
from mscombo.files.format import Content
from mscombo.plugins.dispatch import open_source, read_content
from mscombo.plugins.external.arguments import arguments
from mscombo.plugins.external.program_file import ProgramFile
from mscombo.plugins.parameters import Parameters
from mscombo.plugins.subprocesses import execute, failure

_ALIAS = re.compile(r"run\d{3,}")


def detect_with(source: ProgramFile, run: Run, parameters: Parameters) -> FeatureList:
    if not len(run.mz):  # Few programs survive a blank.
        return FeatureList(run.name, pd.DataFrame(columns=FEATURE_COLUMNS, dtype=float))

    measure = functools.partial(_measure_of_run, run)
    found: FeatureList = _exchange(source, {"run": run}, parameters, measure, "list")
    return dataclasses.replace(found, run=run.name)


def align_with(
    source: ProgramFile, lists: Sequence[FeatureList], parameters: Parameters
) -> FeatureMatrix:
    names = _aliases(each.run for each in lists)
    inputs = {
        alias: dataclasses.replace(each, run=alias)
        for alias, each in zip(names, lists, strict=True)
    }
    measured = any(each.from_data for each in source.declaration.parameters.values())
    tolerances = estimate_tolerances(lists) if measured else None
    matrix: FeatureMatrix = _exchange(
        source, inputs, parameters, lambda name: getattr(tolerances, name), "matrix"
    )
    return _with_names(source, matrix, names)


def process_with(
    source: ProgramFile, runs: Mapping[str, Run], parameters: Parameters
) -> FeatureMatrix:
    names = _aliases(runs)
    inputs = LazyRuns(names, lambda name, alias: dataclasses.replace(runs[name], name=alias))

    def measure(name: str) -> float:
        values = [_measure_of_run(run, name) for run in runs.values()]
        return max(values) if name.endswith("_max") else statistics.median_low(values)

    return _with_names(source, _exchange(source, inputs, parameters, measure, "matrix"), names)


CALLERS: dict[str, Callable[[ProgramFile, Any, Parameters], Any]] = {
    "detector": detect_with,
    "aligner": align_with,
    "pipeline": process_with,
}


def _measure_of_run(run: Run, name: str) -> float:
    of_scans = {
        "negative": run.polarity == "negative",
        "rt_max": run.rt[-1],
        "mz_max": run.mz.max(),
    }
    return float(of_scans[name] if name in of_scans else getattr(run.traits, name))


def _aliases(runs: Iterable[str]) -> dict[str, str]:
    """The program sees the runs as run001, run002…, so that no user's text reaches it."""
    return {f"run{number:03}": run for number, run in enumerate(runs, start=1)}


def _with_names(
    source: ProgramFile, matrix: FeatureMatrix, names: Mapping[str, str]
) -> FeatureMatrix:
    """The program may head a run with more than its alias, as in `run001.mzML Peak area`."""
    aliases = [[run, *_ALIAS.findall(run)][-1] for run in matrix.runs]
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
    program = source.executable()
    written = source.format_of(declaration.input)
    assert written and written.write
    extension = declaration.input.extension or next(iter(written.extensions), "")
    with tempfile.TemporaryDirectory(prefix="mscombo-") as scratch:
        # A program that is given a folder must find nothing else in it.
        folder = Path(scratch, "runs" if declaration.kind == "pipeline" else "")
        folder.mkdir(exist_ok=True)
        paths = [str(folder / (stem + extension)) for stem in inputs]
        output = Path(scratch, declaration.output.file)
        places = {"input": paths, "inputs": paths, "folder": [str(folder)], "output": [str(output)]}
        given = arguments(declaration, parameters, measure, {**places, "here": [str(source.here)]})
        for data, path in zip(inputs.values(), paths, strict=True):
            written.write(data, Path(path))
        called = f"{source}: {Path(source.program).name}"
        printed = execute(called, [program, *given], scratch, _environment(source))
        if not output.is_file():
            raise failure(f"{called} ended without writing {output.name}", printed)
        try:
            return _read(source, output, wanted, inputs)
        except (InputError, ValueError) as error:
            cause = str(error).replace(str(output), output.name)
            raise failure(
                f"{called} wrote a result that cannot be read: {cause}", printed
            ) from None


def _read(source: ProgramFile, path: Path, wanted: Content, runs: Iterable[str]) -> Any:
    output = source.declaration.output
    if output.rules and (by_rules := source.format_of(output)) and by_rules.read:
        return by_rules.read(open_source(path), wanted)
    # A pipeline's table has many other columns of numbers, so its runs are looked for by name.
    study = Study(tuple(Injection(run=run, group="") for run in runs), source=str(source))
    named = study if source.declaration.kind == "pipeline" else None
    return read_content(path, wanted, output.format, study=named)


def _environment(source: ProgramFile) -> dict[str, str]:
    # A worker's PYTHONPATH lists our packages, which would shadow a Python program's own.
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return inherited | source.declaration.environment
