from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.printing import say_written
from mscombo.app.commands.shared.waiting import COMPILING, working


def command(
    matrix: options.MatrixArgument,
    steps: Annotated[str, Option("A+B", "The steps, in order. See `mscombo modules --kind step`.")],
    output: options.OutputFile,
    design: options.OptionalDesign = None,
    group_by: options.GroupBy = None,
    settings: options.SetByModule = None,
    from_: options.From = None,
    run_columns: options.RunColumns = None,
    to: options.To = None,
    rules: options.Rules = None,
) -> None:
    """Fill the gaps of a matrix, normalise it, impute values or roll it up to proteins."""
    from mscombo.plugins.dispatch import check_output

    check_output(output, "matrix", to, inputs=[matrix, design])
    study = options.optional_study(design, group_by)
    with working(f"Applying {steps}", COMPILING):
        read = mscombo.read_matrix(matrix, from_, study=study, run_columns=run_columns)
        processed = mscombo.process(read, steps, study, settings=options.assignments(settings))
        mscombo.write(processed, output, to, study=study)
    say_written(processed, output)
