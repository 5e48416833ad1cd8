import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.core.model.study import Injection

TYPES = ["qc", "sample", "sample"] * 6 + ["qc"]
IS_QC = np.array(TYPES) == "qc"


def table_of(values):
    rows = pd.DataFrame({"protein": [f"P{row}" for row in range(values.shape[1])]})
    return mscombo.FeatureMatrix(rows, [f"r{run}" for run in range(len(values))], values)


def design(types=TYPES, **columns):
    columns = {"group": types, "type": types, "order": range(1, len(types) + 1), **columns}
    lines = pd.DataFrame(columns).to_dict("records")
    return mscombo.Study(tuple(Injection(run=f"r{n}", **line) for n, line in enumerate(lines)))


def measured(runs=19, drift=0.0, noise=0.05):
    random = np.random.default_rng(0)
    trend = drift * np.arange(runs)[:, None]
    return np.exp(random.normal(10, 2, 60) + trend + random.normal(0, noise, (runs, 60)))


def median_cv(values):
    return np.median(values.std(axis=0, ddof=1) / values.mean(axis=0))


def qc_line(quality):
    return quality.tables["correction"].set_index("type").loc["qc"]


def test_drift_is_corrected_by_default_down_to_the_noise():
    values = measured(drift=0.04)
    quality = mscombo.qc(table_of(values), study=design())
    line = qc_line(quality)
    assert line["cv_before"] == pytest.approx(median_cv(values[IS_QC]))
    assert 0.05 < line["cv_after"] < line["cv_before"] / 2
    assert quality.tables["summary"]["qc_cv_corrected"].item() == line["cv_after"]
    signal = quality.tables["signal"]
    assert signal["total"].tolist() == pytest.approx(values.sum(axis=1))
    assert signal["level_before"].tolist() == pytest.approx(np.exp(0.04 * np.arange(-9, 10)), 0.05)
    assert signal["level_after"][1:-1].between(0.93, 1.07).all()


@pytest.mark.parametrize("repeats", [1, 3])
def test_a_step_that_only_makes_the_qc_runs_equal_gains_nothing(monkeypatch, repeats):
    @mscombo.step("cheat", needs=["design"], origin="a test")
    def cheat(matrix, parameters, context):
        """Replaces each QC value by the mean of the QC runs."""
        pool = np.array([context.design[run].type == "qc" for run in matrix.runs])
        values = matrix.intensity.copy()
        values[pool] = values[pool].mean(axis=0)
        return dataclasses.replace(matrix, intensity=values)

    for user in ("analysis.quality.correction", "analysis.operations.processing"):
        monkeypatch.setattr(f"mscombo.{user}.get_module", lambda kind, name: cheat)
    matrix = table_of(measured(19 * repeats))
    line = qc_line(mscombo.qc(matrix, study=design(TYPES * repeats), steps="cheat"))
    assert line["cv_after"] == pytest.approx(line["cv_before"])


def test_a_filter_on_the_qc_runs_does_not_lower_their_cv():
    values, settings = measured(noise=0.2), {"qc-filter.max_cv": 0.15, "qc-filter.max_d_ratio": 0}
    quality = mscombo.qc(table_of(values), study=design(), steps="qc-filter", settings=settings)
    line = qc_line(quality)
    assert [line["cv_before"], line["cv_after"]] == pytest.approx([median_cv(values[IS_QC])] * 2)
    assert line["rows"] == 60 and "would remove" in quality.notes["correction"]


def test_a_corrected_matrix_is_called_optimistic_and_not_corrected_again():
    corrected = mscombo.process(table_of(measured(drift=0.04)), "qc-drift+median", design())
    quality = mscombo.qc(corrected, study=design())
    assert "optimistic" in quality.notes["corrected"]
    assert "--steps qc-drift+median" in quality.notes["corrected"]
    assert quality.tables["correction"].empty


def test_an_unsuitable_step_is_skipped_unless_it_was_asked_for():
    matrix, study = (
        table_of(measured(6)),
        design(["sample"] * 6, group=[*"aaabbb"], batch=[*"111222"]),
    )
    assert "batch was skipped" in mscombo.qc(matrix, study=study).notes["correction"]
    with pytest.raises(mscombo.InputError, match="share no group"):
        mscombo.qc(matrix, study=study, steps="batch")


def test_a_roll_up_is_refused():
    matrix = table_of(measured())
    rows = pd.DataFrame({"sequence": matrix.rows["protein"], "protein": ["A", "B", "C"] * 20})
    with pytest.raises(mscombo.InputError, match="makes new rows"):
        mscombo.qc(dataclasses.replace(matrix, rows=rows), steps="sum")


def test_blanks_and_their_own_rows_change_no_figure():
    values = measured()
    wider = np.full((21, 70), np.nan)
    wider[:19, :60], wider[19, 55:] = values, 7.0
    groups = [*TYPES, "sample", "sample"]
    plain = mscombo.qc(table_of(values), study=design(), steps="none")
    study = design([*TYPES, "blank", "blank"], group=groups)
    quality = mscombo.qc(table_of(wider), study=study, steps="none")
    for name in set(plain.tables) - {"signal"}:
        pd.testing.assert_frame_equal(quality.tables[name], plain.tables[name])
    assert quality.tables["signal"]["total"].tolist()[-2:] == [105, 0]


def test_qc_runs_are_one_group_and_no_standard_for_the_samples():
    values = measured(12)
    values[8:] *= np.exp(np.random.default_rng(1).normal(0, 1.5, (4, 60)))
    study = design(["qc"] * 8 + ["sample"] * 4, group=[*"abcdefgh", *"aaaa"])
    quality = mscombo.qc(table_of(values), study=study, steps="none")
    assert quality.tables["variation"].set_index("group")["runs"].to_dict() == {"QC": 8, "a": 4}
    assert quality.tables["summary"]["qc_cv"].item() == pytest.approx(median_cv(values[:8]))
    assert quality.outliers == []


def test_the_components_are_those_of_a_singular_value_decomposition():
    values = measured(8, drift=0.1)
    left, singular, _ = np.linalg.svd(np.log2(values) - np.log2(values).mean(axis=0))
    pca = mscombo.qc(table_of(values)).tables["pca"]
    np.testing.assert_allclose(pca[["pc1", "pc2"]].abs(), np.abs(left[:, :2] * singular[:2]))
    assert pca["explained1"][0] == pytest.approx(singular[0] ** 2 / (singular**2).sum())


def test_the_page_shows_batches_whose_order_starts_again(tmp_path):
    values = measured(38) * np.repeat([1, 2], 19)[:, None]
    study = design(TYPES * 2, order=[*range(19)] * 2, batch=["<a>"] * 19 + ["b"] * 19)
    line = qc_line(mscombo.qc(table_of(values), tmp_path, study=study))
    assert line["cv_before"] > 0.3 and line["cv_after"] < 0.07
    page = (tmp_path / "qc.html").read_text()
    for text in ("qc-drift+batch", "Batch, after correction", "batch after batch", "&lt;a&gt;"):
        assert text in page
