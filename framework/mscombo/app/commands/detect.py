import dataclasses
from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import say_written
from mscombo.app.commands.shared.waiting import COMPILING, working


def command(
    detector: Annotated[
        str,
        Argument("DETECTOR", "The detector to use. `mscombo modules --kind detector` lists them."),
    ],
    raw: Annotated[
        Path,
        Argument(
            "RAW", "Raw file. It may be mzML, mzXML, mzData, netCDF or Thermo RAW.", holds="raw"
        ),
    ],
    output: options.OutputFile,
    settings: options.Set = None,
    name: Annotated[
        str | None, Option("NAME", "The run's name. Default: the file's name without extensions.")
    ] = None,
    design: Annotated[
        Path | None,
        Option(
            "FILE",
            "Measure the detector's defaults on all runs of this design table, as `mscombo run` "
            "does.",
            command_line_only="A job of this tool sees only its own run.",
        ),
    ] = None,
    from_: options.From = None,
    time_unit: options.TimeUnit = None,
    to: options.To = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
    *,
    ids: IdentificationOptions,
) -> None:
    """Find the features of one raw file."""
    from mscombo.analysis.operations.raw_runs import time_unit_of_file, traits_of_file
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
    stated: str | None = time_unit
    with working(f"Detecting features in {raw.name}", COMPILING):
        study = mscombo.read_study(design) if design else None
        stated = stated or (time_unit_of_file(raw, study) if study else None)
        run = mscombo.read_run(raw, from_, time_unit=stated)
        run = dataclasses.replace(run, name=name or run.name)
        if study:
            run = with_traits(run, traits_of_file(raw, study))
        features = mscombo.detect(run, detector, **values)
    if found is not None:
        features = mscombo.identify(features, found, **matching.window)
    mscombo.write(features, output, to)
    say_written(features, output)
