"""The examples of the plugin guide, and the descriptions by which users write stored files."""

import gzip
import json
import os
import re
import sys
import tomllib
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import mscombo
from mscombo.app.kit import KINDS
from mscombo.app.kit.scaffold import new_plugin
from mscombo.plugins.external.program import read_program
from mscombo.plugins.registry import registry

DOCS = Path(__file__).resolve().parents[4] / "docs"
MYTOOL = r"""
import argparse, array, base64, re, zlib

parser = argparse.ArgumentParser()
parser.add_argument("--ppm", type=float, required=True)
parser.add_argument("input", type=argparse.FileType())
parser.add_argument("--out", type=argparse.FileType("w"), required=True)
given = parser.parse_args()
print("mz", "rt (s)", "intensity", sep="\t", file=given.out)
for scan in given.input.read().split("<spectrum ")[1:]:
    rt = re.search(r'"scan start time" value="(.*?)"', scan)[1]
    arrays = re.findall(r"<binary>(.+?)</binary>", scan)
    data = (zlib.decompress(base64.b64decode(each)) for each in arrays)
    if points := list(zip(*map(array.array, "df", data))):
        mz, height = max(points, key=lambda point: point[1])
        print(mz, rt, height, sep="\t", file=given.out)
given.out.close()
"""
"""Stands in for the guide's program: it reports the base peak of each scan."""


def blocks(page, language):
    return re.findall(f"(?s)```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def examples():
    names = {}
    exec("\n".join(blocks("plugins.md", "python")), names)
    return {each.kind: each for each in names["mscombo_modules"]()}


@pytest.mark.parametrize("kind", KINDS)
def test_the_example_of_each_kind_conforms(examples, kind):
    assert mscombo.check_module(examples[kind]) == []


def test_the_detector_finds_the_spikes(examples, small_study):
    study = mscombo.read_study(small_study / "design.tsv", small_study / "spikes.tsv")
    runs = (mscombo.read_run(each.file) for each in study.injections)
    lists = [mscombo.detect(run, examples["detector"]) for run in runs]
    assert mscombo.score(mscombo.align(lists), study).ions_found > len(study.spikes) / 2


def test_the_format_is_recognised_and_read(examples, tmp_path, monkeypatch):
    monkeypatch.setattr(registry(), "_entries", registry()._entries.copy())
    mscombo.register(examples["format"])
    content = {"peaks": [{"mz": 500.25, "rt": 600.0, "intensity": 1e6}], "run": "a"}
    (tmp_path / "file.gz").write_bytes(gzip.compress(json.dumps(content).encode()))
    found = mscombo.read_list(tmp_path / "file.gz")
    assert found.run == "a"
    assert found.features[["mz", "rt", "intensity"]].to_dict("records") == content["peaks"]


def test_the_entry_point_is_that_of_a_new_plugin(tmp_path):
    written = (new_plugin("apex", "detector", tmp_path) / "pyproject.toml").read_text()
    shown = tomllib.loads(blocks("plugins.md", "toml")[0])
    assert shown["project"]["entry-points"] == tomllib.loads(written)["project"]["entry-points"]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script with a shebang")
def test_the_declared_program_conforms(tmp_path, monkeypatch):
    (tmp_path / "mytool").write_text(f"#!{sys.executable} -S\n{MYTOOL}")
    (tmp_path / "mytool").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    (tmp_path / "mytool.toml").write_text(blocks("plugins.md", "toml")[1])
    assert mscombo.check_module(read_program(tmp_path / "mytool.toml")) == []


def test_the_stored_files_of_the_manual_are_read(tmp_path):
    (tmp_path / "a.xml").write_text(blocks("files.md", "xml")[0])
    assert mscombo.read_list(tmp_path / "a.xml").units["drift time"] == "ms"
    (tmp_path / "best.toml").write_text(blocks("files.md", "toml")[0])
    assert mscombo.Workflow.load(tmp_path / "best.toml").name == "native+openms-kd+requantify"


def parquet(path, columns, **header):
    header = {"version": "1.0", "units": {}, "provenance": {}, **header}
    pq.write_table(pa.table(columns, metadata={"mscombo": json.dumps(header)}), path)
    return mscombo.read(path)


def test_a_list_can_be_written_as_parquet_by_the_manual(tmp_path):
    columns = {"feature.mz": [500.25], "feature.rt": [600.0], "feature.intensity": [7.0]}
    header = {"run": "a", "fraction": None, "traits": None, "lengths": {"feature": 1}}
    found = parquet(tmp_path / "a.parquet", columns, holds="list", **header)
    assert (found.run, *found.mz, *found.rt, *found.intensity) == ("a", 500.25, 600, 7)


@pytest.mark.parametrize("count", [0, 1])
def test_a_matrix_can_be_written_as_parquet_by_the_manual(count, tmp_path):
    member = {"run": 1, "mz": 500.25, "rt": 601.0, "charge": 2, "intensity": 7.0}
    member["origin"] = "detected"
    columns = {"row.mz": [500.25], "row.rt": [600.0], "intensity": [[np.nan, 7.0]]}
    for name, value in member.items():
        columns[f"member.{name}"] = pa.array([[value] * count], pa.list_(pa.scalar(value).type))
    header = {"holds": "matrix", "runs": ["a", "b"], "log_scale": False}
    found = parquet(tmp_path / "m.parquet", columns, **header)
    np.testing.assert_array_equal(found.intensity, [[np.nan], [7]])
    assert found.members[list(member)].to_dict("records") == [member | {"run": "b"}] * count
