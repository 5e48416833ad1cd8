from typing import Annotated, Any

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.printing import say
from mscombo.app.commands.shared.waiting import working


def command(
    design: options.DesignArgument,
    output: options.OutputFolder,
    levels: Annotated[
        str | None,
        Option(
            "A,B",
            "Relative amount in each new group. An amount of 0 makes a blank. Default: `1,3`, or "
            "`1,1.5,4` with nine runs or more.",
        ),
    ] = None,
    ions: Annotated[
        int | None,
        Option("N", "Number of ions to add. Default: 100 to 200, as the runs allow.", ge=1),
    ] = None,
    seed: options.Seed = 0,
) -> None:
    """Make a spike-in study from six or more of your own replicate runs.

    List the runs in the order of injection. Writes new mzML files, design.tsv and spikes.tsv.
    """
    amounts: Any = None if levels is None else levels.split(",")
    with working("Reading the runs and writing their spiked copies"):
        study = mscombo.spike(
            mscombo.read_study(design), output, levels=amounts, ions=ions, seed=seed
        )
    assert study.spikes is not None
    groups = ", ".join(f"{group} ({len(runs)} runs)" for group, runs in study.groups.items())
    say(f"Spiked {len(study.spikes)} ions into the groups {groups}")
    say(options.benchmark_advice(output))
