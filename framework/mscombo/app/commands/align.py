import dataclasses
from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import say_written
from mscombo.app.commands.shared.waiting import COMPILING, working
from mscombo.core.errors import InputError


def command(
    aligner: Annotated[
        str, Argument("ALIGNER", "The aligner to use. `mscombo modules --kind aligner` lists them.")
    ],
    lists: Annotated[
        list[Path],
        Argument(
            "LIST",
            "Feature lists. Give one for each run; whole matrices may be among them.",
            holds="features",
        ),
    ],
    output: options.OutputFile,
    settings: options.Set = None,
    names: Annotated[
        list[str] | None,
        Option(
            "NAME",
            "A run's name. Give one for each list, in order. Default: the names in the lists.",
            "--name",
        ),
    ] = None,
    from_: options.From = None,
    time_unit: options.TimeUnit = None,
    run_columns: options.RunColumns = None,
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
        read = [
            read_features(path, from_, run_columns=run_columns, time_unit=time_unit)
            for path in lists
        ]
        for place, name in enumerate(names or ()):
            if isinstance(features := read[place], mscombo.FeatureList):
                read[place] = dataclasses.replace(features, run=name)
        plain = [each for each in read if isinstance(each, mscombo.FeatureList)]
        nested = [each for each in read if isinstance(each, mscombo.FeatureMatrix)]
        identified = identify_lists(plain, ids.files, ids.values)
        matrix = mscombo.align([*identified, *nested], aligner, **values)
        mscombo.write(matrix, output, to)
    say_written(matrix, output)
