from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.engine import EngineOptions
from mscombo.app.commands.shared.grid import GridOptions
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import print_ranking, say


def command(
    design: options.DesignArgument,
    output: options.OutputFolder,
    spikes: options.OptionalSpikes = None,
    group_by: options.GroupBy = None,
    matrices: Annotated[
        list[str] | None,
        Option(
            "NAME=FILE",
            "Other programs' matrices. These finished tables of the same runs are ranked with the "
            "workflows.",
            "--matrix",
            holds="matrix",
        ),
    ] = None,
    unions: Annotated[
        bool, Option(None, "Also score the unions of three leading matrices.")
    ] = False,
    *,
    grid: GridOptions,
    rules: options.Rules = None,
    ids: IdentificationOptions,
    engine: EngineOptions,
) -> None:
    """Rank every pair of detector and aligner, and every pipeline, by its spike-in score.

    Without --spikes it ranks by the reliable peaks in three or more replicate runs.
    Writes ranking.tsv, report.html, best.toml and each workflow's matrix.
    """
    grid["settings"] |= ids.settings
    grid["unions"] = unions or grid.get("unions", False)
    grid["matrices"] = options.named_files(matrices)
    study = ids.added_to(mscombo.read_study(design, spikes, group_by=group_by))
    result = mscombo.benchmark(study, output, engine=engine, **grid)
    print_ranking(result)
    if result.best and result.recommended:
        say(options.running_advice(output))
