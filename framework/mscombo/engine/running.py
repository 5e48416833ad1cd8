"""Running one workflow on a study."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mscombo.engine import stages
from mscombo.engine.engine import Engine, working
from mscombo.engine.plan import Plan
from mscombo.engine.task import folder_of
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
    with working(engine or Engine()) as execute:
        [outcome] = execute([Plan(study, execute).matrix(chosen)])
    return read_matrix(folder_of(outcome) / stages.MATRIX, "parquet")


def as_workflow(workflow: Workflow | str | os.PathLike[str]) -> Workflow:
    if isinstance(workflow, Workflow):
        return workflow
    if isinstance(workflow, str) and not (Path(workflow).is_file() or workflow.endswith(".toml")):
        return Workflow.parse(workflow)
    return Workflow.load(workflow)
