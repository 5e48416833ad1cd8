"""Running one workflow on a study."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mscombo.engine import stages
from mscombo.engine.engine import Engine, execute
from mscombo.engine.plan import Plan
from mscombo.engine.task import Outcome
from mscombo.errors import MscomboError, UnsuitableDataError
from mscombo.files.dispatch import read_matrix
from mscombo.model.feature_matrix import FeatureMatrix
from mscombo.model.study import Study
from mscombo.plugins.workflow import Workflow


def run(
    study: Study,
    workflow: Workflow | str | os.PathLike[str],
    *,
    settings: Mapping[str, Any] | None = None,
    engine: Engine | None = None,
) -> FeatureMatrix:
    """The matrix that a workflow, given as such, by name or as a file, makes of a study."""
    chosen = as_workflow(workflow).with_settings(settings or {})
    [outcome] = execute([Plan(study).matrix(chosen)], engine or Engine())
    return read_matrix(folder_of(outcome) / stages.MATRIX, "parquet")


def as_workflow(workflow: Workflow | str | os.PathLike[str]) -> Workflow:
    if isinstance(workflow, Workflow):
        return workflow
    if isinstance(workflow, str) and not (Path(workflow).is_file() or workflow.endswith(".toml")):
        return Workflow.parse(workflow)
    return Workflow.load(workflow)


def folder_of(outcome: Outcome) -> Path:
    """The folder of a task that had to succeed."""
    if outcome.status == "skipped":
        raise UnsuitableDataError(outcome.reason)
    if outcome.folder is None:
        error = MscomboError(outcome.reason)
        error.add_note(outcome.log)
        raise error
    return outcome.folder
