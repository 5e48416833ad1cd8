"""`--help` reads as plain words, in one style, for every command and subcommand."""

import contextlib
import io
import re

import pytest
import typer

from mscombo.app.cli.app import build_app


def walk(command, words=("mscombo",)):
    yield " ".join(words), command
    for name, child in getattr(command, "commands", {}).items():
        if not child.hidden:
            yield from walk(child, (*words, name))


COMMANDS = dict(walk(typer.main.get_command(build_app())))


@pytest.fixture(scope="module")
def pages():
    """The help of each command, without its frames, colours and line breaks."""
    found = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("typer.rich_utils.MAX_WIDTH", 400)
        for name, command in COMMANDS.items():
            with contextlib.redirect_stdout(io.StringIO()) as shown:
                command.get_help(typer.Context(command, info_name=name))
            found[name] = " ".join(re.sub(r"\x1b\[[\d;]*m|[│─╭╮╰╯]", " ", shown.getvalue()).split())
    return found


def test_no_page_shows_types_or_another_style_of_default(pages):
    unwanted = r"<\w[^ ]*>|\[[^]]*x[<>]=[^]]*\]|[{}]|\[default|(?i:by default|\bion score)"
    assert all(f"Usage: {name} " in page for name, page in pages.items())
    assert {
        name: found for name, page in pages.items() if (found := re.findall(unwanted, page))
    } == {}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_option_is_explained_and_ends_with_its_default(name):
    for each in COMMANDS[name].params:
        text, *default = each.help.split(" Default: ")
        assert text.endswith(".") and not text.startswith("Default") and len(default) <= 1
        if each.default is not None and not each.required:
            assert bool(default) != isinstance(each.default, bool), each.opts


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("mscombo", "--version Show the version. --help Show this message"),
        ("mscombo test", "Usage: mscombo test [OPTIONS] MATRIX "),
        ("mscombo test", "--adjust COLUMN,… Columns of the design table to adjust for."),
        ("mscombo test", "--group-by COLUMN The column of the design table that gives the groups."),
        ("mscombo test", "You can repeat this option. Default: the column 'group',"),
        ("mscombo profile", "Default: the column 'level' of the design table."),
        ("mscombo filter", "--groups each|any Groups"),
        ("mscombo run", "its workflow fails. Default: 3600. "),
        ("mscombo score", "rank above it. Default: 5. "),
        ("mscombo score", "spike-in score"),
        ("mscombo demo", "The folder for the results. Default: mscombo-demo. "),
    ],
)
def test_the_help_says(pages, name, line):
    assert line in pages[name]
