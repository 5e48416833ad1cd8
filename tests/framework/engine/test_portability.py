"""What differs on Windows and macOS, as far as it can be shown anywhere."""

import json
import subprocess
import sys
import threading
import time

import psutil
import pytest

from mscombo.core.wording import command_line
from mscombo.engine.isolation import Limits, Worker
from mscombo.engine.worker import Call
from tests.commands import mscombo_command

PARENT = """
import pathlib, sys, threading
from mscombo.engine.isolation import Limits, Worker
from mscombo.engine.worker import Call
from tests.framework.engine.test_portability import start_a_program_and_hang as function
folder = pathlib.Path(sys.argv[1])
call = Call(function=function, inputs=[], arguments={}, shipped=[])
Worker().call(call, folder, folder / "log", Limits(100, None), threading.Event())
"""


def start_a_program_and_hang(folder, inputs):
    subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
    (folder / "started").touch()
    sum(range(10**11))  # Holds the interpreter, as a library's call may.


def say_something(folder, inputs):
    print("something")


def test_a_busy_worker_and_its_program_end_with_their_killed_parent(tmp_path):
    with subprocess.Popen([sys.executable, "-c", PARENT, tmp_path]) as parent:
        while parent.poll() is None and not (tmp_path / "started").exists():
            time.sleep(0.02)
        family = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    _, alive = psutil.wait_procs(family, timeout=5)
    assert len(family) == 3
    assert not [each for each in alive if each.status() != psutil.STATUS_ZOMBIE]


def test_a_worker_lets_go_of_its_log(tmp_path):
    worker, log = Worker(), tmp_path / "log"
    call = Call(function=say_something, inputs=[], arguments={}, shipped=[])
    worker.call(call, tmp_path, log, Limits(100, None), threading.Event())
    opened = [file.path for each in psutil.Process().children() for file in each.open_files()]
    worker.stop()
    assert log.read_text().strip() == "something" and str(log) not in opened


def test_piped_json_is_utf8_whatever_the_code_page(tmp_path):
    (path := tmp_path / "5 μl 血浆.tsv").write_text("mz\trt\tintensity\n100\t200\t5\n")
    printed = mscombo_command("info", path, "--json", env={"PYTHONIOENCODING": "cp1252"}).stdout
    assert json.loads(printed)["run"] == "5 μl 血浆"


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("win32", r'mscombo run C:\a\b.tsv "C:\my runs\d.tsv" "R&D"'),
        ("linux", r"mscombo run 'C:\a\b.tsv' 'C:\my runs\d.tsv' 'R&D'"),
    ],
)
def test_commands_are_quoted_for_the_systems_shell(monkeypatch, system, expected):
    monkeypatch.setattr(sys, "platform", system)
    assert command_line("mscombo", "run", r"C:\a\b.tsv", r"C:\my runs\d.tsv", "R&D") == expected
