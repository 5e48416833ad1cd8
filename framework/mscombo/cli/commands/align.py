from pathlib import Path
from typing import Annotated

from typer import Argument

import mscombo
from mscombo.cli import identifications, options
from mscombo.cli.printing import say_written


@identifications.with_options
def command(
    aligner: Annotated[str, Argument(metavar="ALIGNER", help="See `mscombo modules`.")],
    lists: Annotated[
        list[Path], Argument(metavar="LIST...", help="One feature list for each run.")
    ],
    output: options.OutputFile,
    settings: options.Set = None,
    from_: options.From = None,
    to: options.To = None,
    *,
    ids: identifications.Identifications,
) -> None:
    """Match the features of several runs into one matrix."""
    from mscombo.files.dispatch import check_output
    from mscombo.identities.assignment import identify_lists

    values = options.assignments(settings)
    mscombo.get_module("aligner", aligner).validate(values)
    ids.check()
    check_output(output, "matrix", to, inputs=[*lists, *ids.files])
    read = [mscombo.read_list(path, from_) for path in lists]
    matrix = mscombo.align(identify_lists(read, ids.files, ids.values), aligner, **values)
    mscombo.write(matrix, output, to)
    say_written(matrix, output)
