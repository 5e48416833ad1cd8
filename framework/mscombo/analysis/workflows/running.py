"""Running one workflow on a study."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mscombo.analysis.workflows import stages
from mscombo.analysis.workflows.plan import Plan
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study
from mscombo.engine.engine import Engine, working
from mscombo.engine.task import folder_of
from mscombo.plugins.dispatch import read_matrix
from mscombo.plugins.module import installed_version
from mscombo.plugins.workflow import Workflow

logger = logging.getLogger("mscombo")


def run(
    study: Study,
    workflow: Workflow | str | os.PathLike[str],
    *,
    settings: Mapping[str, Any] | None = None,
    engine: Engine | None = None,
) -> FeatureMatrix:
    """Run one workflow on a study, and return its matrix.

    The work is done in worker processes, and whatever the cache holds is not computed again.

    Args:
        study: The design, which names each run's file.
        workflow: A `Workflow`, a name such as `native+native+requantify`, or a workflow file such
            as a benchmark's best.toml.
        settings: Parameter values by `MODULE.KEY`. They override the workflow's own.
        engine: The workers, cache and limits to use. By default all cores and the user's cache.

    Returns:
        The matrix after the workflow's last step.

    Raises:
        InputError: A file cannot be read, or a module or setting is unknown or wrong.
        MscomboError: A module failed, does not suit the data, or is not installed.

    Examples:
        >>> matrix = mscombo.run(mscombo.read_study("design.tsv"), "native+native")
        >>> len(matrix.runs)
        6
    """
    chosen = as_workflow(workflow).with_settings(settings or {})
    for module in chosen.modules:
        installed_version(module)  # An absent program is reported before the runs are read.
        if module.notice:
            logger.info(f"{module.name}: {module.notice}")
    with working(engine or Engine()) as execute:
        chain = Plan(study, execute).matrices([chosen])
        for _ in chosen.steps[1:]:
            chain.insert(0, chain[0].inputs[0])
        outcomes = execute(chain)
        for note in (note for outcome in outcomes for note in outcome.notes):
            logger.info(note)
        return read_matrix(folder_of(outcomes[-1]) / stages.MATRIX, "parquet")


def as_workflow(workflow: Workflow | str | os.PathLike[str]) -> Workflow:
    if isinstance(workflow, Workflow):
        return workflow
    if isinstance(workflow, str) and not (Path(workflow).is_file() or workflow.endswith(".toml")):
        return Workflow.parse(workflow)
    return Workflow.load(workflow)
