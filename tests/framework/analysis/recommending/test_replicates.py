import dataclasses

import pytest

import mscombo
from mscombo.analysis.recommending.census import take_census
from mscombo.analysis.recommending.replicates import Replicates, candidates, those_alike


def design(tmp_path, *lines, header="run\tgroup\ttype"):
    (tmp_path / "d.tsv").write_text("\n".join([header, *lines]))
    return mscombo.read_study(tmp_path / "d.tsv")


def runs_of(group, count, last=""):
    return [f"{group}{number}\t{group}\t{last}" for number in range(count)]


def test_qc_runs_go_before_a_larger_group_and_blanks_never_serve(tmp_path):
    others = runs_of("a", 4) + runs_of("b", 5, "Sample") + runs_of("c", 9, "Blank")
    chosen = candidates(design(tmp_path, *others, *runs_of("p", 3, "Pooled QC")))
    assert chosen.study.runs == ["p0", "p1", "p2"]
    assert chosen.account == "the 3 QC runs of the group p"
    assert set(candidates(design(tmp_path, *others, *runs_of("p", 2, "qc"))).study.groups) == {"b"}


def test_many_replicates_are_thinned_over_the_order_of_injection(tmp_path):
    chosen = candidates(design(tmp_path, *runs_of("a", 23)))
    assert chosen.study.runs == [f"a{number}" for number in range(0, 23, 2)]
    assert chosen.account == "12 of the 23 runs"


def test_fractions_are_no_replicates(tmp_path):
    lines = [f"r{n}f{f}\ta\t{f}" for f in (1, 2) for n in range(2 + f)]
    chosen = candidates(design(tmp_path, *lines, header="run\tgroup\tfraction"))
    assert chosen.study.runs == ["r0f2", "r1f2", "r2f2", "r3f2"]


def test_a_study_without_replicates_is_refused(tmp_path):
    with pytest.raises(mscombo.InputError, match=r"d\.tsv: has no 3 replicate runs"):
        candidates(design(tmp_path, *runs_of("a", 2), *runs_of("b", 2)))


def checked(study):
    return those_alike(Replicates(study, "the runs"), take_census(dict(mscombo.read_runs(study))))


def test_real_blanks_are_told_from_plasma(data):
    found = checked(mscombo.read_study(data / "plasma-qtof/design-with-blanks.tsv"))
    assert found.study.runs == mscombo.read_study(data / "plasma-qtof/design.tsv").runs
    assert len(found.doubts) == 1 and "NZ_20200226_019" in found.doubts[0]


def test_different_animals_are_alike_but_doubted(data):
    study = mscombo.read_study(data / "faahko/design.tsv")
    found = checked(dataclasses.replace(study, injections=study.injections[:6]))
    assert len(found.study.runs) == 6 and "different samples" in found.doubts[0]


def test_runs_of_different_samples_are_refused(small_study, tmp_path):
    other = mscombo.simulate(tmp_path, seed=5, replicates=2, background_peptides=80, gradient=240)
    mixed = (*mscombo.read_study(small_study).injections[2:], *other.injections[:2])
    with pytest.raises(mscombo.InputError, match="do not look like replicates"):
        checked(mscombo.Study(mixed))
