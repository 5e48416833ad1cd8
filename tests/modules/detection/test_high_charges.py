import pytest

import mscombo
from tests.modules.detection.test_native_detector import HEAVY, LIGHT, gaussian, ion, make_run


def run_with(charge):
    return make_run(ion(450.3, charge, HEAVY, gaussian(100)) + ion(600.3, 2, LIGHT, gaussian(200)))


@pytest.mark.parametrize(
    ("detector", "charge"), [("native", 9), ("native", 20), ("openms-metabo", 6)]
)
def test_a_charge_beyond_the_limit_is_named(detector, charge, caplog):
    mscombo.detect(run_with(charge), detector)
    assert f"charges of up to {charge}, but max_charge is" in caplog.text


@pytest.mark.parametrize(("charge", "max_charge"), [(8, 8), (3, 8), (20, 20)])
def test_a_charge_within_the_limit_gives_no_warning(charge, max_charge, caplog):
    mscombo.detect(run_with(charge), max_charge=max_charge)
    assert "max_charge" not in caplog.text
