from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.printing import say, say_written
from mscombo.app.commands.shared.waiting import working


def command(
    source: Annotated[
        Path,
        Argument(
            "IN", "File to convert. It may be a feature list, a matrix or a raw file.", holds="any"
        ),
    ],
    target: Annotated[Path, Argument("OUT", "The file to write.")],
    from_: options.From = None,
    time_unit: options.TimeUnit = None,
    run_columns: options.RunColumns = None,
    to: options.To = None,
    design: Annotated[
        Path | None,
        Option(
            "FILE",
            "Design table. It says which columns of a plain table are runs, and gives MSstats its "
            "conditions.",
            holds="table",
        ),
    ] = None,
    group_by: options.GroupBy = None,
    rules: options.Rules = None,
) -> None:
    """Write a file in another format."""
    from mscombo.plugins.dispatch import check_output, content_of

    study = options.optional_study(design, group_by)
    with working(f"Converting {source.name}"):
        data = mscombo.read(
            source, from_, study=study, run_columns=run_columns, time_unit=time_unit
        )
        check_output(target, content_of(data), to, inputs=[source, design])
        mscombo.write(data, target, to, study=study)
    if isinstance(data, mscombo.Run):
        say(f"Wrote {len(data.rt):,} MS1 scans to {target}")
    else:
        say_written(data, target)
