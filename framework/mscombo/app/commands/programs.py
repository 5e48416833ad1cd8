from typing import Annotated

from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.printing import print_json, print_table, say
from mscombo.core.errors import InputError
from mscombo.core.wording import listed, unknown_name
from mscombo.plugins.programs.environment import programs_folder
from mscombo.plugins.programs.managed import ManagedProgram, environment_of

_ACTIONS = ("install", "remove")


def command(
    action: Annotated[
        str | None, Argument("ACTION", "Either `install` or `remove`. Default: list the programs.")
    ] = None,
    names: Annotated[
        list[str] | None, Argument("NAME", "The programs to install or remove.")
    ] = None,
    python: Annotated[
        str | None,
        Option("FILE", "The Python to install with. Default: this one, if the program can use it."),
    ] = None,
    json: options.Json = False,
) -> None:
    """List, install or remove the programs, such as asari, that can join a benchmark."""
    known = _declared()
    if python and action != "install":
        raise InputError("--python goes with `mscombo programs install`")
    if action is None:
        _print_all(list(known.values()), json)
        return
    if action not in _ACTIONS:
        raise InputError(unknown_name("action", action, _ACTIONS))
    if not names:
        raise InputError(f"name a program to {action}: {listed(known)}")
    if unknown := [name for name in names if name not in known]:
        raise InputError(unknown_name("program", unknown[0], known))
    for name in names:
        if action == "install":
            _install(known[name], python)
        else:
            _remove(known[name])
    if json:
        _print_all([known[name] for name in names], json)


def _declared() -> dict[str, ManagedProgram]:
    from mscombo.plugins.module import Module
    from mscombo.plugins.registry import modules

    programs = (each.program for each in modules("pipeline") if isinstance(each, Module))
    return {each.name: each for each in programs if isinstance(each, ManagedProgram)}


def _install(program: ManagedProgram, python: str | None) -> None:
    from mscombo.plugins.programs.installing import install

    environment = environment_of(program)
    if program.notice:
        say(f"{program.name}: {program.notice}")
    if environment.state == "installed":
        say(f"{program} is installed already, in {environment.folder}")
        return
    say(f"Installing {program} ({program.licence}); this takes a minute or more")
    install(program, python)
    say(f"Installed {program} in {environment.folder}. It now joins `benchmark` and `recommend`.")


def _remove(program: ManagedProgram) -> None:
    from mscombo.plugins.programs.installing import remove

    say(f"Removed {program.name}" if remove(program) else f"{program.name} is not installed")


def _print_all(programs: list[ManagedProgram], json: bool) -> None:
    entries = [
        {
            "name": each.name,
            "version": each.version,
            "licence": each.licence,
            "state": environment_of(each).state,
            "installed": environment_of(each).state == "installed",
            "folder": str(environment_of(each).folder),
            "notice": each.notice,
        }
        for each in programs
    ]
    if json:
        print_json(entries)
        return
    columns = ["name", "version", "licence", "state"]
    print_table(columns, ([entry[column] for column in columns] for entry in entries))
    for each in programs:
        if each.notice:
            say(f"{each.name}: {each.notice}")
    say(f"`mscombo programs install NAME` installs one into {programs_folder()}.")
