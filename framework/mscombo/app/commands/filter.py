from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.printing import say, say_written
from mscombo.core.errors import InputError


def command(
    source: Annotated[Path, Argument(metavar="FILE", help="A feature list or a matrix.")],
    output: options.OutputFile,
    where: Annotated[
        list[str] | None,
        Option(
            metavar="CONDITION",
            help="Like `charge >= 2` or `protein ~ UPS` (contains); may be repeated.",
        ),
    ] = None,
    min_present: Annotated[
        str | None,
        Option(metavar="N|N%", help="Keep rows with a value in this many runs, or this share."),
    ] = None,
    design: options.OptionalDesign = None,
    groups: Annotated[
        Literal["each", "any"],
        Option(help="With a design: the groups in which a row must be present enough."),
    ] = "each",
    from_: options.From = None,
    to: options.To = None,
    rules: options.Rules = None,
) -> None:
    """Keep the features or rows that meet conditions, or are present in enough runs."""
    from mscombo.plugins.dispatch import check_output, content_of, read_features

    if not where and min_present is None:
        raise InputError("say what to keep, with --where or --min-present")
    study = mscombo.read_study(design) if design else None
    data = read_features(source, from_)
    check_output(output, content_of(data), to, inputs=[source, design])
    kept = mscombo.filter(data, where or (), min_present=min_present, study=study, groups=groups)
    mscombo.write(kept, output, to, study=study)
    say(f"Kept {len(kept):,} of {len(data):,}")
    say_written(kept, output)
