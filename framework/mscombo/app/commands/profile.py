from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.printing import print_table, say
from mscombo.app.commands.shared.waiting import working


def command(
    matrix: options.MatrixArgument,
    design: options.Design,
    output: options.OutputFolder,
    group_by: options.GroupBy = None,
    targets: Annotated[
        Path | None,
        Option(
            "FILE",
            "Target profiles. The table has the column `name`, and then a column for each group. "
            "Default: the column `level` of the design table.",
            holds="table",
        ),
    ] = None,
    steps: Annotated[
        str | None, Option("A+B", "Steps to apply first, such as a normalisation.")
    ] = None,
    settings: options.SetByModule = None,
    clusters: Annotated[
        int | None, Option("K", "Number of clusters. Default: chosen by the gap statistic.", ge=1)
    ] = None,
    min_groups: Annotated[
        int | None,
        Option(
            "N", "Number of groups in which a row needs a value. Default: two thirds of them.", ge=1
        ),
    ] = None,
    seed: options.Seed = 0,
    from_: options.From = None,
    run_columns: options.RunColumns = None,
    rules: options.Rules = None,
) -> None:
    """Cluster abundance profiles, and find the peptides and proteins that follow a target.

    Writes profiles.html and the tables behind it.
    """
    from mscombo.analysis.profiling.result import PAGE, TABLES
    from mscombo.files.atomic import check_spared
    from mscombo.report.profile_page import followers, remarks

    check_spared([matrix, design, targets], [output / f"{name}.tsv" for name in TABLES])
    study = mscombo.read_study(design, group_by=group_by)
    with working("Clustering the profiles"):
        found = mscombo.profile(
            mscombo.read_matrix(matrix, from_, study=study, run_columns=run_columns),
            study,
            output,
            targets=targets,
            steps=steps or (),
            settings=options.assignments(settings),
            clusters=clusters,
            min_groups=min_groups,
            seed=seed,
        )
    if lines := followers(found):
        print_table(["target", "peptides", "proteins"], lines)
    say(f"Rows profiled: {found.clusters['rows'].sum():,}. Clusters: {len(found.clusters)}.")
    for remark in remarks(found):
        say(remark)
    say(f"Report: {output / PAGE}")
