from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.printing import say
from mscombo.app.cli.waiting import working
from mscombo.core.errors import InputError


def command(
    features: Annotated[
        Path,
        Argument(
            metavar="FEATURES",
            help="A table of `mz`, `rt` and perhaps `name`; or a feature list or a matrix.",
        ),
    ],
    output: options.OutputFolder,
    raw: Annotated[
        list[Path] | None, Argument(metavar="RAW", help="Raw files, if there is no design.")
    ] = None,
    design: options.OptionalDesign = None,
    mz_tolerance: options.MzTolerance = None,
    mz_tolerance_ppm: Annotated[
        float | None, Option(metavar="PPM", help="The same in ppm.")
    ] = None,
    window: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Shown on each side. Default: from the peak width."),
    ] = None,
    rules: options.Rules = None,
) -> None:
    """Draw the chromatograms of listed features in every run.

    Writes chromatograms.tsv, eic.html and the figures.
    """
    from mscombo.plugins.study_files import read_targets, study_of_files

    if bool(raw) == bool(design):
        raise InputError("name the raw files, or else a design with --design")
    study = mscombo.read_study(design) if design else study_of_files(raw or [])
    with working(f"Drawing the chromatograms of {len(study.runs)} runs"):
        table = mscombo.eic(
            study,
            read_targets(features),
            output,
            mz_tolerance=mz_tolerance,
            mz_tolerance_ppm=mz_tolerance_ppm,
            window=window,
        )
    say(f"Chromatograms of {table['feature'].nunique():,} features: {output / 'eic.html'}")
