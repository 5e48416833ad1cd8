"""Spiking among solvent ions and neighbours, and on the grid of a time-of-flight analyser."""

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.spiking.copying import own_points
from mscombo.analysis.spiking.donors import find_donors
from mscombo.analysis.spiking.following import follow_peaks
from mscombo.analysis.spiking.instrument import Points, record
from mscombo.analysis.spiking.peaks import survey
from mscombo.core.model.run import with_traits
from mscombo.core.spectra.traits import MeasuredTraits

TIMES = np.arange(160.0)
TRAITS = MeasuredTraits(
    mz_tolerance=0.005, typical_mz=500, peak_width=7, scan_interval=1, noise=100
)


def peak(height, apex=80):
    return height * np.exp(-(((TIMES - apex) / 3) ** 2) / 2)


def run_of(traces, name="a"):
    """A run with these chromatograms, by m/z, and a detection limit of 100."""
    mz, heights = np.array([*traces]), np.array([*traces.values()]).T
    scans = [
        (t, mz[each >= 100], each[each >= 100]) for t, each in zip(TIMES, heights, strict=True)
    ]
    run = mscombo.Run.from_scans(name, scans)
    return with_traits(run, {run.channels[0].label: TRAITS})


def donors_of(*runs):
    surveys = [survey(run_of(traces, f"run {index}")) for index, traces in enumerate(runs)]
    return find_donors(surveys, follow_peaks(surveys, np.random.default_rng(0)))


def described(donors):
    return [(round(each.mz[0], 3), each.charge, each.isotopes) for each in donors]


def copied(traces):
    """The chromatogram of each isotope that is copied of the lightest donor."""
    donor = donors_of(*[traces] * 6)[0]
    isotopes = own_points(run_of(traces), 0, donor)
    return [np.bincount(each.scan, each.intensity, len(TIMES)) for each in isotopes]


ION = {500.2: peak(9000), 501.2034: peak(2700)}


def test_a_donor_may_have_a_taller_neighbour_between_its_isotopes():
    traces = {**ION, 500.9: peak(30_000, 81)}
    assert described(donors_of(*[traces] * 6)) == [(500.2, 1, 2), (500.9, 0, 1)]


def test_a_solvent_ion_is_no_donor_between_its_dips():
    dipping = np.where((abs(TIMES - 60) < 3) | (abs(TIMES - 100) < 3), 0, 5000 + peak(100))
    assert described(donors_of(*[{**ION, 620.3: dipping}] * 6)) == [(500.2, 1, 2)]


def test_a_side_lobe_is_no_donor():
    assert described(donors_of(*[{**ION, 500.25: peak(400)}] * 6)) == [(500.2, 1, 2)]


def test_two_small_ions_a_dalton_apart_are_not_taken_for_isotopes():
    """Even pure carbon of 200 Da has a second isotope of only 18%."""
    traces = {**ION, 200.1: peak(9000), 201.1034: peak(7000)}
    assert described(donors_of(*[traces] * 6)) == [(500.2, 1, 2)]


def test_a_chance_peak_in_the_strongest_run_gives_no_charge():
    odd = {500.2: peak(9900), 500.7017: peak(500)}
    assert described(donors_of(*[{500.2: peak(9000)}] * 5, odd)) == [(500.2, 0, 1)]


def test_the_background_under_and_beside_the_isotopes_is_not_copied():
    flicker = np.where(TIMES % 3 == 2, 400.0, 0)
    first, second = copied({**ION, 501.2034: peak(2700) + 300, 502.2067: flicker})
    assert first[74:87] == pytest.approx(peak(9000)[74:87])
    assert second[74:87] == pytest.approx(peak(2700)[74:87], rel=1e-4)


def test_a_neighbour_on_the_tail_of_an_isotope_is_not_copied():
    neighbour = np.where(abs(TIMES - 88) <= 1, 900.0, 0)
    _, second = copied({**ION, 501.2034: peak(2700) + neighbour})
    assert second[74:89] == pytest.approx(peak(2700)[74:89], rel=1e-4)


def test_added_counts_are_whole_where_the_runs_are():
    run = run_of({500.2: np.full(len(TIMES), 100.0)})
    result = record(run, Points(np.array([0]), np.array([600.0]), np.array([250.4])))
    assert result.scan(0)[1].tolist() == [100, 250]


@pytest.fixture(scope="module")
def sparse_tof(tmp_path_factory):
    """Six runs of twenty peptides under three hundred solvent ions."""
    return mscombo.simulate(
        tmp_path_factory.mktemp("tof"),
        levels=(1, 1.01),
        background_peptides=19,
        spiked_peptides=1,
        gradient=200,
        drift=5,
        background_ions=300,
        mz_grid_ppm=10,
        weak_mz_error_ppm=10,
        suppression=0.7,
    )


def test_few_donors_serve_again_and_their_copies_lie_on_the_grid(sparse_tof, tmp_path, caplog):
    spiked = mscombo.spike(sparse_tof, tmp_path)
    assert "fewer than 30" not in caplog.text
    spikes = pd.read_csv(tmp_path / "spikes.tsv", sep="\t")
    assert len(spikes) >= 60
    assert 1 < spikes["donor"].value_counts().max() <= 4
    truth = pd.read_csv(sparse_tof.injections[0].file.with_name("truth.tsv"), sep="\t")
    for spike in spikes.itertuples():
        same_mz = (truth["mz"] - spike.donor).abs() <= spike.mz_tolerance
        assert (same_mz & ((truth["rt"] - spike.rt).abs() <= spike.rt_tolerance)).sum() >= 6
    index = int(np.argmax([each.level for each in spiked.injections]))
    old, new = (mscombo.read_run(each.injections[index].file) for each in (sparse_tof, spiked))
    steps = np.sqrt(np.setdiff1d(new.mz, old.mz)) / 1e-4  # 10 ppm × √400 / 2
    assert len(steps) > 100
    assert np.abs(steps - steps.round()).max() < 0.02


def test_few_spikes_get_a_warning(sparse_tof, tmp_path, caplog):
    mscombo.spike(sparse_tof, tmp_path, ions=29)
    assert "fewer than 30 spikes (29)" in caplog.text


def test_real_qtof_runs_get_sixty_spikes(data, tmp_path):
    spiked = mscombo.spike(mscombo.read_study(data / "plasma-qtof/design.tsv"), tmp_path)
    assert len(spiked.spikes) >= 60
    donors = pd.read_csv(tmp_path / "spikes.tsv", sep="\t")["donor"].to_numpy()
    assert np.abs(donors - 195.0877).min() < 0.003  # Caffeine.
    assert np.abs(donors[:, None] - [214.9864, 153.9784, 98.5129]).min() > 0.05  # The solvent.
