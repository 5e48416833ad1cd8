import numpy as np
import pandas as pd

import mscombo


def features(run, mz, **columns):
    table = pd.DataFrame({"mz": mz, "rt": 10.0, "intensity": 2.0, **columns})
    return mscombo.FeatureList(run, table)


def test_rows_sum_a_run_and_leave_gaps():
    lists = [features("a", [300.0, 302.0, 100.0], charge=[0, 2, 1]), features("b", [304.0])]
    matrix = mscombo.link_features(lists, [np.array([4, 4, -1]), np.array([4])])
    assert matrix.rows[["mz", "charge"]].to_numpy().tolist() == [[100, 1], [302, 2]]
    np.testing.assert_array_equal(matrix.intensity, [[2, 4], [np.nan, 2]])


def test_columns_of_only_some_lists_keep_their_type():
    lists = [features("a", [100.0], scan=[2**53 + 1], clean=[True]), features("b", [100.0])]
    members = mscombo.link_features(lists, [np.array([0]), np.array([0])]).members
    assert members["scan"].tolist() == [2**53 + 1, pd.NA]
    assert members["clean"].dtype == "boolean"


def test_members_of_one_cell_keep_the_order_of_their_list():
    lists = [features("a", [300.0, 100.0, 299.0]), features("b", [298.0, 101.0], name=["x", "y"])]
    members = mscombo.link_features(lists, [np.array([0, 1, 0]), np.array([0, 1])]).members
    assert members["mz"].tolist() == [100, 101, 300, 299, 298]
    assert members["name"].fillna("").tolist() == ["", "y", "", "", "x"]
