from typing import Annotated

from typer import Option

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.printing import say_written
from mscombo.app.cli.waiting import COMPILING, working


def command(
    matrix: options.MatrixArgument,
    steps: Annotated[
        str, Option(metavar="A+B", help="The steps, in order. See `mscombo modules --kind step`.")
    ],
    output: options.OutputFile,
    design: options.OptionalDesign = None,
    settings: options.SetByModule = None,
    from_: options.From = None,
    to: options.To = None,
    rules: options.Rules = None,
) -> None:
    """Requantify, normalise, impute or roll up a matrix."""
    from mscombo.plugins.dispatch import check_output

    check_output(output, "matrix", to, inputs=[matrix, design])
    study = mscombo.read_study(design) if design else None
    with working(f"Applying {steps}", COMPILING):
        processed = mscombo.process(
            mscombo.read_matrix(matrix, from_), steps, study, settings=options.assignments(settings)
        )
        mscombo.write(processed, output, to, study=study)
    say_written(processed, output)
