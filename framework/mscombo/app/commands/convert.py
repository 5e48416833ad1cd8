from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.printing import say, say_written
from mscombo.app.cli.waiting import working


def command(
    source: Annotated[Path, Argument(metavar="IN", help="A list, a matrix or a raw file.")],
    target: Annotated[Path, Argument(metavar="OUT", help="The file to write.")],
    from_: options.From = None,
    to: options.To = None,
    design: Annotated[
        Path | None, Option(metavar="FILE", help="A design, for MSstats's conditions.")
    ] = None,
    rules: options.Rules = None,
) -> None:
    """Write a file in another format."""
    from mscombo.plugins.dispatch import check_output, content_of

    study = mscombo.read_study(design) if design else None
    with working(f"Converting {source.name}"):
        data = mscombo.read(source, from_)
        check_output(target, content_of(data), to, inputs=[source, design])
        mscombo.write(data, target, to, study=study)
    if isinstance(data, mscombo.Run):
        say(f"Wrote {len(data.rt):,} MS1 scans to {target}")
    else:
        say_written(data, target)
