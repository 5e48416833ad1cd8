import logging
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mscombo.core.garbage import collect_rarely

collect_rarely()
settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
# The first two need different kernels, so that no two processes compile the same ones. The many
# quick files go last, so that no core waits for a slow one at the end.
ORDER = (
    "tests/test_real_studies.py",
    "tests/framework/engine/test_faults.py",
    "tests/framework/engine/",
    "tests/test_docs.py",
    "tests/framework/",
    "tests/modules/",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(start) for start in ORDER])


@pytest.hookimpl(tryfirst=True)
def pytest_fixture_setup():
    """The engine reuses its workers only while the environment stays the same."""
    os.environ["PYTEST_CURRENT_TEST"] = ""


pytest_pyfunc_call = pytest_fixture_setup


@pytest.fixture(scope="session")
def data():
    """The folder of real data beside the checkout."""
    if not DATA.is_dir():
        reason = "needs the real data in ../shared/data"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return DATA


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the user's results and programs apart. The processes of one run share their cache."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MSCOMBO_CACHE", str(shared / "cache"))
        patch.setenv("MSCOMBO_PROGRAMS", str(tmp_path_factory.mktemp("programs")))
        yield


@pytest.fixture(autouse=True)
def usual_log_level():
    """The command line's options set the level, which must not reach the tests that follow."""
    yield
    logging.getLogger("mscombo").setLevel(logging.NOTSET)


@pytest.fixture
def without_figures(monkeypatch):
    """Benchmarks in this process write their reports without figures, which take seconds."""
    from mscombo.report.page import store_sections

    def draw_nothing(benchmark, folder):
        store_sections([], folder)

    monkeypatch.setattr("mscombo.app.benchmarking.draw_figures", draw_nothing)


@pytest.fixture(scope="session")
def small_study(tmp_path_factory):
    """The folder of a simulated study of two groups of two runs. Tests must not change it."""
    import mscombo

    folder = tmp_path_factory.mktemp("small-study")
    mscombo.simulate(
        folder, levels=(1, 6), replicates=2, background_peptides=80, spiked_peptides=8, gradient=240
    )
    return folder
