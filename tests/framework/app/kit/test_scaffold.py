import re
import runpy
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import mscombo
from mscombo.app.kit import KINDS
from mscombo.app.kit.scaffold import new_plugin
from tests.commands import mscombo_command, read_ranking

ROOT = Path(__file__).resolve().parents[4]


@pytest.mark.parametrize("kind", KINDS)
def test_each_scaffold_conforms(kind, tmp_path):
    folder = new_plugin("my-own", kind, tmp_path)
    [module] = runpy.run_path(folder / "src/mscombo_my_own/__init__.py")["mscombo_modules"]()
    assert (module.kind, module.name) == (kind, "my-own")
    assert mscombo.check_module(module) == []


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(mscombo.InputError, match="exists already"):
        new_plugin("mine", "step", tmp_path)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("README.md", "mine")]


@pytest.mark.parametrize(
    ("name", "kind", "message"),
    [
        ("My Tool", "step", "no name for a module"),
        ("native", "detector", "is taken"),
        ("modules", "step", "is taken"),
        ("mine", "detecter", "did you mean 'detector'"),
    ],
)
def test_bad_requests_write_nothing(name, kind, message, tmp_path):
    with pytest.raises(mscombo.InputError, match=message):
        new_plugin(name, kind, tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_a_scaffold_installed_in_a_fresh_venv_is_listed_and_ranked(small_study, tmp_path):
    mscombo_command("plugin", "new", "apex", cwd=tmp_path)
    home = tmp_path / "venv"
    venv.create(home, symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    lines = [f"import site; site.addsitedir({each!r})\n" for each in site.getsitepackages()]
    Path(paths["purelib"], "outer.pth").write_text("".join(lines))

    def python(*arguments):
        command = [Path(paths["scripts"], "python"), "-m", *arguments]
        finished = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return finished.stdout

    python("pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "./mscombo-apex")
    assert "2 passed" in python("pytest", "mscombo-apex")
    assert re.search(r"detector +apex", python("mscombo", "modules"))
    study = [small_study / "design.tsv", "--spikes", small_study / "spikes.tsv"]
    grid = ["--detectors", "apex", "--aligners", "native", "--steps", "none", "--jobs", "1"]
    python("mscombo", "benchmark", *study, *grid, "-o", "results")
    assert read_ranking(tmp_path / "results").loc["apex+native", "ion_score"] > 0
    assert "apex" not in [each.name for each in mscombo.modules()]


@pytest.mark.parametrize("kind", ["detector", "aligner"])
def test_the_pastaq_example_conforms(kind, monkeypatch):
    pytest.importorskip("pastaq", reason="needs PyPI's pastaq")
    monkeypatch.syspath_prepend(ROOT / "examples" / "mscombo-pastaq" / "src")
    assert mscombo.check_module(getattr(pytest.importorskip("mscombo_pastaq"), kind)) == []
