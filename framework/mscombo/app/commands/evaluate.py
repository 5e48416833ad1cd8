from typing import TYPE_CHECKING, Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.engine import EngineOptions
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import print_table, say

if TYPE_CHECKING:
    from mscombo.analysis.evaluation.result import Evaluation

_LEADERS_SHOWN = 12


def command(
    *,
    matrices: Annotated[
        list[str] | None,
        Argument(
            "TABLE",
            "Protein or peptide tables. They may come from mscombo or other programs; write FILE "
            "or NAME=FILE.",
            holds="matrix",
        ),
    ] = None,
    design: options.Design,
    output: options.OutputFolder,
    spikes: options.OptionalSpikes = None,
    group_by: options.GroupBy = None,
    workflows: Annotated[
        list[str] | None,
        Option(
            "NAME|FILE",
            "Workflow that makes one more table. It runs on the files of the design table.",
            "--workflow",
        ),
    ] = None,
    steps: Annotated[
        str | None,
        Option(
            "A,A+B",
            f"Chains of steps to try. {options.CHAINS} Default: `vsn`, alone and with each of "
            "the nine imputation methods, after `sum` has rolled peptides up to proteins.",
        ),
    ] = None,
    statistic: options.Statistic = "rots",
    settings: options.SetByModule = None,
    from_: options.From = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
    ids: IdentificationOptions,
    engine: EngineOptions,
) -> None:
    """Rank tables and chains of steps by how well a statistical test finds the spiked proteins.

    Writes evaluation.tsv, report.html and the tables behind them.
    """
    options.load_programs(programs)
    result = mscombo.evaluate(
        ids.added_to(mscombo.read_study(design, spikes, group_by=group_by)),
        output,
        options.named_files(matrices),
        format=from_,
        workflows=workflows or (),
        steps=steps,
        statistic=statistic,
        settings=options.assignments(settings) | ids.settings,
        engine=engine,
    )
    _print(result)


def _print(result: "Evaluation") -> None:
    ranking = result.ranking
    done = ranking[ranking["status"] == "ok"]
    measures = ["pauc", "pauc_all", "mse_spiked", "mse_background", "rows", "spikes_found"]
    if result.study.spikes is None:
        measures = ["rows", "complete_rows", "precise_rows", "linear_rows"]
    shown = done[["rank", "table", "steps", "level", *measures]].dropna(axis=1, how="all")
    lines = (line.values() for line in shown.head(_LEADERS_SHOWN).to_dict("records"))
    print_table(list(shown.columns), map(list, lines), decimals=3)
    if len(done) > _LEADERS_SHOWN:
        say(f"… and {len(done) - _LEADERS_SHOWN} more in {result.folder / 'evaluation.tsv'}")
    for line in ranking[ranking["status"] != "ok"].itertuples():
        say(f"{line.table} with {line.steps} {line.status}: {line.reason}")
    say(f"Report: {result.folder / 'report.html'}")
