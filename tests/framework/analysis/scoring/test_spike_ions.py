"""Masses are by hand: PEPTIDEK weighs 927.45493 Da, ACDMK 566.21925 and glucose 180.06339."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.scoring.spike_ions import with_ions

RUNS = {"a1": 1, "a2": 1, "b1": 4, "b2": 4}
IDS = """sequence,charge,rt,protein
PEPTIDEK,2,{0},sp|P12345|ONE_HUMAN
PEPTIDEK,1,{0},sp|P12345|ONE_HUMAN
AC[Carbamidomethyl]DM[Oxidation]K,1,{1},P12345;Q99999
LLLLK,1,900,P54321
"""


def study(folder, spikes, *, ids=False, compounds=(), polarity="positive", levels=True):
    """`compounds` are (m/z, time, height, whether it follows the level); each run is 4 s later."""
    design = pd.DataFrame({"run": list(RUNS), "group": list("aabb")})
    if levels:
        design["level"] = list(RUNS.values())
    for number, (run, level) in enumerate(RUNS.items()):
        if ids:
            (folder / f"{run}.csv").write_text(IDS.format(600 + 4 * number, 300 + 4 * number))
            design["identifications"] = design["run"] + ".csv"
        if compounds:
            mscombo.write(raw_run(compounds, level, 4 * number, polarity), folder / f"{run}.mzML")
            design["file"] = design["run"] + ".mzML"
    design.to_csv(folder / "design.csv", index=False)
    (folder / "spikes.csv").write_text(spikes)
    return mscombo.read_study(folder / "design.csv", folder / "spikes.csv")


def raw_run(compounds, level, shift, polarity):
    background = [(210.0 + 7.3 * n, 30 + 8 * n, 3e4, False) for n in range(40)]
    mz, rt, height, spiked = np.array([*compounds, *background]).T
    random, scans = np.random.default_rng(shift), []
    for time in np.arange(0.0, 400):
        signal = height * level**spiked * np.exp(-0.5 * ((time - rt - shift) / 3) ** 2)
        seen = signal > 100
        masses = np.r_[mz[seen] * random.normal(1, 1e-6, seen.sum()), random.uniform(100, 999, 9)]
        scans.append((time, masses, np.r_[signal[seen], random.uniform(100, 200, 9)]))
    return mscombo.Run.from_scans("run", scans, polarity=polarity)


def assert_ions(found, *expected, seconds=0.0):
    ions = with_ions(found).spikes
    assert ions[["mz", "charge", "rt"]].to_numpy().tolist() == [
        [pytest.approx(mz, abs=1e-4), charge, pytest.approx(rt, abs=seconds)]
        for mz, charge, rt in expected
    ]
    return ions


@pytest.mark.parametrize("spikes", ["mz,rt\n500,600\n", "protein\nP12345\n"])
def test_nothing_to_derive(tmp_path, spikes):
    given = study(tmp_path, spikes)
    assert with_ions(given) is given


@pytest.mark.parametrize(
    ("line", "mz", "charge"),
    [
        (",C6H12O6,[M+Na]+,", 203.05261, 1),
        (",C6H12O6,[M+FA-H]-,", 225.06159, 1),
        (",C6H12O6,[2M+H-H2O]+,", 343.12349, 1),
        (",C6H12O6,,-1", 179.05611, 1),
        (",[13C6]H12O6,,1", 187.09079, 1),
        (",C6H10D2O6,,1", 183.08322, 1),
        (",C5H14NO,[M]+,", 104.10699, 1),
        ("PEPTIDEK,,,2", 464.73474, 2),
        ("ACDM(Oxidation)K,,,1", 583.22144, 1),
    ],
)
def test_a_stated_ion_with_a_time_is_computed(tmp_path, line, mz, charge):
    given = study(tmp_path, f"sequence,formula,adduct,charge,rt\n{line},200\n")
    ions = assert_ions(given, (mz, charge, 200))
    assert ions.loc[0, "mz_tolerance"] == pytest.approx(mz * 1e-5)
    assert ions.loc[0, "rt_tolerance"] == 30


def test_the_ions_of_a_protein_are_its_identifications(tmp_path, caplog):
    given = study(tmp_path, "protein\nP12345\nP00001\nP00002\n", ids=True)
    ions = assert_ions(given, (640.24291, 1, 306), (928.46220, 1, 606), (464.73474, 2, 606))
    assert ions["name"].tolist()[1:] == ["PEPTIDEK"] * 2
    assert set(ions["protein"]) == {"P12345"}
    (warning,) = (each.message for each in caplog.records if each.levelname == "WARNING")
    assert warning.endswith("left out: P00001, P00002")


def test_peptides_take_their_times_from_the_identifications(tmp_path):
    given = study(tmp_path, "sequence,charge\nPEPTLDEK,3\nACDM[+15.995]K,\n", ids=True)
    assert_ions(given, (310.15892, 3, 606), (640.24291, 1, 306))


def test_an_mz_takes_its_time_from_the_identifications(tmp_path):
    given = study(tmp_path, "mz,rt_tolerance\n464.735,12\n", ids=True)
    assert assert_ions(given, (464.735, 0, 606))["rt_tolerance"].tolist() == [12]


def test_a_score_derives_ions_for_features_but_not_for_proteins(tmp_path):
    given = study(tmp_path, "protein\nP12345\n", ids=True)
    values = np.array([[1.0, 5], [1.1, 6], [4, 6], [4.1, 5]])
    features = pd.DataFrame({"mz": [464.7347, 700], "rt": 610.0})
    proteins = pd.DataFrame({"protein": ["P12345", "P54321"]})
    for rows, listed in ((features, 3), (proteins, 1)):
        result = mscombo.score(mscombo.FeatureMatrix(rows, list(RUNS), values), given)
        assert (result.ions_found, result.ions_listed) == (1, listed)


@pytest.mark.parametrize(
    ("polarity", "mz"),
    [
        ("positive", 181.07066),
        ("positive", 203.05261),
        ("negative", 179.05611),
        ("unknown", 179.05611),
    ],
)
def test_the_peak_that_rises_is_taken_and_not_the_tallest(tmp_path, polarity, mz):
    compounds = [(mz, 100, 1e6, False), (mz, 250, 5e3, True)]
    given = study(tmp_path, "formula\nC6H12O6\n", compounds=compounds, polarity=polarity)
    ions = assert_ions(given, (mz, 1, 256), seconds=1.5)
    assert 6 < ions.loc[0, "rt_tolerance"] < 20  # The runs lie 6 s to either side.


def test_a_peptide_gets_the_charge_states_that_show(tmp_path, caplog):
    doubly = [(464.73474, 200, 1e4, True), (465.23642, 200, 5e3, True)]
    no_isotope, constant = (310.15892, 200, 1e5, True), (567.22653, 90, 1e4, False)
    compounds = [*doubly, no_isotope, constant, (568.22988, 90, 3e3, False)]
    given = study(tmp_path, "sequence\nPEPTIDEK\nACDMK\n", compounds=compounds)
    assert_ions(given, (464.73474, 2, 206), seconds=1.5)
    assert "left out: ACDMK" in caplog.text


def test_the_raw_runs_add_a_charge_state_that_was_not_identified(tmp_path):
    compounds = [(320.62509, 300, 1e4, True), (321.12677, 300, 3e3, True)]
    given = study(tmp_path, "sequence\nACDM[Oxidation]K\n", ids=True, compounds=compounds)
    assert_ions(given, (640.24291, 1, 306), (320.62509, 2, 306))


def test_a_listed_time_chooses_the_peak_and_needs_no_levels(tmp_path):
    compounds = [(181.07066, 100, 1e6, True), (203.05261, 250, 5e3, False)]
    given = study(tmp_path, "formula,rt\nC6H12O6,260\n", compounds=compounds, levels=False)
    assert_ions(given, (203.05261, 1, 260))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs identifications, or raw files and levels"),
        ({"compounds": [(500, 99, 1e4, True)], "levels": False}, "or a `level` column"),
        ({"compounds": [(500, 99, 1e4, False)]}, "none of the spikes was found as a peak"),
        ({"ids": True}, "none of the spikes was found among the identifications"),
    ],
)
def test_what_is_lacking_is_said(tmp_path, options, message):
    with pytest.raises(mscombo.InputError, match=rf"design\.csv: .*{message}"):
        with_ions(study(tmp_path, "mz,protein\n500,P1\n", **options))


def test_the_ethanolamines_of_faahko_lie_at_the_peaks_of_xcms(data, tmp_path):
    (tmp_path / "spikes.csv").write_text("formula\nC18H37NO2\nC20H39NO2\nC20H41NO2\n")
    given = mscombo.read_study(data / "faahko/design.tsv", tmp_path / "spikes.csv")
    runs = [
        each.model_copy(update={"level": 1 + (each.group == "KO")}) for each in given.injections
    ]
    expected = (300.28971, 1, 3390), (326.30536, 1, 3420), (328.32101, 1, 3630)
    assert_ions(dataclasses.replace(given, injections=tuple(runs)), *expected, seconds=25)
