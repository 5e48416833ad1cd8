import dataclasses
import logging

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mscombo

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

STEPS = ["blank-filter", "qc-filter", "qc-drift", "batch"]
TYPES = {"Q": "qc", "0": "blank", "1": "blank"}
SEQUENCE = "Qab" * 7 + "Q"
NAN = np.nan


def study_of(sequence, restart=False):
    """A letter for each run: Q is a QC run, a digit a blank, and `|` starts a new batch."""
    lines = []
    for batch, letters in enumerate(sequence.split("|")):
        for place, letter in enumerate(letters):
            line = mscombo.Injection(
                run=f"run{len(lines)}",
                group=letter,
                type=TYPES.get(letter, "sample"),
                order=place if restart else len(lines),
                batch=f"b{batch}",
            )
            lines.append(line)
    return mscombo.Study(tuple(lines))


def edited(study, **fields):
    return mscombo.Study(tuple(each.model_copy(update=fields) for each in study.injections))


def matrix_of(values, log_scale=True, **columns):
    values = np.asarray(values, dtype=float).reshape(len(values), -1)
    position = np.arange(values.shape[1], dtype=float)
    rows = pd.DataFrame({"mz": 400 + position, "rt": position, **columns})
    runs = [f"run{number}" for number in range(len(values))]
    return mscombo.FeatureMatrix(rows, runs, values, log_scale=log_scale)


def corrected(step, sequence, logs, **settings):
    settings = {f"{step}.{key}": value for key, value in settings.items()}
    return mscombo.process(matrix_of(logs), step, study_of(sequence), settings=settings).intensity


def kept(step, sequence, rows, **settings):
    settings = {f"{step}.{key}": value for key, value in settings.items()}
    matrix = matrix_of(np.transpose(rows), log_scale=False)
    result = mscombo.process(matrix, step, study_of(sequence), settings=settings)
    return result.rows["rt"].astype(int).tolist()


def noise(sequence, rows=300, size=0.05):
    return np.random.default_rng(0).normal(20, size, (len(sequence.replace("|", "")), rows))


def where(sequence, letters):
    return np.array([letter in letters for letter in sequence.replace("|", "")])


def test_blank_filter_compares_the_highest_group_with_the_highest_kind_of_blank(caplog):
    rows = [
        [10, 10, 10, 12, 12, 12, 12],  # As strong in the blanks.
        [NAN, NAN, NAN, 1, NAN, NAN, NAN],  # In no blank.
        [10, 10, 10, 40, 40, NAN, NAN],  # In one group only.
        [NAN, NAN, 10, 20, 20, 20, 20],  # From the extraction, so not in the solvent.
        [10, 10, 10, 30, 30, 30, 30],  # At the limit.
        [10, 10, 10, 40, 10, 10, 10],  # In one run only.
    ]
    with caplog.at_level(logging.INFO, "mscombo"):
        assert kept("blank-filter", "001aabb", rows) == [1, 2, 4]
    assert "removed 3 of 6 rows" in caplog.text
    assert kept("blank-filter", "001aabb", rows, samples="max") == [1, 2, 4, 5]


def test_blank_filter_needs_no_samples_and_ignores_imputed_blanks(caplog):
    matrix = matrix_of([[NAN, 9], [9, 9], [9, 9]], log_scale=False)
    members = pd.DataFrame({"row": [1], "run": ["run0"], "origin": ["imputed"]})
    study = study_of("0QQ")
    assert len(mscombo.process(matrix, "blank-filter", study)) == 1
    imputed = dataclasses.replace(matrix, members=members)
    assert len(mscombo.process(imputed, "blank-filter", study)) == 2
    assert "before you normalise" not in caplog.text
    mscombo.process(matrix, "median+blank-filter", study)
    assert "before you normalise" in caplog.text


def test_qc_filter_by_hand():
    rows = [
        [90, 100, 110, 50, 100, 150],  # CV 0.1, D-ratio 10 / 50.
        [60, 100, 140, 10, 100, 900],  # CV 0.4.
        [90, 100, 110, 85, 100, 115],  # D-ratio 10 / 15.
        [90, 100, 110, 200, 200, NAN],  # Steady where it is present.
        [NAN, NAN, 100, 50, 100, 150],  # Cannot be judged.
    ]
    assert kept("qc-filter", "QQQaab", rows) == [0, 3, 4]
    assert kept("qc-filter", "QQQaab", rows, max_d_ratio=0, min_detected=0.5) == [0, 2, 3]
    assert kept("qc-filter", "QQQ", [row[:3] for row in rows]) == [0, 2, 3, 4]


def test_one_failed_qc_run_does_not_remove_every_row(caplog):
    values = np.exp2(noise(SEQUENCE, 20))
    values[9] /= 50
    assert len(kept("qc-filter", SEQUENCE, values.T, max_d_ratio=0)) == 20
    assert "neighbouring QC runs: run9" in caplog.text


def test_a_straight_drift_goes_exactly_and_is_not_extrapolated(caplog):
    sequence = "aQaQaQaQaQaa"
    result = corrected("qc-drift", sequence, 20 - 0.1 * np.arange(12))
    assert_allclose(result[:, 0], [19.6, *[19.5] * 9, 19.4, 19.3])
    assert "run0, run10, run11" in caplog.text


def test_a_curved_drift_goes_despite_gaps_and_the_groups_stay_apart():
    logs = noise(SEQUENCE) + np.sin(np.arange(22) / 3.5)[:, None] / 2
    logs[where(SEQUENCE, "b")] += 1
    logs[6, ::2] = NAN
    result = corrected("qc-drift", SEQUENCE, logs)
    a, b = result[where(SEQUENCE, "a")], result[where(SEQUENCE, "b")]
    assert np.median(a.std(axis=0)) < np.median(logs[1::3].std(axis=0)) / 3
    assert (b - a).mean() == pytest.approx(1, abs=0.02)
    assert_array_equal(np.isnan(result), np.isnan(logs))


@pytest.mark.parametrize("qcs", [3, 4, 6, 12])
def test_without_drift_hardly_a_row_changes(qcs):
    sequence = "Qab" * (qcs - 1) + "Q"
    logs = noise(sequence, 2000)
    assert (corrected("qc-drift", sequence, logs) != logs).any(axis=0).mean() < 0.05


@pytest.mark.parametrize("run", [0, 3, 12, 21])
def test_an_outlying_qc_value_does_not_bend_the_curve(run):
    logs = noise(SEQUENCE, size=0.01) + 0.02 * np.arange(22)[:, None]
    logs[run, :10] -= 3
    samples = corrected("qc-drift", SEQUENCE, logs)[where(SEQUENCE, "ab"), :10]
    assert np.ptp(samples, axis=0).max() < 0.12


def test_conditioning_runs_have_no_say():
    sequence = "QQQQ" + SEQUENCE
    logs = noise(sequence) + 0.02 * np.arange(26)[:, None]
    cold = logs.copy()
    cold[:3] -= [[0.9], [0.6], [0.3]]
    assert_allclose(*(corrected("qc-drift", sequence, each)[3:] for each in (logs, cold)))


def test_each_batch_has_its_own_order_and_curve(caplog):
    study = study_of("QaQaQaQ|QaQaQaQ|QaQ", restart=True)
    matrix = matrix_of([*np.linspace(20, 19.4, 7), *np.linspace(22, 22.6, 7), 5, 6, 7])
    result = mscombo.process(matrix, "qc-drift", study).intensity
    assert_allclose(result[:, 0], [19.7] * 7 + [22.3] * 7 + [5, 6, 7])
    assert "fewer than 4 usable QC runs: batch b2" in caplog.text
    with pytest.raises(mscombo.UnsuitableDataError, match="both have the order 0"):
        mscombo.process(matrix, "qc-drift", edited(study, batch=None))


def test_qc_runs_separate_batches_from_groups_that_coincide_with_them(caplog):
    logs = [10, 11, 10, 11, 10, 12, 16, 12, 16, 12]
    result = corrected("batch", "QaQaQ|QbQbQ", logs)
    assert_allclose(result[:, 0], [11, 12, 11, 12, 11, 11, 15, 11, 15, 11])
    assert "spread unevenly" in caplog.text


def test_a_row_that_the_qc_runs_lack_is_corrected_by_the_model():
    result = corrected("batch", "QaQbQ|QaQbQ", [NAN, 10, NAN, 13, NAN, NAN, 12, NAN, 15, NAN])
    assert_allclose(result[[1, 3, 6, 8], 0], [11, 14, 11, 14], atol=1e-6)


def test_the_model_is_least_squares_in_an_unbalanced_design_with_gaps():
    sequence = "aaaabQ|abbbbc|ccab"
    logs = noise(sequence, 5, size=1)
    logs[[0, 7, 12], [0, 1, 1]] = NAN
    batch = np.repeat([0, 1, 2], [6, 6, 4])
    terms = np.c_[np.eye(3)[batch], np.transpose([where(sequence, each) for each in "abcQ"])]
    for before, after in zip(logs.T, corrected("batch", sequence, logs).T, strict=True):
        seen = ~np.isnan(before)
        offsets = np.linalg.lstsq(terms[seen], before[seen])[0][:3]
        assert_allclose(after, before - (offsets - offsets.mean())[batch], atol=1e-5)


def test_batches_without_a_link_keep_their_difference(caplog):
    result = corrected("batch", "aa|aa|bb", [10, 10, 12, 12, 20, 20])
    assert_allclose(result[:, 0], [11, 11, 11, 11, 20, 20], atol=1e-6)
    assert "(b0, b1), (b2)" in caplog.text


@pytest.mark.parametrize(
    ("step", "study", "message"),
    [
        *((step, None, "--design") for step in STEPS),
        ("blank-filter", study_of("QQaa"), "'blank'"),
        ("blank-filter", study_of("0000"), "all runs are blanks"),
        ("qc-filter", study_of("QQaa"), "3 or more runs with 'qc'"),
        ("qc-drift", study_of("aabb"), "'qc'"),
        ("qc-drift", edited(study_of("QaaQ"), order=None), "'order'"),
        ("batch", edited(study_of("QaaQ"), batch=None), "'batch'"),
        ("batch", study_of("aa|bb"), "share no group"),
    ],
)
def test_a_study_that_lacks_what_a_step_needs_is_declined(step, study, message):
    with pytest.raises(mscombo.UnsuitableDataError, match=message):
        mscombo.process(matrix_of([1, 2, 3, 4]), step, study)


def drifting(sequence):
    logs = noise(sequence, 40, size=0.1)
    logs += 0.03 * np.arange(len(logs))[:, None]
    logs[where(sequence, "b"), 10:] += 2
    logs[where(sequence, "0"), 5:] -= 5
    logs[np.random.default_rng(1).random(logs.shape) < 0.1] = NAN
    logs[:, -1] = NAN
    return logs


@pytest.mark.parametrize("step", STEPS)
def test_neither_the_scale_nor_the_order_of_the_columns_matters(step):
    sequence = f"0{SEQUENCE}|{SEQUENCE}"
    logs, study = drifting(sequence), study_of(sequence)
    linear = matrix_of(np.exp2(logs), log_scale=False)
    expected = mscombo.process(matrix_of(logs), step, study)
    result = mscombo.process(linear.select_runs(linear.runs[::-1]), step, study)
    assert expected.log_scale and not result.log_scale
    assert not np.array_equal(expected.intensity, logs, equal_nan=True)
    assert_allclose(result.log_intensity[::-1], expected.intensity)


@pytest.mark.parametrize("step", STEPS)
def test_fractions_are_treated_apart(step):
    sequence = f"0{SEQUENCE}|{SEQUENCE}"
    logs, study = drifting(sequence), study_of(sequence)
    logs[0, 0] = 20
    alone = mscombo.process(matrix_of(logs), step, study).intensity
    gap = np.full_like(logs, NAN)
    both = matrix_of(np.block([[logs, gap], [gap, logs]]), fraction=["1"] * 40 + ["2"] * 40)
    second = [e.model_copy(update={"run": f"run{45 + n}"}) for n, e in enumerate(study.injections)]
    result = mscombo.process(both, step, mscombo.Study((*study.injections, *second))).intensity
    assert_allclose(result[45:, alone.shape[1] :], alone)


def test_imputed_cells_are_corrected_but_not_learnt_from():
    matrix = matrix_of([10, 10, 12, 2])
    members = pd.DataFrame({"row": [0], "run": ["run3"], "origin": ["imputed"]})
    matrix = dataclasses.replace(matrix, members=members)
    result = mscombo.process(matrix, "batch", study_of("aa|aa"))
    assert_allclose(result.intensity[:, 0], [11, 11, 11, 1], atol=1e-6)
    pd.testing.assert_frame_equal(result.members, matrix.members)
