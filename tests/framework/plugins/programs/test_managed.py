"""Installing and running a managed program, with a wheel of our own and no package index."""

import dataclasses
import json
import os
import shutil
import sys
import zipfile

import numpy as np
import pytest

import mscombo
from mscombo.app.cli import main
from mscombo.plugins.programs import installing
from mscombo.plugins.programs.environment import python_in
from mscombo.plugins.programs.managed import environment_of

PROGRAM = mscombo.ManagedProgram(
    name="tally", distribution="tally", version="1.0", licence="MIT", imports=("tally",)
)
SCRIPT = """
import importlib.util, json, pathlib, tally
settings = json.loads(pathlib.Path("settings.json").read_text())
assert importlib.util.find_spec("mscombo") is None and settings["threads"] == 1
assert sorted(each.stem for each in pathlib.Path("data").iterdir()) == settings["runs"]
assert pathlib.Path.home().samefile(".")
for name, text in settings["files"].items():
    pathlib.Path(name).write_text(text.replace(",", "\\t"))
print("said", tally.WORD)
raise SystemExit(settings["exit"])
"""
ROWS = "mz,rt\n300,20\n250,5\n200,10\n"
MEMBERS = "row,run,intensity\n0,run001,4\n0,run001,3\n0,run002,5\n1,run002,0\n2,run002,9\n"


def use_our_pip(patch, wheels):
    """A new environment's own pip would take seconds to set up."""
    execute = installing.execute

    def quicker(what, command, *rest):
        if "venv" in command:
            command = [*command, "--without-pip"]
        elif "pip" in command:
            command = [sys.executable, "-m", "pip", "--python", command[0], *command[3:]]
            command += ["--no-index", "--find-links", wheels]
        return execute(what, command, *rest)

    patch.setattr(installing, "execute", quicker)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tally")
    with zipfile.ZipFile(folder / "tally-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tally.py", "WORD = 'hello'")
        wheel.writestr(
            "tally-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: tally\nVersion: 1.0"
        )
        wheel.writestr("tally-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr("tally-1.0.dist-info/RECORD", "")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MSCOMBO_PROGRAMS", str(folder / "programs"))
        use_our_pip(patch, folder)
        installing.install(PROGRAM)
    return folder / "programs/tally"


@pytest.fixture
def programs(tmp_path, monkeypatch):
    monkeypatch.setenv("MSCOMBO_PROGRAMS", str(tmp_path / "größe programme"))
    return tmp_path / "größe programme"


@pytest.fixture
def tally(original, programs):
    return shutil.copytree(original, programs / "tally", symlinks=True)


@pytest.fixture
def process(tally, tmp_path, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    (tmp_path / "script.py").write_text(SCRIPT)
    runs = {name: mscombo.Run.from_scans(name, [(1.0, [200.0], [5.0])]) for name in ("a b", "é")}
    return lambda files, exit=0: PROGRAM.process(
        tmp_path / "script.py", runs, {"files": files, "exit": exit}
    )


def install_without_pip(monkeypatch, meanwhile=lambda: None, **changes):
    monkeypatch.setattr(installing, "_fill", lambda *_: meanwhile())
    use_our_pip(monkeypatch, None)
    installing.install(dataclasses.replace(PROGRAM, **{"imports": (), **changes}))


def test_a_script_makes_a_matrix_under_the_users_names(process):
    matrix = process({"rows.tsv": ROWS, "members.tsv": MEMBERS})
    assert matrix.runs == ("a b", "é")
    assert matrix.rows["mz"].tolist() == [200, 300]
    np.testing.assert_array_equal(matrix.intensity, [[np.nan, 7], [9, 5]])
    assert matrix.members["run"].tolist() == ["é", "a b", "a b", "é"]


@pytest.mark.parametrize(
    ("files", "exit", "message"),
    [
        ({}, 3, "tally failed with exit code 3"),
        ({}, 0, "ended without writing rows.tsv"),
        ({"rows.tsv": ROWS, "members.tsv": "row,run,intensity\n3,run001,1"}, 0, "does not exist"),
    ],
)
def test_a_failure_comes_with_the_last_output(process, files, exit, message):
    with pytest.raises(mscombo.MscomboError, match=message) as caught:
        process(files, exit)
    assert caught.value.__notes__ == ["said hello"]


def test_finding_nothing_is_no_failure(process):
    with pytest.raises(mscombo.UnsuitableDataError, match="tally found no feature"):
        process({"rows.tsv": ""})


def test_other_pins_or_a_lost_python_ask_for_a_new_installation(tally, monkeypatch):
    assert PROGRAM.installed_version() == "tally 1.0"
    newer = dataclasses.replace(PROGRAM, version="2.0")
    with pytest.raises(mscombo.UnsuitableDataError, match=r"another version.*install tally`"):
        newer.installed_version()
    install_without_pip(monkeypatch, version="2.0")
    assert newer.installed_version() == "tally 2.0"
    python_in(tally).unlink()
    assert environment_of(newer).state == "broken"


def test_a_program_that_does_not_import_is_not_installed(programs, monkeypatch):
    with pytest.raises(mscombo.MscomboError, match="was not installed: importing it failed"):
        install_without_pip(monkeypatch, imports=("tally",))
    assert not any(programs.iterdir())


def test_of_two_installations_at_once_the_first_to_finish_stays(original, programs, monkeypatch):
    def overtake():
        assert environment_of(PROGRAM).state == "not installed"
        shutil.copytree(original, programs / "tally", symlinks=True)

    install_without_pip(monkeypatch, overtake)
    assert [each.name for each in programs.iterdir()] == ["tally"]
    assert any(programs.rglob("tally.py"))


def test_no_network_is_named_as_the_cause(programs, monkeypatch):
    def offline(what, command, *_):
        if "pip" in command:
            error = mscombo.MscomboError(what)
            error.add_note("Retrying after connection broken by 'NewConnectionError'")
            raise error

    monkeypatch.setattr(installing, "execute", offline)
    with pytest.raises(mscombo.MscomboError, match="could not reach its package index"):
        installing.install(PROGRAM)


def test_an_unsuitable_python_is_refused(programs):
    with pytest.raises(mscombo.InputError, match=r"needs Python 2\.1, and .* is 3\.\d+;.*--python"):
        installing.install(dataclasses.replace(PROGRAM, pythons=("2.1",)))
    with pytest.raises(mscombo.InputError, match="nothing-here: is not a Python"):
        installing.install(PROGRAM, "nothing-here")


def test_removal_spares_a_folder_of_the_users(tally):
    assert installing.remove(PROGRAM) and not installing.remove(PROGRAM)
    (tally / "my results").mkdir(parents=True)
    with pytest.raises(mscombo.InputError, match="was not made by"):
        installing.remove(PROGRAM)
    assert (tally / "my results").exists()


def command(*words, status=0):
    with pytest.raises(SystemExit) as stop:
        main(["programs", *words])
    assert stop.value.code == status


def test_the_list_gives_versions_and_licences_and_installs_nothing(programs, capsys):
    command("--json")
    listed = {each["name"]: each for each in json.loads(capsys.readouterr().out)}
    assert set(listed) == {"asari", "masscube", "tidyms"}
    assert listed["masscube"]["licence"] == "CC BY-NC 4.0"
    assert listed["asari"]["version"] == "1.18.5"
    assert not any(each["installed"] for each in listed.values()) and not programs.exists()


def test_installing_masscube_says_that_it_is_non_commercial(programs, monkeypatch, capsys):
    monkeypatch.setattr(installing, "install", lambda *_: None)
    command("install", "masscube")
    assert "non-commercial" in capsys.readouterr().err
    command("install", "mascube", status=2)
    assert "did you mean 'masscube'" in capsys.readouterr().err
