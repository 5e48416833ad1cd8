import os

import pytest

import mscombo


@pytest.mark.parametrize(
    ("variable", "expected"),
    [(None, 3), ("1", 1), ("2,1", 2), (" 2 ", 2), ("64", 3), ("0", 3), ("-1", 3), ("many", 3)],
)
def test_threads_are_limited_by_the_affinity_and_the_environment(monkeypatch, variable, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 4, 5}, raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    if variable is not None:
        monkeypatch.setenv("OMP_NUM_THREADS", variable)
    assert mscombo.thread_count() == expected
