"""Faults are planted in a sound study, and each must be diagnosed as what it is."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.diagnosis.diagnose import diagnose
from mscombo.analysis.race import explaining

LOW, HIGH = ["a1", "a2", "a3", "a4"], ["b1", "b2", "b3", "b4"]
RUNS = LOW + HIGH
SPIKES, ROWS = 4, 300
MZ, RT = 300 + 7.0 * np.arange(ROWS), 100 + np.arange(ROWS) % 40 * 10.0
OTHER = 50
STUDY = mscombo.Study(
    tuple(mscombo.Injection(run=run, group=run[0], level=1 + (run in HIGH)) for run in RUNS),
    pd.DataFrame({"name": list("wxyz"), "mz": MZ[:SPIKES], "rt": RT[:SPIKES]}).assign(
        charge=2, mz_tolerance=0.01, rt_tolerance=20.0
    ),
)


@pytest.fixture
def features():
    """Each compound once in each run, and the spikes twice as high in the second group."""
    row, run = np.repeat(np.arange(ROWS), len(RUNS)), np.tile(RUNS, ROWS)
    intensity = np.random.default_rng(1).normal(1000, 20, len(row))
    intensity[(row < SPIKES) & np.isin(run, HIGH)] *= 2
    columns = {"mz": MZ[row], "rt": RT[row], "charge": 2, "intensity": intensity}
    return pd.DataFrame({"row": row, "run": run, **columns})


def cells(features, row, runs=RUNS):
    return (features["row"] == row) & features["run"].isin(runs)


def matrix_of(features):
    features = features.assign(row=features["row"].rank(method="dense").astype("int64") - 1)
    rows = features.groupby("row").agg({"mz": "mean", "rt": "mean", "charge": "max"})
    values = features.pivot(index="run", columns="row", values="intensity").loc[RUNS]
    return mscombo.FeatureMatrix(rows, RUNS, values.to_numpy(), members=features)


def first_ion(features):
    first, *others = diagnose(matrix_of(features), STUDY, {}).ions
    assert {ion.diagnosis for ion in others} == {"found"}
    return first.diagnosis, first.detail


def split(features, row, runs):
    chosen = cells(features, row, runs)
    features.loc[chosen, "intensity"] /= 2
    return pd.concat([features, features[chosen].assign(row=ROWS, rt=RT[row] + 6)])


def test_a_sound_matrix_has_no_fault(features):
    assert first_ion(features) == ("found", "")
    assert diagnose(matrix_of(features), STUDY, {}).false_positives == ()


@pytest.mark.parametrize(("later", "blamed"), [(0, []), (10, [ROWS])])
def test_an_adduct_of_a_spike_is_no_false_positive(features, later, blamed):
    sodium = features[cells(features, 0)].assign(row=ROWS, mz=MZ[0] + 10.99097, rt=RT[0] + later)
    sodium["intensity"] = [100, 101, 100, 101, 500, 501, 500, 501]
    found = diagnose(matrix_of(pd.concat([features, sodium])), STUDY, {})
    assert [each.row for each in found.false_positives] == blamed
    assert found.ions[0].credit == (0.833 if blamed else 1)  # 5 / (5 + 1)


def test_a_split_peak(features):
    assert first_ion(split(features, 0, ["b1", "b2", "b3"])) == ("split", "in b1, b2, b3")


@pytest.mark.parametrize("shift", [10, 45])
def test_a_shifted_run(features, shift):
    moved = features["run"] == "b2"
    features.loc[moved, "rt"] += shift
    features.loc[moved, "row"] += ROWS
    ions = diagnose(matrix_of(features), STUDY, {}).ions
    assert {(ion.diagnosis, ion.detail) for ion in ions} == {("misaligned", "in b2")}


@pytest.mark.parametrize(("runs", "detail"), [(RUNS, "no row"), (["b3"], "in b3")])
def test_a_deleted_feature(features, runs, detail):
    assert first_ion(features[~cells(features, 0, runs)]) == ("not detected", detail)


@pytest.mark.parametrize(
    ("column", "change", "detail"),
    [
        ("charge", -1, "reported as charge 1"),
        ("mz", 0.5017, "reported as isotope +1"),
        ("mz", -0.5017, "a row lies one isotope too low"),
    ],
)
def test_a_wrong_charge_or_isotope(features, column, change, detail):
    features.loc[cells(features, 0), column] += change
    assert first_ion(features) == ("wrong charge or isotope", detail)


def test_a_stranger_at_a_far_isotope_is_not_taken_for_the_ion(features):
    features.loc[cells(features, 0), "mz"] += 3 * 0.5017
    assert first_ion(features)[0] == "wrong charge or isotope"
    features.loc[cells(features, 0, HIGH), "intensity"] /= 2
    assert first_ion(features)[0] == "not detected"


def test_scatter_is_not_blamed_on_a_gap_that_costs_nothing(features):
    features.loc[cells(features, 0), "intensity"] = [200, 2800, 900, 2500, 400, 3000, 1500, 1800]
    assert first_ion(features)[0] == "too noisy"
    assert first_ion(features[~cells(features, 0, ["a3"])])[0] == "too noisy"


def worst_false_positive(features, raw=None):
    worst = diagnose(matrix_of(features[features["row"] != 0]), STUDY, raw or {}).false_positives[0]
    return worst.mz, worst.diagnosis


def raw_runs(present):
    """Runs that hold one peak, of the compound `OTHER`, or only a trace of it."""
    times = np.arange(RT[OTHER] - 60, RT[OTHER] + 60)
    peak = np.exp(-0.5 * ((times - RT[OTHER]) / 4) ** 2)
    return {
        run: mscombo.Run(
            name=run,
            rt=times,
            offsets=np.arange(len(times) + 1),
            mz=np.full(len(times), MZ[OTHER]),
            intensity=1 + peak * (1000 if run in present else 10),
            centroided=True,
        )
        for run in RUNS
    }


@pytest.mark.parametrize(
    ("present", "diagnosis"),
    [(RUNS, "missing despite signal"), (HIGH, "real difference"), (None, "missing, unchecked")],
)
def test_a_row_deleted_from_one_group_is_judged_by_the_raw_signal(features, present, diagnosis):
    features = features[~cells(features, OTHER, LOW)]
    assert worst_false_positive(features, present and raw_runs(present)) == (MZ[OTHER], diagnosis)


def test_a_background_peak_split_in_one_group(features):
    assert worst_false_positive(split(features, OTHER, LOW)) == (MZ[OTHER], "split")


def test_a_real_difference_is_told_from_chance(features):
    assert worst_false_positive(features)[1] == "possibly chance"
    features.loc[cells(features, OTHER, HIGH), "intensity"] *= 1.8
    assert worst_false_positive(features) == (MZ[OTHER], "real difference")


def test_a_protein_table_is_diagnosed_as_far_as_it_can_be(features):
    values = matrix_of(features[~cells(features, 1, ["b1"])]).intensity
    matrix = mscombo.FeatureMatrix(pd.DataFrame({"protein": MZ.astype(str)}), RUNS, values)
    names = ["300.0", "307.0", "absent"]
    study = dataclasses.replace(STUDY, spikes=pd.DataFrame({"name": names, "protein": names}))
    diagnosis = diagnose(matrix, study, {})
    assert [(ion.diagnosis, ion.detail) for ion in diagnosis.ions] == [
        ("found", ""),
        ("not detected", "in b1"),
        ("not detected", "no row"),
    ]
    assert {each.name for each in diagnosis.false_positives[:2]} == {"314.0", "321.0"}


def test_a_failing_diagnosis_costs_no_rank(features, tmp_path, monkeypatch, caplog):
    mscombo.write(matrix_of(features), tmp_path / "m.parquet")
    monkeypatch.setattr(explaining, "diagnose_matrix", divmod)  # Raises when it is called.
    found = mscombo.benchmark(STUDY, tmp_path / "out", matrices={"m": tmp_path / "m.parquet"})
    assert list(found.ranking["rank"]) == [1]
    assert found.results[0].diagnosis is None
    assert "diagnosing m" in caplog.text
    assert "No diagnosis for m" in (tmp_path / "out/report.html").read_text("utf-8")


def test_cached_figures_serve_another_folder_but_not_another_name(features, tmp_path):
    mscombo.write(matrix_of(features), tmp_path / "m.parquet")
    pages = {}
    for folder, name in (("a", "first"), ("b", "first"), ("c", "second")):
        mscombo.benchmark(STUDY, tmp_path / folder, matrices={name: tmp_path / "m.parquet"})
        pages[folder] = (tmp_path / folder / "report.html").read_text("utf-8")
        assert f"1. {name}" in (tmp_path / folder / "figures/diagnosis.svg").read_text("utf-8")
    assert pages["a"] == pages["b"]
    assert "1. first" not in pages["c"]
