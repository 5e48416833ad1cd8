import dataclasses
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.identifications import IdentificationOptions
from mscombo.app.cli.printing import say_written
from mscombo.app.cli.waiting import COMPILING, working
from mscombo.core.errors import InputError


def command(
    aligner: Annotated[
        str, Argument(metavar="ALIGNER", help="See `mscombo modules --kind aligner`.")
    ],
    lists: Annotated[
        list[Path],
        Argument(metavar="LIST", help="One feature list for each run, or whole matrices."),
    ],
    output: options.OutputFile,
    settings: options.Set = None,
    names: Annotated[
        list[str] | None,
        Option(
            "--name",
            metavar="NAME",
            help="A run's name; give one for each list, in order. Default: as in the lists.",
        ),
    ] = None,
    from_: options.From = None,
    to: options.To = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
    *,
    ids: IdentificationOptions,
) -> None:
    """Match the features of several runs into one matrix."""
    from mscombo.plugins.dispatch import check_output, read_features
    from mscombo.plugins.identities.assignment import identify_lists

    options.load_programs(programs)
    values = options.assignments(settings)
    mscombo.get_module("aligner", aligner).validate(values)
    ids.check()
    if names and len(names) != len(lists):
        raise InputError(f"--name: {len(lists)} lists need {len(lists)} names, not {len(names)}")
    check_output(output, "matrix", to, inputs=[*lists, *ids.files])
    with working(f"Aligning {len(lists)} files", COMPILING):
        read = [read_features(path, from_) for path in lists]
        for place, name in enumerate(names or ()):
            if isinstance(features := read[place], mscombo.FeatureList):
                read[place] = dataclasses.replace(features, run=name)
        plain = [each for each in read if isinstance(each, mscombo.FeatureList)]
        nested = [each for each in read if isinstance(each, mscombo.FeatureMatrix)]
        identified = identify_lists(plain, ids.files, ids.values)
        matrix = mscombo.align([*identified, *nested], aligner, **values)
        mscombo.write(matrix, output, to)
    say_written(matrix, output)
