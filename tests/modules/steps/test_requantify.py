import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.plugins.apply import apply_step
from mscombo_modules.kernels.averagine import averagine
from mscombo_modules.steps.requantify.decoys import break_even, q_values

SIGMA = 3.0
FLOOR = 100.0
TIMES = np.arange(0.0, 900.0)
SHIFTS = {"a": (0.0, 0.0), "b": (25.0, 6e-6), "c": (-15.0, -6e-6)}  # Seconds, relative m/z.
COUNT = 90
IONS = pd.DataFrame(
    {
        "mz": 400.2 + 4.37 * np.arange(COUNT),
        "rt": 100.0 + 700 * (np.arange(COUNT) * 37 % COUNT) / COUNT,
        "intensity": np.geomspace(5e4, 5e6, COUNT),
        "charge": 2,
    }
)
MISSED = np.arange(0, COUNT, 3)  # In run b.


def seen_in(name, ions):
    seconds, error = SHIFTS[name]
    return ions.assign(mz=ions["mz"] * (1 + error), rt=ions["rt"] + seconds)


def raw(name, ions=IONS, background=None):
    """Gaussian peaks whose areas are the ions' intensities, and a flat (m/z, level) background."""
    ions = seen_in(name, ions)
    mz, rt, area, charge = (ions[column].to_numpy()[:, None] for column in IONS)
    mzs = (mz + np.arange(6) * 1.003 / charge).ravel()
    heights = area * averagine((mz * charge).ravel()) / (SIGMA * np.sqrt(2 * np.pi))
    signal = (heights * np.exp(-0.5 * ((TIMES[:, None, None] - rt) / SIGMA) ** 2)).reshape(900, -1)
    if background:
        mzs = np.append(mzs, background[0] * (1 + SHIFTS[name][1]))
        signal = np.hstack([signal, np.full((900, 1), background[1])])
    distinct, column = np.unique(mzs.round(4), return_inverse=True)
    scans = []
    for time, values in zip(TIMES, signal, strict=True):
        summed = np.bincount(column, values)
        stray = 300 + 0.37 * ((time * 7 + np.arange(3) * 50) % 200)
        kept = summed > FLOOR
        scans.append((time, [*distinct[kept], *stray], [*summed[kept], *[FLOOR] * 3]))
    return mscombo.Run.from_scans(name, scans, polarity="positive")


def linked(tables=None, **columns):
    """A matrix without drift correction, bounds or widths. A table's index names its rows."""
    tables = {"a": IONS, "b": IONS.drop(MISSED), "c": IONS, **(tables or {})}
    lists = [
        mscombo.FeatureList(name, seen_in(name, table).assign(**columns))
        for name, table in tables.items()
    ]
    return mscombo.link_features(lists, [table.index.to_numpy() for table in tables.values()])


def requantify(matrix, runs, **parameters):
    return apply_step(matrix, "requantify", parameters, mscombo.StepContext(runs=runs))


def recovered(matrix):
    return matrix.members[matrix.members["origin"] == "requantified"]


def with_ion(ions=IONS, like=40, **changes):
    extra = ions.loc[[like]].assign(**changes).set_axis([ions.index.max() + 1])
    return pd.concat([ions, extra])


@pytest.fixture(scope="module")
def runs():
    return {name: raw(name) for name in SHIFTS}


def test_every_cell_gets_the_true_area_whatever_the_detector_said(runs):
    result = requantify(linked(intensity=1.0), runs)
    np.testing.assert_allclose(result.intensity, [IONS["intensity"]] * 3, rtol=0.06)
    np.testing.assert_allclose(result.intensity[1], result.intensity[0], rtol=0.02)
    assert set(result.members["detected_intensity"].dropna()) == {1.0}


def test_recovered_members_lie_at_their_runs_own_coordinates(runs):
    members, true = recovered(requantify(linked(), runs)), seen_in("b", IONS.loc[MISSED])
    assert members["row"].tolist() == MISSED.tolist()
    assert set(members["run"]) == {"b"}
    np.testing.assert_allclose(members["rt"], true["rt"], atol=0.6)
    np.testing.assert_allclose(members["mz"], true["mz"], rtol=1e-6)
    np.testing.assert_allclose(members["q_value"], 1 / len(MISSED))


def test_an_absent_ion_stays_missing(runs):
    result = requantify(linked(), {**runs, "b": raw("b", IONS.drop(30))})
    assert np.argwhere(np.isnan(result.intensity)).tolist() == [[1, 30]]


def test_an_absent_ion_is_not_given_the_signal_of_one_an_isotope_up(runs):
    faint = with_ion(like=30, mz=IONS["mz"][30] + 1.003 / 2, intensity=1700.0).drop(30)
    result = requantify(linked(), {**runs, "b": raw("b", faint)})
    assert np.argwhere(np.isnan(result.intensity)).tolist() == [[1, 30]]


def test_values_above_the_highest_q_value_are_refused(runs):
    assert recovered(requantify(linked(), runs, max_q_value=0.01)).empty


def test_a_background_is_subtracted(runs):
    level = IONS["intensity"][40] / 30  # About half the first isotope's height.
    result = requantify(linked(), {**runs, "c": raw("c", background=(IONS["mz"][40], level))})
    assert result.intensity[2, 40] == pytest.approx(result.intensity[0, 40], rel=0.05)


def test_a_stronger_ion_on_one_isotope_is_kept_out(runs):
    ions = with_ion(mz=IONS["mz"][40] + 1.003, charge=3, intensity=10 * IONS["intensity"][40])
    result = requantify(linked(), {**runs, "c": raw("c", ions)})
    assert result.intensity[2, 40] == pytest.approx(result.intensity[0, 40], rel=0.1)


def test_an_absent_ion_is_not_given_its_isomers_signal():
    ions = with_ion(rt=IONS["rt"][40] + 10)
    present = {"a": ions, "b": ions.drop(40), "c": ions}
    matrix = linked({**present, "b": present["b"].drop(MISSED)})
    result = requantify(matrix, {name: raw(name, each) for name, each in present.items()})
    assert len(result) == COUNT + 1
    assert np.argwhere(np.isnan(result.intensity)).tolist() == [[1, 40]]
    assert result.intensity[0, 40] == pytest.approx(IONS["intensity"][40], rel=0.1)


@pytest.mark.parametrize(
    "table",
    [
        IONS.rename(index={40: COUNT}),
        with_ion(rt=IONS["rt"][40] + 2),
        with_ion(mz=IONS["mz"][40] + 1.003 / 2, charge=0),
        with_ion(mz=IONS["mz"][40] - 1.003 / 2).drop(40),
    ],
    ids=["unlinked", "split peak", "isotope", "wrong first isotope"],
)
def test_rows_of_one_ion_are_merged(runs, table):
    matrix = linked({"c": table})
    result = requantify(matrix, runs)
    assert len(result) == COUNT
    assert result.intensity[2, 40] == pytest.approx(IONS["intensity"][40], rel=0.06)
    assert (result.members["origin"] == "detected").sum() == len(matrix.members)
    assert result.members["intensity"].sum() == pytest.approx(result.intensity.sum())
    assert len(requantify(matrix, runs, merge=False)) == COUNT + 1


def test_an_ion_too_strong_to_be_an_isotope_keeps_its_row():
    ions = with_ion(mz=IONS["mz"][40] + 1.003, intensity=5 * IONS["intensity"][40])
    matrix = linked(dict.fromkeys(SHIFTS, ions))
    assert len(requantify(matrix, {name: raw(name, ions) for name in SHIFTS})) == COUNT + 1


def test_identities_keep_rows_apart_and_pass_to_recovered_members(runs):
    matrix = linked({"c": IONS.rename(index={40: COUNT})})
    names = np.array([f"P{row}" for row in range(len(matrix))])
    members = matrix.members.assign(sequence=names[matrix.member_rows], identity_origin="measured")
    matrix = dataclasses.replace(matrix, rows=matrix.rows.assign(sequence=names), members=members)
    result = requantify(matrix, runs)
    assert len(result) == COUNT + 1
    assert recovered(result)["sequence"].tolist() == names[recovered(result)["row"]].tolist()
    assert set(recovered(result)["identity_origin"]) == {"transferred"}


def test_a_row_is_sought_only_in_the_runs_of_its_fraction(runs):
    tables = {"a": IONS, "b": IONS.drop(MISSED), "c": IONS}
    lists = [
        mscombo.FeatureList(name, seen_in(name, table), fraction="2" if name == "c" else "1")
        for name, table in tables.items()
    ]
    result = requantify(mscombo.align(lists), runs)
    first = (result.rows["fraction"] == "1").to_numpy()
    assert first.sum() == (~first).sum() == COUNT
    assert np.array_equal(np.isfinite(result.intensity), [first, first, ~first])


def test_a_row_is_measured_only_in_the_scans_of_its_channel(runs):
    def switching(run):
        scans = [(time, *run.scan(i)) for i, time in enumerate(run.rt)]
        scans += [(time + 0.5, mz, 9 * intensity) for time, mz, intensity in scans]
        channels = (mscombo.Channel(polarity="positive"), mscombo.Channel(polarity="negative"))
        both = mscombo.Run.from_scans(run.name, scans)
        return dataclasses.replace(both, channels=channels, scan_channel=np.arange(1800) % 2)

    matrix, mixed = linked(), {name: switching(run) for name, run in runs.items()}
    for channel, factor in (("positive", 1), ("negative", 9)):
        labelled = dataclasses.replace(matrix, rows=matrix.rows.assign(channel=channel))
        result = requantify(labelled, mixed)
        np.testing.assert_allclose(result.intensity[1], factor * IONS["intensity"], rtol=0.06)
    with pytest.raises(mscombo.InputError, match="'a' has several channels"):
        requantify(matrix, mixed)


def test_rows_without_a_charge_are_measured_on_their_one_trace(runs):
    result = requantify(linked(charge=0), runs)
    first_isotope = IONS["intensity"] * averagine(2 * IONS["mz"].to_numpy())[:, 0]
    np.testing.assert_allclose(result.intensity[1], first_isotope, rtol=0.06)


def test_a_second_pass_and_the_order_of_runs_change_nothing(runs):
    once = requantify(linked(), runs)
    np.testing.assert_array_equal(requantify(once, runs).intensity, once.intensity)
    backwards = requantify(linked().select_runs(["c", "b", "a"]), runs)
    np.testing.assert_allclose(backwards.intensity[::-1], once.intensity)


def test_small_matrices(runs):
    assert len(requantify(linked().select_rows(np.arange(0)), runs)) == 0
    alone = requantify(linked().select_runs(["a"]).select_rows(np.array([40])), runs)
    assert alone.intensity[0, 0] == pytest.approx(IONS["intensity"][40], rel=0.06)


def test_what_cannot_be_requantified_is_refused(runs):
    with pytest.raises(mscombo.InputError, match="raw file of run 'b'"):
        requantify(linked(), {"a": runs["a"]})
    with pytest.raises(mscombo.UnsuitableDataError, match="logarithms"):
        requantify(dataclasses.replace(linked(), log_scale=True), runs)
    with pytest.raises(mscombo.UnsuitableDataError, match="m/z and time"):
        requantify(dataclasses.replace(linked(), members=pd.DataFrame()), runs)


def test_q_values_by_hand():
    target = np.array([9.0, 8, 7, 6, 1, 2, -np.inf])
    decoy = np.array([0.0, 0, 0, 0, 5, 0, -np.inf])
    assert q_values(target, decoy).tolist() == [1 / 4] * 4 + [1, 2 / 5, 1]
    assert break_even(target, decoy) == 6


def test_a_simulated_study_loses_gaps_and_error(small_study):
    study = mscombo.read_study(small_study / "design.tsv")
    runs = {each.run: mscombo.read_run(each.file) for each in study.injections}
    before = mscombo.align([mscombo.detect(run) for run in runs.values()])
    after = requantify(before, runs)
    truth = pd.read_csv(small_study / "truth.tsv", sep="\t")

    def scatter(matrix):
        pairs = matrix.members.astype({"run": str}).merge(truth, on=["run", "charge"])
        pairs = pairs.query("abs(mz_x - mz_y) < 0.005 and abs(rt_x - rt_y) < 3")
        return (
            np.log(pairs["intensity_x"] / pairs["intensity_y"]).groupby(pairs["row"]).std().mean()
        )

    assert after.missing < before.missing / 2
    assert scatter(after) < scatter(before)
