import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.files.rules.matcher import suggest
from mscombo.plugins.registry import registry
from mscombo.plugins.user_rules import use_rules
from tests.commands import mscombo_command


def rules_of(folder, body, version="1.0"):
    path = folder / "tool.xml"
    path.write_text(
        f'<FeatureConversion version="{version}" name="tool">{body}</FeatureConversion>'
    )
    return mscombo.Rules.load(path)


def test_units_derivations_defaults_filters_and_extras(tmp_path):
    rules = rules_of(
        tmp_path,
        """<attribute name="mass" column="M|Neutral mass"/>
        <attribute name="charge" column="z" default="1"/>
        <attribute name="rt" column="T" unit="min"/>
        <attribute name="intensity" column="A" missing="0"/>
        <drop if="startswith({id}, 'REV_')"/>""",
    )
    columns = {"neutral  MASS": [1000, 5, 300], "z": [2, 1, None], "T": [1.5, 2, 3], "A": [7, 8, 0]}
    table = pd.DataFrame({**columns, "id": ["a", "REV_b", "c"], "fwhm": [1, 2, 3]})
    ours = rules.to_ours(table, required=["mz"])
    assert ours.index.tolist() == [0, 2]
    assert ours["mz"].tolist() == pytest.approx([501.0072765, 301.0072765])
    assert ours["rt"].tolist() == [90, 180]
    assert ours["intensity"].isna().tolist() == [False, True]
    assert ours["tool:fwhm"].tolist() == [1, 3]
    assert rules.from_ours(ours)["T"].tolist() == [1.5, 3]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2 + {a} * 3 ** 2", [11, 38]),
        ("1 / ({a} - 1)", [np.nan, 1 / 3]),
        ("9 ** 9 ** 9 ** 9", [np.nan, np.nan]),
        ("where({a} > 2 and not {t} == 'x', sqrt({a}), -1)", [-1, 2]),
        ("part({t}, '-', 2) * 2", [4, 16]),
    ],
)
def test_formulas(tmp_path, formula, expected):
    rules = rules_of(tmp_path, f'<attribute name="v" formula="{formula}"/>')
    found = rules.to_ours(pd.DataFrame({"a": [1, 4], "t": ["1 - 2", "7 - 8"]}))["v"]
    np.testing.assert_allclose(found, expected)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("open('x')", "unknown function"),
        ("mz.real", "only arithmetic"),
        ("[1]", "only arithmetic"),
        ("1 +", "not well formed"),
        ("-" * 30 + "1", "nests more than 24"),
        ("1" * 501, "500 characters"),
    ],
)
def test_bad_formulas_are_refused_with_file_and_line(tmp_path, formula, message):
    with pytest.raises(mscombo.InputError, match=f"tool.xml: line 1: .*{message}"):
        rules_of(tmp_path, f'<attribute name="v" formula="{formula}"/>')


def test_bad_files_are_refused(tmp_path):
    with pytest.raises(mscombo.InputError, match="upgrade mscombo"):
        rules_of(tmp_path, "", version="2.0")
    with pytest.raises(mscombo.InputError, match="colum"):
        rules_of(tmp_path, '<attribute name="mz" colum="a"/>')
    (tmp_path / "d.xml").write_text('<!DOCTYPE a><FeatureConversion version="1.0" name="a"/>')
    with pytest.raises(mscombo.InputError, match="DOCTYPE"):
        mscombo.Rules.load(tmp_path / "d.xml")


def test_rules_between_two_tools():
    derived = mscombo.Rules.load("dinosaur").towards(mscombo.Rules.load("msinspect"))
    formulas = {each.column: each.formula for each in derived}
    assert formulas["time"] == "{rtApex} * 60"
    assert formulas["totalIntensity"] == "{intensitySum}"
    assert formulas["scan"] == "0"


def test_a_draft_marks_its_guesses_and_reads_the_table(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("m/z,ApexTime,c3,c4\n400.2,10.5,2,1e6\n800.4,31.2,3,2e4\n600.1,20.1,2,3e4\n")
    draft = suggest(mscombo.read_table(path), "t")
    assert '<attribute name="mz" column="m/z"/>' in draft
    assert draft.count("guess=") == 3
    (tmp_path / "t.xml").write_text(draft)
    [features] = mscombo.Rules.load(tmp_path / "t.xml").to_lists(mscombo.read_table(path))
    assert features.features.iloc[0].tolist() == [400.2, 630, 1e6, 2]


def test_an_aligner_gets_an_attribute_by_rule_or_says_which_is_missing():
    seen = []

    @mscombo.aligner("wide", attributes=["fwhm"])
    def wide(lists, parameters):
        seen.extend(each.features["fwhm"][0] for each in lists)
        return mscombo.link_features(lists, [np.array([0])] * 2)

    table = pd.DataFrame({"mz": [500.0], "rt": [60.0], "intensity": [1.0]})
    bounded = table.assign(rt_min=54.0, rt_max=66.0)
    matrix = mscombo.align([mscombo.FeatureList(run, bounded) for run in "ab"], wide)
    assert seen == pytest.approx([2 * 2.3548] * 2, rel=1e-3)
    assert "fwhm" not in matrix.members
    with pytest.raises(mscombo.UnsuitableDataError, match="needs the attribute 'fwhm'"):
        mscombo.align([mscombo.FeatureList(run, table) for run in "ab"], wide)


def test_workers_get_a_users_rules_and_an_edit_is_not_served_from_the_cache(tmp_path):
    for run in "ab":
        lines = "".join(f"{400 + 7 * i},{10 + i},{1000 + i}\n" for i in range(20))
        (tmp_path / f"{run}.csv").write_text("P,Q,R\n" + lines)
    (tmp_path / "design.csv").write_text("file,group\na.csv,x\nb.csv,y\n")
    for unit, first in (("min", 600), ("s", 10)):
        rules_of(
            tmp_path,
            f"""<attribute name="mz" column="P"/><attribute name="rt" column="Q" unit="{unit}"/>
            <attribute name="intensity" column="R"/>""",
        )
        arguments = "run design.csv --workflow given+mzmine-join --rules tool.xml -o m.tsv -j 1"
        mscombo_command(*arguments.split(), "--cache", "cache", cwd=tmp_path)
        assert mscombo.read_matrix(tmp_path / "m.tsv").rows["rt"].min() == pytest.approx(first)


def test_a_workflow_file_and_the_provenance_remember_the_rules(tmp_path):
    (tmp_path / "a.csv").write_text("P,Q,R\n500,10,1000\n")
    rules_of(
        tmp_path,
        """<attribute name="mz" column="P"/><attribute name="rt" column="Q" unit="min"/>
        <attribute name="intensity" column="R"/>""",
    )
    try:
        use_rules(tmp_path / "tool.xml")
        mscombo.Workflow.parse("given+mzmine-join").save(tmp_path / "best.toml")
        registry.cache_clear()
        mscombo.Workflow.load(tmp_path / "best.toml")
        features = mscombo.read_list(tmp_path / "a.csv")
    finally:
        registry.cache_clear()
    assert features.rt.tolist() == [600]
    assert [each.name for each in features.provenance.inputs] == ["a.csv", "tool.xml"]
