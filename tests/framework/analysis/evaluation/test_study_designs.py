"""Tests of studies with pairs, batches, covariates, technical replicates and blanks."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mscombo
from mscombo.analysis.evaluation.assessment import assess


def study_of(groups, **columns):
    """Each column has a cell for each run."""
    lines = []
    for place, group in enumerate(groups):
        cells = {name: str(values[place]) for name, values in columns.items()}
        fields = {name: cells.pop(name) for name in mscombo.Injection.model_fields if name in cells}
        lines.append(mscombo.Injection(run=f"r{place}", group=group, columns=cells, **fields))
    return mscombo.Study(tuple(lines))


def matrix_of(logs):
    rows = pd.DataFrame({"protein": [f"P{10_000 + row}" for row in range(logs.shape[1])]})
    return mscombo.FeatureMatrix(
        rows, [f"r{run}" for run in range(len(logs))], logs, log_scale=True
    )


def noise(runs, rows=30, sd=0.2, seed=0):
    return np.random.default_rng(seed).normal(20, sd, (runs, rows))


def compare(study, logs=None, **options):
    logs = noise(len(study.runs)) if logs is None else logs
    options.setdefault("statistic", "moderated-t")
    table = mscombo.differential_expression(matrix_of(logs), study, **options)
    return table.sort_values(["first_group", "second_group", "row"], ignore_index=True)


def test_pairing_finds_the_changes_that_subjects_hide(caplog):
    study = study_of("aaaaabbbbb", subject="1234512345")
    logs = noise(10, 2000) + np.tile(noise(5, 2000, sd=1.5, seed=1), (2, 1))
    logs[5:, :100] += 1
    paired = compare(study, logs, adjust="subject")["fdr"] <= 0.05
    assert paired[:100].sum() >= 95 and paired[100:].sum() <= 10
    assert not caplog.text
    assert not (compare(study, logs)["fdr"] <= 0.05).any()
    assert "--adjust subject" in caplog.text


def test_technical_replicates_give_no_false_discoveries():
    sample = np.arange(15) // 2
    logs = noise(8, 2000, sd=0.5, seed=1)[sample] + noise(15, 2000, sd=0.1)
    groups = "a" * 8 + "b" * 7
    assert not (compare(study_of(groups, sample=sample), logs)["fdr"] <= 0.05).any()
    assert (compare(study_of(groups), logs)["fdr"] <= 0.05).sum() > 10


def test_replicates_are_averaged_and_blanks_left_out_in_test_and_evaluate():
    kinds = ["sample"] * 6 + ["blank", "qc"]
    study = study_of("aaabbbab", sample="11233456", type=kinds)
    logs = noise(8)
    logs[0, 0] = np.nan
    first, second = [np.nanmean(logs[:2], axis=0), logs[2]], [logs[3:5].mean(axis=0), logs[5]]
    expected = stats.ttest_ind(second, first, equal_var=False).pvalue
    np.testing.assert_allclose(compare(study, logs, statistic="welch")["p_value"], expected)
    spikes = pd.DataFrame({"name": ["P10001"], "protein": ["P10001"]})
    matrix = matrix_of(logs)
    found = assess(matrix, matrix, dataclasses.replace(study, spikes=spikes), "welch", {})
    change = np.delete(np.mean(second, axis=0) - np.mean(first, axis=0), 1)
    assert found.measures["mse_background"] == pytest.approx(np.mean(change**2))
    assert found.measures["missing"] == pytest.approx(1 / (6 * 30))


def test_groups_of_one_sample_are_tested_on_their_runs(caplog):
    pd.testing.assert_frame_equal(
        compare(study_of("aaabbb", sample="111222")), compare(study_of("aaabbb"))
    )
    assert "technical variation only" in caplog.text


def test_a_lone_sample_outside_the_comparison_lends_no_technical_variance():
    logs, batch = noise(9), "121212111"
    options = {"adjust": "batch", "groups": ["a", "b"]}
    pd.testing.assert_frame_equal(
        compare(study_of("aaabbbccc", sample="123456777", batch=batch), logs, **options),
        compare(study_of("aaabbb", batch=batch), logs[:6], **options),
    )


def test_a_batch_effect_leaves_no_trace_when_replicates_span_batches():
    batch = np.array([0, 1, 0, 1, 0, 0, 1, 1, 1, 0])
    study = study_of("aaaaabbbbb", sample="1123455678", batch=batch)
    logs = noise(10)
    logs[0, :5] = np.nan
    plain, shifted = (compare(study, logs + 3 * k * batch[:, None], adjust="batch") for k in (0, 1))
    pd.testing.assert_frame_equal(plain, shifted)


@pytest.mark.parametrize(
    ("heading", "cells", "adjust", "taken"),
    [
        ("Patient ID", [11, 25, 40] * 2, "patient_id", "a factor with 3 levels"),
        ("batch", "123123", "Batch", "a factor"),
        ("shelf", "123123", "shelf", "a factor"),
        ("shelf", "123123", "shelf:numeric", "a numeric"),
        ("mouse pH", [7.1, 7.4, 6.9, 7.0, 7.2, 7.4], "mouse-ph", "a numeric"),
        ("patient age", [30, 31, 32] * 2, "patient age", "a numeric"),
        ("age", [30, 31, 32] * 2, "age:factor", "a factor"),
        ("characteristics[age]", ["30Y", "45Y", "61Y"] * 2, "age", "a numeric"),
        ("characteristics[disease]", "xyxyxy", "disease", "a factor with 2 levels"),
        ("order", "135246", "order", "a numeric"),
    ],
)
def test_a_column_is_a_factor_or_a_covariate(heading, cells, adjust, taken):
    table = compare(study_of("aaabbb", **{heading: cells}), adjust=adjust)
    assert f"{heading} ({taken}" in table.attrs["method"][0]


@pytest.mark.parametrize(
    ("columns", "adjust", "message"),
    [
        ({"batch": "111222", "sex": "fmfmfm"}, "sex,batch", r"'group' .* one in batch \([^)]*\)\."),
        ({"x": "012123", "y": "012012"}, "x:numeric,y", "x .* and y .* taken together"),
        ({"subject": "123145"}, "subject", "leave none to estimate the variance"),
        ({"age": [1, 2, "", 4, "NA", 6]}, "age", "no value for r2, r4"),
        ({"age": [31, 52, ">89", 44, 25, 61]}, "age", "of run r2 is '>89'"),
        ({"characteristics[disease]": "xyxyxy"}, "disaese", "did you mean 'disease'"),
        ({}, "order", "no raw files that tell"),
    ],
)
def test_an_impossible_adjustment_is_refused(columns, adjust, message):
    with pytest.raises(mscombo.InputError, match=message):
        compare(study_of("aaabbb", **columns), adjust=adjust)


def test_only_the_compared_groups_must_be_free_of_confounding():
    study = study_of("aaabbbcc", batch="12121233")
    assert compare(study, adjust="batch", groups=["a", "b"])["p_value"].notna().all()
    with pytest.raises(mscombo.InputError, match="confounded"):
        compare(study, adjust="batch")


def test_a_statistic_that_cannot_adjust_says_so():
    with pytest.raises(mscombo.InputError, match=r"rots cannot adjust .* choose moderated-t"):
        compare(study_of("aaabbb", batch="121212"), adjust="batch", statistic="rots")


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"batch": "121212"}, "--adjust batch"),
        ({"batch": "111222"}, "may be a batch effect"),
        ({"donor": "112334"}, "count as independent"),
        ({"batch": "111111", "donor": "123456", "donor sex": "fmfmfm"}, None),
    ],
)
def test_an_unused_column_is_named_if_it_matters(columns, warning, caplog):
    compare(study_of("aaabbb", **columns))
    assert warning in caplog.text if warning else not caplog.text


def test_the_page_gives_the_model_and_the_f_test(tmp_path):
    logs = noise(9)
    logs[6:, :4] += 5
    study = study_of("aaabbbccc", subject="123" * 3)
    compare(study, logs, folder=tmp_path, adjust=["subject"])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "subject (a factor with 3 levels)" in page
    assert "F-test over a, b, c, 4 of 30 tested rows" in page
