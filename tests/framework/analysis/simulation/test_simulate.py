import numpy as np
import pandas as pd
import pytest
from pyteomics import mass

import mscombo
from mscombo.analysis.simulation.chemistry import isotope_patterns
from mscombo.analysis.simulation.elution import elute

SMALL = {"background_peptides": 40, "spiked_peptides": 8, "gradient": 200, "replicates": 2}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def read_truth(folder):
    return pd.read_csv(folder / "truth.tsv", sep="\t")


def test_masses_and_isotopes_agree_with_pyteomics():
    sequence = "ACDEFGHIKLMNPQRSTVWY"
    (masses,), (shares,) = isotope_patterns([sequence])
    assert masses[0] == pytest.approx(mass.calculate_mass(sequence=sequence), abs=1e-5)
    average = mass.calculate_mass(sequence=sequence, average=True)
    assert np.average(masses, weights=shares) == pytest.approx(average, abs=0.05)
    # C107 H159 N29 O30 S2: each atom's odds of one more neutron, summed.
    odds = 107 * 0.010816 + 159 * 0.000115 + 29 * 0.003653 + 30 * 0.000381 + 2 * 0.007896
    assert shares[1] / shares[0] == pytest.approx(odds, rel=1e-3)


def test_a_peak_has_its_area_apex_and_width_and_tails():
    times = np.arange(0, 200, 0.01)
    _, scan, height = elute(times, np.array([50.0]), np.array([10.0]), np.array([1.3]))
    assert height.sum() * 0.01 == pytest.approx(1, abs=1e-3)
    assert times[scan[height.argmax()]] == pytest.approx(50, abs=0.1)
    assert np.ptp(times[scan[height > height.max() / 2]]) == pytest.approx(10, abs=0.15)
    assert np.average(times[scan], weights=height) > 51


def test_the_runs_hold_what_the_truth_says(tmp_path):
    study = mscombo.simulate(tmp_path, **SMALL)
    run = mscombo.read_run(study.injections[-1].file)
    truth = read_truth(tmp_path).query("run == @run.name")
    rt = np.repeat(run.rt, np.diff(run.offsets))
    assert run.intensity.min() >= 500
    alone = truth[~truth["mz"].round(4).duplicated(keep=False)]
    for ion in alone.nlargest(10, "intensity").itertuples():
        isotope = (run.mz - ion.mz) * ion.charge / 1.003
        near = (np.abs(isotope - isotope.round()) < 0.03) & (np.abs(isotope - 3) < 3.5)
        near &= np.abs(rt - ion.rt) < 45
        assert run.intensity[near].sum() * 1.2 == pytest.approx(ion.intensity, rel=0.15)
        assert rt[near][run.intensity[near].argmax()] == pytest.approx(ion.rt, abs=3)


def test_spikes_follow_the_levels_and_stay_in_their_windows(tmp_path):
    study = mscombo.simulate(tmp_path, levels=(0, 1, 4), **SMALL)
    assert study.levels == {"L0": 0, "L1": 1, "L4": 4}
    truth = read_truth(tmp_path)
    assert truth.groupby("run").size().nunique() == 1
    assert not truth[truth["spiked"] & truth["run"].str.startswith("L0")]["peaks"].any()
    high, low = (truth[truth["run"] == run].reset_index() for run in ("L4_r1", "L1_r1"))
    ratio = (high["intensity"] / low["intensity"]).groupby(high["spiked"]).median()
    assert ratio.to_dict() == pytest.approx({True: 4, False: 1}, rel=0.2)
    listed = truth.merge(study.spikes, on=["mz", "charge"], suffixes=("", "_listed"))
    assert len(listed) == truth["spiked"].sum()
    assert 5 < (listed["rt"] - listed["rt_listed"]).abs().max() < listed["rt_tolerance"].min()


def test_low_resolution_merges_peaks(tmp_path):
    study = mscombo.simulate(tmp_path, resolution=1000, **SMALL)
    run = mscombo.read_run(study.injections[0].file)
    gaps = np.concatenate([np.diff(np.log(run.scan(index)[0])) for index in range(len(run.rt))])
    assert gaps.min() > 1 / 1001


def test_the_seed_decides_every_byte(tmp_path):
    for name, seed in {"a": 1, "b": 1, "c": 2}.items():
        mscombo.simulate(tmp_path / name, seed=seed, **SMALL)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert contents(tmp_path / "a")["L1_r1.mzML"] != contents(tmp_path / "c")["L1_r1.mzML"]


def test_an_earlier_simulation_is_replaced_and_other_files_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    mscombo.simulate(tmp_path, **SMALL)
    mscombo.simulate(tmp_path, levels=(1, 2.5), **SMALL)
    assert {path.name[:-8] for path in tmp_path.glob("*.mzML")} == {"L1", "L2.5"}
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["design.tsv", "simulation.json"])
@pytest.mark.parametrize("simulated_before", [False, True])
def test_a_users_file_is_never_overwritten(tmp_path, name, simulated_before):
    if simulated_before:
        mscombo.simulate(tmp_path, **SMALL)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(mscombo.InputError, match="would be overwritten"):
        mscombo.simulate(tmp_path, seed=1, **SMALL)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "option",
    [
        {"levels": (1,)},
        {"levels": (1, 1)},
        {"levels": (1, -2)},
        {"replicates": 1},
        {"seed": -1},
        {"gradient": float("nan")},
        {"drift": 100},
        {"scan_interval": 8},
    ],
)
def test_a_bad_option_is_named_before_anything_is_written(tmp_path, option):
    with pytest.raises(mscombo.InputError, match=next(iter(option))):
        mscombo.simulate(tmp_path / "study", **option)
    assert not (tmp_path / "study").exists()


def test_a_sequence_has_blanks_and_qc_runs_in_every_batch(tmp_path):
    study = mscombo.simulate(
        tmp_path,
        levels=(1, 3),
        replicates=2,
        background_peptides=40,
        spiked_peptides=4,
        gradient=200,
        scan_interval=3,
        batches=2,
        qc_runs=2,
        blanks=1,
        signal_drift=0.5,
        contaminants=0.25,
    )
    assert study.runs[:5] == ["blank_b1_1", "QC_b1_1", "L1_r1", "L3_r1", "QC_b1_2"]
    assert [each.batch for each in study.injections] == list("1111122222")
    assert study.groups == {"L1": ["L1_r1", "L1_r2"], "L3": ["L3_r1", "L3_r2"]}
    truth = pd.read_csv(tmp_path / "truth.tsv", sep="\t")
    areas = truth.pivot_table("intensity", ["spiked", "peptide", "charge"], "run")
    assert not areas.loc[True, "blank_b1_1"].any()
    assert 0.1 < (areas.loc[False, "blank_b1_1"] > 0).mean() < 0.4
    # The two QC runs lie three fifths of a batch apart.
    assert np.log(areas["QC_b1_2"] / areas["QC_b1_1"]).mean() == pytest.approx(-0.3, abs=0.15)
