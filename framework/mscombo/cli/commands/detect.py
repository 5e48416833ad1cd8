import dataclasses
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import mscombo
from mscombo.cli import options
from mscombo.cli.printing import say_written


def command(
    detector: Annotated[str, Argument(metavar="DETECTOR", help="See `mscombo modules`.")],
    raw: Annotated[Path, Argument(metavar="RAW", help="An mzML, mzXML, mzData or netCDF file.")],
    output: options.OutputFile,
    settings: options.Set = None,
    name: Annotated[
        str | None, Option(help="The run's name. Default: the file's, without extensions.")
    ] = None,
    to: options.To = None,
) -> None:
    """Find the features of one raw file."""
    from mscombo.files.dispatch import check_output

    values = options.assignments(settings)
    mscombo.get_module("detector", detector).validate(values)
    check_output(output, "list", to, inputs=[raw])
    run = mscombo.read_run(raw)
    features = mscombo.detect(dataclasses.replace(run, name=name or run.name), detector, **values)
    mscombo.write(features, output, to)
    say_written(features, output)
