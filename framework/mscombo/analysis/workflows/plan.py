"""From a study and workflows to tasks. Equal tasks have equal keys, and are done once."""

import concurrent.futures
import copy
import functools
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mscombo.analysis.operations.processing import design_for_steps, takes_design
from mscombo.analysis.workflows import stages
from mscombo.analysis.workflows.run_store import PlainTraits
from mscombo.core.declaring import GIVEN
from mscombo.core.errors import InputError
from mscombo.core.model.study import Injection, Study, natural_order
from mscombo.engine.task import Execute, File, Task, folder_of
from mscombo.files.byte_source import input_file
from mscombo.files.format import Format
from mscombo.plugins.dispatch import CONTENT_NAMES, open_source, recognise
from mscombo.plugins.identities.assignment import names_of
from mscombo.plugins.identities.settings import Settings, from_settings
from mscombo.plugins.module import Module
from mscombo.plugins.registry import get_format, get_module
from mscombo.plugins.workflow import Workflow


class Plan:
    """The tasks of one study. Making one checks that every file is there and of a known format.

    The study's traits are arguments of the tasks that use them, so `execute` reads the raw runs
    before those tasks are made. A change to one file then leaves the others' results valid.
    """

    def __init__(self, study: Study, execute: Execute) -> None:
        self.study, self._execute = study, execute
        self._modules: dict[Module, None] = {}
        self._injections = sorted(study.injections, key=lambda each: natural_order(each.run))
        self._formats = {each.run: self._format_of(each) for each in self._injections}
        self._lists: dict[tuple[str, str], list[Task]] = {}
        self._search_formats = {
            path: _search_format(path) for each in self._injections for path in each.identifications
        }
        self._accepted: dict[Settings, dict[str, Task]] = {}
        kinds = {"run" in found.holds: run for run, found in self._formats.items()}
        if len(kinds) > 1:
            raise InputError(
                f"{study.source}: {kinds[True]} is a raw file and {kinds[False]} a feature list; "
                "name either raw files or feature lists"
            )
        self.has_raw_files = True in kinds

    def matrices(self, workflows: Sequence[Workflow]) -> list[Task]:
        """The task that gives each workflow's matrix."""
        self._modules |= {module: None for each in workflows for module in each.modules}
        return [self._matrix(workflow) for workflow in workflows]

    def on_runs(self, study: Study, runs: Mapping[str, Task]) -> "Plan":
        """The plan for runs that are made from some of these, and keep their traits."""
        derived = copy.copy(self)
        derived.study, derived._lists = study, {}
        derived._injections = [each for each in self._injections if each.run in runs]
        derived._formats = {each.run: self._formats[each.run] for each in derived._injections}
        derived._reads = {run: runs[run] for run in derived._formats}
        derived.traits = {run: self.traits[run] for run in derived._formats}
        return derived

    def _matrix(self, workflow: Workflow) -> Task:
        task = self._pipeline(workflow) if workflow.pipeline else self._alignment(workflow)
        for step in (get_module("step", name) for name in workflow.steps):
            task = step_task(task, step, workflow.values_for(step), self.study, self)
        return task

    def _alignment(self, workflow: Workflow) -> Task:
        aligner = get_module("aligner", workflow.aligner)
        fractions = {each.run: each.fraction for each in self._injections}
        return Task(
            stage="Aligning",
            label=str(aligner),
            function=stages.align_lists,
            inputs=self._identified_lists(workflow),
            arguments={"fractions": fractions, **_call(aligner, workflow.values_for(aligner))},
            uses=[aligner],
        )

    def _pipeline(self, workflow: Workflow) -> Task:
        pipeline = get_module("pipeline", workflow.pipeline)
        if not self.has_raw_files:
            raise InputError(
                f"{self.study.source}: names feature lists, and {pipeline} needs raw files"
            )
        matrix = Task(
            stage="Running pipelines",
            label=str(pipeline),
            function=stages.run_pipeline,
            inputs=list(self._reads.values()),
            arguments={
                "runs": {run: self._settings(run) for run in self._reads},
                "fractions": {each.run: each.fraction for each in self._injections},
                **_call(pipeline, workflow.values_for(pipeline)),
            },
            uses=[pipeline],
        )
        settings = from_settings(workflow.settings)
        accepted = self._accepted_by(settings)
        if not (runs := {run: self._settings(run) for run in self._reads if run in accepted}):
            return matrix
        return Task(
            stage="Identifying",
            label=f"identifying the rows of {pipeline}",
            function=stages.identify_rows,
            inputs=[matrix, *(accepted[run] for run in runs)],
            arguments={"runs": runs, "window": settings.window},
        )

    @functools.cached_property
    def traits(self) -> dict[str, PlainTraits]:
        """The traits with which each raw run is processed."""
        if not self.has_raw_files:
            return {}
        task = Task(
            stage="Measuring",
            label="pooling the runs' traits",
            function=stages.pool_traits,
            inputs=list(self._reads.values()),
            arguments={"runs": list(self._reads)},
            foresees=list(self._modules),
        )
        return dict(json.loads((folder_of(self._execute([task])[0]) / stages.TRAITS).read_bytes()))

    @property
    def raw_runs(self) -> dict[str, Task]:
        """The task that reads each run; none if the design names feature lists."""
        return self._reads if self.has_raw_files else {}

    def _accepted_by(self, settings: Settings) -> dict[str, Task]:
        if settings not in self._accepted:
            self._accepted[settings] = self._identifications(settings.filter)
        return self._accepted[settings]

    def _identified_lists(self, workflow: Workflow) -> list[Task]:
        settings = from_settings(workflow.settings)
        accepted = self._accepted_by(settings)
        return [
            Task(
                stage="Identifying",
                label=f"identifying the features of {run}",
                function=stages.identify_features,
                inputs=[features, accepted[run]],
                arguments={"run": run, "window": settings.window},
            )
            if run in accepted
            else features
            for run, features in zip(self._formats, self._feature_lists(workflow), strict=True)
        ]

    def _identifications(self, values: Mapping[str, Any]) -> dict[str, Task]:
        """For each run that has searches, the task that accepts its identifications."""
        files = {path: hashed(path) for path in self._search_formats}
        reads = {
            path: Task(
                stage="Reading",
                label=str(path),
                function=stages.read_search,
                arguments={"file": files[path], "values": values},
                uses=[found],
                reads_input=True,
            )
            for path, found in self._search_formats.items()
        }
        return {
            each.run: Task(
                stage="Reading",
                label=f"the identifications of {each.run}",
                function=stages.accept_identifications,
                inputs=[reads[path] for path in each.identifications],
                arguments={
                    "files": [files[path] for path in each.identifications],
                    "names": names_of(each),
                    "values": values,
                },
                reads_input=True,
            )
            for each in self._injections
            if each.identifications
        }

    def _feature_lists(self, workflow: Workflow) -> list[Task]:
        if (workflow.detector == GIVEN) == self.has_raw_files:
            held = "raw files" if self.has_raw_files else "feature lists"
            wanted = "name a detector" if self.has_raw_files else f"write {GIVEN!r} as the detector"
            raise InputError(f"{self.study.source}: names {held}, so {wanted} in {workflow.name}")
        if workflow.detector == GIVEN:
            return list(self._reads.values())
        detector = get_module("detector", workflow.detector)
        call = _call(detector, workflow.values_for(detector))
        identity = (detector.name, repr(call))
        if identity not in self._lists:
            self._lists[identity] = [
                Task(
                    stage="Detecting",
                    label=f"{detector} on {run}",
                    function=stages.detect_features,
                    inputs=[read],
                    arguments={"run": run, "traits": self._settings(run), **call},
                    uses=[detector],
                )
                for run, read in self._reads.items()
            ]
        return self._lists[identity]

    def _settings(self, run: str) -> PlainTraits:
        """The run's traits less the account of their measurement, which every new run changes."""
        unknown = dict.fromkeys(("peaks_measured", "centroids_held"))
        return {label: {**each, **unknown} for label, each in self.traits[run].items()}

    @functools.cached_property
    def _reads(self) -> dict[str, Task]:
        units = {each.run: each.time_unit for each in self._injections}
        with concurrent.futures.ThreadPoolExecutor(4) as threads:
            files = list(threads.map(hashed, [each.file for each in self._injections if each.file]))
        return {
            run: Task(
                stage="Reading",
                label=str(file.path),
                function=stages.read_raw if self.has_raw_files else stages.read_features,
                arguments={"file": file, "format": found.name, "time_unit": units[run]},
                uses=[found],
                reads_input=True,
            )
            for (run, found), file in zip(self._formats.items(), files, strict=True)
        }

    def _format_of(self, injection: Injection) -> Format:
        if injection.file is None:
            raise InputError(
                f"{self.study.source}: run {injection.run!r} has no file; add a `file` column"
            )
        source = open_source(injection.file)
        found = recognise(source, "list")
        if not {"run", "list"} & set(found.holds):
            held = CONTENT_NAMES[found.holds[0]]
            raise source.error(f"holds {held}, but a raw run or a feature list is needed")
        return found


def _search_format(path: Path) -> Format:
    source = open_source(path)
    found = recognise(source, "identifications")
    if "identifications" not in found.holds:
        raise source.error(f"holds {CONTENT_NAMES[found.holds[0]]}, but identifications are needed")
    return found


def given_matrix(path: Path, study: Study, format: str | None = None) -> Task:
    """The task that reads a finished matrix, and checks that it has the study's runs."""
    source = open_source(path)
    found = get_format(format) if format else recognise(source, "matrix")
    return Task(
        stage="Reading",
        label=str(path),
        function=stages.read_finished_matrix,
        arguments={
            "file": hashed(path),
            "format": found.name,
            "study": stages.study_as_argument(study),
            "file_names": [each.file and each.file.name for each in study.injections],
        },
        uses=[found],
        reads_input=True,
    )


def step_task(
    matrix: Task, step: Module, values: Mapping[str, Any], study: Study, plan: Plan | None = None
) -> Task:
    """A step depends on the raw runs, the groups and the design only if it has asked for them."""
    runs = plan.raw_runs if plan and "runs" in step.needs else {}
    traits = plan.traits if plan and runs else {}
    groups = study.groups if "groups" in step.needs else {}
    design = design_for_steps(study).values() if takes_design(step, study) else ()
    return Task(
        stage="Processing",
        label=str(step),
        function=stages.process_matrix,
        inputs=[matrix, *runs.values()],
        arguments={
            "runs": traits,
            "groups": groups,
            "design": [each.model_dump() for each in design],
            **_call(step, values),
        },
        uses=[step],
    )


def score_task(matrix: Task, study: Study, p: float, x: float) -> Task:
    return Task(
        stage="Scoring",
        label="scoring",
        function=stages.score_matrix,
        inputs=[matrix],
        arguments={"study": stages.study_as_argument(study), "p": float(p), "x": float(x)},
    )


def judge_task(matrix: Task, study: Study, plan: Plan | None, p: float, x: float) -> Task:
    """The measures and, where there are spikes, the score."""
    return Task(
        stage="Scoring",
        label="scoring",
        function=stages.judge_matrix,
        inputs=[matrix, *(plan.raw_runs.values() if plan else ())],
        arguments={
            "study": stages.study_as_argument(study),
            "runs": plan.traits if plan else {},
            "p": float(p),
            "x": float(x),
        },
    )


def hashed(path: Path) -> File:
    return File(path.absolute(), input_file(path).sha256)


def _call(module: Module, values: Mapping[str, Any]) -> dict[str, Any]:
    """The module by name, with its values in one spelling, so that `5` and `"5.0"` share a key."""
    return {module.kind: module.name, "values": module.validate(values).model_dump(mode="json")}
