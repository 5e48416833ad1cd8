import shutil
from pathlib import Path

import pandas as pd
import pytest

import mscombo
from mscombo.plugins.identities.assignment import files_by_run
from tests.commands import mscombo_command


@pytest.fixture(scope="module")
def study(small_study, tmp_path_factory):
    """Ready-made lists, and one search of all runs that names a different feature in each."""
    folder = tmp_path_factory.mktemp("identified")
    shutil.copy(small_study / "spikes.tsv", folder)
    design, found = [], []
    for place, each in enumerate(mscombo.read_study(small_study / "design.tsv").injections):
        features = mscombo.detect(mscombo.read_run(each.file))
        mscombo.write(features, folder / f"{each.run}.parquet")
        design.append({"file": f"{each.run}.parquet", "group": each.group, "ids": "all.tsv"})
        two = features.features.loc[[10 * place, 10 * place + 5], ["mz", "rt", "charge"]]
        found.append(
            two.assign(run=each.run, name=[f"sure {place}", f"fair {place}"], qvalue=[0, 0.04])
        )
    pd.DataFrame(design).to_csv(folder / "design.tsv", sep="\t", index=False)
    pd.concat(found).to_csv(folder / "all.tsv", sep="\t", index=False)
    return folder


def measured(matrix):
    own = matrix.members[matrix.members["identity_origin"] == "measured"]
    return sorted(zip(own["run"], own["sequence"], strict=True))


def test_run_repeats_a_benchmark_and_align_agrees(study, tmp_path, without_figures):
    design, best = study / "design.tsv", tmp_path / "b" / "best.toml"
    choices = ["--spikes", study / "spikes.tsv", "--aligners", "native", "--steps", "none"]
    mscombo_command("benchmark", design, *choices, "--fdr", 0.05, "-o", best.parent)
    first = mscombo.read_matrix(best.parent / "matrices" / "given+native.parquet")
    expected = [
        (run, f"{word} {i}") for i, run in enumerate(first.runs) for word in ("fair", "sure")
    ]
    assert measured(first) == sorted(expected)
    assert "all.tsv" in [each.name for each in first.provenance.inputs]

    again = mscombo.run(mscombo.read_study(design), best)
    assert (measured(again), again.provenance) == (measured(first), first.provenance)

    lists, output = study.glob("*.parquet"), tmp_path / "m.xml"
    mscombo_command("align", "native", *lists, "--ids", study / "all.tsv", "-o", output)
    assert measured(mscombo.read_matrix(output)) == [e for e in measured(first) if "sure" in e[1]]


def test_detect_takes_its_own_run(study, small_study, tmp_path):
    raw = mscombo.read_study(small_study / "design.tsv").injections[1].file
    mscombo_command("detect", "native", raw, "--ids", study / "all.tsv", "-o", tmp_path / "l.xml")
    assert list(mscombo.read_list(tmp_path / "l.xml").features["sequence"].dropna()) == ["sure 1"]


def test_a_run_that_the_file_lacks_is_bad_input(study):
    shutil.copy(next(study.glob("*.parquet")), study / "x.dat")
    (study / "other.tsv").write_text("file\tgroup\tids\nx.dat\tg\tall.tsv\n")
    with pytest.raises(mscombo.InputError, match=r"all\.tsv: holds the runs .* none is 'x'"):
        mscombo.run(mscombo.read_study(study / "other.tsv"), "given+native")


def test_settings_are_checked():
    with pytest.raises(mscombo.InputError, match="identifications: fdr=5"):
        mscombo.Workflow.parse("native+native", {"identifications.fdr": 5})


def test_files_go_by_name_or_else_in_order(tmp_path):
    runs = [["a"], ["a_1"], ["a_10"]]
    named = [Path("a_10.pep.xml"), Path("a_1_comet.mzid"), Path("a_1.idXML")]
    assert files_by_run(named, runs) == [[], named[1:], named[:1]]
    unnamed = [tmp_path / f"{name}.tsv" for name in "zyx"]
    for path in unnamed:
        path.write_text("sequence\tcharge\trt\nAK\t2\t1000\n")
    assert files_by_run(unnamed, runs) == [[path] for path in unnamed]
    for paths in (unnamed[:2], [named[0], *unnamed[:2]]):
        with pytest.raises(mscombo.InputError, match=r"z\.tsv: is named after none"):
            files_by_run(paths, runs)
