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
        list[Path],
        Argument(metavar="LIST...", help="One feature list for each run, or whole matrices."),
    ],
    output: options.OutputFile,
    settings: options.Set = None,
    from_: options.From = None,
    to: options.To = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
    *,
    ids: identifications.Identifications,
) -> None:
    """Match the features of several runs into one matrix."""
    from mscombo.files.dispatch import check_output, read_features
    from mscombo.identities.assignment import identify_lists

    options.load_programs(programs)
    values = options.assignments(settings)
    mscombo.get_module("aligner", aligner).validate(values)
    ids.check()
    check_output(output, "matrix", to, inputs=[*lists, *ids.files])
    read = [read_features(path, from_) for path in lists]
    plain = [each for each in read if isinstance(each, mscombo.FeatureList)]
    nested = [each for each in read if isinstance(each, mscombo.FeatureMatrix)]
    identified = identify_lists(plain, ids.files, ids.values)
    matrix = mscombo.align([*identified, *nested], aligner, **values)
    mscombo.write(matrix, output, to)
    say_written(matrix, output)
