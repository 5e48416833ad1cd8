"""`evaluate` and `test` on tables whose answers can be worked out by hand."""

import numpy as np
import pandas as pd
import pytest

import mscombo
from tests.commands import mscombo_command

LEVELS = np.repeat([1, 4, 16], 3)
RUNS = [f"run{number}" for number in range(9)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """P0 to P9 are spiked. `gappy` has P0 to P4 in one run only, and lacks P99."""
    folder = tmp_path_factory.mktemp("tables")
    proteins = [f"P{number}" for number in range(100)]
    values = 1e6 * np.exp2(np.random.default_rng(0).normal(0, 0.02, (100, 9)))
    values[:10] *= LEVELS
    clean = pd.DataFrame(values, pd.Index(proteins, name="protein"), RUNS)
    gappy = clean.iloc[:99].copy()
    gappy.iloc[:5, 1:] = np.nan
    peptides = pd.concat([clean.assign(sequence=[f"A{p}{end}" for p in proteins]) for end in "KR"])
    design = pd.DataFrame({"run": RUNS, "group": [f"<b>{x}" for x in LEVELS], "level": LEVELS})
    for name, table in {"clean": clean, "gappy": gappy, "peptides": peptides}.items():
        table.to_csv(folder / f"{name}.tsv", sep="\t")
    design.to_csv(folder / "design.tsv", sep="\t", index=False)
    (folder / "spikes.tsv").write_text("\n".join(["protein", *proteins[:10]]))
    return folder


def evaluate(folder, output, names, spikes="spikes.tsv", **options):
    study = mscombo.read_study(folder / "design.tsv", spikes and folder / spikes)
    tables = {name: folder / f"{name}.tsv" for name in names}
    engine = mscombo.Engine(jobs=1)
    return mscombo.evaluate(study, output, tables, statistic="welch", engine=engine, **options)


def test_untestable_and_filtered_spikes_cost_only_pauc_all(folder, tmp_path):
    result = evaluate(folder, tmp_path, ["gappy", "clean"], steps="none,filtered")
    ranking = pd.read_csv(tmp_path / "evaluation.tsv", sep="\t")
    assert ranking["table"].tolist() == ["clean", "clean", "gappy", "gappy"]
    assert ranking["pauc"].tolist() == pytest.approx([1] * 4)
    half_found = (1 + (0.05 - 0.005) / 0.095) / 2
    assert ranking["pauc_all"].tolist() == pytest.approx([1, 1, half_found, half_found])
    assert (ranking[["mse_spiked", "mse_background"]] < 0.001).all(axis=None)
    assert ranking["complete_rows"].tolist() == [100, 100, 94, 94]
    assert result.tables["missing"].tolist() == pytest.approx([40 / (99 * 9), 0])
    assert result.overlap.sum().to_dict() == {"gappy": 99, "clean": 100}
    assert "<b>1" not in (tmp_path / "report.html").read_text()


def test_peptides_are_rolled_up_by_default_only(folder, tmp_path):
    default = evaluate(folder, tmp_path, ["peptides"]).ranking
    assert len(default) == 10
    assert default.loc[0, ["level", "rows", "roll_up"]].tolist() == ["proteins", 100, "sum"]
    written = evaluate(folder, tmp_path, ["peptides"], steps="none").ranking
    assert written.loc[0, ["level", "rows", "roll_up"]].tolist() == ["peptides", 200, ""]


def test_a_series_needs_no_spikes(folder, tmp_path):
    [line] = evaluate(folder, tmp_path, ["gappy"], None, steps="none").ranking.itertuples()
    assert line.complete_rows == line.precise_rows == 94
    assert 82 <= line.linear_rows <= 94  # One true line in twenty fails the test.


def test_a_table_without_any_spike_is_refused(folder, tmp_path):
    (folder / "strangers.tsv").write_text("protein\nQ1\n")
    with pytest.raises(mscombo.UnsuitableDataError, match="none of the proteins"):
        evaluate(folder, tmp_path, ["clean"], "strangers.tsv", steps="none")


def test_the_test_command_writes_a_table_and_a_volcano(folder, tmp_path):
    given = ["test", folder / "gappy.tsv", "--design", folder / "design.tsv", "-o", tmp_path]
    mscombo_command(*given, "--groups", "<b>16,<b>4", "--statistic", "moderated-t")
    table = pd.read_csv(tmp_path / "differential_expression.tsv", sep="\t")
    assert set(table["protein"][:5]) == {"P5", "P6", "P7", "P8", "P9"}
    assert table["log2_fold_change"][:5].tolist() == pytest.approx([-2] * 5, abs=0.1)
    assert table["note"][-5:].tolist() == ["no value in either group"] * 5
    assert len(list(tmp_path.glob("figures/volcano*.svg"))) == 1
    assert "unknown group 'x'" in mscombo_command(*given, "--groups", "x,y", status=2).stderr
