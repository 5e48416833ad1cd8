"""Handing runs to a script in a program's environment, and reading the matrix that it writes."""

import json
import logging
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mscombo.core.errors import UnsuitableDataError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.run import Run
from mscombo.core.threads import thread_count
from mscombo.core.wording import listed
from mscombo.files.folder import remove_abandoned, scratch_in
from mscombo.plugins.dispatch import write
from mscombo.plugins.programs.environment import Environment, python_in
from mscombo.plugins.subprocesses import confined, execute, failure

logger = logging.getLogger("mscombo")


def processed(
    environment: Environment, script: Path, runs: Mapping[str, Run], settings: Mapping[str, Any]
) -> FeatureMatrix:
    """The program sees the runs as run001, run002…, so that no user's text reaches it."""
    digits = max(3, len(str(len(runs))))
    names = {f"run{number:0{digits}}": name for number, name in enumerate(runs, start=1)}
    temporary = Path(tempfile.gettempdir())
    remove_abandoned(temporary)  # A program that was stopped has left a copy of every run.
    with scratch_in(temporary) as scratch:
        scratch.chmod(0o700)
        for alias, name in names.items():
            write(runs[name], scratch / "data" / f"{alias}.mzML")
        given = {**settings, "runs": list(names), "threads": min(thread_count(), len(runs))}
        (scratch / "settings.json").write_text(json.dumps(given), encoding="ascii")
        command = [python_in(environment.folder), script.absolute()]
        printed = execute(environment.name, command, scratch, confined(scratch))
        try:
            matrix = _read(scratch, names)
        except FileNotFoundError as error:
            cause = f"ended without writing {Path(error.filename).name}"
            raise failure(f"{environment.name} {cause}", printed) from None
        except (KeyError, ValueError) as error:
            cause = f"wrote a result that cannot be read: {error}"
            raise failure(f"{environment.name} {cause}", printed) from None
    if matrix is None:
        raise UnsuitableDataError(f"{environment.name} found no feature in these runs")
    if bare := [run for run in matrix.runs if run not in set(matrix.members["run"].unique())]:
        logger.warning(f"{listed(bare)}: {environment.name} measured nothing there")
    return matrix


def _read(folder: Path, names: Mapping[str, str]) -> FeatureMatrix | None:
    if not len(rows := _table(folder / "rows.tsv")):
        return None
    members = _table(folder / "members.tsv")
    members = members[members["intensity"] > 0]
    run = pd.Index(list(names)).get_indexer(pd.Index(members["run"]))
    row = members["row"].to_numpy()
    if (run < 0).any() or row.dtype != np.int64 or ((row < 0) | (row >= len(rows))).any():
        raise ValueError("members.tsv names a run or a row that does not exist")
    sums = np.zeros((len(names), len(rows)))
    np.add.at(sums, (run, row), members["intensity"].to_numpy(np.float64))
    sums[sums == 0] = np.nan
    members = members.assign(run=members["run"].map(names))
    matrix = FeatureMatrix(rows, list(names.values()), sums, members=members)
    order = np.lexsort((rows["rt"], rows["mz"]))
    return matrix.select_rows(order[np.isin(order, row)])


def _table(path: Path) -> pd.DataFrame:
    try:
        return pd.read_csv(path, sep="\t")
    except pd.errors.EmptyDataError:
        return pd.DataFrame()
