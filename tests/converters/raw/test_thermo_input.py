"""All about Thermo RAW files that needs no .NET runtime. See also tests/programs/test_thermo.py."""

import sys
from datetime import UTC, datetime

import pytest

import mscombo
from mscombo.files.acquisition import acquired, with_run_order
from mscombo_converters.raw import _dotnet, _thermo_reader

UNIX_EPOCH_IN_WINDOWS_TICKS = 116_444_736_000_000_000


def raw_file(path, seconds_since_1970=0):
    ticks = UNIX_EPOCH_IN_WINDOWS_TICKS + 10**7 * seconds_since_1970
    signature = b"\x01\xa1" + "Finnigan".encode("utf-16-le")
    path.write_bytes(signature.ljust(40, b"\0") + ticks.to_bytes(8, "little") + bytes(100))
    return path


def runtime(folder, version="8.0.15"):
    (folder / "shared" / "Microsoft.NETCore.App" / version).mkdir(parents=True)
    return folder


@pytest.fixture(autouse=True)
def no_runtime(tmp_path, monkeypatch):
    for name in ("DOTNET_ROOT", "CONDA_PREFIX", "PATH"):
        monkeypatch.setenv(name, str(tmp_path / name))
    for name in ("prefix", "base_prefix"):
        monkeypatch.setattr(sys, name, str(tmp_path / "python"))
    monkeypatch.setattr(_dotnet, "_INSTALLERS_FOLDERS", ())


def test_without_a_runtime_the_message_offers_both_ways_out(tmp_path):
    advice = r"any name: is a Thermo RAW file.*conda install.*DOTNET_ROOT.*msconvert"
    with pytest.raises(mscombo.InputError, match=advice):
        mscombo.read_run(raw_file(tmp_path / "any name"))


@pytest.mark.parametrize("place", ["DOTNET_ROOT", "CONDA_PREFIX/lib/dotnet", "python/lib/dotnet"])
def test_a_runtime_is_found_where_the_environment_points(tmp_path, place):
    assert _dotnet.find_runtime() is None
    assert runtime(tmp_path / place) == _dotnet.find_runtime()


def test_a_runtime_that_is_too_old_gives_way_to_that_of_the_program_on_the_path(tmp_path):
    runtime(tmp_path / "DOTNET_ROOT", "6.0.36")
    program = runtime(tmp_path / "installed", "10.0.1") / "dotnet"
    program.touch(0o755)
    (tmp_path / "PATH").mkdir()
    (tmp_path / "PATH" / "dotnet").symlink_to(program)
    assert _dotnet.find_runtime().samefile(tmp_path / "installed")


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import os; os.kill(os.getpid(), 9)", "ended with status.*msconvert"),
        ("exit('get_hostfxr_path failed')", "runtime in .*DOTNET_ROOT does not start"),
    ],
)
def test_a_library_that_dies_costs_only_an_error(tmp_path, monkeypatch, code, cause):
    runtime(tmp_path / "DOTNET_ROOT")
    monkeypatch.setattr(_thermo_reader, "_PROGRAM", ("-c", code))
    with pytest.raises(mscombo.InputError, match=rf"a\.raw: .*{cause}"):
        mscombo.read_run(raw_file(tmp_path / "a.raw"))


def test_a_folder_gives_its_raw_files_in_their_order_of_acquisition(tmp_path):
    raw_file(tmp_path / "a.RAW", 86_400)
    raw_file(tmp_path / "b.raw", 60)
    (tmp_path / "waters.raw").mkdir()
    assert acquired(tmp_path / "a.RAW") == datetime(1970, 1, 2, tzinfo=UTC)
    study = with_run_order(mscombo.read_study(tmp_path))
    assert {each.run: each.order for each in study.injections} == {"a": 2, "b": 1}


def test_a_damaged_file_in_a_folder_is_not_overlooked(tmp_path):
    raw_file(tmp_path / "a.raw")
    (tmp_path / "b.raw").touch()
    assert list(mscombo.read_study(tmp_path).runs) == ["a", "b"]


def test_converted_files_in_a_folder_come_first(tmp_path, caplog):
    for name in ("a.raw", "b.raw"):
        raw_file(tmp_path / name)
    (tmp_path / "a.mzML").touch()
    assert [each.file.name for each in mscombo.read_study(tmp_path).injections] == ["a.mzML"]
    assert "b.raw left out" in caplog.text


def test_a_waters_folder_keeps_its_advice(tmp_path):
    (tmp_path / "a.raw").mkdir()
    with pytest.raises(mscombo.InputError, match=r"convert a\.raw with ProteoWizard's msconvert"):
        mscombo.read_study(tmp_path)


def test_sdrf_takes_the_raw_file_unless_a_converted_one_lies_beside_it(tmp_path):
    for name in ("a.raw", "b.raw", "b.mzML"):
        raw_file(tmp_path / name)
    sdrf = tmp_path / "study.sdrf.tsv"
    sdrf.write_text(
        "source name\tassay name\tcomment[data file]\tfactor value[disease]\n"
        "s1\tr1\ta.raw\till\ns2\tr2\tb.raw\twell\n"
    )
    assert [each.file.name for each in mscombo.read_study(sdrf).injections] == ["a.raw", "b.mzML"]
