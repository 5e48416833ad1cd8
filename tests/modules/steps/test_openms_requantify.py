import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.workflows.grid import Grid, workflow_grid
from mscombo.plugins.apply import apply_step
from mscombo_modules.steps.openms_requantify import finders

SIGMA = 2.0
TIMES = np.arange(0.0, 240.0)
DRIFT = {"a": 0.0, "b": 14.0, "c": -6.0}
AMOUNT = {"a": 1.0, "b": 0.5, "c": 2.0}
COUNT = 12
IONS = pd.DataFrame(
    {
        "mz": 400.2 + 7.37 * np.arange(COUNT),
        "rt": 50.0 + 12 * (np.arange(COUNT) * 5 % COUNT),
        "intensity": np.geomspace(1e5, 1e6, COUNT),
        "charge": np.arange(COUNT) % 3,
    }
)
MISSED = [3, 4, 5]  # In run b. Their charges are 0, 1 and 2.
PEPTIDE = "YIC[Carbamidomethyl]DNQDTISSK"  # Of BSA. At charge 2 its m/z is 722.3247.
TRUTH = np.outer(list(AMOUNT.values()), IONS["intensity"])


def seen_in(name, ions):
    return ions.assign(rt=ions["rt"] + DRIFT[name], intensity=ions["intensity"] * AMOUNT[name])


def scans(name, ions):
    """Gaussian peaks, each with an isotope that is half as high."""
    mz, rt, area, charge = seen_in(name, ions)[list(IONS)].to_numpy().T
    mzs = np.concatenate([mz, mz + 1.003355 / np.maximum(charge, 1)])
    shape = np.exp(-0.5 * ((TIMES[:, None] - rt) / SIGMA) ** 2) / (SIGMA * np.sqrt(2 * np.pi))
    signal = np.hstack([area * shape, area * shape / 2])
    return [
        (time, [150.0, *mzs[values > 10]], [10.0, *values[values > 10]])
        for time, values in zip(TIMES, signal, strict=True)
    ]


def raw(name, ions=IONS, polarity="positive"):
    return mscombo.Run.from_scans(name, scans(name, ions), polarity=polarity)


def linked(ions=IONS, **tables):
    """A matrix without drift correction. A table's index names its rows."""
    tables = {"a": ions, "b": ions.drop(MISSED), "c": ions, **tables}
    lists = [mscombo.FeatureList(name, seen_in(name, table)) for name, table in tables.items()]
    return mscombo.link_features(lists, [table.index.to_numpy() for table in tables.values()])


def requantify(matrix, runs, **parameters):
    given = {"mz_tolerance_ppm": 10, "peak_width": 2.355 * SIGMA, **parameters}
    return apply_step(matrix, "openms-requantify", given, mscombo.StepContext(runs=runs))


def filled(matrix):
    return matrix.members[matrix.members["origin"] == "requantified"]


def with_ion(like, **changes):
    return pd.concat([IONS, IONS.loc[[like]].assign(**changes).set_axis([COUNT])])


@pytest.fixture(scope="module")
def runs():
    return {name: raw(name) for name in DRIFT}


@pytest.mark.parametrize("model", ["none", "symmetric"])
def test_gaps_are_filled_at_their_runs_own_times_on_the_detectors_scale(runs, model):
    result = requantify(linked(), runs, elution_model=model)
    np.testing.assert_allclose(result.intensity, TRUTH, rtol=0.01)
    members = filled(result)
    assert (members["row"].tolist(), set(members["run"])) == (MISSED, {"b"})
    np.testing.assert_allclose(members["rt"], IONS["rt"][MISSED] + DRIFT["b"], atol=0.2)
    np.testing.assert_allclose(members["intensity"], TRUTH[1, MISSED], rtol=0.01)


def test_a_value_that_the_detector_got_wrong_is_measured_again(runs):
    halved = IONS.assign(intensity=IONS["intensity"].mask(IONS.index == 0, 5e4))
    result = requantify(linked(a=halved), runs)
    first = result.members.iloc[0]
    np.testing.assert_allclose([first["intensity"], result.intensity[0, 0]], 1e5, rtol=0.01)
    assert first["detected_intensity"] == 5e4


def test_an_absent_ion_takes_neither_a_later_peak_nor_one_an_isotope_up(runs):
    others = IONS.copy()
    others.loc[3, "rt"] += 15
    others.loc[4, "mz"] += 1.003355
    result = requantify(linked(), {**runs, "b": raw("b", others)})
    assert np.argwhere(np.isnan(result.intensity)).tolist() == [[1, 3], [1, 4]]


def test_a_row_on_another_rows_isotope_does_not_displace_it(runs):
    ions = with_ion(4, mz=IONS["mz"][4] + 1.003355, charge=0)
    members = filled(requantify(linked(ions, b=IONS.drop(MISSED)), runs))
    np.testing.assert_allclose(sorted(members["mz"]), sorted(ions["mz"][[*MISSED, COUNT]]))


def test_a_peak_fills_only_the_row_that_most_runs_have(runs):
    twice = with_ion(4, mz=IONS["mz"][4] + 1e-4)
    result = requantify(linked(a=twice), runs)
    assert np.isfinite(result.intensity).sum(axis=0).tolist().count(3) == COUNT
    assert len(filled(result)) == len(MISSED)


def test_rows_of_too_few_runs_stay_as_they_are(runs):
    assert filled(requantify(linked(), runs, min_runs=3)).empty


def test_peptides_are_sought_by_sequence_and_other_names_by_mass(monkeypatch):
    ions = IONS.assign(sequence=None, identity_origin=None)
    ions.loc[5, ["mz", "sequence"]] = 722.3247, PEPTIDE
    ions.loc[4, "sequence"] = "ATP"  # A compound, though it could be read as a peptide.
    by_mass, find = set(), finders._find_masses
    monkeypatch.setattr(
        finders,
        "_find_masses",
        lambda *given: by_mass.update(given[1]["mz"].round()) or find(*given),
    )
    lists = [
        mscombo.FeatureList(name, seen_in(name, ions.drop(MISSED) if name == "b" else ions))
        for name in DRIFT
    ]
    result = requantify(mscombo.align(lists, "native"), {name: raw(name, ions) for name in DRIFT})
    assert by_mass == set(ions["mz"].drop(5).round())
    members = filled(result).dropna(subset="sequence").sort_values("mz")
    assert members["sequence"].tolist() == ions["sequence"].dropna().tolist()
    assert set(members["identity_origin"]) == {"transferred"}
    np.testing.assert_allclose(members["intensity"], TRUTH[1, [4, 5]], rtol=0.01)


def test_a_row_is_sought_only_in_its_channel():
    def switching(name):
        other = scans(name, IONS.assign(intensity=1e7 * AMOUNT[name]))
        both = scans(name, IONS) + [(rt + 0.5, *points) for rt, *points in other]
        return dataclasses.replace(
            mscombo.Run.from_scans(name, both),
            channels=tuple(mscombo.Channel(polarity=each) for each in ("negative", "positive")),
            scan_channel=np.arange(len(both)) % 2,
        )

    matrix = linked()
    matrix = dataclasses.replace(matrix, rows=matrix.rows.assign(channel="negative"))
    result = requantify(matrix, {name: switching(name) for name in DRIFT})
    np.testing.assert_allclose(result.intensity, TRUTH, rtol=0.01)


def test_a_row_is_sought_only_in_the_runs_of_its_fraction(runs):
    matrix = linked(b=IONS.loc[MISSED], a=IONS.drop(MISSED), c=IONS.drop([0, *MISSED]))
    fraction = np.where(np.isin(np.arange(COUNT), MISSED), "2", "1")
    result = requantify(
        dataclasses.replace(matrix, rows=matrix.rows.assign(fraction=fraction)), runs
    )
    assert filled(result)[["row", "run"]].to_numpy().tolist() == [[0, "c"]]


def test_a_table_without_members_keeps_its_values_and_has_its_gaps_filled(runs, caplog):
    values = 7 * TRUTH
    values[1, MISSED], values[0, 0] = np.nan, 1.0
    table = mscombo.FeatureMatrix(IONS[["mz", "rt"]], list(DRIFT), values)
    result = requantify(table, runs, rt_tolerance=20)
    values[1, MISSED] = 7 * TRUTH[1, MISSED]
    np.testing.assert_allclose(result.intensity, values, rtol=0.01)
    assert filled(result)["row"].tolist() == MISSED
    assert "drift cannot be corrected" in caplog.text


def test_a_run_without_any_of_the_ions_stays_empty(runs):
    matrix = linked(with_ion(5, mz=722.3247), b=IONS[:0])
    rows = matrix.rows.assign(sequence=[None] * COUNT + [PEPTIDE])
    blank = raw("b", IONS.assign(mz=IONS["mz"] + 3))
    result = requantify(dataclasses.replace(matrix, rows=rows), {**runs, "b": blank})
    assert np.isnan(result.intensity[1]).all()


def test_what_it_cannot_work_on_is_refused(runs):
    with pytest.raises(mscombo.UnsuitableDataError, match="logarithms"):
        requantify(dataclasses.replace(linked(), log_scale=True), runs)
    proteins = mscombo.FeatureMatrix(
        pd.DataFrame({"protein": ["P1"]}), list(DRIFT), np.ones((3, 1))
    )
    with pytest.raises(mscombo.UnsuitableDataError, match="m/z and time"):
        requantify(proteins, runs)
    with pytest.raises(mscombo.InputError, match="raw file of run 'b'"):
        requantify(linked(), {"a": runs["a"]})


def test_the_default_grid_has_it_in_one_workflow():
    def having_it(*grid):
        flows = workflow_grid(Grid(*grid), {}, raw=True)
        return [flow.name for flow in flows if "openms-requantify" in flow.steps]

    assert having_it(None, None, None) == ["openms-metabo+openms-kd+openms-requantify"]
    assert having_it("native", None, None) == having_it(None, None, "none,requantify") == []
