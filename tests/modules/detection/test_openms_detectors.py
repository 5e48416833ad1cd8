import numpy as np
import pandas as pd
import pytest

import mscombo

DETECTORS = ["openms-biosaur2", "openms-centroided", "openms-metabo"]
ISOTOPES = np.array([1, 0.66, 0.25, 0.07])  # of a peptide of about 1,200 Da
IONS = [(402.2, 3, 50.0), (600.3, 2, 80.0), (1201.6, 1, 110.0)]
SIGMA, HEIGHT = 4.0, 1e6


@pytest.fixture(scope="module")
def run():
    random = np.random.default_rng(0)
    scans = []
    for rt in np.arange(0.0, 160.0):
        mz, intensity = [random.uniform(300, 1300, 60)], [random.uniform(50, 150, 60)]
        for mono, charge, apex in IONS:
            if abs(rt - apex) < 4 * SIGMA:
                mz.append((mono + 1.00335 * np.arange(4) / charge) * random.normal(1, 1e-6, 4))
                intensity.append(HEIGHT * ISOTOPES * np.exp(-0.5 * ((rt - apex) / SIGMA) ** 2))
        scans.append((rt, np.concatenate(mz), np.concatenate(intensity)))
    return mscombo.Run.from_scans("three", scans)


@pytest.mark.parametrize("detector", DETECTORS)
def test_finds_each_ion_silently_and_reproducibly(run, detector, capfd):
    table = mscombo.detect(run, detector).features
    assert capfd.readouterr().out == ""
    pd.testing.assert_frame_equal(table, mscombo.detect(run, detector).features)
    strong = table[table["intensity"] > HEIGHT]
    mz, charge, rt = zip(*IONS, strict=True)
    np.testing.assert_allclose(strong["mz"], mz, rtol=3e-6)
    np.testing.assert_allclose(strong["rt"], rt, atol=1)
    assert strong["charge"].tolist() == list(charge)
    assert (strong["isotopes"] >= 3).all()
    assert strong.eval("rt_min < rt < rt_max and mz_min - 0.001 < mz < mz_max - 0.6").all()


def test_biosaur2_gives_the_area_or_the_height(run):
    area = mscombo.detect(run, "openms-biosaur2").intensity.max()
    assert area == pytest.approx(HEIGHT * SIGMA * np.sqrt(2 * np.pi), rel=0.01)
    height = mscombo.detect(run, "openms-biosaur2", quantity="height").intensity.max()
    assert height == pytest.approx(HEIGHT)


@pytest.mark.parametrize("detector", DETECTORS)
def test_parameters_reach_openms(run, detector):
    assert mscombo.detect(run, detector, max_charge=2).charge.max() == 2
    assert len(mscombo.detect(run, detector, noise=10 * HEIGHT)) == 0


@pytest.mark.parametrize("detector", DETECTORS)
@pytest.mark.parametrize(("scans", "points"), [(0, 0), (1, 3), (3, 1), (5, 3), (30, 0), (30, 1)])
def test_next_to_no_data_gives_no_features(detector, scans, points):
    random = np.random.default_rng(1)
    noise = [
        (n, random.uniform(300, 900, points), random.uniform(1, 9, points)) for n in range(scans)
    ]
    assert len(mscombo.detect(mscombo.Run.from_scans("a", noise), detector)) == 0


@pytest.mark.parametrize("detector", ["openms-biosaur2", "openms-metabo"])
def test_low_resolution_compounds_are_found(data, detector):
    found = mscombo.detect(mscombo.read_run(data / "faahko/ko15.CDF"), detector)
    for spike in pd.read_csv(data / "faahko/spikes.tsv", sep="\t").itertuples():
        near = np.abs(found.mz - spike.mz) < spike.mz_tolerance
        assert (np.abs(found.rt[near] - spike.rt) < spike.rt_tolerance).any()
