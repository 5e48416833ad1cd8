"""The page of `mscombo evaluate`."""

from pathlib import Path

import pandas as pd

from mscombo.analysis.evaluation.ranking import ENTRY
from mscombo.analysis.evaluation.result import Evaluation
from mscombo.analysis.evaluation.roc import RESAMPLES
from mscombo.files.manifest import is_simulated
from mscombo.report.evaluation_figures import comparison_figure, error_figure, roc_figure
from mscombo.report.overlap import overlap_figure
from mscombo.report.page import (
    Block,
    Cell,
    Column,
    Details,
    Facts,
    Section,
    Table,
    Text,
    write_page,
)
from mscombo.report.provenance_section import provenance_section

_METHOD = {
    "pAUC": (
        "The area under the ROC curve from specificity 1 to 0.9, scaled so that chance is 0.5 and "
        "perfect is 1. Rows are ranked by p-value. After Välikangas, Suomi and Elo 2017."
    ),
    "Bootstrap": f"{RESAMPLES:,} reweightings of the rows; a protein weighs alike in all tables.",
}
_MEASURES = {
    "pauc": (".3f", Column("pAUC", "number", "Over the rows that could be tested")),
    "pauc_all": (".3f", Column("pAUC, all", "number", "Filtered and untestable rows rank last")),
    "p_vs_best": (".2g", Column("p", "number", "Bootstrap test against the best pAUC")),
    "mean_rank": (".1f", Column("Mean rank", "number", "By pAUC, over the comparisons")),
    "mse_spiked": (".3g", Column("MSE spiked", "number", "Of the log2 fold changes")),
    "mse_background": (".3g", Column("MSE other", "number", "Of the background's fold changes")),
    "rows": (",", Column("Rows", "number", "With a value in any run")),
    "spikes_found": (",", Column("Spikes", "number", "Spikes with a value in any run")),
    "missing": (".1%", Column("Missing", "number")),
    "complete_rows": (",", Column("Complete", "number", "Measured in every run")),
    "precise_rows": (",", Column("CV under 20%", "number", "In every group")),
    "linear_rows": (",", Column("Linear", "number", "Lack-of-fit p of 0.05 or more")),
}
_SERIES = ["rows", "complete_rows", "precise_rows", "linear_rows"]
_SAME = 0.05


def write_evaluation_page(result: Evaluation, folder: Path) -> None:
    study, ranking = result.study, result.ranking
    done = ranking[ranking["status"] == "ok"]
    sections = [Section("Result", _result(result, done))]
    if study.spikes is not None:
        main = [name for name in _MEASURES if name not in (*_SERIES, "missing")]
        sections += [
            Section("Ranking", [_table(done, ["rank", *ENTRY], main)]),
            Section("Tables × steps", _grids(result, done)),
            *_figures(result, done),
        ]
    sections += [
        Section("Dilution or mixing series", _series(done)),
        Section("What the tables quantify", _coverage(result)),
        Section("Without a result", _lost(ranking[ranking["status"] != "ok"])),
        provenance_section(study, [result.provenance], {} if study.spikes is None else _METHOD),
    ]
    sizes = f"{len(ranking)} combinations of table and steps" if len(ranking) > 1 else "One table"
    runs = f"{len(study.runs)} {'simulated ' * is_simulated(study)}runs"
    subtitle = f"{sizes} · {runs} in {len(study.groups)} groups"
    write_page(folder / "report.html", "Evaluation of tables and steps", subtitle, sections)


def _result(result: Evaluation, done: pd.DataFrame) -> list[Block]:
    best = done.iloc[0]
    blocks: list[Block] = [Text(f"{best['table']} with {best['steps']}", "headline")]
    keys = _SERIES
    if result.study.spikes is not None:
        keys = ["pauc", "pauc_all", "rows", "spikes_found"]
        close = (done["p_vs_best"].iloc[1:] >= _SAME).sum()
        standing = f"Of {len(done)} combinations, this one has the highest pAUC. " + (
            f"The bootstrap cannot tell it from {close} of the others (p of {_SAME:g} or more)."
            if close
            else f"The bootstrap puts it ahead of every other (p under {_SAME:g})."
        )
        blocks += [Text(standing)] if len(done) > 1 else []
        widest = done.iloc[int(done["pauc_all"].argmax())]
        if widest["pauc_all"] > best["pauc_all"]:
            warning = (
                "pAUC leaves out the spikes that were filtered or could not be tested. With those "
                f"ranked last, the best is {widest['table']} with {widest['steps']}: "
                f"{widest['pauc_all']:.3f} against {best['pauc_all']:.3f}."
            )
            blocks.append(Text(warning, "notice"))
    tiles = {_MEASURES[key][1].title: format(best[key], _MEASURES[key][0]) for key in keys}
    blocks.append(Facts(tiles, "tiles"))
    for table, step in done[done["roll_up"] != ""].groupby("table")["roll_up"].first().items():
        blocks.append(Text(f"{table} was first rolled up to proteins by the step {step}.", "aside"))
    return blocks


def _table(lines: pd.DataFrame, names: list[str], measures: list[str]) -> Table:
    measures = [name for name in measures if name in lines and lines[name].notna().any()]
    columns = [Column(name.title(), "number" if name == "rank" else "text") for name in names]
    rows = [
        [
            *(Cell(str(line[name]), line[name] if name == "rank" else None) for name in names),
            *(_cell(line, name) for name in measures),
        ]
        for _, line in lines.iterrows()
    ]
    return Table([*columns, *(_MEASURES[name][1] for name in measures)], rows)


def _cell(line: "pd.Series[float]", name: str) -> Cell:
    form = _MEASURES[name][0]
    cell = Cell.measure(line[name], form)
    error = line.get(f"{name}_se")
    if error is None or pd.isna(error):
        return cell
    return Cell(f"{cell.text} ± {error:{form}}", cell.value)


def _grids(result: Evaluation, done: pd.DataFrame) -> list[Block]:
    """The paper's table 2, turned so that the chains, which are many, run down the page."""
    ranks = result.mean_ranks.set_index(["of", "name"])
    tables, chains = (list(ranks.loc[kind].index) for kind in ENTRY)
    if len(done) < 2:
        return []

    def rank(kind: str, name: str) -> Cell:
        return _cell(ranks.xs(kind).T[name], "mean_rank")

    def grid(measure: str) -> Table:
        values = done.pivot(index="steps", columns="table", values=measure)
        rows = [
            [Cell(chain), *(_barred(values[each][chain]) for each in tables), rank("steps", chain)]
            for chain in chains
        ]
        if len(tables) > 1:
            rows.append([Cell("Mean rank"), *(rank("table", each) for each in tables), Cell()])
        columns = [Column("Steps", "name"), *(Column(each, "number") for each in tables)]
        return Table([*columns, _MEASURES["mean_rank"][1]], rows)

    reading = (
        "The pooled pAUC; a bar runs from chance to perfect. In each comparison the chains are "
        "ranked on each table, and the tables under each chain; ± is the standard error."
    )
    untested = Details("The pAUC with filtered and untestable rows ranked last", [grid("pauc_all")])
    return [Text(reading), grid("pauc"), untested]


def _barred(pauc: float) -> Cell:
    return Cell() if pd.isna(pauc) else Cell.number(pauc, ".3f", max(2 * pauc - 1, 0))


def _figures(result: Evaluation, done: pd.DataFrame) -> list[Section]:
    """The tables under the first chain and under the best, then the chains on each table."""

    def figures(by: str, fixed: str, stem: str) -> list[Block]:
        other = "steps" if by == "table" else "table"
        curves, comparisons = (
            lines[lines[other] == fixed].assign(name=lambda chosen: chosen[by])
            for lines in (result.curves, result.comparisons)
        )
        names = list(comparisons["name"].unique())
        paucs = done[done[other] == fixed].set_index(by)["pauc"][names]
        return [
            roc_figure(curves, paucs, f"roc-{stem}"),
            comparison_figure(comparisons, names, f"pauc-{stem}"),
            error_figure(comparisons, names, f"mse-{stem}"),
        ]

    tables = list(result.comparisons["table"].unique())
    if len(tables) == 1:
        return [Section("The steps compared", figures("steps", tables[0], "steps"))]
    first = result.comparisons["steps"].iloc[0]
    best = result.mean_ranks[result.mean_ranks["of"] == "steps"]["name"].iloc[0]
    sections = [Section(f"The tables with {first}", figures("table", first, "first-chain"))]
    if best != first:
        title = f"The tables with {best}, the chain of best mean rank"
        sections.append(Section(title, figures("table", best, "best-chain")))
    if done["steps"].nunique() > 1:
        folded = [
            Details(table, figures("steps", table, f"table-{number}"))
            for number, table in enumerate(tables, start=1)
        ]
        sections.append(Section("The steps on each table", folded))
    return sections


def _series(done: pd.DataFrame) -> list[Block]:
    if done["linear_rows"].isna().all():
        return []
    reading = (
        "Rows measured in every run; of those, the rows with a CV under 20% in every group; and "
        "of those, the rows whose log intensity follows a line through the levels (lack-of-fit "
        "F-test). Imputed values do not count. After Sandin et al. 2013."
    )
    best_first = done.sort_values("linear_rows", ascending=False, kind="stable")
    return [Text(reading), _table(best_first, ENTRY, _SERIES)]


def _coverage(result: Evaluation) -> list[Block]:
    blocks: list[Block] = [
        _table(result.tables, ["table", "level"], ["rows", "spikes_found", "missing"])
    ]
    if len(result.overlap.columns) > 1:
        blocks.append(overlap_figure(result.overlap, "overlap", "Proteins"))
    return blocks


def _lost(lines: pd.DataFrame) -> list[Block]:
    names = [*ENTRY, "status", "reason"]
    rows = [[Cell(text) for text in line] for line in lines[names].to_numpy()]
    return [Table([Column(name.title()) for name in names], rows)] if rows else []
