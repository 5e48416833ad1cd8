"""Ranking tables × chains of steps on the engine."""

import dataclasses
import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mscombo.analysis.evaluation import ranking
from mscombo.analysis.evaluation.assessment import Assessment, assess_chain, counts, differing_pairs
from mscombo.analysis.evaluation.replicates import technical_only
from mscombo.analysis.evaluation.result import Evaluation
from mscombo.analysis.evaluation.rows import level_of, shared_proteins
from mscombo.analysis.evaluation.series import is_series
from mscombo.analysis.scoring.discrimination import check_comparable
from mscombo.analysis.workflows import stages
from mscombo.analysis.workflows.grid import Names, split_names
from mscombo.analysis.workflows.plan import Plan, given_matrix, step_task
from mscombo.analysis.workflows.running import as_workflow
from mscombo.core.errors import InputError, MscomboError, UnsuitableDataError
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.provenance import Provenance
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study
from mscombo.engine.task import Execute, Outcome, Task, folder_of
from mscombo.plugins.dispatch import read_matrix
from mscombo.plugins.identities.settings import split_settings
from mscombo.plugins.module import Module
from mscombo.plugins.registry import get_module
from mscombo.plugins.settings import settings_by_module
from mscombo.plugins.workflow import Workflow, parse_steps

logger = logging.getLogger("mscombo")

ROLL_UP = "sum"
"""As the paper does for the programs that give only peptides."""
_FILTERS = ("filtered", "filtlls")
_METHODS = ("zero", "back", "censor", "bpca", "lls", "knn", "svd", *_FILTERS)
_PAPER_CHAINS = ("vsn", *(f"vsn+{method}" for method in _METHODS))
_SERIES_CHAINS = ("none", "median", "vsn")

Values = Mapping[Module, Mapping[str, Any]]


@dataclasses.dataclass(frozen=True)
class _Table:
    task: Task
    matrix: FeatureMatrix
    roll_up: str = ""


def rank_chains(
    study: Study,
    folder: Path,
    tables: Mapping[str, str | os.PathLike[str]],
    format: str | None,
    workflows: Sequence[Workflow | str | os.PathLike[str]],
    steps: Names,
    statistic: str,
    settings: Mapping[str, Any],
    execute: Execute,
) -> Evaluation:
    """The result of `evaluate`, which is to be written to `folder`."""
    _check(study)
    default = _SERIES_CHAINS if study.spikes is None else _PAPER_CHAINS
    chains = {
        "+".join(names) or "none": [get_module("step", name) for name in names]
        for names in map(parse_steps, split_names(steps) or default)
    }
    tester = get_module("statistic", statistic)
    used = [tester, *(step for chain in chains.values() for step in chain)]
    if raw := next((each for each in used if "runs" in each.needs), None):
        raise InputError(f"{raw} needs the raw runs, so put it in a workflow and not in a chain")
    flows, values = _configured([as_workflow(each) for each in workflows], used, settings)
    sources = _sources(study, tables, format, flows, execute)
    ready = _tables(sources, study, execute, roll_up=not split_names(steps))
    grid = {
        (name, label): _chain_task(table.task, chain, tester, values, study)
        for name, table in ready.items()
        for label, chain in chains.items()
    }
    outcomes = execute(list(grid.values()))
    entries = [
        _entry(name, label, ready[name].roll_up, outcome)
        for (name, label), outcome in zip(grid, outcomes, strict=True)
    ]
    return _collected(entries, ready, study, folder)


def _check(study: Study) -> None:
    check_comparable(study)
    if study.spikes is not None:
        differing_pairs(study)
        for warning in technical_only(study, study.groups):
            logger.warning(f"{study.source}: {warning}")
    elif not is_series(study):
        raise InputError(
            f"{study.source}: an evaluation needs a spike list, or else a series: "
            "a `level` for every group, three or more of them different"
        )


def _configured(
    workflows: list[Workflow], modules: list[Module], settings: Mapping[str, Any]
) -> tuple[list[Workflow], Values]:
    """The workflows with their share of the settings, and the values of every module."""
    matching, of_modules = split_settings(settings)
    # A spike that is absent from the lowest level must still count between the higher ones.
    by_pair = {f"step.{each.name}.per_group": True for each in modules if each.name in _FILTERS}
    of_modules = {**by_pair, **of_modules}
    values = settings_by_module(
        of_modules, [*modules, *(each for flow in workflows for each in flow.modules)]
    )

    def share(flow: Workflow) -> dict[str, Any]:
        return {
            f"{m.kind}.{m.name}.{key}": values[m][key] for m in flow.modules for key in values[m]
        }

    return [flow.with_settings(share(flow) | matching) for flow in workflows], values


def _sources(
    study: Study,
    files: Mapping[str, str | os.PathLike[str]],
    format: str | None,
    workflows: list[Workflow],
    execute: Execute,
) -> dict[str, Task]:
    if not files and not workflows:
        raise InputError("there is nothing to evaluate; give a table or a workflow")
    sources = {name: given_matrix(Path(file), study, format) for name, file in files.items()}
    if workflows:
        tasks = Plan(study, execute).matrices(workflows)
        for workflow, task in zip(workflows, tasks, strict=True):
            if workflow.name in sources:
                raise InputError(f"two tables or workflows are named {workflow.name!r}")
            sources[workflow.name] = task
    return sources


def _tables(
    sources: Mapping[str, Task], study: Study, execute: Execute, *, roll_up: bool
) -> dict[str, _Table]:
    """Only the finished matrix tells whether it has to be rolled up, hence two rounds."""

    def made(tasks: Mapping[str, Task], rolled_by: str = "") -> dict[str, _Table]:
        outcomes = execute(list(tasks.values()))
        return {
            name: _Table(task, read_matrix(folder_of(done) / stages.MATRIX, "parquet"), rolled_by)
            for (name, task), done in zip(tasks.items(), outcomes, strict=True)
        }

    tables = made(sources)
    if not (roll_up and study.spikes is not None and _names_proteins(study.spikes)):
        return tables
    finer = {
        name: step_task(table.task, get_module("step", ROLL_UP), {}, study)
        for name, table in tables.items()
        if level_of(table.matrix) != "proteins" and _names_proteins(table.matrix.rows)
    }
    return tables | (made(finer, ROLL_UP) if finer else {})


def _names_proteins(table: pd.DataFrame) -> bool:
    return "protein" in table and bool((table["protein"].fillna("") != "").any())


def _chain_task(
    table: Task, chain: list[Module], tester: Module, values: Values, study: Study
) -> Task:
    matrices = [table]
    for step in chain:
        matrices.append(step_task(matrices[-1], step, values[step], study))
    return Task(
        stage="Testing",
        label=str(tester),
        function=assess_chain,
        inputs=matrices,
        arguments={
            "study": stages.study_as_argument(study),
            "statistic": tester.name,
            "values": tester.validate(values[tester]).model_dump(mode="json"),
        },
        uses=[tester],
    )


def _entry(table: str, steps: str, roll_up: str, outcome: Outcome) -> ranking.Entry:
    return ranking.Entry(
        table=table,
        steps=steps,
        roll_up=roll_up,
        status=outcome.status,
        reason=" ".join(outcome.reason.split()),
        assessment=Assessment.load(folder_of(outcome)) if outcome.status == "ok" else None,
    )


def _collected(
    entries: list[ranking.Entry], tables: Mapping[str, _Table], study: Study, folder: Path
) -> Evaluation:
    described = []
    for name, table in tables.items():
        try:
            described.append({"table": name, **counts(table.matrix, study)})
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    assessed = [(each, each.assessment) for each in entries if each.assessment]
    if not assessed:
        first = entries[0]
        kind = UnsuitableDataError if first.status == "skipped" else MscomboError
        raise kind(f"nothing gave a result; {first.table} with {first.steps}: {first.reason}")
    comparisons = ranking.comparison_table(assessed)
    return Evaluation(
        study=study,
        folder=folder,
        ranking=ranking.ranking_table(entries, assessed),
        tables=pd.DataFrame(described),
        comparisons=comparisons,
        mean_ranks=ranking.mean_rank_table(comparisons),
        differences=ranking.difference_table(assessed),
        curves=ranking.curve_table(assessed),
        overlap=shared_proteins(
            {
                name: table.matrix.select_runs(study_of_matrix(table.matrix, study).runs)
                for name, table in tables.items()
            }
        ),
        provenance=Provenance.merged([each.provenance for _, each in assessed]),
    )
