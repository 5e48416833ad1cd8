"""Expected times, worked out by hand from a rate of one second a megabyte."""

import itertools
import types

import pytest

from mscombo.core.wording import duration
from mscombo.engine import progress
from mscombo.engine.cache import Cache
from mscombo.engine.costs import Costs
from mscombo.engine.engine import Engine, execute
from mscombo.engine.forecast import forecast
from mscombo.engine.spares import stop_spares
from mscombo.engine.task import Cost
from mscombo.plugins import starting_costs
from tests.framework.engine.toy_tasks import fill, reading, task, warm_up

MB = 10**6
BARE = 0.05


@pytest.fixture(autouse=True)
def rate(monkeypatch):
    monkeypatch.setitem(starting_costs.RATES, "fill", starting_costs.Rates(1000, 0))


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        *[(0, "1 s"), (12.4, "12 s"), (41, "40 s"), (59, "1 min"), (95, "1.5 min")],
        *[(370, "6 min"), (3590, "1 h"), (9000, "2.5 h"), (260_000, "3 days")],
    ],
)
def test_durations_are_rounded(seconds, text):
    assert duration(seconds) == text


def test_work_is_spread_over_workers_but_a_chain_is_not(tmp_path):
    reads = [reading(tmp_path / name, 2 * MB, 0) for name in "abcd"]
    joined = task(fill, *reads)

    def seconds(tasks, jobs):
        return forecast(tasks, Engine(cache=tmp_path / "cache", jobs=jobs))

    assert seconds(reads, 1) == pytest.approx(4 * (2 + BARE))
    assert seconds(reads, 2) == pytest.approx(2 * (2 + BARE))
    assert seconds([joined], 4) == pytest.approx(2 + 8 + 2 * BARE)


def test_a_share_passes_on_less_and_data_on_two_paths_counts_once(tmp_path):
    read = reading(tmp_path / "a", 10 * MB, 0)
    cut = task(fill, read, share=0.1)
    assert cut.key == task(fill, read).key
    both = task(fill, task(fill, cut), cut)
    expected = 10 + 10 + 1 + 1 + 4 * BARE
    assert forecast([both], Engine(cache=tmp_path / "cache", jobs=1)) == pytest.approx(expected)


def test_cached_work_is_free_and_its_stored_size_counts(tmp_path):
    engine, read = Engine(cache=tmp_path / "cache"), reading(tmp_path / "a", MB, 3 * MB)
    execute([read], engine)
    assert forecast([read], engine) == 0
    assert forecast([task(fill, read)], engine) < 1  # It has learnt that `fill` is quick.
    for note in engine.cache.glob("*costs*"):
        note.write_text('{"fill": {"20": [')
    assert forecast([task(fill, read)], engine) == pytest.approx(3 + BARE, abs=0.01)


def test_measurements_are_remembered_and_count_less_for_other_sizes(tmp_path):
    costs, toy = Costs(Cache(tmp_path)), task(fill)
    costs.learn(toy, MB, Cost(4 * (1 + BARE), 2.0))
    costs.save()
    later = Costs(Cache(tmp_path))
    assert later.expect(toy, MB) == pytest.approx((4 * (1 + BARE), 2.0))
    assert later.expect(toy, 32 * MB).seconds == pytest.approx(2 * (32 + BARE))
    assert Costs(Cache(tmp_path), cluster=True).expect(toy, MB).seconds == pytest.approx(1 + BARE)


@pytest.mark.parametrize(
    ("size", "announce", "said"), [(40, True, True), (40, False, False), (1, True, False)]
)
def test_only_long_work_is_announced(tmp_path, capsys, size, announce, said):
    engine = Engine(cache=tmp_path / "cache", jobs=1, progress=True)
    execute([reading(tmp_path / "a", size * MB, 0)], engine, announce=announce)
    sentence = ["Tasks to do: toying (1). This will take about 40 s on 1 worker."]
    assert capsys.readouterr().err.splitlines() == [*sentence * said, "Toying: 1 done"]


@pytest.mark.parametrize("terminal", ["0", "1"])
def test_the_time_left_is_shown(tmp_path, capsys, monkeypatch, terminal):
    monkeypatch.setenv("TTY_COMPATIBLE", terminal)
    monkeypatch.setenv("TERM", "xterm")
    clock = types.SimpleNamespace(monotonic=itertools.count(step=1000).__next__)
    monkeypatch.setattr(progress, "time", clock)
    update = progress.progress.Progress.update
    monkeypatch.setattr(
        progress.progress.Progress, "update", lambda *a, **k: update(*a, **k, refresh=True)
    )
    tasks = [task(fill, number=number) for number in range(2)]
    execute(tasks, Engine(cache=tmp_path, jobs=1, progress=True))
    shown = capsys.readouterr().err
    assert "about 1 s left" in shown
    assert ("1 of 2 tasks done" in shown, "\x1b" in shown) == (terminal == "0", terminal == "1")


def test_a_tasks_seconds_leave_out_imports_and_compiling(tmp_path):
    stop_spares()
    (tmp_path / "slow_library.py").write_text("import time; time.sleep(0.3)")
    [outcome] = execute([task(warm_up, site=str(tmp_path))], Engine(cache=tmp_path / "cache"))
    importing, compiling, working = map(float, (outcome.folder / "data").read_text().split())
    assert working <= outcome.seconds < working + min(importing, compiling) / 2
