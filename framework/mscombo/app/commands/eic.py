from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.printing import say
from mscombo.app.commands.shared.waiting import working
from mscombo.core.errors import InputError


def command(
    features: Annotated[
        Path,
        Argument(
            "FEATURES",
            "Features. Give a table with the columns `mz`, `rt` (in seconds) and optionally "
            "`name`, or a short feature list or matrix.",
            holds="features",
        ),
    ],
    output: options.OutputFolder,
    raw: Annotated[
        list[Path] | None,
        Argument(
            "RAW",
            "The raw files, if you give no design table.",
            command_line_only="The collection of runs always travels in a design.",
        ),
    ] = None,
    design: options.OptionalDesign = None,
    group_by: options.GroupBy = None,
    mz_tolerance: options.MzTolerance = None,
    mz_tolerance_ppm: Annotated[
        float | None,
        Option(
            "PPM", "m/z tolerance. It applies on each side. Default: measured in the data.", ge=0
        ),
    ] = None,
    window: Annotated[
        float | None,
        Option("SECONDS", "Time shown on each side. Default: derived from the peak width.", ge=0),
    ] = None,
    rules: options.Rules = None,
) -> None:
    """Draw the extracted ion chromatograms of listed features in every run.

    Writes chromatograms.tsv, eic.html and the figures.
    """
    from mscombo.plugins.study_files import read_targets, study_of_files

    if bool(raw) == bool(design):
        raise InputError("name the raw files, or else a design with --design")
    study = options.optional_study(design, group_by) or study_of_files(raw or [])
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
