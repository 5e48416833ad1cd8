from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.engine import EngineOptions
from mscombo.app.commands.shared.grid import GridOptions
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import print_ranking, say


def command(
    design: Annotated[
        Path,
        Argument(
            "DESIGN",
            "Design table. It has the columns `file` and `group`, and optionally `type`. For "
            "replicates alone, give their folder instead, or in Galaxy only their collection.",
            holds="table",
        ),
    ],
    output: options.OutputFolder,
    spikes: options.OptionalSpikes = None,
    group_by: options.GroupBy = None,
    run: Annotated[
        bool, Option(None, "Also process the whole study with the winner, and check its matrix.")
    ] = False,
    exhaustive: Annotated[
        bool,
        Option(
            None,
            "Judge every workflow on the whole runs. This replaces the race, and takes far longer.",
        ),
    ] = False,
    seed: options.Seed = 0,
    *,
    grid: GridOptions,
    rules: options.Rules = None,
    ids: IdentificationOptions,
    engine: EngineOptions,
) -> None:
    """Find the best workflow for your runs, from a design table or a folder.

    It picks the replicates, spikes them in silico unless you give --spikes, and races the
    workflows on growing parts of the data. Writes ranking.tsv, report.html and best.toml.
    """
    from mscombo.analysis.quality.result import PAGE
    from mscombo.app.recommending import MATRICES, QC

    if grid.pop("unions", False):
        raise mscombo.InputError("--config: unions are scored only by `mscombo benchmark`")
    grid["settings"] |= ids.settings
    study = ids.added_to(mscombo.read_study(design, spikes, group_by=group_by))
    result = mscombo.recommend(
        study, output, run=run, exhaustive=exhaustive, seed=seed, engine=engine, **grid
    )
    print_ranking(result)
    if result.best and run:
        say(f"The study's matrix: {output / MATRICES[-1]}\nIts checks: {output / QC / PAGE}")
    elif result.best and result.recommended:
        say(options.running_advice(output, design))
