import logging

import pandas as pd
import pytest

from mscombo import InputError, read_identifications


@pytest.fixture
def table(tmp_path):
    def write(name="ids", **columns):
        size = max(len(each) for each in columns.values() if isinstance(each, list))
        usual = {"sequence": "PEPTIDE", "charge": 2, "rt": range(1000, 1000 + size)}
        pd.DataFrame(usual | columns).to_csv(tmp_path / f"{name}.tsv", sep="\t", index=False)
        return tmp_path / f"{name}.tsv"

    return write


def test_q_values_are_decoys_over_targets(table):
    proteins = [{"T": "P1;DECOY_P2", "D": "DECOY_P1"}[each] for each in "TTTTDTDTT"]
    path = table(protein=proteins, score=[9, 8, 7, 6, 5, 4, 3, 2, 1])
    q = read_identifications(path, fdr=1)["q_value"]
    assert list(q) == pytest.approx([0, 0, 0, 0, 1 / 5, 2 / 7, 2 / 7])
    assert len(read_identifications(path, fdr=0.2)) == 5


def test_a_target_does_not_pass_ahead_of_a_decoy_of_the_same_score(table):
    path = table(protein=["P", "P", "fake_P"], expect=[0.001, 0.1, 0.1])
    assert list(read_identifications(path, decoy_prefix="fake_")["rt"]) == [1000]


def test_probabilities_give_a_rate_or_a_threshold(table):
    path = table(probability=[1, 0.99, 0.98, 0.5])  # The mean errors are 0, 0.005, 0.01, 0.13.
    assert len(read_identifications(path)) == 3
    assert len(read_identifications(path, min_probability=0.99)) == 2
    assert len(read_identifications(path, min_probability=0.4)) == 4


def test_a_file_without_confidence_is_taken_whole_and_says_so(table, caplog):
    with caplog.at_level(logging.INFO, "mscombo"):
        assert len(read_identifications(table(sequence=["AK", "GK"]))) == 2
    assert "already filtered" in caplog.text


def test_searches_are_combined_by_spectrum(table, caplog):
    first = table("a", sequence=["M[147]K", "AGK", "SSK"], mz=[147.58, 138.09, 161.09])
    second = table("b", sequence=["M(Oxidation)K", "GAK", "TTK"], mz=[147.58, 138.09, 175.11])
    both = read_identifications([first, second])
    assert list(both["sequence"]) == ["M[Oxidation]K", "SSK", "TTK"]
    assert "disagree on 1 spectra" in caplog.text
    pd.testing.assert_frame_equal(both, read_identifications([second, first]))


def test_the_rate_holds_for_searches_together(table):
    """Each has 1 decoy to 4 targets; they share the targets only."""
    shared = {"protein": ["P", "P", "rev_P", "P", "P"], "score": [5, 4, 3, 2, 1]}
    paths = [table(str(rt), rt=[1000, 1001, rt, 1003, 1004], **shared) for rt in (1500, 1600)]
    assert len(read_identifications(paths[0], fdr=0.25)) == 4
    assert len(read_identifications(paths, fdr=0.25)) == 2


def test_mz_is_theoretical_where_the_sequence_explains_the_measured_one(table):
    path = table(sequence=["PEPTIDE", "PEPTIDEC", "ATP"], charge=[2, 2, 1], mz=[401.19, 480.7, 508])
    found = read_identifications(path)
    assert list(found["sequence"]) == ["PEPTIDE", "PEPTIDEC[Carbamidomethyl]", "ATP"]
    assert list(found["mz"]) == pytest.approx([400.68726, 480.70258, 508], abs=1e-4)


def test_each_run_gets_its_own(table):
    path = table(file=["C:\\data\\a.raw", "/data/b.mgf", "c.mzML"], qvalue=[0, 0, 0.5])
    assert list(read_identifications(path, run="b")["rt"]) == [1001]
    assert read_identifications(path, run="c").empty
    for run in (None, "d"):
        with pytest.raises(InputError, match="holds the runs 'a', 'b', 'c'"):
            read_identifications(path, run=run)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"rt": [None]}, "no retention times"),
        ({"probability": [95]}, "line 2.*between 0 and 1"),
        ({"charge": [2.5]}, "is not a charge"),
        ({"sequence": ["caffeine"]}, "gives no m/z"),
        ({"protein": ["P", "DECOY_P"]}, "decoys but no score"),
    ],
)
def test_bad_tables_are_refused(table, columns, cause):
    with pytest.raises(InputError, match=f"ids.tsv: .*{cause}"):
        read_identifications(table(**columns))
