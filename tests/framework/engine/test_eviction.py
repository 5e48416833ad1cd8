"""The cache keeps to its limit, and never at the expense of a running job."""

import concurrent.futures
import hashlib
import json
import os
import signal
import subprocess
import sys
import time

import pytest

from mscombo import InputError
from mscombo.engine.cache import Cache
from mscombo.engine.engine import Engine, execute, working
from mscombo.engine.eviction import evict, keeping
from mscombo.engine.leases import Lease, evicting
from mscombo.engine.task import Outcome
from tests.commands import mscombo_command
from tests.framework.engine.toy_tasks import fill, task

MB = 10**6


def key(name):
    return name * 40


def stocked(folder, names, megabytes):
    """A cache with a megabyte under each name, the first used longest ago."""
    cache = Cache(folder, megabytes / 1000)
    for moment, name in enumerate(names):
        with cache.scratch() as scratch:
            fill(scratch, [], MB)
            os.utime(cache.put(key(name), scratch, Outcome(status="ok")).folder, (moment, moment))
    return cache


def left(cache):
    return "".join(sorted(each[0] for each in cache.sizes()))


def left_after_eviction(cache):
    evict(cache, cache.sizes())
    return left(cache)


def test_what_was_used_longest_ago_goes_first(tmp_path):
    with keeping(stocked(tmp_path, "dcba", 9)) as keeper:
        keeper.hold([key("d")])
    assert left_after_eviction(Cache(tmp_path, 0.0025)) == "ad"


def test_a_job_keeps_all_its_results_and_says_when_they_exceed_the_limit(tmp_path, caplog):
    cache = stocked(tmp_path, "ab", 1.5)
    with working(Engine(cache=tmp_path, cache_limit=cache.limit, jobs=1)) as run:
        outcomes = [run([task(fill, size=MB, number=number)])[0] for number in range(3)]
        left_after_eviction(cache)
        assert set(cache.sizes()) == {each.folder.name for each in outcomes}
    assert caplog.text.count("this job alone needs more than the cache's limit of 0.0015 GB") == 1
    assert len(left_after_eviction(cache)) == 1


def test_the_lease_of_another_machine_holds_until_it_lapses(tmp_path):
    cache = stocked(tmp_path, "abc", 2.5)
    (lease := tmp_path / ".unfinished-elsewhere-1-0/held").parent.mkdir()
    lease.write_text(f"{key('a')}\n{key('b')[:7]}")
    assert left_after_eviction(cache) == "ac"
    os.utime(lease, (time.time() - 3600,) * 2)
    assert left_after_eviction(Cache(tmp_path, 0.0015)) == "c"


def test_a_job_waits_for_an_eviction_that_has_not_seen_its_keys(tmp_path):
    lease = Lease(tmp_path)
    with concurrent.futures.ThreadPoolExecutor() as threads:
        with evicting(tmp_path) as (_, held):
            holding = threads.submit(lease.hold, [key("a")])
            assert not held
            assert not concurrent.futures.wait([holding], 0.2).done
        holding.result(20)
    with evicting(tmp_path) as (_, held):
        assert held == {key("a")}
    lease.close()


# Dies in a forked copy before its first, second, ... change to the cache, until one gets through.
KILLED = """
import itertools, os, shutil, signal, sys
from mscombo.engine.cache import Cache
from mscombo.engine.costs import Costs
from mscombo.engine.eviction import keeping
from mscombo.engine.task import Cost, Outcome
from tests.framework.engine.toy_tasks import fill, task

CHANGES = {"open", "os.mkdir", "os.rename", "os.remove", "os.rmdir", "os.utime"}
toy = task(fill)

def job(cache):
    with keeping(cache) as keeper:
        keeper.hold(["e" * 40])
        if not cache.get("e" * 40):
            with cache.scratch() as scratch:
                fill(scratch, [], 10**6)
                cache.put("e" * 40, scratch, Outcome(status="ok"))
            keeper.added("e" * 40)
        Costs(cache).learn(toy, 0, Cost(1, 1))

for moment in itertools.count():
    cache = Cache(shutil.copytree(sys.argv[1], sys.argv[2], copy_function=os.link), 0.0025)
    if not os.fork():
        steps = itertools.count()
        sys.addaudithook(
            lambda event, _: event in CHANGES and next(steps) == moment
            and os.kill(os.getpid(), signal.SIGKILL)
        )
        job(cache)
        os._exit(0)
    status = os.waitstatus_to_exitcode(os.wait()[1])
    assert all(map(cache.get, cache.sizes()))
    job(cache)
    assert sorted(cache.sizes()) == ["c" * 40, "e" * 40], moment
    assert abs(Costs(cache).expect(toy, 0).seconds - 1) < 1e-9
    assert not list(cache.folder.glob(".*"))
    shutil.rmtree(cache.folder)
    if status != -signal.SIGKILL:
        print(moment, status)
        break
"""

HOLDING = """
import sys
from pathlib import Path
from mscombo.engine.leases import Lease
(lease := Lease(Path(sys.argv[1]))).hold(["a" * 40])
print(flush=True)
input()
"""


def python(source, *arguments):
    return subprocess.Popen(
        [sys.executable, "-c", source, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
    )


def test_killed_at_every_step_of_the_bookkeeping_a_job_resumes(tmp_path):
    stocked(tmp_path / "start", "abc", 9)
    with python(KILLED, tmp_path / "start", tmp_path / "cache") as process:
        moments, status = map(int, process.stdout.read().split())
    assert moments > 20
    assert status == 0


def test_another_process_is_protected_even_if_suspended_until_it_is_killed(tmp_path):
    cache = stocked(tmp_path, "ab", 0.5)
    with python(HOLDING, tmp_path) as process:
        process.stdout.readline()
        os.utime(next(tmp_path.glob("*/held")), (time.time() - 3600,) * 2)
        assert left_after_eviction(cache) == "a"
        process.send_signal(signal.SIGKILL)
    assert left_after_eviction(cache) == ""


@pytest.mark.parametrize("note", ["", "[1]", json.dumps({key("a"): "x", key("f"): 10**12})])
def test_a_damaged_note_of_sizes_is_replaced(tmp_path, note):
    cache = stocked(tmp_path, "ab", 9)
    sizes = cache.sizes()
    next(tmp_path.glob("*sizes")).write_text(note)
    assert cache.sizes() == sizes


def test_a_large_file_is_hashed_again_only_when_it_changes(tmp_path, monkeypatch):
    cache, hashed, digest = stocked(tmp_path, "ab", 9), [], hashlib.file_digest
    monkeypatch.setattr(hashlib, "file_digest", lambda *given: hashed.append(1) or digest(*given))
    data = Cache(tmp_path).get(key("a")).folder / "data"
    assert not hashed
    data.write_bytes(b"x" * MB)
    os.utime(data, (1, 1))
    assert cache.get(key("a")) is None


def test_the_command_shows_the_limit_and_shrinks_the_cache_only_when_told(tmp_path):
    cache, env = stocked(tmp_path, "abc", 9), {"MSCOMBO_CACHE_LIMIT": "0.0015"}
    shown = mscombo_command("cache", "--cache", tmp_path, env=env).stdout
    assert "3 results, 3.0 MB (limit 0.0015 GB)" in shown
    shown = mscombo_command(
        "cache", "--cache", tmp_path, "--cache-limit", 0.0025, "--json", env=env
    )
    assert (json.loads(shown.stdout)["limit"], left(cache)) == (2_500_000, "bc")


@pytest.mark.parametrize("text", ["5 GB", "0", "nan"])
def test_a_bad_limit_is_named(tmp_path, monkeypatch, text):
    monkeypatch.setenv("MSCOMBO_CACHE_LIMIT", text)
    with pytest.raises(InputError, match=f"MSCOMBO_CACHE_LIMIT .* not '{text}'"):
        execute([], Engine(cache=tmp_path))
