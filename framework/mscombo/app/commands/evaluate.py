from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.engine import EngineOptions
from mscombo.app.cli.identifications import IdentificationOptions
from mscombo.app.cli.printing import print_table, say

if TYPE_CHECKING:
    from mscombo.analysis.evaluation.result import Evaluation

_LEADERS_SHOWN = 12


def command(
    design: options.Design,
    output: options.OutputFolder,
    tables: Annotated[
        list[str] | None,
        Argument(metavar="TABLE", help="Protein or peptide tables, as FILE or NAME=FILE."),
    ] = None,
    spikes: options.OptionalSpikes = None,
    workflows: Annotated[
        list[str] | None,
        Option(
            "--workflow",
            metavar="NAME|FILE",
            help="Make a table from the design's files with this workflow; may be repeated.",
        ),
    ] = None,
    steps: Annotated[
        str | None,
        Option(
            metavar="A,A+B",
            help="Chains of steps, used as written. Default: `vsn`, alone and with each of the "
            "nine imputation methods, after `sum` has rolled peptides up to proteins.",
        ),
    ] = None,
    statistic: options.Statistic = "rots",
    settings: options.SetByModule = None,
    from_: options.From = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
    *,
    ids: IdentificationOptions,
    engine: EngineOptions,
) -> None:
    """Rank tables × steps by how well a statistic finds the spiked proteins.

    Writes evaluation.tsv, report.html and the tables behind them.
    """
    options.load_programs(programs)
    result = mscombo.evaluate(
        ids.added_to(mscombo.read_study(design, spikes)),
        output,
        options.named_files(tables),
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
