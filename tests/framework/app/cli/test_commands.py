import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mscombo
from tests.commands import mscombo_command, mscombo_process, read_ranking


@pytest.fixture(scope="module")
def benchmarked(small_study, tmp_path_factory):
    out = tmp_path_factory.mktemp("benchmark")
    (out / "grid.toml").write_text(
        'detectors = ["openms-metabo"]\naligners = ["native", "openms-kd"]\nsteps = ["none"]\n'
        "[parameters.openms-kd]\nrt_tolerance = 25\n"
    )
    mscombo_command(
        *("benchmark", small_study / "design.tsv", "--spikes", small_study / "spikes.tsv"),
        *("--config", out / "grid.toml", "--detectors", "native", "-o", out),
    )
    return out


def test_options_take_precedence_over_the_configuration(benchmarked):
    ranking = read_ranking(benchmarked)
    assert set(ranking.index) == {"native+native", "native+openms-kd"}
    assert ranking["ion_score"].is_monotonic_decreasing
    matrix = mscombo.read_matrix(benchmarked / ranking.loc["native+openms-kd", "matrix"])
    assert matrix.provenance.modules[-1].parameters["rt_tolerance"] == 25


def test_best_toml_gives_the_winning_matrix_without_the_cache(benchmarked, small_study, tmp_path):
    mscombo_process(
        *("run", small_study / "design.tsv", "--workflow", benchmarked / "best.toml"),
        *("-o", tmp_path / "m.parquet", "--cache", tmp_path / "empty", "--jobs", 1),
    )
    winner = benchmarked / read_ranking(benchmarked)["matrix"].iloc[0]
    assert (tmp_path / "m.parquet").read_bytes() == winner.read_bytes()


def test_stage_by_stage_gives_the_benchmark_s_score(benchmarked, small_study, tmp_path):
    lists = [tmp_path / f"{raw.stem}.xml" for raw in small_study.glob("*.mzML")]
    for path in lists:
        raw = small_study / f"{path.stem}.mzML"
        mscombo_command("detect", "native", raw, "--design", small_study / "design.tsv", "-o", path)
    mscombo_command("align", "native", *lists, "-o", tmp_path / "m.xml")
    mscombo_command("convert", tmp_path / "m.xml", tmp_path / "m.long.tsv")
    printed = mscombo_command(
        *("score", tmp_path / "m.long.tsv", "--json"),
        *("--design", small_study / "design.tsv", "--spikes", small_study / "spikes.tsv"),
    )
    expected = read_ranking(benchmarked).loc["native+native", "ion_score"]
    assert json.loads(printed.stdout)["ion_score"] == pytest.approx(expected, abs=1e-4)
    assert expected > 1


def test_a_design_may_name_feature_lists(benchmarked, small_study, tmp_path):
    design = pd.read_csv(small_study / "design.tsv", sep="\t")
    for name, run in mscombo.read_runs(mscombo.read_study(small_study / "design.tsv")).items():
        mscombo.write(mscombo.detect(run), tmp_path / f"{name}.mzML.xml")
    design.assign(file=design["file"] + ".xml").to_csv(tmp_path / "d.tsv", sep="\t", index=False)
    matrix = mscombo.run(mscombo.read_study(tmp_path / "d.tsv"), "given+native")
    expected = mscombo.read_matrix(benchmarked / "matrices/native+native.parquet")
    np.testing.assert_array_equal(matrix.intensity, expected.intensity)


def test_info_counts_scans_and_peaks(tmp_path):
    scans = [(10.0, [300.0, 400.0], [5.0, 6.0]), (12.5, [300.0], [7.0])]
    mscombo.write(mscombo.Run.from_scans("r", scans), tmp_path / "r.mzML")
    facts = json.loads(mscombo_command("info", tmp_path / "r.mzML", "--json").stdout)
    assert [facts[key] for key in ("ms1_scans", "ms1_peaks", "rt_min", "rt_max")] == [
        2,
        3,
        10,
        12.5,
    ]


def test_modules_lists_every_kind_and_explains_parameters():
    listed = json.loads(mscombo_command("modules", "--json").stdout)
    pairs = {(each["kind"], each["name"]) for each in listed}
    assert {("detector", "native"), ("aligner", "openms-qt"), ("format", "mzml")} <= pairs
    assert all(p["description"] for each in listed for p in each.get("parameters", []))
    assert "rt_tolerance" in mscombo_command("modules", "openms-kd").stdout


@pytest.mark.parametrize(
    ("command", "heavy"),
    [("--help", {"numpy", "pydantic"}), ("modules", {"pyopenms", "numba", "matplotlib"})],
)
def test_heavy_libraries_wait_until_they_are_needed(command, heavy):
    arguments = [sys.executable, "-X", "importtime", "-m", "mscombo", command]
    imports = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "typer" in loaded
    assert not heavy & loaded
