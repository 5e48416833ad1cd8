"""Bad input gives exit code 2 and one message with the file and the cause, and spoils nothing."""

import shutil

import pytest

from mscombo.app.cli import main

BENCHMARK = ["benchmark", "design.tsv", "--spikes", "spikes.tsv", "-o", "out"]


@pytest.fixture
def refusal(small_study, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(small_study / "spikes.tsv", tmp_path)
    for name, file in zip("abcd", sorted(small_study.glob("*.mzML")), strict=True):
        shutil.copy(file, tmp_path / f"{name}.mzML")
    (tmp_path / "cut.mzML").write_bytes((tmp_path / "a.mzML").read_bytes()[:60_000])
    (tmp_path / "out").mkdir()
    (tmp_path / "out/ranking.tsv").write_text("good")

    def refused(arguments, files="a b c d", groups="x x y y"):
        lines = [f"{f}.mzML\t{g}" for f, g in zip(files.split(), groups.split(), strict=True)]
        (tmp_path / "design.tsv").write_text("\n".join(["file\tgroup", *lines]))
        with pytest.raises(SystemExit) as stop:
            main(arguments)
        output = capsys.readouterr()
        assert (stop.value.code, output.out) == (2, "")
        assert [path.name for path in (tmp_path / "out").iterdir()] == ["ranking.tsv"]
        assert (tmp_path / "out/ranking.tsv").read_text() == "good"
        [message] = output.err.splitlines()
        return message

    return refused


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"files": "a b c gone"}, ["gone.mzML", "no such file"]),
        ({"files": "a b c cut"}, ["cut.mzML", "truncated"]),
        ({"groups": "x x x y"}, ["design.tsv", "'y' has only one run"]),
        ({"groups": "x x x x"}, ["design.tsv", "only the group x"]),
        ({"files": "a b c a"}, ["design.tsv", "'a'"]),
    ],
)
def test_a_bad_design(refusal, design, words):
    message = refusal(BENCHMARK, **design)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([*BENCHMARK, "--detectors", "nativ"], "did you mean 'native'"),
        ([*BENCHMARK, "--steps", "polish"], "unknown step 'polish'"),
        ([*BENCHMARK, "--set", "openms-kd.speed=1"], "unknown parameter 'speed'"),
        ([*BENCHMARK, "--set", "openms-kd.rt_tolerance=-1"], "rt_tolerance=-1"),
        ([*BENCHMARK, "--set", "rt_tolerance=1"], "MODULE.rt_tolerance"),
        ([*BENCHMARK, "--aligners", "native", "--set", "openms-kd.rt_tolerance=1"], "openms-kd"),
        ([*BENCHMARK, "--config", "absent.toml"], "absent.toml"),
        ([*BENCHMARK, "--p", "0"], "above 0"),
        ([*BENCHMARK, "--jobs", "0"], "jobs must be above 0"),
        (["benchmark", "design.tsv", "-o", "out"], "spike list"),
        ([*BENCHMARK[:-1], "a.mzML"], "a.mzML: is a file"),
        (["run", "design.tsv", "--workflow", "native", "-o", "m.xml"], "native+native"),
        (["run", "design.tsv", "--workflow", "native+native", "-o", "m.doc"], "m.doc"),
        (["detect", "native", "cut.mzML", "-o", "out/ranking.tsv"], "cut.mzML"),
        (["align", "native", "a.mzML", "b.mzML", "-o", "m.xml"], "a.mzML: holds a raw run"),
        (["convert", "a.mzML", "a.mzML"], "would replace this input"),
        (["run", "design.tsv", "--workflow", "native+native", "-o", "design.tsv"], "would replace"),
        (
            ["process", "m.xml", "--steps", "vsn", "--design", "d.tsv", "-o", "d.tsv"],
            "would replace",
        ),
        (["evaluate", "out/tables.tsv", "--design", *BENCHMARK[1:]], "would replace"),
        (["info", "out"], "out: is a folder"),
        (["modules", "nativ"], "did you mean 'native'"),
        (["simulate", "-o", "new", "--set", "drfit=1"], "did you mean 'drift'"),
        (["simulate", "-o", "new", "--levels", "1,many"], "levels"),
    ],
)
def test_a_bad_option(refusal, arguments, cause):
    assert cause in refusal(arguments)
