"""A real Dask scheduler and real workers, on loopback."""

import concurrent.futures
import contextlib
import os
import socket
import subprocess
import sys
import time

import distributed
import pandas as pd
import pytest

import mscombo
from tests.commands import install_plugin, mscombo_command, read_ranking

WAITING = '''
import os, pathlib, time
import mscombo

@mscombo.step("waits")
def waits(matrix, parameters, context):
    """Say which process runs this, and wait for the word to go on."""
    signals = pathlib.Path(__file__).parent
    (signals / f"{os.getppid()}.pid").touch()
    while (signals / "hold").exists():
        time.sleep(0.05)
    return matrix

@mscombo.hookimpl
def mscombo_modules():
    return [waits]
'''


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@contextlib.contextmanager
def dask(*arguments, env):
    command = [sys.executable, "-m", "dask", *arguments, "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    process = subprocess.Popen(command, env={**os.environ, **env}, stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def cluster(tmp_path):
    """A function that starts a worker for each environment, and returns the address."""
    address = free_address()
    scratch = {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    with contextlib.ExitStack() as stack:
        stack.enter_context(dask("scheduler", "--host", address, env=scratch))

        def start(*environments):
            for env in environments:
                options = ["--nthreads", "1", "--no-nanny", "--host", "127.0.0.1"]
                stack.enter_context(dask("worker", address, *options, env=env | scratch))
            with distributed.Client(address, timeout=60) as client:
                client.wait_for_workers(len(environments), timeout=60)
            return address

        yield start


@pytest.fixture
def benchmark(small_study, tmp_path):
    def run(name, *arguments, **options):
        return mscombo_command(
            *("benchmark", small_study / "design.tsv", "--spikes", small_study / "spikes.tsv"),
            *("--detectors", "native,nm-rules", "--aligners", "native,mzmine-join"),
            *("-o", tmp_path / name, "--cache", tmp_path / f"{name}-cache", *arguments),
            **options,
        )

    return run


def test_the_ranking_is_the_local_one_even_if_a_worker_is_killed(cluster, benchmark, tmp_path):
    env = install_plugin(tmp_path, "waiting", WAITING)
    address = cluster(env, env)
    (tmp_path / "hold").touch()
    with concurrent.futures.ThreadPoolExecutor() as background:
        done = background.submit(
            benchmark, "dask", "--steps", "waits", "--scheduler", address, env=env
        )
        try:
            deadline = time.monotonic() + 240
            while not (busy := list(tmp_path.glob("*.pid"))) and not done.done():
                assert time.monotonic() < deadline
                time.sleep(0.05)
            assert busy, done.result()
            os.kill(int(busy[0].stem), 9)
        finally:
            (tmp_path / "hold").unlink()
        done.result()
    benchmark("local", "--steps", "waits", env=env)
    remote, local = (read_ranking(tmp_path / name) for name in ("dask", "local"))
    assert (remote["status"] == "ok").sum() == 4
    pd.testing.assert_frame_equal(remote.drop(columns="seconds"), local.drop(columns="seconds"))


@pytest.mark.parametrize(
    ("source", "cause"),
    [(None, "lacks the step 'waits'"), (WAITING + "# edited", "another version")],
)
def test_an_unfit_worker_is_reported_before_any_work(cluster, benchmark, tmp_path, source, cause):
    (tmp_path / "there").mkdir()
    address = cluster(install_plugin(tmp_path / "there", "waiting", source) if source else {})
    env = install_plugin(tmp_path, "waiting", WAITING)
    error = benchmark("out", "--steps", "waits", "--scheduler", address, env=env, status=2).stderr
    assert cause in error
    assert not list(tmp_path.glob("out-cache/entries/*"))


def test_an_unreachable_scheduler_is_named(benchmark, monkeypatch):
    monkeypatch.setattr("mscombo.engine.cluster._CONNECT_SECONDS", 0.5)
    address = free_address()
    [message] = benchmark("out", "--scheduler", address, status=2).stderr.splitlines()
    assert f"{address}: no Dask scheduler" in message


def test_a_failure_in_a_dask_worker_keeps_its_message(small_study, tmp_path, monkeypatch):
    def refuse(job, pool):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr("mscombo.engine.cluster.perform", refuse)
    options = {"processes": False, "n_workers": 1, "dashboard_address": None}
    with distributed.Client(set_as_default=False, **options) as client:
        engine = mscombo.Engine(scheduler=client, cache=tmp_path)
        with pytest.raises(mscombo.MscomboError, match="RuntimeError: can't start new thread"):
            mscombo.run(mscombo.read_study(small_study), "native+native", engine=engine)
