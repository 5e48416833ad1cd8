"""What the framework does around a pipeline, and how one is named, saved and chosen."""

import dataclasses
import tomllib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import mscombo
from mscombo.analysis.workflows.grid import Grid, workflow_grid
from mscombo.app.galaxy.job import Job
from mscombo.app.galaxy.module_fields import WorkflowChoice
from mscombo.engine.task import Task
from mscombo.plugins.catalogue import catalogue
from mscombo.plugins.identities.matrices import identify_matrix
from mscombo.plugins.pipelines import apply_pipeline
from mscombo.plugins.registry import registry

POSITIVE, NEGATIVE = (mscombo.Channel(polarity=each) for each in ("positive", "negative"))
NAN = np.nan


class Parameters(mscombo.Parameters):
    factor: float = mscombo.parameter(1.0, "A factor.", tune=(1, 2))


def sums(runs, parameters):
    """A row for each m/z, with the runs in reverse."""
    assert all(len(run.channels) == 1 and len(run.mz) for run in runs.values())
    table = pd.DataFrame(
        {name: pd.Series(run.intensity).groupby(run.mz).sum() for name, run in runs.items()}
    ).iloc[:, ::-1]
    rows = pd.DataFrame({"mz": table.index, "rt": 1.5})
    return mscombo.FeatureMatrix(rows, list(table), parameters.factor * table.to_numpy().T)


def absent():
    raise mscombo.UnsuitableDataError("far is not installed; run `get far`")


SUMS = mscombo.pipeline("sums", parameters=Parameters, availability=lambda: "sums 2.1")(sums)
FAR = mscombo.pipeline("far", availability=absent, notice="Not for profit.")(sums)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    entries = {key: each for key, each in registry()._entries.items() if key[0] != "pipeline"}
    monkeypatch.setattr(registry(), "_entries", entries)
    mscombo.register(SUMS, FAR)


def run_of(name, peaks):
    """Two scans of each channel, each with the peaks `{m/z: height}` of that channel."""
    scans = [(at, list(own), list(own.values())) for at, own in enumerate([*peaks.values()] * 2)]
    which = np.arange(len(scans)) % len(peaks)
    run = mscombo.Run.from_scans(name, scans)
    return dataclasses.replace(run, channels=tuple(peaks), scan_channel=which)


def test_fractions_and_polarities_are_processed_apart_and_empty_runs_are_held_back():
    runs = {
        "a10": run_of("a10", {POSITIVE: {100: 1}, NEGATIVE: {100: 2}}),
        "a2": run_of("a2", {POSITIVE: {100: 3}}),
        "b": run_of("b", {POSITIVE: {100: 4}}),
        "blank": run_of("blank", {POSITIVE: {}}),
    }
    fractions = {"a10": "1", "a2": "1", "b": "2", "blank": "2"}
    matrix = apply_pipeline(runs, "sums", {"factor": 10}, fractions)
    assert matrix.runs == ("a2", "a10", "b", "blank")
    assert matrix.rows["fraction"].tolist() == ["1", "1", "2"]
    assert matrix.rows["channel"][:2].tolist() == ["negative", "positive"]
    expected = [[NAN, 60, NAN], [40, 20, NAN], [NAN, NAN, 80], [NAN, NAN, NAN]]
    assert_array_equal(matrix.intensity, expected)
    (applied,) = matrix.provenance.modules
    assert (applied.kind, applied.parameters) == ("pipeline", {"factor": 10})
    assert applied.version.endswith(", sums 2.1)")
    assert len(apply_pipeline({"blank": runs["blank"]}, "sums", {})) == 0


def test_an_ion_in_two_ranges_of_mz_has_one_row_also_with_a_run_that_has_no_ranges():
    low, high = (mscombo.Channel(scan_range=each) for each in [(100, 500), (400, 900)])
    runs = {
        "a": run_of("a", {low: {200: 1, 410: 2, 490: 3}, high: {410: 4, 490: 5, 800: 6}}),
        "b": run_of("b", {mscombo.Channel(): {200: 7, 800: 8}}),
    }
    matrix = apply_pipeline(runs, "sums", {})
    assert matrix.rows["mz"].tolist() == [200, 410, 490, 800]
    assert_array_equal(matrix.intensity, [[2, 4, 10, 12], [14, NAN, NAN, 16]])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda matrix: None, "returned NoneType"),
        (lambda matrix: dataclasses.replace(matrix, runs=["x"]), "the runs x, not a"),
        (lambda matrix: dataclasses.replace(matrix, rows=matrix.rows[["mz"]]), "without `mz` or"),
    ],
)
def test_a_wrong_result_is_refused(change, message):
    module = mscombo.pipeline("wrong", parameters=Parameters)(lambda r, p: change(sums(r, p)))
    with pytest.raises(mscombo.MscomboError, match=f"pipeline wrong .*{message}"):
        apply_pipeline({"a": run_of("a", {POSITIVE: {100: 1}})}, module, {})


def test_an_absent_program_is_named_with_its_remedy_before_any_file_is_read():
    study = mscombo.Study((mscombo.Injection(run="a", group="x", file="no such file.mzML"),))
    with pytest.raises(mscombo.UnsuitableDataError, match="run `get far`"):
        mscombo.run(study, "far+median")
    (entry,) = catalogue(name="far")
    assert (entry["notice"], "get far" in entry["absent"]) == ("Not for profit.", True)


def test_the_installed_version_enters_the_cache_key():
    versions = ["1.0"]
    module = mscombo.pipeline("sums", availability=lambda: versions[-1])(sums)
    mscombo.register(module)
    first, again = (Task(stage="", label="", function=sums, uses=[module]).key for _ in range(2))
    versions.append("1.1")
    assert first == again != Task(stage="", label="", function=sums, uses=[module]).key


def test_rows_without_members_get_the_identifications_of_the_runs_that_have_a_value():
    rows = pd.DataFrame({"mz": [500.0, 600.0, 700.0], "rt": [100.0, 200.0, 300.0]})
    matrix = mscombo.FeatureMatrix(rows, ["a", "b"], np.array([[1, NAN, 3], [4, 5, 6]]))
    found = pd.DataFrame({"sequence": ["AAK", "CCK"], "mz": [500.001, 600], "rt": [110, 200]})
    named = identify_matrix(matrix, {"a": found}, {}, {})
    assert named.rows["sequence"].fillna("").tolist() == ["AAK", "", ""]
    assert named.members["identity_origin"][:2].tolist() == ["measured", "transferred"]
    assert_array_equal(named.intensity, matrix.intensity)


def test_only_a_workflow_with_a_pipeline_is_saved_in_version_2(tmp_path):
    for name, version in (("sums+median", 2), ("native+native", 1)):
        workflow = mscombo.Workflow.parse(name, {"sums.factor": 2} if version == 2 else {})
        workflow.save(tmp_path / "w.toml")
        assert tomllib.loads((tmp_path / "w.toml").read_text())["format_version"] == version
        loaded = mscombo.Workflow.load(tmp_path / "w.toml")
        assert loaded.name == name and loaded.settings.items() >= workflow.settings.items()


def test_a_pipeline_with_a_detectors_name_changes_no_workflow():
    mscombo.register(mscombo.pipeline("native")(sums))
    assert mscombo.Workflow.parse("native+native").detector == "native"
    assert mscombo.Workflow.parse("native+median").pipeline == "native"
    for name in ("smus", "smus+median"):
        with pytest.raises(mscombo.InputError, match="did you mean 'sums'"):
            mscombo.Workflow.parse(name)


@pytest.mark.parametrize(
    ("grid", "expected"),
    [
        (Grid(), ["sums"]),
        (Grid(pipelines="none"), []),
        (Grid(aligners="native"), []),
        (Grid(detectors="none", steps="none,median"), ["sums", "sums+median"]),
        (Grid(detectors="native", pipelines="far,sums"), ["far", "sums"]),
    ],
)
def test_which_pipelines_join(grid, expected):
    assert [each.name for each in workflow_grid(grid, {}, raw=True) if each.pipeline] == expected


def test_a_galaxy_form_offers_a_pipeline_with_its_parameters():
    (field,), job = WorkflowChoice().xml(), Job(1)
    assert field.xpath("when[@value='pipeline']//when[@value='sums']//param/@name") == ["factor"]
    chosen = {"module": "sums", "parameters": {"factor": 2}}
    WorkflowChoice().apply({"workflow": {"source": "pipeline", "pipeline": chosen}}, job)
    assert job.arguments == ["--set=pipeline.sums.factor=2", "--workflow=sums"]
