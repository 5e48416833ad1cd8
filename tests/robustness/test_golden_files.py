"""Files of today's formats open whole, with the values written out here."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import mscombo
from mscombo.analysis.workflows.grid import read_configuration
from mscombo.plugins.external.program import read_program
from tests.robustness.samples import GOLDEN, SAMPLES

FEATURES = pd.DataFrame(
    {
        "mz": [500.25, 800.125],
        "rt": [600.5, 1200.0],
        "intensity": [1.5e6, 42.0],
        "charge": [2, 0],
        "sequence": pd.Series(["PEM[Oxidation]K", None], dtype="str"),
        "protein": pd.Series(["P1;P2", None], dtype="str"),
        "drift time": [21.5, np.nan],
        "scans": pd.Series([None, 7], dtype="Int64"),
        "saturated": [True, False],
        "note": ['=1+1 <"é">', "plain"],
    }
)
IDENTIFICATIONS = pd.DataFrame(
    {"sequence": ["PEM[Oxidation]K"], "charge": [2], "mz": [500.25], "rt": [598.0]}
)
TRAITS = {"peak_width": 12.5, "scan_interval": 0.5, "noise": 100.0}
ROWS = FEATURES[["mz", "rt", "charge", "sequence", "protein", "drift time"]]
RUNS = ("a", "mass")
LOG2 = [[10.0, np.nan], [11.5, 4.0]]
MEMBERS = pd.DataFrame(
    {
        "row": [0, 0, 1],
        "run": pd.Categorical(["a", "mass", "mass"]),
        "mz": [500.24, 500.26, 800.125],
        "rt": [590.0, 611.0, 1210.0],
        "charge": [2, 2, 0],
        "intensity": [1024.0, 3000.0, 16.0],
        "origin": pd.Categorical.from_codes([0, 1, 2], ["detected", "requantified", "imputed"]),
        "rt_aligned": [600.0, 601.0, 1200.0],
    }
)
UNITS = {"mz": "m/z", "rt": "s", "drift time": "ms"}
PROVENANCE = mscombo.Provenance(
    inputs=[{"name": "a.mzML", "sha256": "0123456789abcdef" * 4}],
    modules=[
        {"kind": "detector", "name": "x", "version": "1", "parameters": {"n": 2, "noise": None}}
    ],
)


@pytest.mark.parametrize("name", ["list.xml", "list.parquet", "list.tsv"])
def test_lists(name):
    found = mscombo.read_list(GOLDEN / name)
    assert_frame_equal(found.features, FEATURES, check_exact=True)
    assert found.units == UNITS
    if name != "list.tsv":
        assert (found.run, found.fraction, found.provenance) == ("a", "F1", PROVENANCE)
        assert found.traits.model_dump(include=set(TRAITS)) == TRAITS
        assert_frame_equal(found.identifications, IDENTIFICATIONS, check_exact=True)


@pytest.mark.parametrize("name", ["matrix.xml", "matrix.parquet", "matrix.long.tsv", "matrix.tsv"])
def test_matrices(name):
    found = mscombo.read_matrix(GOLDEN / name)
    assert_frame_equal(found.rows, ROWS, check_exact=True)
    assert (found.runs, found.log_scale) == (RUNS, True)
    assert found.units.items() >= UNITS.items()
    assert_array_equal(found.intensity, LOG2)
    if name != "matrix.tsv":
        assert_frame_equal(found.members, MEMBERS, check_exact=True)
    if not name.endswith(".tsv"):
        assert found.provenance == PROVENANCE


def test_design_and_spike_list():
    study = mscombo.read_study(GOLDEN / "design.tsv", GOLDEN / "spikes.tsv")
    assert study.injections == (
        mscombo.Injection(
            run="low 1",
            group="low",
            file=GOLDEN / "raw/a.mzML",
            level=0.5,
            fraction="F1",
            identifications=(GOLDEN / "a.pep.xml", GOLDEN / "a.mzid"),
            aliases=("S1",),
        ),
        mscombo.Injection(
            run="b",
            group="high",
            file=GOLDEN / "raw/b.mzML.gz",
            level=5,
            fraction="F1",
            aliases=("S2",),
        ),
    )
    assert study.spikes.fillna({"protein": ""}).to_dict("list") == {
        "name": ["first", "spike 2"],
        "mz": [500.25, 800],
        "rt": [600.5, 1200],
        "charge": [2, 0],
        "mz_tolerance": [0.02, 0.008],
        "rt_tolerance": [15, 30],
        "protein": ["P1", ""],
    }


def test_rule_file():
    rules = mscombo.Rules.load(GOLDEN / "rules.xml")
    assert rules.recognises(mscombo.Source(GOLDEN / "tool.csv"))
    matrix = rules.to_matrix(mscombo.read_table(GOLDEN / "tool.csv"))
    assert matrix.rows.fillna({"scans": 0}).to_dict("list") == {
        "mz": pytest.approx([500.007276, 301.007276], abs=1e-6),
        "rt": [630, 1200],
        "charge": [2, 1],
        "scans": [7, 0],
        "protein": ["P1", "P2"],
    }
    assert (matrix.runs, rules.format.extensions) == (("a", "b"), (".golden.csv",))
    assert_array_equal(matrix.intensity, [[100, 300], [np.nan, 400]])
    ours = pd.DataFrame({"mz": [100.0], "rt": [90.0], "charge": [3]})
    theirs = {"Z": [3], "Apex": [1.5], "Twice": [200], "Kind": ["peak"]}
    assert rules.from_ours(ours).to_dict("list") == theirs


def test_workflow_file():
    workflow = mscombo.Workflow.load(GOLDEN / "workflow.toml")
    assert workflow.name == "native+openms-kd+requantify"
    assert workflow.settings == {
        "detector.native.max_charge": 4,
        "detector.native.noise": "auto",
        "aligner.openms-kd.rt_tolerance": 20.5,
        "identifications.fdr": 0.05,
    }


def test_workflow_file_with_a_pipeline():
    workflow = mscombo.Workflow.load(GOLDEN / "workflow-2.toml")
    assert workflow.name == "golden-pipeline+median"
    assert workflow.settings == {
        "pipeline.golden-pipeline.tolerance": 7.5,
        "identifications.fdr": 0.05,
    }
    program = workflow.modules[0]
    assert (program.kind, program.notice) == ("pipeline", "It is for non-commercial use only.")
    assert program.source.declaration.command[1] == "{folder}"


def test_configuration_file():
    assert read_configuration(GOLDEN / "config.toml") == {
        "detectors": ["native", "golden-program"],
        "aligners": "native,openms-kd",
        "steps": ["none", "requantify"],
        "unions": False,
        "p": 2.5,
        "settings": {"openms-kd.rt_tolerance": 20.5, "detector.native.max_charge": 4},
    }
    assert mscombo.get_module("detector", "golden-program").summary == "Finds peaks."


def test_program_declaration():
    program = read_program(GOLDEN / "program.toml")
    assert (program.kind, program.name) == ("detector", "golden-program")
    assert (program.needs, program.version[:4]) == ({"centroids"}, "2.1+")
    assert program.validate({}).model_dump() == {"width": None, "mode": "deep", "smooth": True}
    declared = program.source.declaration
    assert " ".join(declared.command[1:]) == "{input} --out={output} {width} {mode} {smooth}"
    assert (declared.environment, declared.output.file) == ({"THREADS": "1"}, "peaks.csv")
    width = declared.parameters["width"]
    assert (width.from_data, width.times, width.divide_by) == ("peak_width", 2, 60)


@pytest.mark.parametrize(
    ("name", "now", "later", "version"),
    [
        *(
            (name, b' version="1.0" ' + key, b' version="1.1" ' + key, r"1\.1")
            for name, key in [("list.xml", b"run"), ("matrix.xml", b"sc"), ("rules.xml", b"name")]
        ),
        *(
            (f"{name}.parquet header", b'"version": "1.0"', b'"version": "2.0"', r"2\.0")
            for name in ("list", "matrix")
        ),
        *(
            (f"{name}.toml", b"format_version = 1", b"format_version = 2\nnew = 1", "2")
            for name in ("config", "program")
        ),
        ("workflow.toml", b"format_version = 1", b"format_version = 3\nnew = 1", "3"),
    ],
)
def test_a_newer_version_is_refused_by_name(tmp_path, name, now, later, version):
    sample = SAMPLES[name]
    with pytest.raises(mscombo.InputError, match=f"has format version {version}.*upgrade mscombo"):
        sample.try_out(sample.content(tmp_path).replace(now, later), tmp_path)


def test_a_changed_value_in_parquet_is_noticed(tmp_path):
    content = (GOLDEN / "list.parquet").read_bytes()
    changed = content.replace(np.float64(500.25).tobytes(), np.float64(500.5).tobytes())
    (tmp_path / "list.parquet").write_bytes(changed)
    with pytest.raises(mscombo.InputError, match="checksum"):
        mscombo.read(tmp_path / "list.parquet")
