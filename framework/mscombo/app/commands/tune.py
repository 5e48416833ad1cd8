import shlex
from pathlib import Path
from typing import Annotated, Any

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.engine import EngineOptions
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import print_json, print_table, say


def command(
    design: options.DesignArgument,
    spikes: options.Spikes,
    workflow: options.Workflow,
    output: Annotated[Path, Option("FILE", "The workflow file to write.", "--output -o")],
    settings: options.SetByModule = None,
    parameters: Annotated[
        str | None,
        Option(
            "MODULE.KEY,…",
            "Parameters to search. Such as `warp2d.rt_tolerance,warp2d.segments`. "
            "Default: all that declare a range.",
        ),
    ] = None,
    budget: Annotated[
        float, Option("SECONDS", "Time to search. No trial starts after it.", gt=0)
    ] = 600,
    trials: Annotated[
        int | None, Option("N", "Most trials. Default: only time ends the search.", ge=1)
    ] = None,
    held_out: Annotated[
        float, Option("SHARE", "Share of the spikes held out. They judge the result.", ge=0, le=1)
    ] = 0.5,
    seed: options.Seed = 0,
    programs: options.Programs = None,
    p: options.P = None,
    x: options.X = None,
    json: options.Json = False,
    rules: options.Rules = None,
    *,
    ids: IdentificationOptions,
    engine: EngineOptions,
) -> None:
    """Search a workflow's parameters on some spiked ions, and judge the result on the others."""
    from mscombo.files.atomic import check_spared, check_writable

    options.load_programs(programs)
    check_spared([design, spikes, *ids.files], [output])
    check_writable(output)
    constants: dict[str, Any] = options.given(p=p, x=x)
    result = mscombo.tune(
        ids.added_to(mscombo.read_study(design, spikes)),
        workflow,
        settings=options.assignments(settings) | ids.settings,
        parameters=parameters,
        budget=budget,
        trials=trials,
        held_out=held_out,
        seed=seed,
        engine=engine,
        **constants,
    )
    result.workflow.save(output)
    scores = result.scores.astype(object).where(result.scores.notna(), None)
    if json:
        print_json({"scores": scores.to_dict("index"), "settings": dict(result.workflow.settings)})
    else:
        ions = [int((~result.held_out).sum()), int(result.held_out.sum())]
        print_table(
            ["ion score", f"{ions[0]} training ions", f"{ions[1]} held-out ions"],
            ([name, *values] for name, values in scores.iterrows()),
        )
    unseen = result.scores["held_out"]
    if unseen["tuned"] < unseen.max():
        say(f"On the held-out ions the {unseen.idxmax()} values did better than the tuned ones.")
    say(f"Wrote {output}")
    say(f"Run it: mscombo run DESIGN --workflow {shlex.quote(str(output))} -o matrix.tsv")
