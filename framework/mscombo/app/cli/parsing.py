"""From a command's declaration to what Typer parses."""

import inspect
from typing import Annotated, Any, Literal, get_args, get_origin

import typer

from mscombo.app.cli.help import PlainCommand, PlainGroup, help_of
from mscombo.app.commands.shared.declaration import Command, Declared, Group, called, options_of


def add_command(app: typer.Typer, name: str, command: Command | Group, panel: str | None) -> None:
    if isinstance(command, Group):
        group = typer.Typer(cls=PlainGroup, help=command.help, no_args_is_help=True)
        for word, each in command.commands.items():
            add_command(group, word, each, None)
        app.add_typer(group, name=name, rich_help_panel=panel)
        return
    # Numbered, since a gathered option may share its name with one of the command's own.
    shown = [
        inspect.Parameter(
            f"{each.name}_{number}",
            inspect.Parameter.KEYWORD_ONLY,
            default=each.default,
            annotation=Annotated[each.annotation, _for_typer(each)],
        )
        for number, each in enumerate(options_of(command))
    ]

    def run(**given: Any) -> None:
        called(command, (given[each.name] for each in shown))

    vars(run)["__signature__"] = inspect.Signature(shown)
    app.command(name, cls=PlainCommand, help=inspect.getdoc(command), rich_help_panel=panel)(run)


def _for_typer(declared: Declared) -> Any:
    option = declared.option
    kind: Any = typer.Option if declared.flags else typer.Argument
    choices = get_args(declared.type) if get_origin(declared.type) is Literal else ()
    # Typer has no exclusive bound, so `gt` is left to the API.
    return kind(
        *declared.flags,
        metavar="|".join(choices) or option.metavar,
        help=help_of(declared),
        show_default=False,
        min=option.ge,
        max=option.le,
        callback=option.callback,
        rich_help_panel=option.panel,
    )
