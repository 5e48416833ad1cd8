from pathlib import Path
from typing import Annotated, Any

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.engine import EngineOptions
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import print_json, print_table, say
from mscombo.core.wording import command_line

_OF_THE_VERDICT = ("verdict", "explanation", "gain", "margin", "runs_needed", "held_out_runs")


def command(
    design: options.DesignArgument,
    spikes: options.Spikes,
    workflow: options.Workflow,
    output: Annotated[Path, Option("FILE", "The workflow file to write.", "--output -o")],
    group_by: options.GroupBy = None,
    settings: options.SetByModule = None,
    parameters: Annotated[
        str | None,
        Option(
            "MODULE.KEY,…",
            "Parameters to search. An example is `warp2d.rt_tolerance,warp2d.segments`. Default: "
            "all that declare a range.",
        ),
    ] = None,
    budget: Annotated[
        float, Option("SECONDS", "Time to search. No trial starts after it.", gt=0)
    ] = 600,
    trials: Annotated[
        int | None,
        Option("N", "Largest number of trials. Default: only time ends the search.", ge=1),
    ] = None,
    held_out: Annotated[
        float,
        Option(
            "SHARE",
            "Share of the runs held out to judge the result. With fewer than five runs in a "
            "group, this share of the spikes is held out instead.",
            ge=0,
            le=1,
        ),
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
    """Search a workflow's parameters on some runs, and judge the result on the others."""
    from mscombo.files.atomic import check_spared, check_writable

    options.load_programs(programs)
    check_spared([design, spikes, *ids.files], [output])
    check_writable(output)
    constants: dict[str, Any] = options.given(p=p, x=x)
    study = ids.added_to(mscombo.read_study(design, spikes, group_by=group_by))
    result = mscombo.tune(
        study,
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
    part = "runs" if result.held_out_runs else "ions"
    if json:
        print_json(
            {"scores": scores.to_dict("index"), "settings": dict(result.workflow.settings)}
            | {name: getattr(result, name) for name in _OF_THE_VERDICT}
        )
    else:
        held = len(result.held_out_runs) or int(result.held_out.sum())
        total = len(study.runs if result.held_out_runs else result.held_out)
        print_table(
            ["spike-in score", f"{total - held} training {part}", f"{held} held-out {part}"],
            ([name, *values] for name, values in scores.iterrows()),
        )
        print(result.explanation)
    unseen = result.scores["held_out"]
    if unseen["tuned"] < unseen.max():
        say(f"On the held-out {part} the {unseen.idxmax()} values did better than the tuned ones.")
    say(f"Wrote {output}")
    say(f"Run it: mscombo run DESIGN --workflow {command_line(output)} -o matrix.tsv")
