"""Commands repeat the API's defaults, since importing it would slow `--help`. They must agree."""

import inspect

import pytest

import mscombo
from mscombo.app.cli.app import COMMANDS
from mscombo.app.commands import command_named
from mscombo.app.commands.shared.declaration import Group, options_of
from mscombo.app.commands.shared.identifications import Identifications
from mscombo.plugins.identities.settings import Settings
from mscombo.plugins.parameters import describe_parameters

FUNCTIONS = {"test": "differential_expression", "convert": "write", "cache": "Engine"}
WITHOUT_FUNCTION = {"programs"}
NAMES = [name for names in COMMANDS.values() for name in names if name not in WITHOUT_FUNCTION]


def plain(default):
    """The command line writes a sequence as text, and an empty one as `none`."""
    if isinstance(default, tuple):
        return ",".join(map(str, default)) or None
    return None if default == "none" else default


@pytest.mark.parametrize("name", [e for e in NAMES if not isinstance(command_named(e), Group)])
def test_a_command_has_the_defaults_of_its_function(name):
    function = getattr(mscombo, FUNCTIONS.get(name, name))
    api = {**inspect.signature(mscombo.Engine).parameters, **inspect.signature(function).parameters}
    for each in options_of(command_named(name)):
        if each.name in api and not each.required:
            shown = each.option.api_default if each.default is None else each.default
            assert plain(shown) == plain(api[each.name].default), each.spelling


def test_the_options_about_identifications_are_their_settings():
    declared = {
        e.name: (
            e.option.api_default,
            e.option.ge if e.option.gt is None else e.option.gt,
            e.option.le,
        )
        for e in options_of(Identifications)
        if not e.option.holds
    }
    settings = describe_parameters(Settings)
    assert declared == {each.name: (each.default, each.minimum, each.maximum) for each in settings}
