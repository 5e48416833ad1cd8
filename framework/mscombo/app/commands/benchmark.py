import shlex
from pathlib import Path
from typing import Annotated, Any

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.engine import EngineOptions
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import print_ranking, say


def command(
    design: options.DesignArgument,
    output: options.OutputFolder,
    spikes: options.OptionalSpikes = None,
    detectors: Annotated[str | None, Option("A,B", "The detectors to try. Default: all.")] = None,
    aligners: Annotated[str | None, Option("A,B", "The aligners to try. Default: all.")] = None,
    steps: Annotated[
        str | None,
        Option(
            "none,A,A+B",
            f"Chains of steps to try after each alignment. {options.CHAINS} "
            "Default: `none,requantify`.",
        ),
    ] = None,
    matrices: Annotated[
        list[str] | None,
        Option(
            "NAME=FILE",
            "Other programs' matrices. Finished tables of the same runs, to rank with the rest.",
            "--matrix",
            holds="matrix",
        ),
    ] = None,
    unions: Annotated[
        bool, Option(None, "Also score the unions of three leading matrices.")
    ] = False,
    settings: options.SetByModule = None,
    config: Annotated[
        Path | None,
        Option(
            "FILE",
            "A TOML file of these choices; options take precedence.",
            command_line_only="The form holds the same choices, and a file may name programs.",
        ),
    ] = None,
    programs: options.Programs = None,
    p: options.P = None,
    x: options.X = None,
    rules: options.Rules = None,
    *,
    ids: IdentificationOptions,
    engine: EngineOptions,
) -> None:
    """Rank every detector × aligner by how well it finds the spiked ions.

    Without --spikes it ranks by the reliable peaks in three or more replicate runs.
    Writes ranking.tsv, report.html, best.toml and each workflow's matrix.
    """
    from mscombo.analysis.workflows.grid import read_configuration

    chosen: dict[str, Any] = read_configuration(config) if config else {}
    options.load_programs(programs)
    named = {
        "detectors": detectors,
        "aligners": aligners,
        "steps": steps,
        "p": p,
        "x": x,
        "unions": unions or None,
    }
    chosen |= {name: value for name, value in named.items() if value is not None}
    chosen["settings"] = {
        **chosen.get("settings", {}),
        **options.assignments(settings),
        **ids.settings,
    }
    chosen["matrices"] = options.named_files(matrices)
    study = ids.added_to(mscombo.read_study(design, spikes))
    result = mscombo.benchmark(study, output, engine=engine, **chosen)
    print_ranking(result)
    if result.best and result.recommended:
        workflow = shlex.quote(str(output / "best.toml"))
        say(f"Run the winner: mscombo run DESIGN --workflow {workflow} -o matrix.tsv")
