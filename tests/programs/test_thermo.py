"""Reading a real Thermo RAW file, which needs a .NET runtime."""

import gzip
import shutil
from datetime import UTC, datetime

import numpy as np
import pytest

import mscombo
from mscombo.files.acquisition import acquired
from mscombo_converters.raw._dotnet import find_runtime
from tests.commands import mscombo_command

pytestmark = pytest.mark.skipif(
    find_runtime() is None, reason="needs the .NET runtime 8 or later; set DOTNET_ROOT"
)

# In minutes, as the bytes of the file's scan index give them, at offsets 1481842 and 1481914.
FIRST_TIMES = (0.004935, 0.007896667)


@pytest.fixture(scope="module")
def small(data):
    return data / "vendor" / "small.RAW"


@pytest.fixture(scope="module")
def run(small):
    return mscombo.read_run(small)


def test_the_file_gives_its_14_ms1_scans_with_their_times_and_polarity(run):
    assert (run.name, len(run.rt), run.polarity, run.centroided) == ("small", 14, "positive", True)
    assert [run.channels[each].label for each in run.scan_channel] == [
        "positive",
        "positive (ITMS)",
    ] * 7
    np.testing.assert_allclose(run.rt[:2] / 60, FIRST_TIMES, rtol=1e-6)
    assert (np.diff(run.rt) > 0).all()


def test_only_the_ft_scans_are_used_and_converted(run, tmp_path):
    mscombo.write(run, tmp_path / "small.mzML")
    converted = mscombo.read_run(tmp_path / "small.mzML")
    np.testing.assert_allclose(converted.rt, run.rt[::2])
    assert mscombo.detect(run).features.equals(mscombo.detect(converted).features)


def test_the_run_holds_thermos_centroids(run):
    mz, intensity = run.scan(0)
    assert mz[intensity.argmax()] == pytest.approx(810.4152, abs=1e-3)  # The stated base peak.


def test_the_header_gives_the_time_that_thermos_library_reports(small):
    assert acquired(small).replace(microsecond=0) == datetime(2005, 7, 20, 14, 44, 22, tzinfo=UTC)


def test_detect_runs_on_it(small, tmp_path):
    mscombo_command("detect", "native", small, "-o", tmp_path / "features.tsv")
    assert len(mscombo.read_list(tmp_path / "features.tsv"))


@pytest.mark.parametrize(
    "name", ["a b.raw", "é 样品.RAW", "dataset_1.dat", "packed.raw.gz", "link.raw"]
)
def test_its_name_does_not_matter(small, run, tmp_path, name):
    path = tmp_path / name
    if name == "link.raw":
        path.symlink_to(small)
    else:
        path.write_bytes((gzip.compress if name.endswith(".gz") else bytes)(small.read_bytes()))
    np.testing.assert_array_equal(mscombo.read_run(path).intensity, run.intensity)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: content[:100],
        lambda content: content[:-3000],
        lambda content: content[:300_000] + bytes(100_000) + content[400_000:],
    ],
)
def test_a_damaged_file_is_refused(small, tmp_path, damage):
    (tmp_path / "a.raw").write_bytes(damage(small.read_bytes()))
    with pytest.raises(mscombo.InputError, match=r"a\.raw: this Thermo RAW file is damaged"):
        mscombo.read_run(tmp_path / "a.raw")


def test_a_broken_runtime_is_named(small, tmp_path, monkeypatch):
    (tmp_path / "shared" / "Microsoft.NETCore.App" / "8.0.0").mkdir(parents=True)
    shutil.copytree(find_runtime() / "host", tmp_path / "host")
    monkeypatch.setenv("DOTNET_ROOT", str(tmp_path))
    with pytest.raises(mscombo.InputError, match=r"runtime in .* does not start"):
        mscombo.read_run(small)


def test_a_workflow_runs_on_a_folder_of_raw_files(small, tmp_path):
    for name in ("first run.raw", "zweite Läufe.raw"):
        shutil.copy(small, tmp_path / name)
    matrix = mscombo.run(mscombo.read_study(tmp_path), "native+native")
    assert matrix.runs == ("first run", "zweite Läufe")
    assert len(matrix)
    np.testing.assert_array_equal(*matrix.intensity)
