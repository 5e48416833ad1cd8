import dataclasses
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.identifications import IdentificationOptions
from mscombo.app.cli.printing import say_written
from mscombo.app.cli.waiting import COMPILING, working


def command(
    detector: Annotated[
        str, Argument(metavar="DETECTOR", help="See `mscombo modules --kind detector`.")
    ],
    raw: Annotated[Path, Argument(metavar="RAW", help="An mzML, mzXML, mzData or netCDF file.")],
    output: options.OutputFile,
    settings: options.Set = None,
    name: Annotated[
        str | None,
        Option(
            "--name",
            metavar="NAME",
            help="The run's name. Default: the file's, without extensions.",
        ),
    ] = None,
    design: Annotated[
        Path | None,
        Option(
            "--design",
            metavar="FILE",
            help="Take the defaults from all runs of this design table, as `run` does.",
        ),
    ] = None,
    from_: options.From = None,
    to: options.To = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
    *,
    ids: IdentificationOptions,
) -> None:
    """Find the features of one raw file."""
    from mscombo.analysis.operations.raw_runs import traits_of_file
    from mscombo.core.model.run import with_traits
    from mscombo.plugins.dispatch import check_output
    from mscombo.plugins.identities.reading import read_searches
    from mscombo.plugins.identities.settings import checked

    options.load_programs(programs)
    values = options.assignments(settings)
    mscombo.get_module("detector", detector).validate(values)
    ids.check()
    check_output(output, "list", to, inputs=[raw, *ids.files])
    matching = checked(ids.values)
    names = [each for each in (name, mscombo.run_name(raw)) if each]
    found = read_searches(ids.files, names, matching) if ids.files else None
    with working(f"Detecting features in {raw.name}", COMPILING):
        run = mscombo.read_run(raw, from_)
        run = dataclasses.replace(run, name=name or run.name)
        if design:
            run = with_traits(run, traits_of_file(raw, mscombo.read_study(design)))
        features = mscombo.detect(run, detector, **values)
    if found is not None:
        features = mscombo.identify(features, found, **matching.window)
    mscombo.write(features, output, to)
    say_written(features, output)
