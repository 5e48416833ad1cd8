"""Every parser answers damaged input with a result or an `InputError`.

For a deeper search: MSCOMBO_DAMAGES=2000 pytest tests/robustness/test_damaged_input.py
"""

import contextlib
import os
import signal

import pytest
from hypothesis import given, settings

import mscombo
from tests.robustness.damage import EDITS, damaged
from tests.robustness.samples import SAMPLES

DAMAGES = int(os.environ.get("MSCOMBO_DAMAGES", 25))
HANG = 20  # Seconds of processor time for one small file.


@pytest.fixture
def watchdog():
    previous = signal.signal(signal.SIGPROF, lambda *_: pytest.fail("the parser hangs"))
    yield lambda: signal.setitimer(signal.ITIMER_PROF, HANG)
    signal.setitimer(signal.ITIMER_PROF, 0)
    signal.signal(signal.SIGPROF, previous)


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_result_or_our_error(tmp_path, watchdog, name):
    sample = SAMPLES[name]
    content = sample.content(tmp_path)
    sample.try_out(content, tmp_path)  # Else every damaged copy might fail for the same reason.

    @settings(max_examples=DAMAGES)
    @given(EDITS)
    def check(edits):
        watchdog()
        with contextlib.suppress(mscombo.InputError):
            sample.try_out(damaged(content, edits), tmp_path)

    check()


def test_every_format_that_can_be_recognised_has_a_sample(tmp_path):
    claimed = set()
    formats = [each for each in mscombo.modules("format") if each.recognise]
    for sample in SAMPLES.values():
        (tmp_path / "file").write_bytes(sample.pack(sample.content(tmp_path)))
        source = mscombo.Source(tmp_path / "file")
        claimed |= {each.name for each in formats if each.recognise(source)}
    # Damaged Thermo files need the .NET runtime, and are in tests/programs/test_thermo.py.
    assert {each.name for each in formats} - claimed == {"vendor", "thermo"}
