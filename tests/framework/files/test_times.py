import numpy as np
import pandas as pd
import pytest

import mscombo
from tests.commands import mscombo_command

SECONDS = 'unitAccession="UO:0000010" unitName="second"'
MINUTES = 'unitAccession="UO:0000031" unitName="minute"'


def raw_file(path, times, unit=SECONDS):
    mscombo.write(mscombo.Run.from_scans("a", [(t, [100.0], [5.0]) for t in times]), path)
    path.write_text(path.read_text().replace(f'unitCvRef="UO" {SECONDS}', unit))
    return path


def list_file(path, end, width):
    rt = np.linspace(end / 10, end, 12)
    table = pd.DataFrame({"mz": 100 + rt, "rt": rt, "intensity": 1.0, "rt_min": rt - width})
    mscombo.write(mscombo.FeatureList(run="a", features=table.assign(rt_max=rt)), path)
    return path


@pytest.mark.parametrize(
    ("times", "unit", "end", "doubt"),
    [
        (np.linspace(0, 4, 240), SECONDS, 4, "look like minutes"),
        (np.linspace(0, 90, 2000), SECONDS, 90, "look like minutes"),
        (np.linspace(0, 4, 240), "", 240, "read as minutes"),
        (np.linspace(0, 2400, 50), MINUTES, 144000, "40 hours"),
        (np.linspace(0, 90, 200), SECONDS, 90, ""),
        (np.linspace(0, 90, 200), "", 90, ""),
    ],
)
def test_a_raw_file_with_odd_times_is_never_read_in_silence(
    tmp_path, caplog, times, unit, end, doubt
):
    run = mscombo.read_run(raw_file(tmp_path / "a.mzML", times, unit))
    assert run.rt[-1] == pytest.approx(end)
    assert (doubt in caplog.text and "--time-unit" in caplog.text) if doubt else not caplog.text


@pytest.mark.parametrize("labelled", [SECONDS, MINUTES, ""])
@pytest.mark.parametrize(("stated", "end"), [("min", 240), ("s", 4), ("Hours", 14400)])
def test_the_stated_unit_replaces_the_files(tmp_path, caplog, labelled, stated, end):
    path = raw_file(tmp_path / "a.mzML", np.linspace(0, 4, 240), labelled)
    assert mscombo.read_run(path, time_unit=stated).rt[-1] == pytest.approx(end)
    assert not caplog.text


@pytest.mark.parametrize("ending", ["featureXML", "parquet", "xml", "apml"])
@pytest.mark.parametrize(("end", "width"), [(4, 0.2), (120, 0.5), (144000, 600)])
def test_lists_pass_the_same_check(tmp_path, caplog, ending, end, width):
    path = list_file(tmp_path / f"a.{ending}", end, width)
    caplog.clear()
    mscombo.read_list(path)
    assert len(caplog.records) == 1 and path.name in caplog.text
    features = mscombo.read_list(path, time_unit="min").features
    assert len(caplog.records) == 1
    assert (features["rt"].max(), features["rt_max"].max()) == pytest.approx((60 * end, 60 * end))


def test_a_wrong_heading_is_overruled_on_the_command_line(tmp_path):
    (tmp_path / "a.tsv").write_text("mz\tRT (min)\tintensity\n100\t2400\t5\n")
    assert "40 hours" in mscombo_command("convert", tmp_path / "a.tsv", tmp_path / "b.xml").stderr
    mscombo_command("convert", tmp_path / "a.tsv", tmp_path / "b.xml", "--time-unit", "s")
    assert mscombo.read_list(tmp_path / "b.xml").features["rt"].tolist() == [2400]


def test_a_design_states_the_unit_of_each_file(tmp_path):
    list_file(tmp_path / "a.featureXML", 10, 0.2)
    list_file(tmp_path / "b.featureXML", 600, 12)
    design = tmp_path / "design.tsv"
    design.write_text("file\tgroup\tTime unit\na.featureXML\tx\tmin\nb.featureXML\tx\t\n")
    members = mscombo.run(mscombo.read_study(design), "given+mzmine-join").members
    assert members.groupby("run", observed=True)["rt"].max().tolist() == pytest.approx([600, 600])
    design.write_text("file\tgroup\ttime_unit\na.featureXML\tx\tscans\n")
    with pytest.raises(mscombo.InputError, match=r"line 2.*no unit of time"):
        mscombo.read_study(design)
