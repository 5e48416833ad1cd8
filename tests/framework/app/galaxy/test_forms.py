"""The forms follow from the commands' declarations, and leave no option out."""

import dataclasses
from pathlib import Path
from typing import Annotated

import pytest
import typer

import mscombo
from mscombo.app.cli.app import build_app
from mscombo.app.commands import command_named, qc
from mscombo.app.commands.shared.declaration import Option, options_of
from mscombo.app.galaxy.examples import AWKWARD, RUNS
from mscombo.app.galaxy.fields import xml_of
from mscombo.app.galaxy.markup import element
from mscombo.app.galaxy.suite import TOOLS
from mscombo.app.galaxy.wrapper import extract_macros

DATA = Path(__file__).resolve().parents[4] / "galaxy_tools" / "test-data"
DATASETS = {
    "runs": RUNS,
    "design": {"design": "design.tsv"},
    "searches": {f"{AWKWARD}.tsv": "ids.tsv"},
    "workflows": {"workflow": "workflow.toml"},
}


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def filled(fields):
    """A form in which every field has been changed."""
    return {each.get("name"): changed(each) for each in fields if each.get("name")}


def changed(field):
    if field.tag == "section":
        return filled(field)
    if field.tag == "repeat":
        return [filled(field)]
    if field.tag == "conditional":
        fullest = max(field.findall("when"), key=lambda case: len(case.findall(".//param")))
        return {field[0].get("name"): fullest.get("value"), **filled(fullest)}
    match field.get("type"):
        case "data" | "data_collection":
            files = DATASETS.get(field.get("name"), {"any": "matrix.tsv"})
            return [{"element_identifier": k, "source_path": DATA / v} for k, v in files.items()]
        case "select" if field.get("multiple"):
            return [field[0].get("value")]
        case "select":
            return next(each.get("value") for each in field if not each.get("selected"))
        case "boolean":
            return field.get("checked") != "true"
    return "level" if field.get("name") == "group_by" else 77


def missing_from(tool):
    """The unmarked options that the command's own parser does not get from a full form."""
    name, *arguments = tool.prepare(filled(xml_of(tool.fields)))
    command = typer.main.get_command(build_app()).commands[name]
    values, surplus, _ = command.make_parser(typer.Context(command)).parse_args(arguments)
    assert not surplus
    missing = {
        declared.spelling
        for declared, parsed in zip(options_of(command_named(name)), command.params, strict=True)
        if values.get(parsed.name) in (None, ()) and not declared.option.command_line_only
    }
    design = Path("design.tsv")
    if design.exists() and "ids.tsv" in linked_by(design):
        missing.discard("--ids")
    if design.exists() and set(mscombo.read_study(design).groups) == {"1", "6"}:
        missing.discard("--group-by")
    return missing


def linked_by(design):
    cells = design.read_text(encoding="utf-8").replace("\n", "\t").split("\t")
    return {Path(cell).resolve().name for cell in cells}


@pytest.mark.parametrize("name", TOOLS)
def test_a_form_can_set_every_option_that_is_not_marked(name):
    assert missing_from(TOOLS[name]) == set()


@pytest.mark.parametrize(
    ("name", "flag"), [("merge", "--design"), ("tune", "--trials"), ("benchmark", "--p")]
)
def test_an_option_that_is_left_out_is_noticed(name, flag):
    tool = dataclasses.replace(TOOLS[name], special={**TOOLS[name].special, flag: None})
    assert missing_from(tool) == {flag}


def test_a_new_option_reaches_the_command_line_and_the_form(monkeypatch):
    got = []

    def command(
        max_lag: Annotated[float, Option("SECONDS", "Longest lag. Of any run.", ge=1)] = 2.5,
        local: Annotated[bool, Option(None, "Stay here.", command_line_only="No need.")] = False,
    ):
        got.append(max_lag)

    monkeypatch.setattr(qc, "command", command)
    (field,) = xml_of(TOOLS["qc"].fields)
    assert dict(field.attrib) == {
        "name": "max_lag",
        "type": "float",
        "value": "2.5",
        "min": "1.0",
        "optional": "true",
        "label": "Longest lag (s)",
        "help": "Of any run.",
    }
    build_app()(TOOLS["qc"].prepare({"max_lag": 4}), standalone_mode=False)
    assert got == [4.0]


def test_a_path_never_becomes_a_text_field(monkeypatch):
    def command(notes: Annotated[Path | None, Option("DIR", "Notes.")] = None):
        pass

    monkeypatch.setattr(qc, "command", command)
    with pytest.raises(TypeError, match="--notes: say what it `holds`"):
        TOOLS["qc"].prepare({})


def test_a_section_with_an_option_of_its_own_is_not_replaced_by_the_shared_one():
    usual = element("tool", element("section", macro="limits"))
    longer = element("tool", element("section", element("param", name="own"), macro="limits"))
    extract_macros([usual, longer])
    assert usual[0].tag == "expand" and longer.find("section/param").get("name") == "own"
