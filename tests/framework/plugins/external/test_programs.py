import json
import logging
import shutil
import sys

import pandas as pd
import pytest
import tomli_w

import mscombo
from mscombo.analysis.workflows.grid import Grid, workflow_grid
from mscombo.app.kit import samples
from mscombo.plugins.external.program import read_program
from tests.commands import mscombo_command, read_ranking

# Gives a fixed answer, and notes where and how it was called.
DETECTOR = """
import json, os, pathlib, sys
here = pathlib.Path(__file__).parent
assert "<mzML" in open(sys.argv[1]).read(2000)
print("chatter")
with open(here / "calls", "a") as calls:
    print(json.dumps([os.getcwd(), *sys.argv[3:]]), file=calls)
with open(sys.argv[2], "w") as output:
    output.write((here / "answer.tsv").read_text())
"""
# Joins the features whose m/z agree to one decimal.
ALIGNER = """
import csv, pathlib, sys
rows = {}
with open("out.tsv", "w") as output:
    print("row run mz rt charge intensity origin".replace(" ", "\\t"), file=output)
    for path in reversed(sys.argv[1:]):
        for f in csv.DictReader(open(path), delimiter="\\t"):
            row = rows.setdefault(round(float(f["mz"]), 1), len(rows))
            values = [f[key] for key in ("mz", "rt", "charge", "intensity")]
            print(row, pathlib.Path(path).stem, *values, "detected", sep="\\t", file=output)
"""
PARAMETERS = {
    "width": {"description": "W.", "from_data": "peak_width", "times": 2, "divide_by": 60},
    "count": {"description": "C.", "type": "integer", "default": 3, "minimum": 1},
    "fast": {"description": "F.", "type": "boolean", "default": False, "flag": "--fast"},
    "label": {"description": "L.", "type": "string", "default": "plain"},
}
COMMAND = [sys.executable, "{here}/tool.py", "{input}", "{output}"]


def declare(folder, script=DETECTOR, **changes):
    (folder / "tool.py").write_text(script)
    (folder / "answer.tsv").write_text("mz\trt\tintensity\n500.25\t100\t7\n600.5\t200\t9\n")
    declaration = {
        "format_version": 1,
        "kind": "detector",
        "name": "tool",
        "summary": "A tool.",
        "command": [*COMMAND, "{width}", "--count={count}", "{fast}", "{label}"],
        "input": {"format": "mzml"},
        "output": {"file": "out.tsv"},
        "parameters": PARAMETERS,
    }
    (folder / "tool.toml").write_text(tomli_w.dumps(declaration | changes))
    return folder / "tool.toml"


def calls(folder):
    return [json.loads(line) for line in (folder / "calls").read_text().splitlines()]


def test_a_detector_gets_its_defaults_and_runs_in_a_scratch_folder(tmp_path, caplog, capfd):
    run = samples.run()
    with caplog.at_level(logging.DEBUG, "mscombo"):
        found = mscombo.detect(run, read_program(declare(tmp_path)))
    assert (found.run, found.mz.tolist()) == (run.name, [500.25, 600.5])
    [(folder, width, *rest)] = calls(tmp_path)
    assert float(width) == pytest.approx(run.traits.peak_width / 30)
    assert rest == ["--count=3", "plain"]
    assert not (tmp_path / folder).exists()
    assert "chatter" in caplog.messages and "chatter" not in capfd.readouterr().out


def test_a_users_text_stays_one_argument(tmp_path):
    program, text = read_program(declare(tmp_path)), "a b; 'c' $HOME {output} --x"
    mscombo.detect(samples.run(), program, width=90, count="5", fast=True, label=text)
    assert calls(tmp_path)[0][1:] == ["1.5", "--count=5", "--fast", text]
    for values in ({"label": "--fast"}, {"label": "@more"}, {"count": "1 --fast"}, {"count": 0}):
        with pytest.raises(mscombo.InputError, match=next(iter(values))):
            mscombo.detect(samples.run(), program, **values)
    assert len(calls(tmp_path)) == 1


def test_an_aligner_conforms_and_each_run_keeps_its_values(tmp_path):
    command = [*COMMAND[:2], "{inputs}"]
    changes = {"kind": "aligner", "command": command, "input": {"format": "tsv"}, "parameters": {}}
    program = read_program(declare(tmp_path, ALIGNER, **changes))
    lists = [
        mscombo.FeatureList(name, pd.DataFrame({"mz": [500.0], "rt": [100.0], "intensity": [size]}))
        for name, size in [("--a b", 1.0), ("c.d", 2.0)]
    ]
    matrix = mscombo.align(lists, program)
    assert (matrix.runs, matrix.intensity.tolist()) == (("--a b", "c.d"), [[1.0], [2.0]])
    assert mscombo.check_module(program) == []


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("print('no licence'); exit(3)", "failed with exit code 3"),
        ("print('no licence')", "ended without writing out.tsv"),
        ("print('no licence'); open('out.tsv', 'w')", "cannot be read: out.tsv: the file is empty"),
    ],
)
def test_a_failure_comes_with_the_programs_last_words(script, message, tmp_path):
    with pytest.raises(mscombo.MscomboError, match=f"detector tool: .*{message}") as caught:
        mscombo.detect(samples.run(), read_program(declare(tmp_path, script)))
    assert caught.value.__notes__ == ["no licence"]


def test_rules_convert_a_programs_own_table(tmp_path):
    path = declare(tmp_path, output={"file": "out.tsv", "rules": "rules.xml"})
    (tmp_path / "answer.tsv").write_text("ion\twhen\tsize\n500.25\t2\t7\n")
    (tmp_path / "rules.xml").write_text(
        '<FeatureConversion version="1.0" name="tool"><attribute name="mz" column="ion"/>'
        '<attribute name="rt" column="when" unit="min"/><attribute name="intensity" column="size"/>'
        "</FeatureConversion>"
    )
    assert mscombo.detect(samples.run(), read_program(path)).rt.tolist() == [120]


def test_a_missing_program_is_named_with_its_remedy(tmp_path):
    path = declare(tmp_path, command=["no-such-tool", "{input}"], parameters={}, install="buy it")
    with pytest.raises(mscombo.InputError, match="no-such-tool was not found; buy it"):
        mscombo.detect(samples.run(), read_program(path))


def with_width(**fields):
    return {"parameters": PARAMETERS | {"width": {"description": "W.", **fields}}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format_version": 2}, "upgrade mscombo"),
        ({"comand": []}, "did you mean 'command'"),
        ({"command": "tool {input}"}, "command"),
        ({"command": ["{label}", "{input}"]}, "no placeholder but"),
        ({"command": ["tool", "{inptu}"]}, "did you mean 'input'"),
        ({"command": ["tool", "{input.parent}"]}, "unknown placeholder"),
        ({"command": ["tool", "{input"]}, "for a placeholder"),
        ({"command": ["tool", "{input}"]}, "lacks {width}"),
        ({"command": ["tool", "-{fast}"]}, "argument of its own"),
        ({"output": {"file": "../out.tsv"}}, "plain file name"),
        ({"output": {"file": "out.tsv", "rules": "absent.xml"}}, "absent.xml"),
        ({"output": {"file": "out.tsv", "format": "mzml"}}, "cannot read a list from mzml"),
        ({"input": {"format": "mzxml"}}, "cannot write a run as mzxml"),
        ({"name": "My Tool"}, "no name for a module"),
        ({"name": "native"}, "choose another name"),
        (with_width(), "either `default` or `from_data`"),
        (with_width(default=1, minimum=2), "greater than or equal to 2"),
        (with_width(default="wide"), "valid number"),
        (with_width(default=1, flag="-w"), "a number cannot have `flag`"),
        (with_width(from_data="rt_drift"), "unknown measure"),
    ],
)
def test_a_faulty_declaration_is_refused_by_name(changes, message, tmp_path):
    with pytest.raises(mscombo.InputError, match=rf"tool\.toml: .*{message}"):
        mscombo.load_program(declare(tmp_path, **changes))


def test_the_version_follows_the_declaration_and_the_program(tmp_path):
    def version(program, **changes):
        (tmp_path / "program").write_text(program)
        (tmp_path / "program").chmod(0o755)
        path = declare(tmp_path, command=["./program", "{input}"], parameters={}, **changes)
        return read_program(path).version

    assert version("a") == version("a")
    assert len({version("a"), version("b"), version("a", environment={"A": "1"})}) == 3


def test_a_winning_program_runs_from_best_toml_and_is_cached_until_it_changes(
    small_study, tmp_path, without_figures
):
    declare(tmp_path)
    (tmp_path / "config.toml").write_text(
        'programs = ["tool.toml"]\ndetectors = "tool"\nsteps = "none"'
    )
    design, results = small_study / "design.tsv", tmp_path / "results"
    study = [design, "--spikes", small_study / "spikes.tsv", "--aligners", "mzmine-join", "-j", 1]
    mscombo_command("benchmark", *study, "--config", tmp_path / "config.toml", "-o", results)
    assert read_ranking(results)["status"].to_dict() == {"tool+mzmine-join": "ok"}
    rerun = ["run", design, "--workflow", results / "best.toml", "-j", 1, "-o", tmp_path / "m.tsv"]
    mscombo_command(*rerun)
    assert len(calls(tmp_path)) == 4
    (tmp_path / "tool.py").write_text(DETECTOR + "# A new release.")
    mscombo_command(*rerun, "--program", (tmp_path / "tool.toml").rename(tmp_path / "moved.toml"))
    assert len(calls(tmp_path)) == 8


def test_modules_lists_a_loaded_program(tmp_path):
    listed = mscombo_command("modules", "tool", "--json", "--program", declare(tmp_path)).stdout
    assert [each["name"] for each in json.loads(listed)[0]["parameters"]] == list(PARAMETERS)


SHIPPED = {"superhirn-original": "FeatureFinderSuperHirn", "biosaur2": "biosaur2"}


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_programs_take_part_only_when_named(name):
    assert {flow.detector for flow in workflow_grid(Grid(name), {}, raw=True)} == {name}
    assert name not in {flow.detector for flow in workflow_grid(Grid(), {}, raw=True)}


@pytest.mark.parametrize(("name", "program"), SHIPPED.items())
def test_shipped_programs_conform_and_report_true_ions(name, program):
    if not shutil.which(program):
        pytest.skip(f"needs the program {program}")
    assert mscombo.check_module(mscombo.get_module("detector", name)) == []
    found = mscombo.detect(samples.run(), name)
    truth = samples.lists(identified=False)[0]
    near = (abs(truth.mz[:, None] - found.mz) < 0.01) & (abs(truth.rt[:, None] - found.rt) < 10)
    assert near.any(axis=0).mean() > 0.8
