import numpy as np
import pandas as pd
import pytest

import mscombo

MAIN = ["mz", "rt", "intensity", "charge"]


def test_dinosaurs_two_exports_agree(data):
    own = mscombo.read_list(data / "exports/dinosaur.features.tsv").features
    other = mscombo.read_list(data / "exports/dinosaur.msInspect.tsv").features
    assert len(own) == 1489
    pd.testing.assert_frame_equal(own[[*MAIN, "isotopes"]], other[[*MAIN, "isotopes"]])
    assert own["fwhm"].min() > 0


@pytest.mark.parametrize("name", ["msinspect.peptides.tsv", "msinspect_ms1features.tsv"])
def test_msinspect_is_read_and_written(data, tmp_path, name):
    table = pd.read_csv(data / "exports" / name, sep="\t", comment="#")
    features = mscombo.read_list(data / "exports" / name)
    columns = ["mz", "time", "totalIntensity", "charge", "intensity"]
    np.testing.assert_allclose(features.features[[*MAIN, "height"]], table[columns])
    mscombo.write(features, tmp_path / "a.msinspect.tsv")
    written = pd.read_csv(tmp_path / "a.msinspect.tsv", sep="\t")
    shared = list(table.columns[:16])
    pd.testing.assert_frame_equal(written[shared], table[shared])


def test_the_samples_of_xcms_are_never_merged(data):
    path = data / "faahko/xcms_peaks.tsv"
    with pytest.raises(mscombo.InputError, match="12 runs"):
        mscombo.read_list(path)
    lists = mscombo.Rules.load("xcms").to_lists(mscombo.read_table(path))
    sums = pd.read_csv(path, sep="\t").groupby("run")["into"].sum().to_dict()
    assert {each.run: each.intensity.sum() for each in lists} == pytest.approx(sums)


@pytest.mark.parametrize(
    "header",
    [
        "row ID,row m/z,row retention time,a.mzML Peak area,b.mzML Peak area,b.mzML Peak RT,"
        "b.mzML Peak status,",
        "id,mz,rt,datafile:a.mzML:area,datafile:b.mzML:area,datafile:b.mzML:rt,"
        "datafile:b.mzML:feature_state,",
    ],
)
def test_an_aligned_mzmine_export_is_a_matrix(tmp_path, header):
    lines = "\n1,200.1,2,10,20,2.5,ESTIMATED,\n2,300.2,3,30,0,0,UNKNOWN,\n"
    (tmp_path / "in.csv").write_text(header + lines)
    mscombo.write(mscombo.read(tmp_path / "in.csv"), tmp_path / "out.mzmine.csv")
    for name in ("in.csv", "out.mzmine.csv"):
        matrix = mscombo.read_matrix(tmp_path / name)
        assert matrix.runs == ("a", "b")
        np.testing.assert_array_equal(matrix.intensity, [[10, 30], [20, np.nan]])
        assert matrix.members["rt"].tolist() == [120, 150, 180]
        assert matrix.members["origin"].tolist() == ["detected", "requantified", "detected"]


@pytest.mark.parametrize("ending", ["mzmine.csv", "msinspect.tsv"])
def test_a_bare_list_comes_back(tmp_path, ending):
    table = pd.DataFrame({"mz": [200.1, 300.2], "rt": [60, 90], "intensity": 5, "charge": [2, 0]})
    features = mscombo.FeatureList("a", table)
    mscombo.write(features, tmp_path / f"a.{ending}")
    back = mscombo.read_list(tmp_path / f"a.{ending}")
    pd.testing.assert_frame_equal(back.features[MAIN], features.features)


def test_mzmine_gets_heights_and_areas_apart_and_its_lists_align(data, tmp_path):
    features = mscombo.read_list(data / "exports/dinosaur.features.tsv")
    lists = []
    for run in "ab":
        mscombo.write(mscombo.FeatureList(run, features.features[:200]), tmp_path / "x.mzmine.csv")
        lists.append(mscombo.read_list(tmp_path / "x.mzmine.csv"))
    names = [*MAIN, "height", "rt_min", "rt_max"]
    pd.testing.assert_frame_equal(lists[0].features[names], features.features[names][:200])
    assert mscombo.align(lists, "mzmine-join").intensity.shape == (2, 200)


def test_a_height_stands_in_for_an_absent_area_with_a_warning(caplog):
    table = pd.DataFrame({"mz": [500.0], "rtApex": [2.0], "intensityApex": [7.0]})
    [features] = mscombo.Rules.load("dinosaur").to_lists(table)
    assert features.intensity.tolist() == [7]
    assert "lacks the column for intensity" in caplog.text
