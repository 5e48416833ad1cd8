from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Group, Option
from mscombo.app.commands.shared.printing import say
from mscombo.core.errors import MscomboError
from mscombo.core.wording import command_line

_KINDS = "detector, aligner, pipeline, step or statistic"


def new(
    name: Annotated[
        str, Argument("NAME", "The module's name, made of lower-case letters, digits, - and _.")
    ],
    kind: Annotated[str, Option("KIND", f"The kind of module: {_KINDS}.")] = "detector",
    output: Annotated[
        Path | None, Option("DIR", "The folder to create. Default: mscombo-NAME.", "--output -o")
    ] = None,
) -> None:
    """Write an installable package with a working module and its tests."""
    from mscombo.app.kit.scaffold import new_plugin

    folder = new_plugin(name, kind, output)
    say(f"Wrote {folder}. Next:")
    say(f"  pip install --editable {command_line(folder.absolute())}")
    say(f"  mscombo plugin check {name}")


def check(
    names: Annotated[
        list[str] | None, Argument("NAME", "The modules to check. Default: every installed module.")
    ] = None,
    kind: Annotated[str | None, Option("KIND", f"Check only one kind: {_KINDS}.")] = None,
    programs: options.Programs = None,
) -> None:
    """Check that modules give valid, repeatable output, change no input and accept empty data."""
    from mscombo.app.kit.conformance import modules_to_check
    from mscombo.plugins.registry import registry

    loaded = options.load_programs(programs)
    chosen = loaded if loaded and not names else modules_to_check(names or [], kind)
    failed = 0
    for module in chosen:
        faults = mscombo.check_module(module)
        failed += bool(faults)
        print("\n  ".join([f"{module}: {'FAILED' if faults else 'ok'}", *faults]), flush=True)
    if failed:
        raise MscomboError(f"{failed} of {len(chosen)} modules failed")
    if not (names or loaded) and registry().problems:
        raise MscomboError(registry().problems[0])


command = Group("Start a plugin of your own, and check it.", {"new": new, "check": check})
