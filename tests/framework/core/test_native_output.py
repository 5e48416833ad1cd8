import logging
import os

import pytest

import mscombo


def test_output_goes_to_the_log_and_descriptors_come_back(capfd, caplog):
    caplog.set_level(logging.DEBUG, "mscombo")
    assert mscombo.call_quietly(lambda: os.write(1, b"out\n") + os.write(2, b"err\n")) == 8
    os.write(1, b"after")
    assert caplog.messages == ["out", "err"]
    assert capfd.readouterr().out == "after"


def test_an_exception_carries_what_was_printed():
    def fail():
        os.write(2, b"the reason\n")
        raise RuntimeError("failed")

    with pytest.raises(RuntimeError) as caught:
        mscombo.call_quietly(fail)
    assert caught.value.__notes__ == ["the reason"]
