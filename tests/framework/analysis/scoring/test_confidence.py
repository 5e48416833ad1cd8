import numpy as np
import pytest

import mscombo
from mscombo.analysis.scoring.confidence import bootstrap, ion_credits, sensitivity

OTHERS = 10**6  # So many that the decoy is nearly 0.


def score_of(above):
    total = sum(5 / (5 + n) for n in above if n is not None)
    totals = {"score": total, "ion_score": total}
    pair = mscombo.Comparison(
        groups=("a", "b"),
        difference=None,
        other_rows=OTHERS,
        above_rows=(),
        above_ions=above,
        **totals,
    )
    counts = {"ions_found": 0, "ions_listed": len(above), "rows": OTHERS, "missing": 0}
    return mscombo.Score(p=5, x=1, comparisons=[pair], **totals, **counts)


def test_each_ion_s_credit_follows_from_its_rank():
    score = score_of([0, 5, None])
    np.testing.assert_allclose(ion_credits(score), [1, 0.5, 0], atol=1e-4)
    np.testing.assert_allclose(ion_credits(score, p=1, x=2), [1, 1 / 26, 0], atol=1e-4)


def test_the_interval_is_binomial_where_ions_are_found_or_lost():
    [sure] = bootstrap([score_of([0] * 50 + [None] * 50)])
    assert (sure.lower, sure.upper) == pytest.approx((40, 60), abs=1.1)


def test_pairing_tells_apart_workflows_whose_intervals_overlap():
    best, twin, close, behind = bootstrap(
        [score_of([0] * n + [None] * (100 - n)) for n in (56, 56, 55, 50)]
    )
    assert behind.upper > best.lower
    assert [each.level_with_best for each in (best, twin, close, behind)] == [True] * 3 + [False]
    # `close` ties with the two if its one lost ion is not drawn: 0.99 ** 100 of the time.
    assert close.p_best == pytest.approx(0.99**100 / 3, abs=0.015)
    assert best.p_best == twin.p_best


def test_a_lead_that_rests_on_one_run_is_not_sure():
    leader, second = score_of([0] * 56 + [None] * 44), score_of([0] * 50 + [None] * 50)
    steady = [each.model_copy(update={"left_out": ((40, 40, 40),)}) for each in (leader, second)]
    assert bootstrap(steady)[0].p_best > 0.99
    shaky = leader.model_copy(update={"left_out": ((50, 50, 20),)})
    first, rival = bootstrap([shaky, steady[1]])
    assert rival.level_with_best
    assert first.p_best < 0.75


def test_the_winner_can_depend_on_p():
    # One ion at the top earns 1; two below ten others earn 2p / (p + 10).
    table = sensitivity(["pure", "broad"], [score_of([0, None]), score_of([10, 10])])
    winners = table.query("x == 1 and rank == 1").set_index("p")["workflow"]
    assert winners[[1, 5, 20]].tolist() == ["pure", "pure", "broad"]
