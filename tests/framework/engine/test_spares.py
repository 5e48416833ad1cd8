"""A job takes over the workers of the one before, but only where that changes nothing."""

import dataclasses
import itertools
import sys

import psutil
import pytest

import mscombo
from mscombo.engine import spares
from mscombo.engine.engine import Engine, execute
from mscombo.plugins.registry import registry
from tests.framework.engine.toy_tasks import task, whereabouts


@pytest.fixture
def job(tmp_path):
    """A function that does a new task, and returns the worker's process id and working folder."""
    numbers = itertools.count()

    def do(uses=(), **options):
        asking = dataclasses.replace(task(whereabouts, number=next(numbers)), uses=uses)
        [outcome] = execute([asking], Engine(cache=tmp_path / "cache", jobs=1, **options))
        pid, folder = (outcome.folder / "data").read_text().splitlines()
        return int(pid), folder

    return do


def test_the_next_job_gets_the_same_worker_in_its_own_folder(job, tmp_path, monkeypatch):
    first, _ = job()
    monkeypatch.chdir(tmp_path)
    assert job() == (first, str(tmp_path))


def test_new_circumstances_get_a_new_worker(job, tmp_path, monkeypatch):
    workers = [job()[0]]
    monkeypatch.setenv("A_SETTING", "new")
    workers.append(job()[0])
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    workers.append(job()[0])
    workers.append(job(memory=8)[0])
    assert list(map(psutil.pid_exists, workers)) == [False, False, False, True]


def test_a_worker_that_was_sent_a_module_ends_with_its_job(job, monkeypatch):
    monkeypatch.setattr(registry(), "_entries", dict(registry()._entries))
    mscombo.register(own := mscombo.step("own")(lambda matrix, parameters, context: matrix))
    assert not psutil.pid_exists(job(uses=[own])[0])


def test_no_worker_waits_while_memory_is_short(job, monkeypatch):
    monkeypatch.setattr(spares, "available_gigabytes", lambda: 0.001)
    assert not psutil.pid_exists(job()[0])


def test_a_worker_ends_when_it_has_waited_in_vain(job, monkeypatch):
    monkeypatch.setattr(spares, "_WAITING_SECONDS", 0.05)
    pid, _ = job()
    waiting = [each for each in psutil.Process().children() if each.pid == pid]
    assert not psutil.wait_procs(waiting, timeout=30)[1]
