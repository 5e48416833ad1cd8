"""The adjusted `moderated-t` against limma's stored answers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo_modules.statistics import _least_squares

ORACLE = Path(__file__).parents[2] / "oracles" / "linear_model"
KEYS = ["first_group", "second_group", "row"]


def read(name, **options):
    return pd.read_csv(ORACLE / f"{name}.tsv", sep="\t", **options)


@pytest.mark.parametrize(
    ("case", "values", "adjust", "groups"),
    [
        ("paired", "complete", "subject", "ab"),
        ("batch", "complete", "batch", "ab"),
        ("covariate", "complete", "age", "ab"),
        ("three groups", "complete", "batch,age", "abc"),
        ("missing values", "gappy", "subject", "abc"),
    ],
)
def test_the_linear_model_agrees_with_limma(case, values, adjust, groups, monkeypatch):
    monkeypatch.setattr(_least_squares, "_BLOCK_CELLS", 1000)
    lines = [
        mscombo.Injection(run=run, group=group, batch=batch, columns={"subject": who, "age": age})
        for run, group, who, batch, age in read("design", dtype=str).to_numpy()
        if group in groups
    ]
    study = mscombo.Study(tuple(lines))
    logs = read(values)[study.runs[::-1]]
    rows = pd.DataFrame({"protein": logs.index.astype(str)})
    matrix = mscombo.FeatureMatrix(rows, list(logs), logs.to_numpy().T, log_scale=True)
    ours = mscombo.differential_expression(matrix, study, adjust=adjust).set_index(KEYS)
    theirs = read("answers", index_col="case").loc[case].set_index(KEYS).dropna(axis=1, how="all")
    assert set(ours) == {*theirs, "protein", "note"}
    np.testing.assert_allclose(ours.loc[theirs.index, list(theirs)], theirs, rtol=1e-6)
    assert ((ours["note"] != "") == ours["statistic"].isna()).all()
