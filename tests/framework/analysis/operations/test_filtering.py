import numpy as np
import pandas as pd
import pytest

import mscombo
from tests.commands import mscombo_command

NAN = np.nan
ROWS = pd.DataFrame(
    {
        "mz": [400.0, 500.0, 600.0, 700.0],
        "rt": 300.0,
        "charge": [1, 2, 3, 0],
        "protein": ["P1ups", None, "salt and pepper", "P2"],
    }
)
MATRIX = mscombo.FeatureMatrix(
    ROWS,
    ["a1", "a2", "b1", "b2"],
    np.array([[1, 2, 3, 4], [1, 2, NAN, 4], [1, NAN, 3, 4], [1, NAN, NAN, 4]]),
    members=pd.DataFrame(
        {"row": [0, 0, 3], "run": ["a1", "a2", "b2"], "fwhm": [4.0, 8.0, 20.0]}
    ).assign(origin=["detected", "detected", "imputed"]),
)
STUDY = mscombo.Study(tuple(mscombo.Injection(run=run, group=run[0]) for run in MATRIX.runs))


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"where": "charge>=2"}, [500, 600]),
        ({"where": ["charge != 0", "mz < 550"]}, [400, 500]),
        ({"where": "protein ~ UPS"}, [400]),
        ({"where": "protein !~ ups"}, [500, 600, 700]),
        ({"where": "protein !="}, [400, 600, 700]),
        ({"where": "protein = 'salt and pepper'"}, [600]),
        ({"where": "fwhm = 6"}, [400]),
        ({"where": "intensity > 2.5"}, [600, 700]),
        ({"min_present": 3}, [400, 700]),
        ({"min_present": "100%"}, [400]),
        ({"min_present": "50%", "study": STUDY}, [400, 600, 700]),
        ({"min_present": 2, "study": STUDY, "groups": "any"}, [400, 500, 700]),
    ],
)
def test_rows_that_are_kept(options, kept):
    assert mscombo.filter(MATRIX, **options).rows["mz"].tolist() == kept


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"where": "chrage > 1"}, "did you mean 'charge'"),
        ({"where": "mz > 400,5"}, "decimal point"),
        ({"where": "protein = P1 or protein = P2"}, "one by one"),
        ({"where": "charge"}, "no condition"),
        ({"min_present": 0.5}, "like 50%"),
    ],
)
def test_what_is_unclear_is_refused(options, cause):
    with pytest.raises(mscombo.InputError, match=cause):
        mscombo.filter(MATRIX, **options)


def test_the_command_filters_a_list_and_records_that(tmp_path):
    mscombo.write(mscombo.FeatureList("r", ROWS.assign(intensity=1.0)), tmp_path / "in.xml")
    mscombo_command("filter", tmp_path / "in.xml", "--where", "charge=2", "-o", tmp_path / "o.xml")
    kept = mscombo.read_list(tmp_path / "o.xml")
    assert kept.mz.tolist() == [500]
    assert kept.provenance.modules[-1].parameters["where"] == ["charge=2"]
