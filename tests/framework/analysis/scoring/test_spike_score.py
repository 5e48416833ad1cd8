import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mscombo
from mscombo.analysis.scoring.chance import credit
from mscombo.analysis.scoring.discrimination import welch_t
from mscombo.analysis.scoring.spike_rows import spike_of_proteins, spike_of_rows
from mscombo.analysis.scoring.spike_score import others_above

RUNS = ["a1", "a2", "a3", "b1", "b2", "b3"]


def spike_list(mz, rt=100.0, charge=0):
    table = pd.DataFrame({"mz": mz, "rt": rt, "charge": charge})
    return table.assign(name="ion", mz_tolerance=0.005, rt_tolerance=30.0)


def study_of(spikes):
    return mscombo.Study(tuple(mscombo.Injection(run=run, group=run[0]) for run in RUNS), spikes)


def ranked_matrix(mz):
    """Rows with equal variance, and a difference that falls from the first to the last."""
    effect = np.outer([0, 0, 0, 1, 1, 1], np.arange(len(mz), 0, -1))
    intensity = np.array([[99.0], [100], [101], [99], [100], [101]]) + effect
    return mscombo.FeatureMatrix(pd.DataFrame({"mz": mz, "rt": 100.0}), RUNS, intensity)


def decoy(spikes, others, p):
    return spikes * np.mean([p / (p + m) for m in range(others + 1)])


@pytest.mark.parametrize(
    ("ranks", "at_1", "at_5", "net"),
    [
        ("SSNNNNNN", 2.0, 2.0, 0.6621),
        ("SSNSNSNS", 3.0833, 4.1726, 0.2068),
        ("SSSSNSNN", 4.5, 4.8333, 0.8676),
        ("NSSSSSNN", 2.5, 4.1667, 0.2009),
    ],
)
def test_figure_2_of_hoekman(ranks, at_1, at_5, net):
    mz = 300.0 + 10 * np.arange(8)
    study = study_of(spike_list(mz[[rank == "S" for rank in ranks]]))
    result = mscombo.score(ranked_matrix(mz), study)
    assert result.score == result.ion_score == pytest.approx(net, abs=5e-5)
    for p, published in ((1, at_1), (5, at_5)):
        gross = mscombo.score(ranked_matrix(mz), study, p=p).score
        gross += decoy(ranks.count("S"), ranks.count("N"), p)
        assert gross == pytest.approx(published, abs=5e-5)


def test_the_decoy_is_the_mean_of_real_shuffles():
    mz = 300.0 + 10 * np.arange(40)
    net = mscombo.score(ranked_matrix(mz), study_of(spike_list(mz[:6])), x=1.5).score
    spike, random = np.r_[np.arange(6), np.full(34, -1)], np.random.default_rng(0)
    shuffled = [credit(others_above(random.random(40), spike), 5, 1.5).sum() for _ in range(20000)]
    assert 6 - net == pytest.approx(np.mean(shuffled), abs=4 * stats.sem(shuffled))


def test_an_ion_is_credited_once_and_its_other_rows_count_neither_way():
    # Ion 500 (2+), its first isotope, another row, ion 700, another row.
    matrix = ranked_matrix([500.0, 500.5017, 600.0, 700.0, 800.0])
    result = mscombo.score(matrix, study_of(spike_list([500.0, 700.0, 900.0], charge=2)))
    assert result.score == pytest.approx(1 + 1 + 5 / 6 - decoy(3, 2, 5))
    # Of the six orders of two rows among two others, the best row has 0 above it in three,
    # 1 in two and 2 in one.
    of_two_rows = (3 * 1 + 2 * 5 / 6 + 1 * 5 / 7) / 6
    assert result.ion_score == pytest.approx(1 + 5 / 6 - of_two_rows - decoy(1, 2, 5))
    assert result.comparisons[0].above_ions == (0, 1, None)
    assert (result.ions_found, result.ions_listed) == (2, 3)


@pytest.mark.parametrize(("charge", "related"), [(1, 6), (0, 1)])
def test_five_isotopes_count_where_the_charge_is_listed(charge, related):
    matrix = ranked_matrix(500 + 1.00335 * np.arange(8))
    spike = spike_of_rows(matrix, spike_list([500.0], charge=charge))
    assert spike.tolist() == [0] * related + [-1] * (8 - related)


def test_rows_match_by_their_members_uncorrected_times():
    members = pd.DataFrame({"row": [0, 1], "run": "a1", "mz": 500.0, "rt": [400.0, 110.0]})
    rows = pd.DataFrame({"mz": 500.0, "rt": [100.0, 400.0]})
    matrix = mscombo.FeatureMatrix(rows, RUNS, np.ones((6, 2)), members=members)
    assert spike_of_rows(matrix, spike_list([500.0])).tolist() == [-1, 0]


def test_protein_groups_isoforms_and_ups_names_match():
    proteins = pd.Series(["P00167ups|CYB5_HUMAN_UPS", "Q1;P10636-8", "sp|P001679|X", None])
    assert spike_of_proteins(proteins, pd.Series(["P10636", "P00167"])).tolist() == [1, 0, -1, -1]


def test_welch_t_agrees_with_scipy():
    first, second = np.split(np.random.default_rng(1).lognormal(10, 1, (7, 50)), [3])
    expected = stats.ttest_ind(second, first, equal_var=False).statistic
    np.testing.assert_allclose(welch_t(first, second), expected)


def test_constant_rows_have_no_t_unless_the_groups_differ():
    t = welch_t(np.full((3, 2), 0.1), np.tile([0.1, 0.3], (7, 1)))
    assert t.tolist() == [0, np.inf]


@given(st.permutations(range(12)))
def test_ties_do_not_depend_on_row_order_or_favour_spikes(order):
    # Every row is seen in one run only, which gives |t| = 1 whatever its intensity.
    intensity = np.full((6, 12), np.nan)
    intensity[np.arange(12) % 6, np.arange(12)] = np.linspace(0.1, 1e7, 12)
    rows = pd.DataFrame({"mz": 300.0 + np.arange(12), "rt": 100.0})
    matrix = mscombo.FeatureMatrix(rows, RUNS, intensity).select_rows(np.array(order))
    result = mscombo.score(matrix, study_of(spike_list([300.0, 305.0])))
    assert result.score == pytest.approx(2 * 5 / 15 - decoy(2, 10, 5))


def test_a_log_matrix_scores_like_its_linear_twin():
    intensity = np.random.default_rng(2).lognormal(10, 2, (6, 30))
    linear = dataclasses.replace(ranked_matrix(300.0 + np.arange(30)), intensity=intensity)
    logged = dataclasses.replace(linear, intensity=np.log2(intensity), log_scale=True)
    study = study_of(spike_list(300.0 + np.arange(10)))
    assert mscombo.score(logged, study) == mscombo.score(linear, study)


def test_pairs_are_summed_and_classed_by_their_higher_level():
    injections = tuple(
        mscombo.Injection(run=run, group=str(level), level=level)
        for run, level in zip(RUNS, [1, 1, 1.5, 1.5, 4, 4], strict=True)
    )
    study = mscombo.Study(injections, spike_list([300.0]))
    result = mscombo.score(ranked_matrix([300.0, 400.0, 500.0]), study)
    assert [each.difference for each in result.comparisons] == ["low", "high", "high"]
    assert result.score == pytest.approx(sum(each.score for each in result.comparisons))
    assert result.by_difference["low"]["score"] == result.comparisons[0].score


def with_levels(study, **levels):
    injections = (
        each.model_copy(update={"level": levels[each.group]}) for each in study.injections
    )
    return dataclasses.replace(study, injections=tuple(injections))


def test_only_a_change_in_the_direction_of_the_levels_is_credited():
    matrix, study = ranked_matrix([300.0, 400.0, 500.0]), study_of(spike_list([300.0]))
    right, wrong, equal = (mscombo.score(matrix, with_levels(study, a=2, b=b)) for b in (4, 1, 2))
    assert right.ion_score == pytest.approx(1 - decoy(1, 2, 5) / 2)
    assert wrong.ion_score == pytest.approx(-decoy(1, 2, 5) / 2)
    assert equal.ion_score == 0
    assert right.score == wrong.score == equal.score == pytest.approx(1 - decoy(1, 2, 5))


@pytest.mark.parametrize("levels", [None, {"a": 1, "b": 3}])
def test_ions_of_many_rows_score_zero_by_chance(levels):
    ions = 300.0 + 10 * np.arange(10)
    mz = np.append((ions[:, None] + 1.00335 * np.arange(4)).ravel(), 1000.0 + np.arange(60))
    study, random = study_of(spike_list(ions, charge=1)), np.random.default_rng(0)
    study = with_levels(study, **levels) if levels else study
    matrix = ranked_matrix(mz)
    matrices = (
        dataclasses.replace(matrix, intensity=random.lognormal(10, 0.2, (6, 100)))
        for _ in range(150)
    )
    scores = [mscombo.score(each, study).ion_score for each in matrices]
    assert abs(np.mean(scores)) < 4 * stats.sem(scores) < 0.3


def test_an_adduct_is_no_false_positive_for_the_ion_score():
    matrix = ranked_matrix([521.98194, 500.0, 600.0])
    result = mscombo.score(matrix, study_of(spike_list([500.0], charge=1)))
    assert (result.comparisons[0].above_rows, result.comparisons[0].above_ions) == ((1,), (0,))


def test_a_matrix_without_rows_scores_zero():
    empty = ranked_matrix([300.0]).select_rows(np.array([False]))
    assert mscombo.score(empty, study_of(spike_list([300.0]))).ion_score == 0


def test_a_run_that_the_matrix_lacks_is_named():
    with pytest.raises(mscombo.InputError, match="does not have: b3"):
        mscombo.score(ranked_matrix([300.0]).select_runs(RUNS[:5]), study_of(spike_list([300.0])))
