from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.printing import print_table, say
from mscombo.app.commands.shared.waiting import working


def command(
    matrix: options.MatrixArgument,
    output: options.OutputFolder,
    design: options.OptionalDesign = None,
    group_by: options.GroupBy = None,
    truth: Annotated[
        Path | None,
        Option(
            "FILE",
            "Known matches. The table has the columns `run`, `mz` and `rt`, and either `group` or "
            "both `sequence` and `charge`.",
            holds="table",
        ),
    ] = None,
    held_out: Annotated[
        float,
        Option(
            "SHARE",
            "Share of the identifications to hold out. They test a second alignment, which 0 "
            "skips.",
            ge=0,
            le=1,
        ),
    ] = 0.25,
    seed: options.Seed = 0,
    steps: Annotated[
        str | None,
        Option(
            "A+B",
            "The correction to try, or `none`. Default: `qc-drift` and `batch`, as far as the "
            "columns of the design table allow them.",
        ),
    ] = None,
    settings: options.SetByModule = None,
    from_: options.From = None,
    run_columns: options.RunColumns = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
) -> None:
    """Check a matrix's alignment, drift and batch effects, and name the runs that stand apart.

    Writes qc.html and the tables behind it.
    """
    from mscombo.analysis.quality.result import PAGE, TABLES
    from mscombo.core.wording import listed
    from mscombo.files.atomic import check_spared
    from mscombo.report.quality_page import key_figures

    options.load_programs(programs)
    check_spared([matrix, design, truth], [output / f"{name}.tsv" for name in TABLES])
    study = options.optional_study(design, group_by)
    with working(f"Checking {matrix.name}"):
        quality = mscombo.qc(
            mscombo.read_matrix(matrix, from_, study=study, run_columns=run_columns),
            output,
            study=study,
            truth=truth,
            seed=seed,
            held_out=held_out,
            steps=steps or None,
            settings=options.assignments(settings),
        )
    print_table(["", ""], key_figures(quality).items())
    if quality.outliers:
        say(f"Outlier runs: {listed(quality.outliers)}")
    for note in quality.notes.values():
        say(note)
    say(f"Report: {output / PAGE}")
