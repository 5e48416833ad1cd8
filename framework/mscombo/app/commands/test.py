from pathlib import Path
from typing import Annotated

from typer import Option

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.printing import print_table, say
from mscombo.app.cli.waiting import COMPILING, working


def command(
    matrix: options.MatrixArgument,
    design: options.Design,
    output: options.OutputFolder = Path("differences"),
    statistic: options.Statistic = "rots",
    steps: Annotated[
        str, Option(metavar="A+B", help="Steps to apply first, such as `vsn+filtlls`.")
    ] = "none",
    groups: Annotated[
        str | None,
        Option(metavar="A,B", help="Compare only these groups, B against A. Default: every pair."),
    ] = None,
    settings: options.SetByModule = None,
    from_: options.From = None,
    rules: options.Rules = None,
) -> None:
    """Test which rows differ between groups.

    Writes differential_expression.tsv, and report.html with a volcano plot for each pair.
    """
    from mscombo.analysis.evaluation.expression import SIGNIFICANT, TABLE, summary
    from mscombo.files.atomic import check_spared

    check_spared([matrix, design], [output / TABLE])
    with working(f"Testing with {statistic}", COMPILING):
        table = mscombo.differential_expression(
            mscombo.read_matrix(matrix, from_),
            mscombo.read_study(design),
            output,
            statistic=statistic,
            steps=steps,
            groups=None if groups is None else [name.strip() for name in groups.split(",")],
            settings=options.assignments(settings),
        )
    counts = summary(table)
    print_table([name.replace("_", " ") for name in counts.columns], counts.itertuples(index=False))
    say(f"Up and down are in the second group, at an FDR of {SIGNIFICANT:g}.")
    say(f"Table: {output / TABLE}\nReport: {output / 'report.html'}")
