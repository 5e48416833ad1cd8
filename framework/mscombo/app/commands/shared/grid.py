"""The options that choose the workflows to compare."""

from pathlib import Path
from typing import Annotated, Any

from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Gathered, Option


def _grid(
    detectors: Annotated[str | None, Option("A,B", "The detectors to try. Default: all.")] = None,
    aligners: Annotated[str | None, Option("A,B", "The aligners to try. Default: all.")] = None,
    pipelines: Annotated[
        str | None,
        Option(
            "A,B",
            "The pipelines to try, or `none`. These are whole programs, from raw runs to a matrix. "
            "Default: those installed, unless you name detectors or aligners.",
        ),
    ] = None,
    steps: Annotated[
        str | None,
        Option(
            "none,A,A+B",
            f"Chains of steps to try after each alignment or pipeline. {options.CHAINS} "
            "Default: `none,requantify`, and none after a pipeline.",
        ),
    ] = None,
    settings: options.SetByModule = None,
    config: Annotated[
        Path | None,
        Option(
            "FILE",
            "A TOML file that holds these choices. Options on the command line override it.",
            command_line_only="The form holds the same choices, and a file may name programs.",
        ),
    ] = None,
    programs: options.Programs = None,
    p: options.P = None,
    x: options.X = None,
) -> dict[str, Any]:
    from mscombo.analysis.workflows.grid import read_configuration

    chosen: dict[str, Any] = read_configuration(config) if config else {}
    options.load_programs(programs)
    named = {
        "detectors": detectors,
        "aligners": aligners,
        "pipelines": pipelines,
        "steps": steps,
        "p": p,
        "x": x,
    }
    chosen |= {name: value for name, value in named.items() if value is not None}
    return chosen | {"settings": {**chosen.get("settings", {}), **options.assignments(settings)}}


GridOptions = Annotated[dict[str, Any], Gathered(_grid)]
"""Arguments of `benchmark` and `recommend`, by name."""
