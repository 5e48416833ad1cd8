import pytest

import mscombo
from mscombo.core.spectra.pooling import study_traits
from tests.commands import mscombo_command


def traits(**changes):
    usual = {"mz_tolerance": 0.005, "typical_mz": 500, "peak_width": 10, "scan_interval": 1}
    return {
        "positive": mscombo.MeasuredTraits(
            **usual | {"noise": 100, "peaks_measured": 200} | changes
        )
    }


def test_replicates_and_blanks_get_the_same_settings(caplog):
    blank = traits(peak_width=90, mz_tolerance=0.05, peaks_measured=2)
    runs = {"a": traits(peak_width=9), "b": traits(), "c": traits(peak_width=12), "blank": blank}
    pooled = study_traits(runs)
    assert pooled["a"] == pooled["b"] == pooled["c"] == pooled["blank"]
    assert pooled["a"]["positive"].peak_width == 10
    assert pooled["a"]["positive"].mz_tolerance == 0.005
    assert not caplog.records


def test_a_run_of_another_method_keeps_its_own_and_is_named(caplog):
    pooled = study_traits({"a": traits(), "b": traits(), "trap": traits(mz_tolerance=0.3)})
    assert [each["positive"].mz_tolerance for each in pooled.values()] == [0.005, 0.005, 0.3]
    assert "trap: unlike the other runs" in caplog.text


@pytest.mark.parametrize(
    ("changes", "said"),
    [({"peaks_measured": 1}, "only 2 chromatographic"), ({"centroids_held": 0.7}, "only 70%")],
)
def test_a_poor_estimate_is_warned_of(caplog, changes, said):
    study_traits({"a": traits(**changes), "b": traits(**changes)})
    assert said in caplog.text


def test_the_report_shows_the_traits_and_run_counts_what_it_drops(
    small_study, tmp_path, without_figures
):
    study = mscombo.read_study(small_study / "design.tsv", small_study / "spikes.tsv")
    result = mscombo.benchmark(study, tmp_path, detectors="native", aligners="native", steps="none")
    (shared,) = {each for run in study.runs for each in result.traits[run].values()}
    assert shared.peak_width == pytest.approx(9, rel=0.25)
    section = (tmp_path / "report.html").read_text().split("Measured in the raw data")[-1]
    assert f">{shared.peak_width:.1f}<" in section
    said = mscombo_command(
        *("run", small_study / "design.tsv", "--workflow", "native+native+requantify"),
        *("-o", tmp_path / "m.tsv"),
    )
    assert "are no peak and were dropped" in said.stderr
