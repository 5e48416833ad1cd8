"""Evaluating tables and chains of steps, and writing the folder."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mscombo.analysis.evaluation.evaluating import rank_chains
from mscombo.analysis.evaluation.result import Evaluation
from mscombo.analysis.workflows.grid import Names
from mscombo.core.model.study import Study
from mscombo.engine.engine import Engine, working
from mscombo.files.atomic import check_spared
from mscombo.files.folder import filling
from mscombo.files.tables.writing import write_table
from mscombo.plugins.workflow import Workflow
from mscombo.report.evaluation_page import write_evaluation_page

EVALUATION = "evaluation.tsv"
_TABLES = ("tables", "comparisons", "mean_ranks", "differences")


def evaluate(
    study: Study,
    folder: str | os.PathLike[str],
    tables: Mapping[str, str | os.PathLike[str]] | None = None,
    *,
    format: str | None = None,
    workflows: Sequence[Workflow | str | os.PathLike[str]] = (),
    steps: Names = None,
    statistic: str = "rots",
    settings: Mapping[str, Any] | None = None,
    engine: Engine | None = None,
) -> Evaluation:
    """Rank tables and chains of steps by how well a statistic then finds the spikes.

    Args:
        study: The design with its spike list. A series of three levels or more can do without
            spikes.
        folder: Where to write evaluation.tsv, report.html and the tables behind them.
        tables: The protein or peptide tables to rank, as files by name.
        format: The format of all the tables. By default each is recognised from its content.
        workflows: Workflows that each make one more table from the study's files.
        steps: The chains of steps to try, such as `["median", "vsn+lls"]`, which are used as
            written. The default is `vsn`, alone and with each of the nine imputation methods of
            Välikangas 2017. If the spikes name proteins, the default first sums identified features
            or peptides into proteins.
        statistic: The name of the statistic that ranks the rows.
        settings: Parameter values by `MODULE.KEY`, such as `{"warp2d.rt_tolerance": 20}`.
        engine: The workers, cache and limits to use. By default all cores and the user's cache.

    Returns:
        The ranking and the tables behind it.

    Raises:
        InputError: There is nothing to rank, a file cannot be read, a name or value is wrong, or
            the design has no groups to compare.
    """
    engine, folder = engine or Engine(), Path(folder)
    results = [folder / EVALUATION, *(folder / f"{name}.tsv" for name in _TABLES)]
    check_spared(map(Path, (tables or {}).values()), results)
    with filling(folder, last=EVALUATION) as staging, working(engine) as execute:
        result = rank_chains(
            study,
            folder,
            tables or {},
            format,
            workflows,
            steps,
            statistic,
            settings or {},
            execute,
        )
        for name in _TABLES:
            write_table(getattr(result, name), staging / f"{name}.tsv")
        write_table(result.ranking, staging / EVALUATION)
        write_evaluation_page(result, staging)
    return result
