from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.printing import print_table, say, say_written
from mscombo.app.commands.shared.waiting import working
from mscombo.core.errors import InputError


def command(
    matrices: Annotated[
        list[str],
        Argument(
            "[NAME=]MATRIX",
            "Matrices of the same runs. A shared row keeps the values of the first.",
            holds="matrix",
        ),
    ],
    output: options.OutputFile,
    intersection: Annotated[
        bool,
        Option(
            None,
            "Keep only the rows that all matrices share. Otherwise the result is their union, "
            "with every row once.",
            "--intersection/--union",
        ),
    ] = False,
    figure: Annotated[
        Path | None,
        Option(
            "FILE",
            "Where to draw the overlap, as an UpSet plot in SVG. Default: beside the output.",
        ),
    ] = None,
    design: Annotated[
        Path | None,
        Option(
            "FILE",
            "Design table. Give it if the matrices name the runs differently.",
            holds="table",
        ),
    ] = None,
    mz_tolerance: options.MzTolerance = None,
    rt_tolerance: Annotated[
        float | None,
        Option(
            "SECONDS",
            "Retention time tolerance. It applies on each side. Default: measured in the data.",
            ge=0,
        ),
    ] = None,
    from_: options.From = None,
    run_columns: options.RunColumns = None,
    to: options.To = None,
    rules: options.Rules = None,
) -> None:
    """Combine the matrices that several workflows made of one study, and count their overlap."""
    from mscombo.files.atomic import check_spared, check_writable
    from mscombo.plugins.dispatch import check_output

    files = options.named_files(matrices)
    figure = figure or output.with_name(f"{mscombo.run_name(output)}.overlap.svg")
    if figure.suffix.lower() in (".png", ".pdf", ".jpg"):
        raise InputError(f"{figure}: the figure is written as SVG; end its name with .svg")
    inputs = [*files.values(), design]
    check_output(output, "matrix", to, inputs=inputs)
    check_spared(inputs, [figure])
    check_writable(figure)
    study = mscombo.read_study(design) if design else None
    with working(f"Merging {len(files)} matrices"):
        merged = mscombo.merge(
            {
                name: mscombo.read_matrix(path, from_, study=study, run_columns=run_columns)
                for name, path in files.items()
            },
            study=study,
            mz_tolerance=mz_tolerance,
            rt_tolerance=rt_tolerance,
        )
    matrix = merged.intersection if intersection else merged.union
    mscombo.write(matrix, output, to, study=study)
    merged.save_figure(figure)
    print_table(
        ["found by exactly", "rows"],
        (
            [", ".join(name for name, has in zip(files, which, strict=True) if has), int(count)]
            for which, count in zip(merged.overlap.index, merged.overlap, strict=True)
        ),
    )
    say_written(matrix, output)
    say(f"Figure: {figure}")
