"""A plugin that misbehaves costs only its own workflows."""

import pytest

from tests.commands import install_plugin, mscombo_command, read_ranking

UNRULY = '''
import ctypes, time
import pandas as pd
import mscombo

@mscombo.detector("tallest")
def tallest(run, parameters):
    """The tallest point of each scan."""
    print("chatter on standard output")
    scans = [(rt, *run.scan(i)) for i, rt in enumerate(run.rt)]
    points = [(mz[y.argmax()], rt, y.max()) for rt, mz, y in scans if len(mz)]
    return mscombo.FeatureList(run.name, pd.DataFrame(points, columns=["mz", "rt", "intensity"]))

@mscombo.aligner("by-mz")
def by_mz(lists, parameters):
    return mscombo.link_features(lists, [(10 * each.mz).astype(int) for each in lists])

def in_one_run(fault):
    """Each fault costs a worker, and one is enough to fail a workflow."""
    return lambda run, given: (fault if run.name == "L1_r1" else tallest.function)(run, given)

@mscombo.detector("segfaults")
@in_one_run
def segfaults(run, parameters):
    ctypes.string_at(0)

@mscombo.detector("hangs")
@in_one_run
def hangs(run, parameters):
    time.sleep(3600)

@mscombo.detector("hoards")
@in_one_run
def hoards(run, parameters):
    held = b"x" * 1_600_000_000
    time.sleep(3600)

@mscombo.detector("picky")
def picky(run, parameters):
    raise mscombo.UnsuitableDataError("only for ion mobility")

@mscombo.detector("forgetful")
@in_one_run
def forgetful(run, parameters):
    return None

@mscombo.aligner("raises")
def raises(lists, parameters):
    print("about to divide")
    return 1 / 0

@mscombo.hookimpl
def mscombo_modules():
    return [tallest, by_mz, segfaults, hangs, hoards, picky, forgetful, raises]
'''


@pytest.fixture(scope="module")
def unruly(tmp_path_factory, small_study):
    site, out = tmp_path_factory.mktemp("site"), tmp_path_factory.mktemp("out")
    install_plugin(site, "unimportable", "import a_library_that_is_not_there")
    finished = mscombo_command(
        *("benchmark", small_study / "design.tsv", "--spikes", small_study / "spikes.tsv"),
        *("--detectors", "tallest,segfaults,hangs,hoards,picky,forgetful"),
        *("--steps", "none"),
        *("--aligners", "by-mz,raises", "--timeout", 20, "--memory", 1.5, "--jobs", 2, "-o", out),
        env=install_plugin(site, "unruly", UNRULY),
    )
    return finished, read_ranking(out), out


def test_the_sound_workflow_is_ranked(unruly):
    finished, ranking, out = unruly
    assert ranking.index[ranking["status"] == "ok"].tolist() == ["tallest+by-mz"]
    assert (out / ranking["matrix"].iloc[0]).is_file()
    assert "chatter" not in finished.stdout + finished.stderr


@pytest.mark.parametrize(
    ("workflow", "status", "reason"),
    [
        ("segfaults+by-mz", "failed", "Segmentation fault"),
        ("hangs+by-mz", "failed", "stopped after 20 s"),
        ("hoards+by-mz", "failed", "over 1.5 GB"),
        ("forgetful+by-mz", "failed", "returned NoneType"),
        ("tallest+raises", "failed", "ZeroDivisionError"),
        ("picky+by-mz", "skipped", "only for ion mobility"),
    ],
)
def test_the_others_say_what_became_of_them(unruly, workflow, status, reason):
    line = unruly[1].loc[workflow]
    assert line["status"] == status
    assert reason in line["reason"]


def test_a_failure_keeps_its_log(unruly):
    _, ranking, out = unruly
    log = (out / ranking.loc["tallest+raises", "log"]).read_text()
    assert "about to divide" in log
    assert "return 1 / 0" in log
    assert "in segfaults" in (out / ranking.loc["segfaults+by-mz", "log"]).read_text()


def test_a_plugin_that_fails_on_import_is_reported_once(unruly):
    assert unruly[0].stderr.count("a_library_that_is_not_there") == 1


def test_a_contested_name_names_both_distributions(tmp_path):
    install_plugin(tmp_path, "first", UNRULY)
    env = install_plugin(tmp_path, "second", UNRULY)
    error = mscombo_command("detect", "tallest", "x.mzML", "-o", "x.xml", env=env, status=2).stderr
    assert "first 1.0" in error
    assert "second 1.0" in error
