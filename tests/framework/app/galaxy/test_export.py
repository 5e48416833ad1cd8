from pathlib import Path

import pytest
from lxml import etree

from mscombo.app.galaxy.examples import EXAMPLES
from mscombo.app.galaxy.export import suite_files
from mscombo.app.galaxy.suite import TOOLS
from tests.commands import install_plugin, mscombo_command

SUITE = Path(__file__).resolve().parents[4] / "galaxy_tools"

PLUGIN = '''
from typing import Literal
import mscombo

class Settings(mscombo.Parameters):
    width: float = mscombo.parameter(2.5, "How wide <a> & b are.", unit="s", gt=0, le=9)
    passes: int | None = mscombo.parameter(None, "How often.", ge=1)
    shape: Literal["flat", "round"] = mscombo.parameter("round", "Its shape.")
    strict: bool = mscombo.parameter(True, "Be strict.")
    note: str = mscombo.parameter("", "A remark.")

@mscombo.step("polish", parameters=Settings, origin="A test.")
def polish(matrix, parameters, context):
    """Make a matrix shine."""
    return matrix

@mscombo.hookimpl
def mscombo_modules():
    return [polish]
'''


def test_the_committed_suite_is_not_stale(tmp_path):
    mscombo_command("galaxy", "export", tmp_path)  # Apart from modules that other tests register.

    def texts(folder):
        files = (each for each in folder.rglob("*") if each.is_file())
        return {
            each.relative_to(folder).as_posix(): each.read_text(encoding="utf-8")
            for each in files
            if "test-data" not in each.parts
        }

    fresh, committed = texts(tmp_path), texts(SUITE)
    stale = sorted(name for name in fresh | committed if fresh.get(name) != committed.get(name))
    assert not stale, "run `mscombo galaxy export galaxy_tools`"


def test_a_third_party_module_gets_a_typed_and_bounded_form(tmp_path):
    environment = install_plugin(tmp_path, "polishing", PLUGIN)
    mscombo_command("galaxy", "export", tmp_path / "suite", env=environment)
    macros = etree.parse(tmp_path / "suite" / "macros.xml")
    fields = {each.get("name"): each for each in macros.xpath("//when[@value='polish']//param")}
    assert dict(fields["width"].attrib) == {
        "name": "width",
        "type": "float",
        "value": "2.5",
        "min": "0.0",
        "max": "9.0",
        "label": "Width (s)",
        "help": "How wide <a> & b are.",
    }
    assert fields["width"].find("validator").get("exclude_min") == "true"
    assert [fields["passes"].get(key) for key in ("type", "min", "optional")] == [
        "integer",
        "1",
        "true",
    ]
    assert [(each.text, each.get("selected")) for each in fields["shape"]] == [
        ("flat", None),
        ("round", "true"),
    ]
    assert fields["strict"].get("checked") == "true"
    assert fields["note"].get("type") == "text"
    help = etree.parse(tmp_path / "suite" / "mscombo_process.xml").findtext("help")
    assert "**polish**: Make a matrix shine." in help


@pytest.mark.parametrize("name", TOOLS)
def test_no_value_of_a_form_is_in_a_shell_command(name, files):
    command = etree.fromstring(files[f"mscombo_{name}.xml"]).findtext("command")
    shell = " ".join(line for line in command.splitlines() if not line.startswith("#if "))
    folders = {f"'${page}.extra_files_path'" for page in ("report", "checks")}
    variables = {word for word in shell.split() if "$" in word}
    assert variables <= {"'$form'", '"\\${GALAXY_SLOTS:-1}"', *folders}


@pytest.fixture(scope="module")
def files():
    return suite_files()


def test_every_tool_has_help_and_tests_whose_files_exist(files):
    assert set(EXAMPLES) == set(TOOLS)
    for name in TOOLS:
        tool = etree.fromstring(files[f"mscombo_{name}.xml"])
        assert tool.findtext("help").split("## ")[1].removeprefix("What it does").strip(), name
        for value in tool.xpath("tests//*[@ftype]/@value"):
            assert all((SUITE / "test-data" / each).is_file() for each in value.split(","))


def test_the_released_datatypes_are_kinds_of_xml_that_no_tool_names(files):
    declared = etree.fromstring(files["config/datatypes_conf.xml"]).iter("datatype")
    assert {each.get("extension"): each.get("type") for each in declared} == dict.fromkeys(
        ["mscombo.featurelist", "mscombo.featurematrix"], "galaxy.datatypes.xml:GenericXml"
    )
    for name in ["macros.xml", *(f"mscombo_{tool}.xml" for tool in TOOLS)]:
        assert "mscombo.feature" not in files[name]
        for accepted in etree.fromstring(files[name]).xpath("//param/@format"):
            types = set(accepted.split(","))
            assert "xml" in types or not types & {"featurexml", "consensusxml"}


def test_a_paper_is_cited_once_and_by_its_doi_if_that_is_known(files):
    tool = etree.fromstring(files["mscombo_benchmark.xml"])
    dois, entries = (tool.xpath(f"//citation[@type='{kind}']/text()") for kind in ("doi", "bibtex"))
    assert dois.count("10.1002/pmic.200700057") == dois.count("10.1021/pr300992u") == 1
    assert "Suits et al." in str(entries) and "Mueller" not in str(entries)
