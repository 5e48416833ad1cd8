import pandas as pd

import mscombo
from tests.commands import mscombo_command


def test_each_scan_gives_the_sum_within_the_tolerance(tmp_path):
    scans = [
        (200.0, [500.0], [1.0]),
        (290.0, [499.9, 499.995, 500.004, 600.0], [100.0, 2.0, 3.0, 7.0]),
        (300.0, [450.0], [9.0]),
        (310.0, [500.0, 500.02], [4.0, 100.0]),
    ]
    mscombo.write(mscombo.Run.from_scans("r", scans), tmp_path / "r.mzML")
    (tmp_path / "ions.csv").write_text("name,m/z,RT (min)\n<b>$x$,500,5\n=1+1,600,4.75\n")
    mscombo_command(
        *("eic", "ions.csv", "r.mzML", "--mz-tolerance", 0.01, "--window", 15, "-o", "out"),
        cwd=tmp_path,
    )
    table = pd.read_csv(tmp_path / "out/chromatograms.tsv", sep="\t")
    assert table[["feature", "rt", "intensity"]].to_numpy().tolist() == [
        [1, 290, 5],
        [1, 300, 0],
        [1, 310, 4],
        [2, 290, 7],
        [2, 300, 0],
    ]
    assert not table["name"].str.startswith("=").any()
    assert "&lt;b&gt;$x$" in (tmp_path / "out/eic.html").read_text()


def test_the_knock_out_has_more_of_each_amide(data):
    study = mscombo.read_study(data / "faahko/design.tsv", data / "faahko/spikes.tsv")
    heights = mscombo.eic(study, study.spikes).groupby(["name", "group", "run"])["intensity"].max()
    medians = heights.groupby(["name", "group"]).median().unstack()
    assert (medians["KO"] > 2 * medians["WT"]).tolist() == [True] * 3
