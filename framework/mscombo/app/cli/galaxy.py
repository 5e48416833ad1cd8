"""The `galaxy` command. It is not among the commands, because the suite is made from those."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from mscombo.app.cli.help import PlainCommand, PlainGroup
from mscombo.app.commands.shared.printing import say
from mscombo.core.errors import InputError

galaxy = Typer(cls=PlainGroup, help="Write the tools for a Galaxy server.", no_args_is_help=True)


@galaxy.command(cls=PlainCommand)
def export(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder for the suite.")],
    test_data: Annotated[
        bool, Option("--test-data", help="Also simulate the files that the tools' tests read.")
    ] = False,
) -> None:
    """Write wrappers, datatypes and workflows, with a form for every installed module."""
    from mscombo.app.galaxy.export import export_suite
    from mscombo.app.galaxy.samples import write_test_data
    from mscombo.app.galaxy.suite import TOOLS

    export_suite(folder)
    if test_data:
        write_test_data(folder / "test-data")
    say(f"Wrote {len(TOOLS)} tools to {folder}")


@galaxy.command(cls=PlainCommand, hidden=True)
def job(
    tool: Annotated[str, Argument(metavar="TOOL", help="The command that the tool wraps.")],
    form: Annotated[Path, Argument(metavar="FORM", help="The form's values, as Galaxy's JSON.")],
    slots: Annotated[int, Option(min=1, help="The cores that the job may use.")] = 1,
    report_files: Annotated[
        Path | None, Option(metavar="DIR", help="Where the files go that the report links to.")
    ] = None,
) -> None:
    """Do one job of a Galaxy tool in the working folder. The wrappers call this."""
    from mscombo.app.galaxy.suite import TOOLS
    from mscombo.core.wording import unknown_name

    if tool not in TOOLS:
        raise InputError(unknown_name("tool", tool, TOOLS))
    raise Exit(TOOLS[tool].run(json.loads(form.read_bytes()), slots, report_files))
