"""Running the command line as a user does."""

import os
import subprocess
import sys

import pandas as pd


def mscombo_command(*arguments, status=0, env=None, cwd=None):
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
