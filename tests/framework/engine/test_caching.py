"""What is computed once, and what must be computed again."""

import dataclasses
import shutil

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.engine.isolation import Worker
from mscombo.plugins.registry import registry

pytestmark = pytest.mark.usefixtures("without_figures")


class Threshold(mscombo.Parameters):
    floor: float = mscombo.parameter(0.0, "The weakest point kept.", ge=0)


@pytest.fixture
def counted(tmp_path, small_study, monkeypatch):
    """A benchmark of modules defined here, which returns the calls that it had to make."""
    monkeypatch.setattr(registry(), "_entries", dict(registry()._entries))
    monkeypatch.setattr(Worker, "reusable", Worker.alive)  # These modules are sent whole.
    calls = tmp_path / "calls"
    shutil.copytree(small_study, tmp_path / "study")

    def note(call):
        with calls.open("a") as file:
            file.write(f"{call}\n")

    def detector(run, parameters):
        note(run.name)
        rt = np.repeat(run.rt, np.diff(run.offsets))
        points = pd.DataFrame({"mz": run.mz, "rt": rt, "intensity": run.intensity})
        kept = points[points["intensity"] > parameters.floor].nlargest(300, "intensity")
        return mscombo.FeatureList(run.name, kept)

    def aligner(lists, parameters):
        note("align")
        return mscombo.link_features(lists, [(10 * each.mz).astype(int) for each in lists])

    def benchmark(version="1", jobs=1, reverse=False, **options):
        mscombo.register(
            mscombo.detector("points", parameters=Threshold, version=version)(detector),
            mscombo.aligner("one")(aligner),
            mscombo.aligner("two")(aligner),
        )
        calls.write_text("")
        study = mscombo.read_study(tmp_path / "study/design.tsv", tmp_path / "study/spikes.tsv")
        if reverse:
            study = dataclasses.replace(study, injections=study.injections[::-1])
        engine = mscombo.Engine(cache=tmp_path / "cache", jobs=jobs)
        benchmark.result = mscombo.benchmark(
            study,
            tmp_path / "out",
            detectors="points",
            aligners="one,two",
            steps="none",
            engine=engine,
            **options,
        )
        return sorted(calls.read_text().split())

    benchmark.runs = mscombo.read_study(small_study / "design.tsv").runs
    benchmark.everything = sorted([*benchmark.runs, "align", "align"])
    return benchmark


def test_each_task_runs_once_until_what_it_depends_on_changes(counted, tmp_path):
    assert counted() == counted.everything
    first = counted.result.ranking
    assert counted() == []
    pd.testing.assert_frame_equal(counted.result.ranking, first)
    assert counted(settings={"points.floor": "0.0"}, p=1, reverse=True) == []
    assert counted(settings={"points.floor": 10}) == counted.everything
    assert counted(version="2") == counted.everything
    with (tmp_path / "study" / f"{counted.runs[0]}.mzML").open("a") as file:
        file.write("\n")
    assert counted() == sorted([counted.runs[0], "align", "align"])


def test_damaged_entries_are_recomputed_whatever_the_worker_count(counted, tmp_path):
    counted(jobs=2)
    good = (tmp_path / "out/matrices/points+one.parquet").read_bytes()
    for file in (tmp_path / "cache").rglob("*.parquet"):
        file.write_bytes(file.read_bytes()[::-1])
    assert counted(jobs=1) == counted.everything
    assert (tmp_path / "out/matrices/points+one.parquet").read_bytes() == good
