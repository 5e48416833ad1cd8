import mscombo
from mscombo.cli import options
from mscombo.cli.printing import print_json, print_table, say


def command(
    matrix: options.MatrixArgument,
    design: options.Design,
    spikes: options.Spikes,
    p: options.P = None,
    x: options.X = None,
    from_: options.From = None,
    json: options.Json = False,
    rules: options.Rules = None,
) -> None:
    """Score how well a matrix ranks the spiked ions above everything else."""
    study = mscombo.read_study(design, spikes)
    result = mscombo.score(mscombo.read_matrix(matrix, from_), study, **options.given(p=p, x=x))
    if json:
        ranks = {"comparisons": {"__all__": {"above_rows", "above_ions"}}}
        print_json({**result.model_dump(exclude=ranks), "by_difference": result.by_difference})
        return
    sums = {
        **{" vs ".join(each.groups): dict(each) for each in result.comparisons},
        **{f"{name} differences": part for name, part in result.by_difference.items()},
        "total": dict(result),
    }
    print_table(
        ["comparison", "ion score", "score"],
        (
            [name, f"{each['ion_score']:9.4f}", f"{each['score']:9.4f}"]
            for name, each in sums.items()
        ),
    )
    say(f"{result.ions_found} of {result.ions_listed} spikes have a row among {result.rows:,}")
