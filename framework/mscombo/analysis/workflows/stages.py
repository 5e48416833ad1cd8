"""What the workers do. Each function fills `folder` from the folders of its inputs."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mscombo.analysis.measures.measuring import measure
from mscombo.analysis.operations.merging import unite
from mscombo.analysis.scoring.spike_score import score
from mscombo.analysis.workflows.run_store import (
    PlainTraits,
    load_run,
    plain_traits,
    store_run,
    traits_from,
)
from mscombo.core.errors import InputError
from mscombo.core.model.provenance import InputFile
from mscombo.core.model.run import LazyRuns, channel_traits, survey
from mscombo.core.model.run_names import with_design_runs
from mscombo.core.model.study import Injection, Study
from mscombo.core.spectra.pooling import study_traits
from mscombo.engine.task import File
from mscombo.plugins.apply import align, apply_step, detect
from mscombo.plugins.dispatch import read_list, read_matrix, read_run, write
from mscombo.plugins.identities.attachment import identify
from mscombo.plugins.identities.matrices import identify_matrix
from mscombo.plugins.identities.reading import accepted, of_run, read_matches
from mscombo.plugins.identities.settings import checked
from mscombo.plugins.module import StepContext
from mscombo.plugins.pipelines import apply_pipeline
from mscombo.plugins.registry import get_module

IDENTIFICATIONS = "identifications.parquet"
LIST = "list.parquet"
MATRIX = "matrix.parquet"
SCORE = "score.json"
MEASURES = "measures.json"
TRAITS = "traits.json"
PROVENANCE = "provenance.json"

Values = Mapping[str, Any]


def read_raw(
    folder: Path, inputs: Sequence[Path], *, file: File, format: str, time_unit: str | None
) -> None:
    store_run(survey(read_run(file.path, format, time_unit=time_unit)), folder)


def pool_traits(folder: Path, inputs: Sequence[Path], *, runs: Sequence[str]) -> None:
    own = {run: channel_traits(load_run(each, run)) for run, each in zip(runs, inputs, strict=True)}
    pooled = {run: plain_traits(traits) for run, traits in study_traits(own).items()}
    (folder / TRAITS).write_text(json.dumps(pooled), encoding="utf-8")


def read_features(
    folder: Path, inputs: Sequence[Path], *, file: File, format: str, time_unit: str | None
) -> None:
    write(read_list(file.path, format, time_unit=time_unit), folder / LIST)


def read_search(folder: Path, inputs: Sequence[Path], *, file: File, values: Values) -> None:
    read_matches(file.path, checked(values)).to_parquet(folder / IDENTIFICATIONS)


def accept_identifications(
    folder: Path,
    inputs: Sequence[Path],
    *,
    files: Sequence[File],
    names: Sequence[str],
    values: Values,
) -> None:
    searches = [
        of_run(pd.read_parquet(source / IDENTIFICATIONS), names, file.path)
        for source, file in zip(inputs, files, strict=True)
    ]
    read = [InputFile(name=file.path.name, sha256=file.sha256) for file in files]
    accepted(searches, read, checked(values)).to_parquet(folder / IDENTIFICATIONS)


def identify_features(folder: Path, inputs: Sequence[Path], *, run: str, window: Values) -> None:
    features = dataclasses.replace(read_list(inputs[0] / LIST, "parquet"), run=run)
    write(identify(features, pd.read_parquet(inputs[1] / IDENTIFICATIONS), **window), folder / LIST)


def read_finished_matrix(
    folder: Path,
    inputs: Sequence[Path],
    *,
    file: File,
    format: str,
    study: Values,
    file_names: Sequence[str | None],
) -> None:
    """The names of the design's files are one way in which a matrix may head its runs."""
    lines = zip(study["injections"], file_names, strict=True)
    design = study_from({**study, "injections": [{**line, "file": name} for line, name in lines]})
    matrix = read_matrix(file.path, format, study=design)
    try:
        matrix = with_design_runs(matrix, design)
    except InputError as error:
        raise InputError(f"{file.path}: does not fit {error}") from None
    write(matrix, folder / MATRIX)


def detect_features(
    folder: Path,
    inputs: Sequence[Path],
    *,
    run: str,
    traits: PlainTraits,
    detector: str,
    values: Values,
) -> None:
    centroids = "centroids" in get_module("detector", detector).needs
    raw = load_run(inputs[0], run, centroids=centroids, traits=traits)
    write(detect(raw, detector, **values), folder / LIST)


def align_lists(
    folder: Path,
    inputs: Sequence[Path],
    *,
    fractions: Mapping[str, str | None],
    aligner: str,
    values: Values,
) -> None:
    """`fractions` names the run of each input, in order."""
    lists = [
        dataclasses.replace(read_list(source / LIST, "parquet"), run=run, fraction=fraction)
        for source, (run, fraction) in zip(inputs, fractions.items(), strict=True)
    ]
    write(align(lists, aligner, **values), folder / MATRIX)


def run_pipeline(
    folder: Path,
    inputs: Sequence[Path],
    *,
    runs: Mapping[str, PlainTraits],
    fractions: Mapping[str, str | None],
    pipeline: str,
    values: Values,
) -> None:
    """The inputs hold the raw runs, whose traits `runs` gives."""
    raw = _raw_runs(runs, inputs, centroids="centroids" in get_module("pipeline", pipeline).needs)
    write(apply_pipeline(raw, pipeline, values, fractions), folder / MATRIX)


def identify_rows(
    folder: Path, inputs: Sequence[Path], *, runs: Mapping[str, PlainTraits], window: Values
) -> None:
    """The first input holds the matrix, and the others the identifications of the `runs`."""
    found = {
        run: pd.read_parquet(source / IDENTIFICATIONS)
        for run, source in zip(runs, inputs[1:], strict=True)
    }
    traits = {run: next(iter(traits_from(each).values())) for run, each in runs.items()}
    matrix = read_matrix(inputs[0] / MATRIX, "parquet")
    write(identify_matrix(matrix, found, traits, window), folder / MATRIX)


def process_matrix(
    folder: Path,
    inputs: Sequence[Path],
    *,
    step: str,
    values: Values,
    runs: Mapping[str, PlainTraits],
    groups: Mapping[str, Sequence[str]],
    design: Sequence[Values],
) -> None:
    """The first input holds the matrix, and the others the raw runs, whose traits `runs` gives."""
    lines = {each["run"]: Injection(**each) for each in design}
    context = StepContext(runs=_raw_runs(runs, inputs[1:]), groups=groups, design=lines)
    matrix = read_matrix(inputs[0] / MATRIX, "parquet")
    write(apply_step(matrix, step, values, context), folder / MATRIX)


def unite_matrices(folder: Path, inputs: Sequence[Path], *, names: Sequence[str]) -> None:
    matrices = [read_matrix(source / MATRIX, "parquet") for source in inputs]
    write(unite(dict(zip(names, matrices, strict=True)))[0], folder / MATRIX)


def score_matrix(
    folder: Path, inputs: Sequence[Path], *, study: Values, p: float, x: float
) -> None:
    matrix = read_matrix(inputs[0] / MATRIX, "parquet")
    result = score(matrix, study_from(study), p=p, x=x)
    (folder / SCORE).write_text(result.model_dump_json(), encoding="utf-8")


def judge_matrix(
    folder: Path,
    inputs: Sequence[Path],
    *,
    study: Values,
    runs: Mapping[str, PlainTraits],
    p: float,
    x: float,
) -> None:
    """The measures, and the score if there are spikes. The inputs are as for `process_matrix`."""
    if study["spikes"] is not None:
        score_matrix(folder, inputs, study=study, p=p, x=x)
    matrix = read_matrix(inputs[0] / MATRIX, "parquet")
    measures = measure(matrix, study_from(study), _raw_runs(runs, inputs[1:]))
    (folder / MEASURES).write_text(measures.model_dump_json(), encoding="utf-8")
    (folder / PROVENANCE).write_text(matrix.provenance.model_dump_json(), encoding="utf-8")


def _raw_runs(
    traits: Mapping[str, PlainTraits], folders: Sequence[Path], *, centroids: bool = True
) -> LazyRuns:
    paths = dict(zip(traits, folders, strict=True))
    return LazyRuns(
        paths, lambda folder, run: load_run(folder, run, centroids=centroids, traits=traits[run])
    )


def study_as_argument(study: Study) -> Values:
    """The groups, levels and spikes as plain values, without the places of the files."""
    unused = {"file", "identifications", "columns"}
    return {
        "injections": [each.model_dump(exclude=unused) for each in study.injections],
        "spikes": None if study.spikes is None else study.spikes.to_dict("list"),
    }


def study_from(argument: Values) -> Study:
    spikes = argument["spikes"]
    injections = tuple(Injection(**each) for each in argument["injections"])
    return Study(injections, None if spikes is None else pd.DataFrame(spikes))
