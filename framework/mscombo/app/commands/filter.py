from pathlib import Path
from typing import Annotated, Literal

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.printing import say, say_written
from mscombo.core.errors import InputError


def command(
    source: Annotated[Path, Argument("FILE", "Feature list or matrix.", holds="features")],
    output: options.OutputFile,
    conditions: Annotated[
        list[str] | None,
        Option(
            "CONDITION",
            "Condition. Examples are `charge >= 2`, and `protein ~ UPS` for a text that contains "
            "UPS.",
            "--where",
        ),
    ] = None,
    min_present: Annotated[
        str | None,
        Option("N|N%", "Runs in which a row needs a value. Give a number, or a share such as 50%."),
    ] = None,
    design: options.OptionalDesign = None,
    group_by: options.GroupBy = None,
    groups: Annotated[
        Literal["each", "any"],
        Option(
            None,
            "Groups in which a row must be present that often. This applies if there is a design "
            "table.",
        ),
    ] = "each",
    from_: options.From = None,
    run_columns: options.RunColumns = None,
    to: options.To = None,
    rules: options.Rules = None,
) -> None:
    """Keep the features or rows that meet conditions, or are present in enough runs."""
    from mscombo.plugins.dispatch import check_output, content_of, read_features

    if not conditions and min_present is None:
        raise InputError("say what to keep, with --where or --min-present")
    study = options.optional_study(design, group_by)
    data = read_features(source, from_, study=study, run_columns=run_columns)
    check_output(output, content_of(data), to, inputs=[source, design])
    kept = mscombo.filter(
        data, conditions or (), min_present=min_present, study=study, groups=groups
    )
    mscombo.write(kept, output, to, study=study)
    say(f"Kept {len(kept):,} of {len(data):,}")
    say_written(kept, output)
