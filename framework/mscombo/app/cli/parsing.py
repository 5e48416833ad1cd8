"""From a command's declaration to what Typer parses."""

import inspect
from typing import Annotated, Any

import typer

from mscombo.app.commands.shared.declaration import Command, Declared, Group, called, options_of


def add_command(app: typer.Typer, name: str, command: Command | Group, panel: str | None) -> None:
    if isinstance(command, Group):
        group = typer.Typer(help=command.help, no_args_is_help=True)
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
    app.command(name, help=inspect.getdoc(command), rich_help_panel=panel)(run)


def _for_typer(declared: Declared) -> Any:
    option, help = declared.option, declared.option.help
    if declared.repeats and declared.flags:
        help += " May be repeated."
    if (default := option.api_default) is not None:
        help += f" Default: {default if isinstance(default, str) else format(default, 'g')}."
    kind: Any = typer.Option if declared.flags else typer.Argument
    # Typer has no exclusive bound, so `gt` is left to the API.
    return kind(
        *declared.flags,
        metavar=option.metavar,
        help=help,
        min=option.ge,
        max=option.le,
        callback=option.callback,
        rich_help_panel=option.panel,
    )
