import inspect
from typing import Annotated, Any

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.printing import say
from mscombo.app.commands.shared.waiting import working
from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name


def command(
    output: options.OutputFolder,
    seed: options.Seed = 0,
    levels: Annotated[
        str, Option("A,B", "The amount spiked in each group; 0 is a blank.")
    ] = "1,2,6",
    replicates: Annotated[int, Option("N", "Number of runs in each group.")] = 3,
    settings: Annotated[
        list[str] | None,
        Option(
            "KEY=VALUE",
            "Any other argument of `mscombo.simulate`, such as `background_peptides=5000`, "
            "`spiked_peptides=100`, `gradient=1800` or `drift=60`.",
            "--set",
        ),
    ] = None,
) -> None:
    """Write a simulated spike-in study: mzML files, design, spike list and truth."""
    values: dict[str, Any] = options.assignments(settings)
    known = set(inspect.signature(mscombo.simulate).parameters) - {"folder"}
    if unknown := sorted(set(values) - known):
        raise InputError(f"simulate: {unknown_name('parameter', unknown[0], known)}")
    amounts = values.pop("levels", levels).split(",")
    values = {"seed": seed, "levels": amounts, "replicates": replicates, **values}
    with working("Simulating the runs"):
        study = mscombo.simulate(output, **values)
    say(f"Wrote {len(study.runs)} simulated runs, design.tsv, spikes.tsv and truth.tsv to {output}")
    say(options.benchmark_advice(output))
