from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.printing import print_json, print_table, say


def command(
    matrix: options.MatrixArgument,
    design: options.Design,
    spikes: options.Spikes,
    group_by: options.GroupBy = None,
    output: Annotated[
        Path | None, Option("FILE", "Also write the scores as a table.", "--output -o")
    ] = None,
    p: options.P = None,
    x: options.X = None,
    from_: options.From = None,
    run_columns: options.RunColumns = None,
    json: options.Json = False,
    rules: options.Rules = None,
) -> None:
    """Compute a matrix's spike-in score: how well it ranks the spiked ions above all other rows."""
    from mscombo.files.atomic import check_spared

    check_spared([matrix, design, spikes], [output] if output else [])
    study = mscombo.read_study(design, spikes, group_by=group_by)
    read = mscombo.read_matrix(matrix, from_, study=study, run_columns=run_columns)
    result = mscombo.score(read, study, **options.given(p=p, x=x))
    sums = {
        **{" vs ".join(each.groups): dict(each) for each in result.comparisons},
        **{f"{name} differences": part for name, part in result.by_difference.items()},
        "total": dict(result),
    }
    if output:
        import pandas as pd

        lines = [(name, each["ion_score"], each["score"]) for name, each in sums.items()]
        table = pd.DataFrame(lines, columns=["comparison", "ion_score", "score"])
        mscombo.write_table(table, output)
    if json:
        ranks = {"comparisons": {"__all__": {"above_rows", "above_ions", "ion_rows"}}}
        print_json({**result.model_dump(exclude=ranks), "by_difference": result.by_difference})
        return
    print_table(
        ["comparison", "spike-in score", "published score"],
        (
            [name, f"{each['ion_score']:9.4f}", f"{each['score']:9.4f}"]
            for name, each in sums.items()
        ),
    )
    say(f"{result.ions_found} of {result.ions_listed} spikes have a row among {result.rows:,}")
