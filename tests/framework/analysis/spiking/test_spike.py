import dataclasses
import hashlib

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.files.manifest import is_simulated, is_spiked_in_silico
from tests.commands import mscombo_command


@pytest.fixture(scope="module")
def replicates(tmp_path_factory):
    """Six simulated runs that hardly differ."""
    return mscombo.simulate(
        tmp_path_factory.mktemp("replicates"),
        levels=(1, 1.01),
        background_peptides=120,
        spiked_peptides=1,
        gradient=240,
    )


@pytest.fixture(scope="module")
def spiked(replicates, tmp_path_factory):
    return mscombo.spike(replicates, tmp_path_factory.mktemp("spiked"), ions=30)


def folder_of(study):
    return study.injections[0].file.parent


def checksums(folder):
    return {path.name: hashlib.sha256(path.read_bytes()).digest() for path in folder.iterdir()}


def read_tsv(path):
    return pd.read_csv(path, sep="\t")


def with_first(study, **changes):
    first, *rest = study.injections
    return dataclasses.replace(study, injections=(first.model_copy(update=changes), *rest))


def ion_score(study):
    lists = [mscombo.detect(mscombo.read_run(each.file), "native") for each in study.injections]
    return mscombo.score(mscombo.align(lists, "native"), study).ion_score


def test_donors_are_true_ions_and_the_windows_hold_them_in_every_run(replicates, spiked):
    truth = read_tsv(folder_of(replicates) / "truth.tsv")
    spikes = read_tsv(folder_of(spiked) / "spikes.tsv")
    assert len(spikes) == 30
    for spike in spikes.query("charge > 0").itertuples():
        inside = truth[
            ((truth["mz"] - spike.donor).abs() <= spike.mz_tolerance)
            & ((truth["rt"] - spike.rt).abs() <= spike.rt_tolerance)
            & (truth["charge"] == spike.charge)
        ]
        assert set(inside["run"]) == set(replicates.runs)
    assert (spikes["charge"] > 0).sum() > 20
    assert ((spikes["mz"] / spikes["donor"] - 1).abs() <= 0.05).all()


def test_spikes_cover_the_intensities_and_both_kinds_of_place(spiked):
    spikes = read_tsv(folder_of(spiked) / "spikes.tsv")
    assert spikes["height"].min() < 3 * 500  # The simulated detection limit.
    assert spikes["height"].max() > 30 * spikes["height"].min()
    assert (spikes["neighbours"] == 0).sum() >= 10
    assert (spikes["neighbours"] > 0).sum() >= 10


def test_a_copy_is_its_donors_envelope_scaled_by_the_level(spiked):
    spikes = read_tsv(folder_of(spiked) / "spikes.tsv")
    spike = spikes.query("neighbours == 0 and charge > 0").nlargest(1, "height").iloc[0]

    def apex(run, mz):
        times = np.repeat(run.rt, np.diff(run.offsets))
        near = (abs(run.mz - mz) < spike.mz_tolerance) & (
            abs(times - spike.rt) < spike.rt_tolerance
        )
        return run.intensity[near].max()

    per_level = [
        apex(run, spike.mz + offset) / apex(run, spike.donor + offset) / each.level
        for each in spiked.injections
        for run in [mscombo.read_run(each.file)]
        for offset in (0, 1.00335 / spike.charge)
    ]
    assert per_level == pytest.approx([per_level[0]] * 12, rel=0.02)
    assert spiked.levels == {"L1": 1, "L3": 3}


def test_spikes_score_and_equal_levels_do_not(replicates, spiked, tmp_path):
    control = mscombo.spike(replicates, tmp_path, ions=30, levels=(1, 1))
    assert set(control.groups) == {"L1a", "L1b"}
    assert ion_score(spiked) > 10
    assert abs(ion_score(control)) < 3


def test_the_seed_decides_and_the_originals_stay(replicates, spiked, tmp_path):
    before = checksums(folder_of(replicates))
    other = mscombo.spike(replicates, tmp_path, ions=30, seed=1)
    assert not other.spikes.equals(spiked.spikes)
    assert sorted(other.groups.values()) != sorted(spiked.groups.values())
    mscombo.spike(replicates, tmp_path, ions=30)
    assert checksums(tmp_path) == checksums(folder_of(spiked))
    assert checksums(folder_of(replicates)) == before


def test_the_runs_count_as_spiked_in_silico_and_not_as_simulated(replicates, spiked):
    assert is_spiked_in_silico(spiked)
    assert not is_simulated(spiked)
    assert not is_spiked_in_silico(replicates)


def test_a_blank_is_the_original_and_identifications_carry_over(replicates, tmp_path):
    search = tmp_path / "search.tsv"
    study = with_first(replicates, run="../QC 1", identifications=(search,))
    made = mscombo.spike(study, tmp_path / "out", levels=(0, 1), ions=5)
    first = made.injections[0]
    assert (first.run, first.identifications, first.aliases) == ("../QC 1", (search,), ("L1_r1",))
    assert first.file.parent == tmp_path / "out"
    for old, new in zip(study.injections, made.injections, strict=True):
        before, after = mscombo.read_run(old.file), mscombo.read_run(new.file)
        assert np.array_equal(before.intensity, after.intensity) == (new.level == 0)


def test_others_files_are_never_replaced(replicates, spiked, tmp_path):
    (tmp_path / "design.tsv").write_text("mine")
    with pytest.raises(mscombo.InputError, match="would be overwritten"):
        mscombo.spike(replicates, tmp_path)
    assert (tmp_path / "design.tsv").read_text() == "mine"
    with pytest.raises(mscombo.InputError, match="holds the original"):
        mscombo.spike(spiked, folder_of(spiked))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"levels": (0, 0)}, "above 0"),
        ({"levels": (1,)}, "levels"),
        ({"levels": (1, -2)}, "levels"),
        ({"levels": (1, "inf")}, "levels"),
        ({"levels": (1, 2, 3, 4)}, "need 8 or more"),
        ({"ions": 0}, "ions"),
    ],
)
def test_bad_options_are_refused(replicates, tmp_path, options, cause):
    with pytest.raises(mscombo.InputError, match=cause):
        mscombo.spike(replicates, tmp_path, **options)


def test_unsuitable_runs_are_refused_by_name(replicates, tmp_path):
    run = mscombo.read_run(replicates.injections[0].file)
    both = tuple(mscombo.Channel(polarity="positive", faims_voltage=volts) for volts in (-45, -65))
    changes = {
        "no kind of scan in common: L1_r1 has positive, FAIMS -45 V; positive, FAIMS -65 V": {
            "channels": both,
            "scan_channel": np.arange(len(run.rt)) % 2,
        },
        "L1_r1 of negative polarity": {"channels": (mscombo.Channel(polarity="negative"),)},
    }
    for cause, change in changes.items():
        mscombo.write(dataclasses.replace(run, **change), tmp_path / "odd.mzML")
        with pytest.raises(mscombo.UnsuitableDataError, match=cause):
            mscombo.spike(with_first(replicates, file=tmp_path / "odd.mzML"), tmp_path / "out")
    with pytest.raises(mscombo.UnsuitableDataError, match="fractions"):
        mscombo.spike(with_first(replicates, fraction="2"), tmp_path / "out")
    assert not list((tmp_path / "out").glob("*"))


def test_runs_of_noise_have_no_donors(tmp_path):
    random, injections = np.random.default_rng(0), []
    for name in "abcdef":
        scans = [(t, random.uniform(300, 900, 30), random.uniform(1, 9, 30)) for t in range(50)]
        mscombo.write(mscombo.Run.from_scans(name, scans), tmp_path / f"{name}.mzML")
        injections.append(mscombo.Injection(run=name, group="QC", file=tmp_path / f"{name}.mzML"))
    with pytest.raises(mscombo.UnsuitableDataError, match="no isolated ion"):
        mscombo.spike(mscombo.Study(tuple(injections)), tmp_path / "out")


def test_profile_runs_are_written_as_centroids(replicates, tmp_path):
    run = mscombo.read_run(replicates.injections[0].file)
    steps = np.arange(-4, 5)
    scans = [
        (rt, np.outer(mz, 1 + 3e-6 * steps).ravel(), np.outer(height, 0.7**steps**2).ravel())
        for index, rt in enumerate(run.rt)
        for mz, height in [run.scan(index)]
    ]
    mscombo.write(mscombo.Run.from_scans("p", scans, centroided=False), tmp_path / "p.mzML")
    study = with_first(replicates, file=tmp_path / "p.mzML")
    made = mscombo.read_run(mscombo.spike(study, tmp_path / "out", ions=10).injections[0].file)
    assert made.centroided
    assert len(run.mz) < len(made.mz) < 1.2 * len(run.mz)


def test_the_command_spikes_real_low_resolution_runs_on_their_grid(data, tmp_path):
    lines = [f"{path}\tWT" for path in sorted((data / "faahko").glob("wt*.CDF"))]
    (tmp_path / "wt.tsv").write_text("\n".join(["file\tgroup", *lines]))
    done = mscombo_command("spike", tmp_path / "wt.tsv", "-o", tmp_path / "out", "--levels", "1,4")
    assert "mscombo benchmark" in done.stderr
    study = mscombo.read_study(tmp_path / "out/design.tsv", tmp_path / "out/spikes.tsv")
    assert len(study.spikes) > 30
    run = mscombo.read_run(study.injections[0].file)
    assert np.abs(run.mz * 10 - np.round(run.mz * 10)).max() < 1e-3
    assert run.intensity.min() >= 70  # The weakest point of the original.


def test_benchmark_without_spikes_says_how_to_make_them(small_study, tmp_path):
    done = mscombo_command("benchmark", small_study / "design.tsv", "-o", tmp_path, status=2)
    assert "mscombo spike DESIGN -o DIR" in done.stderr


def test_qc_runs_become_samples_and_blanks_stay_blanks(replicates, tmp_path):
    pool = [
        each.model_copy(update={"type": "qc", "sample": "pool"}) for each in replicates.injections
    ]
    blank = pool[0].model_copy(update={"run": "b", "group": "b", "type": "blank", "level": None})
    study = mscombo.spike(mscombo.Study((blank, *pool)), tmp_path, ions=5)
    assert [len(runs) for runs in study.groups.values()] == [3, 3]
    assert [(each.type, each.sample) for each in study.injections[:6]] == [("sample", None)] * 6
    copy = study.injections[-1]
    assert copy.type == "blank"
    assert len(mscombo.read_run(copy.file).mz) == len(mscombo.read_run(blank.file).mz)
