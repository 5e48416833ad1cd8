from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.printing import print_table, say
from mscombo.app.commands.shared.waiting import COMPILING, working


def command(
    matrix: options.MatrixArgument,
    design: options.Design,
    output: options.OutputFolder = Path("differences"),
    group_by: options.GroupBy = None,
    steps: Annotated[str, Option("A+B", "Steps to apply first, such as `vsn+filtlls`.")] = "none",
    statistic: Annotated[
        str | None,
        Option(
            "NAME",
            "The statistical test. Choose `rots`, `moderated-t`, `welch` or one from a plugin. "
            "With --adjust, `moderated-t` replaces the default.",
            api_default="rots",
        ),
    ] = None,
    adjust: Annotated[
        str | None,
        Option(
            "COLUMN,…",
            "Columns of the design table to adjust for. Give their headings, such as "
            "`subject,batch,age`. Add `:factor` to a heading if its numbers are labels, or "
            "`:numeric` if they are quantities.",
        ),
    ] = None,
    groups: Annotated[
        str | None,
        Option("A,B", "Groups to compare. A,B compares B against A. Default: every pair."),
    ] = None,
    settings: options.SetByModule = None,
    from_: options.From = None,
    run_columns: options.RunColumns = None,
    rules: options.Rules = None,
) -> None:
    """Test which rows differ between groups.

    Writes differential_expression.tsv, and report.html with a volcano plot for each pair.
    """
    from mscombo.analysis.evaluation.expression import SIGNIFICANT, TABLE, f_summary, summary
    from mscombo.files.atomic import check_spared

    check_spared([matrix, design], [output / TABLE])
    study = mscombo.read_study(design, group_by=group_by)
    with working(f"Testing with {statistic}" if statistic else "Testing", COMPILING):
        table = mscombo.differential_expression(
            mscombo.read_matrix(matrix, from_, study=study, run_columns=run_columns),
            study,
            output,
            statistic=statistic,
            steps=steps,
            groups=None if groups is None else [name.strip() for name in groups.split(",")],
            settings=options.assignments(settings),
            adjust=adjust or (),
        )
    for sentence in table.attrs["method"]:
        say(sentence)
    counts = summary(table)
    print_table([name.replace("_", " ") for name in counts.columns], counts.itertuples(index=False))
    say(f"Up and down are in the second group, at an FDR of {SIGNIFICANT:g}.")
    if "f_statistic" in table:
        say(f_summary(table))
    say(f"Table: {output / TABLE}\nReport: {output / 'report.html'}")
