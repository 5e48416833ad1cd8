"""Tasks wait for memory, not only for cores."""

import concurrent.futures
import contextlib

import pytest

from mscombo.engine import memory, pool
from mscombo.engine.cache import Cache
from mscombo.engine.costs import Costs
from mscombo.engine.engine import Engine, execute
from mscombo.engine.spares import stop_spares
from tests.framework.engine.toy_tasks import hoard, task


class Idler:
    alive, gigabytes = True, 0.0

    def stop(self):
        self.alive = False


@pytest.fixture
def workers(monkeypatch):
    """A pool on a machine with 10 GB, of workers that hold what a test says."""
    made = []
    monkeypatch.setattr(pool, "Worker", lambda: made.append(Idler()) or made[-1])
    monkeypatch.setattr(
        pool, "available_gigabytes", lambda: 10 - sum(w.gigabytes for w in made if w.alive)
    )
    return pool.WorkerPool()


def borrow(workers, gigabytes):
    with workers.lending(gigabytes) as worker:
        return worker


@pytest.mark.parametrize("taken", [0, 0.9, 5])
def test_a_task_waits_for_what_running_ones_hold_or_may_still_take(workers, taken):
    with concurrent.futures.ThreadPoolExecutor() as threads:
        with workers.lending(5) as first:
            first.gigabytes = taken
            assert borrow(workers, 3) is not first
            large = threads.submit(borrow, workers, 5)
            assert not concurrent.futures.wait([large], 0.1).done
        assert large.result(60)


def test_one_task_always_runs_and_idle_workers_give_way(workers):
    with contextlib.ExitStack() as stack:
        three = [stack.enter_context(workers.lending(1)) for _ in range(3)]
        for each in three:
            each.gigabytes = 0.9
    borrow(workers, 1)
    assert all(each.alive for each in three)
    assert [borrow(workers, 100)] == [each for each in three if each.alive]


def test_a_worker_that_keeps_gigabytes_is_replaced(workers):
    with workers.lending(1) as bloated:
        bloated.gigabytes = 2
    assert not bloated.alive
    assert borrow(workers, 1).alive


def test_the_peak_is_learnt(tmp_path):
    stop_spares()
    hoarding = task(hoard, size=400_000_000)
    execute([hoarding], Engine(cache=tmp_path))
    assert 0.4 < Costs(Cache(tmp_path)).expect(hoarding, 0).gigabytes < 0.8


@pytest.mark.parametrize(
    ("membership", "group", "limit", "use", "prefix"),
    [
        ("0::/job/step", "job", "memory.max", "memory.current", ""),
        ("0::/", "", "memory.max", "memory.current", ""),
        (
            "4:memory:/docker/1",
            "memory",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_",
        ),
    ],
)
def test_a_control_group_limits_the_memory(
    tmp_path, monkeypatch, membership, group, limit, use, prefix
):
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "own")
    for name, text in {
        "own": f"1:cpu:/\n{membership}\n",
        "job/step/memory.max": "max\n",
        f"./{group}/{limit}": "50000000\n",
        f"./{group}/{use}": "40000000\n",
        f"./{group}/memory.stat": f"anon 1\n{prefix}inactive_file 20000000\n",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory.available_gigabytes() == pytest.approx(0.05 - 0.04 + 0.02)
