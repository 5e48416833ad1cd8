"""A matrix whose cells are kept sparse must act like its dense twin, and stay sparse."""

import dataclasses
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import mscombo
from mscombo.core.model import cells
from mscombo.core.model.feature_matrix import cells_of
from tests.drifting_lists import changed, drifting_lists

RUNS, ROWS = 12, 40


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(cells, "_BLOCK_CELLS", 7 * RUNS)


def is_sparse(matrix):
    return isinstance(cells_of(matrix), cells.SparseCells)


@pytest.fixture
def twins():
    """Every run has row 0, twice, and every twelfth of the other rows. Row 1 is measured as 0."""
    lists, labels, table = [], [], np.full((RUNS, ROWS), np.nan)
    for run in range(RUNS):
        row = np.array([0, 0, *range(1 + run, ROWS, RUNS)])
        intensity = np.where(row == 1, 0, 100.0 * run + row + 1)
        name = np.where(row < 20, None, "late")
        columns = {"mz": 100.0 + row, "rt": 5.0, "intensity": intensity, "name": name}
        lists.append(mscombo.FeatureList(f"r{run}", pd.DataFrame(columns)))
        labels.append(row)
        table[run, row] = intensity
    table[:, 0] *= 2
    table[0, 1] = np.nan
    sparse = mscombo.link_features(lists, labels)
    assert is_sparse(sparse)
    return sparse, dataclasses.replace(sparse, intensity=table)


def assert_same(one, other):
    assert (one.runs, one.missing) == (other.runs, other.missing)
    assert_frame_equal(one.rows, other.rows)
    assert_frame_equal(one.members, other.members)
    assert_array_equal(one.intensity, other.intensity, strict=True)


@pytest.mark.parametrize(
    "operation",
    [
        lambda matrix: matrix.select_rows(np.arange(ROWS)[::-2]),
        lambda matrix: matrix.select_rows(np.arange(ROWS) < 2),
        lambda matrix: matrix.select_rows(np.zeros(ROWS, bool)),
        lambda matrix: matrix.select_runs(["r7", "r0", "r3", "r11"]),
        lambda matrix: matrix.select_runs([]),
        lambda matrix: mscombo.filter(matrix, min_present=1),
        lambda matrix: mscombo.filter(matrix, min_present="50%"),
        lambda matrix: mscombo.filter(matrix, ["intensity > 300", "rt_aligned = 5"]),
        lambda matrix: pickle.loads(pickle.dumps(matrix)),
    ],
)
def test_an_operation_gives_the_same_without_building_the_table(twins, operation):
    sparse, dense = twins
    assert_same(operation(sparse), operation(dense))
    assert is_sparse(sparse)


def test_the_table_is_built_once_and_is_read_only(twins):
    sparse, dense = twins
    assert_same(sparse, dense)
    assert sparse.intensity is sparse.intensity
    assert sparse.intensity.flags.c_contiguous and not sparse.intensity.flags.writeable
    assert not is_sparse(sparse)


def test_replacing_the_members_keeps_the_intensities(twins):
    sparse, dense = twins
    bare = dataclasses.replace(sparse, members=pd.DataFrame())
    assert_array_equal(bare.intensity, dense.intensity)


def test_parquet_is_the_same_and_comes_back_sparse(twins, tmp_path):
    paths = tmp_path / "sparse.parquet", tmp_path / "dense.parquet"
    for matrix, path in zip(twins, paths, strict=True):
        mscombo.write(matrix, path)
    back = mscombo.read(paths[0])
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert is_sparse(twins[0]) and is_sparse(back)
    assert_same(back, twins[1])
    assert_array_equal(pq.read_table(paths[0])["intensity"].to_pylist(), twins[1].intensity.T)


def test_parquet_of_one_row_group_is_read_in_blocks(twins, tmp_path):
    path = tmp_path / "a.parquet"
    mscombo.write(twins[1], path)
    pq.write_table(pq.read_table(path), path)
    back = mscombo.read(path)
    assert pq.read_metadata(path).num_row_groups == 1 and is_sparse(back)
    assert_same(back, twins[1])


@pytest.mark.parametrize(
    "columns", [{}, {"sequence": "PEPTIDE"}, {"channel": "+"}, {"rt_min": 0.0, "rt_max": 9.0}]
)
def test_an_alignment_stays_sparse(columns, monkeypatch):
    lists = [changed(each, **columns) for each in drifting_lists(6, 60, noise=1)]
    monkeypatch.setattr(cells, "_BLOCK_CELLS", 500)
    sparse = mscombo.align(lists)
    monkeypatch.undo()
    dense = mscombo.align(lists)
    assert is_sparse(sparse) and not is_sparse(dense)
    assert_same(sparse, dense)


def test_rows_of_single_runs_cost_no_dense_column(monkeypatch, tmp_path):
    monkeypatch.setattr(cells, "_BLOCK_CELLS", 2**15)
    table = pd.DataFrame({"mz": np.arange(100.0, 140), "rt": 1.0, "intensity": 2.0})
    lists = [mscombo.FeatureList(f"r{run}", table) for run in range(150)]
    tracemalloc.start()
    try:
        matrix = mscombo.link_features(lists, [np.full(40, -1)] * 150)
        mscombo.write(matrix, tmp_path / "a.parquet")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert matrix.missing == 149 / 150
    assert peak < 8 * 150 * len(matrix) / 2
