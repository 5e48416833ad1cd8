"""What the commands share: options, and what reaches the terminal."""

import os
import re
import subprocess
import sys
import warnings

import pytest
import typer

import mscombo
from mscombo.app.cli import main
from mscombo.app.cli.app import build_app
from tests.commands import mscombo_command

ENGINE = {"--jobs", "--scheduler", "--cache", "--timeout", "--memory"}


def flags(name):
    command = typer.main.get_command(build_app()).commands[name]
    return {flag for each in command.params for flag in each.opts}


@pytest.mark.parametrize("name", ["benchmark", "run", "tune", "evaluate"])
def test_commands_on_whole_studies_take_the_same_options(name):
    assert flags(name) >= {*ENGINE, "--ids", "--fdr", "--rules", "--program", "--set"}


@pytest.mark.parametrize(("last", "shown"), [([], False), (["--verbose"], True), (["-v"], True)])
def test_a_librarys_warning_shows_only_when_verbose(monkeypatch, capsys, last, shown):
    def usage(self):
        warnings.warn("mean of empty slice", RuntimeWarning, stacklevel=1)
        return {"folder": "here", "entries": 0, "bytes": 0}

    monkeypatch.setattr(mscombo.Engine, "cache_usage", usage)
    with pytest.raises(SystemExit) as stop:
        main(["cache", *last])
    assert stop.value.code == 0
    assert ("empty slice" in capsys.readouterr().err) == shown


def test_a_terminal_sees_work_going_on_even_while_a_library_is_silenced():
    pty = pytest.importorskip("pty")
    script = (
        "import mscombo\n"
        "from mscombo.app.commands.shared.waiting import logger, working\n"
        "with working('Counting [b]'):\n"
        "    mscombo.call_quietly(input)\n"
        "    logger.warning('careful')\n"
    )
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-c", script],
        stdin=subprocess.PIPE,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
    ) as process:
        os.close(theirs)
        seen = b""
        while seen.count(b"Counting [b]") < 10:
            seen += os.read(ours, 4096)
        process.communicate(b"\n")
        while b"careful" not in seen:
            seen += os.read(ours, 4096)
    os.close(ours)
    assert re.search(rb"\r\x1b\[2Kcareful", seen)


def test_figures_are_drawn_quietly_without_a_writable_home(small_study, tmp_path):
    (tmp_path / "file").touch()
    nowhere = {"HOME": str(tmp_path / "file/home"), "XDG_CONFIG_HOME": "", "XDG_CACHE_HOME": ""}
    arguments = ("eic", small_study / "spikes.tsv", "--design", small_study / "design.tsv")
    finished = mscombo_command(
        *arguments, "-o", tmp_path / "out", env=nowhere | {"TMPDIR": str(tmp_path)}
    )
    assert "mkdir" not in finished.stderr and "MPLCONFIGDIR" not in finished.stderr
    assert (tmp_path / "out/eic.html").exists()


def test_evaluate_reads_its_tables_in_the_named_format(small_study, tmp_path):
    study = ("--design", small_study / "design.tsv", "--spikes", small_study / "spikes.tsv")
    (tmp_path / "m.tsv").write_text("mz\trt\ta\tb\n500\t60\t1\t2\n")
    arguments = ("evaluate", tmp_path / "m.tsv", *study, "-o", tmp_path / "out")
    assert "parquet" in mscombo_command(*arguments, "--from", "parquet", status=2).stderr.lower()
