import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo

ROWS = pd.DataFrame({"protein": ["P1", "P2", "P3"]})


def with_members(**columns):
    return mscombo.FeatureMatrix(ROWS, ["b", "a"], np.ones((2, 3)), members=pd.DataFrame(columns))


def test_either_scale_gives_both():
    linear = mscombo.FeatureMatrix(ROWS, ["a"], np.array([[8, -1, 0.5]]))
    np.testing.assert_array_equal(linear.log_intensity, [[3, np.nan, -1]])
    np.testing.assert_array_equal(linear.linear_intensity, [[8, -1, 0.5]])
    logs = dataclasses.replace(linear, log_scale=True)
    np.testing.assert_array_equal(logs.log_intensity, [[8, -1, 0.5]])
    np.testing.assert_allclose(logs.linear_intensity, [[256, 0.5, 2**0.5]])
    assert not (linear.log_intensity.flags.writeable or logs.linear_intensity.flags.writeable)


def test_members_come_in_order_of_row_and_of_the_matrix_s_runs():
    run = pd.Categorical(["a", "b", "a"], ["a", "b"])
    members = with_members(row=[0, 0, 2], run=run, charge=[-2, 1, 3], mz=[1, 2, 3]).members
    assert members[["run", "charge"]].to_numpy().tolist() == [["b", 1], ["a", 2], ["a", 3]]
    assert members["mz"].dtype == np.float64


@pytest.mark.parametrize("run", [["c"], pd.Categorical([None], pd.Index(["b", "a"], dtype="str"))])
def test_a_member_of_no_run_is_refused(run):
    with pytest.raises(ValueError, match="unknown run"):
        with_members(row=[0], run=run)


def test_the_matrix_and_the_given_tables_do_not_change_each_other():
    rows, members = ROWS.copy(), pd.DataFrame({"row": [0], "run": ["a"], "mz": [1.0]})
    matrix = mscombo.FeatureMatrix(rows, ["a"], np.ones((1, 3)), members=members)
    assert list(members) == ["row", "run", "mz"]
    rows.loc[0, "protein"], members.loc[0, "mz"] = "other", 2.0
    assert (matrix.rows["protein"][0], matrix.members["mz"][0]) == ("P1", 1)
