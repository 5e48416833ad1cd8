"""Being killed, interrupted, doubled or out of space loses nothing and changes no result."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from tests.commands import install_plugin, mscombo_command, read_ranking

STUCK = """
import pathlib, time
import mscombo

@mscombo.detector("stuck")
def stuck(run, parameters):
    pathlib.Path(__file__).with_name(run.name + ".started").touch()
    time.sleep(3600)

@mscombo.hookimpl
def mscombo_modules():
    return [stuck]
"""


@pytest.fixture(scope="module")
def benchmark(small_study):
    return (
        *("benchmark", small_study / "design.tsv", "--spikes", small_study / "spikes.tsv"),
        *("--detectors", "nm-rules,superhirn", "--aligners", "mzmine-join,warp2d"),
        *("--steps", "none"),
    )


@pytest.fixture(scope="module")
def start(benchmark):
    def started(out, cache, *more, jobs=1, env=None, **options):
        arguments = [*benchmark, "--jobs", jobs, "-o", out, "--cache", cache, *more]
        return subprocess.Popen(
            [sys.executable, "-m", "mscombo", *map(str, arguments)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, **(env or {})},
            **options,
        )

    return started


def finish(process, status=0):
    error = process.communicate(timeout=600)[1]
    assert process.returncode == status, error
    return error


def ranking(folder):
    return read_ranking(folder).drop(columns="seconds")


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def gone(processes):
    def running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(running, processes))


def computed(cache):
    """The entries of tasks. Figures are left out: they show the times that one benchmark took."""
    return {entry.name for entry in cache.glob("entries/*") if not any(entry.rglob("*.svg"))}


@pytest.fixture(scope="module")
def undisturbed(benchmark, tmp_path_factory):
    """A folder with the `out` and the `cache` of a benchmark."""
    folder = tmp_path_factory.mktemp("undisturbed")
    mscombo_command(*benchmark, "-o", folder / "out", "--cache", folder / "cache")
    return folder


def test_killed_at_ten_moments_it_resumes_to_the_same_ranking(
    benchmark, start, undisturbed, tmp_path, without_figures
):
    expected, tasks = ranking(undisturbed / "out"), computed(undisturbed / "cache")
    for moment in range(10):
        process = start(tmp_path / "out", tmp_path / "cache", jobs=2 if moment in (1, 4, 7) else 1)
        done = round(moment * len(tasks) / 9)
        wait_for(
            lambda done=done, process=process: (
                process.poll() is not None
                or (
                    len(list(tmp_path.glob("cache/entries/*"))) >= done
                    and list(tmp_path.glob(f"out/.unfinished-*-{process.pid}-*"))
                )
            )
        )
        assert process.poll() is None, process.communicate()
        workers = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        finish(process, -signal.SIGKILL)
        wait_for(lambda workers=workers: gone(workers), 20)
        assert not (tmp_path / "out/ranking.tsv").exists()
    mscombo_command(*benchmark, "-o", tmp_path / "out", "--cache", tmp_path / "cache")
    pd.testing.assert_frame_equal(ranking(tmp_path / "out"), expected)
    assert not list(tmp_path.glob("*/.unfinished-*"))


def test_ctrl_c_stops_every_worker_within_two_seconds(start, tmp_path):
    env = install_plugin(tmp_path, "stuck_plugin", STUCK)
    process = start(tmp_path / "out", tmp_path / "cache", "--detectors", "stuck", jobs=2, env=env)
    wait_for(lambda: len(list(tmp_path.glob("*.started"))) == 2)
    workers = psutil.Process(process.pid).children(recursive=True)
    assert len(workers) == 4  # Each has a guardian.
    process.send_signal(signal.SIGINT)
    wait_for(lambda: gone(workers), 2)
    assert "Traceback" not in finish(process, 130)
    assert not (tmp_path / "out").exists()


def test_two_benchmarks_share_a_cache_which_can_then_be_cleared(start, undisturbed, tmp_path):
    cache = tmp_path / "cache"
    for process in [start(tmp_path / name, cache) for name in "ab"]:
        finish(process)
    for name in "ab":
        pd.testing.assert_frame_equal(ranking(tmp_path / name), ranking(undisturbed / "out"))
    usage = json.loads(mscombo_command("cache", "--cache", cache, "--json").stdout)
    assert computed(cache) == computed(undisturbed / "cache")
    assert usage["entries"] == len(list(cache.glob("entries/*")))
    assert usage["bytes"] == sum(file.stat().st_size for file in cache.rglob("*.*"))
    (cache / "entries/notes.txt").write_text("mine")
    mscombo_command("cache", "--cache", cache, "--clear")
    assert [path.name for path in cache.rglob("*")] == ["entries", "notes.txt"]


@pytest.mark.parametrize("cached", [False, True], ids=["in the cache", "in the results"])
def test_a_full_disk_is_named_and_the_earlier_results_stay(start, undisturbed, tmp_path, cached):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    shutil.copytree(undisturbed, tmp_path, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in (tmp_path / "out").rglob("*.*")}
    cache = tmp_path / ("cache" if cached else "new")
    env = {"PYTHONDONTWRITEBYTECODE": "1"}  # Python would leave its bytecode cut short.
    error = finish(start(tmp_path / "out", cache, env=env, preexec_fn=no_room), 1)
    assert "the disk is full" in error.splitlines()[-1]
    assert {path: path.read_bytes() for path in (tmp_path / "out").rglob("*.*")} == before
