"""Running the command line as a user does."""

import contextlib
import os
import subprocess
import sys
import tempfile
from unittest import mock

import pandas as pd
import pytest

from mscombo.app.cli import main
from mscombo.plugins.registry import THIS_PROGRAM, registry


def mscombo_command(*arguments, status=0, env=None, cwd=None):
    """Run a command in this process, which saves seconds, unless it needs its own environment."""
    if env:
        return mscombo_process(*arguments, status=status, env=env, cwd=cwd)
    words = list(map(str, arguments))
    with (
        contextlib.chdir(cwd or "."),
        _only_installed_modules(),
        _captured("stdout", 1) as stdout,
        _captured("stderr", 2) as stderr,
        pytest.raises(SystemExit) as ending,
    ):
        main(words)
    finished = subprocess.CompletedProcess(words, ending.value.code or 0, *stdout, *stderr)
    assert finished.returncode == status, finished.stderr
    return finished


def _only_installed_modules():
    """A command neither sees the modules that tests have registered, nor leaves its own behind."""
    installed = {
        key: kept
        for key, rivals in registry()._entries.items()
        if (kept := [entry for entry in rivals if entry[1] is not THIS_PROGRAM])
    }
    return mock.patch.multiple(registry(), _entries=installed, _made={})


@contextlib.contextmanager
def _captured(stream, descriptor):
    """A list that afterwards holds what Python, libraries and child processes wrote there."""
    text, original = [], os.dup(descriptor)
    with tempfile.TemporaryFile("a+", buffering=1, encoding="utf-8") as file:
        os.dup2(file.fileno(), descriptor)
        try:
            with mock.patch.object(sys, stream, file):
                yield text
        finally:
            os.dup2(original, descriptor)
            os.close(original)
        file.seek(0)
        text.append(file.read())


def mscombo_process(*arguments, status=0, env=None, cwd=None):
    """Run a command in a process of its own."""
    finished = subprocess.run(
        [sys.executable, "-m", "mscombo", *map(str, arguments)],
        capture_output=True,
        text=True,
        env={**os.environ, **(env or {})},
        cwd=cwd,
    )
    assert finished.returncode == status, finished.stderr
    return finished


def read_ranking(folder):
    return pd.read_csv(folder / "ranking.tsv", sep="\t").set_index("workflow")


def install_plugin(folder, name, source):
    """Lay out a one-file distribution. Returns the environment in which it is installed."""
    (folder / f"{name}.py").write_text(source)
    metadata = folder / f"{name}-1.0.dist-info"
    metadata.mkdir(exist_ok=True)
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(f"[mscombo]\n{name} = {name}\n")
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.getenv("PYTHONPATH")]))}
