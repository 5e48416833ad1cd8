"""The page of a matrix's profiles."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mscombo.analysis.profiling.result import LIKELY, TABLES, Profiles
from mscombo.core.model.provenance import Provenance
from mscombo.core.model.study import Study
from mscombo.core.wording import listed
from mscombo.report import profile_figures as figures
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

_MOST_LINES = 50
_RUNNERS_UP = 3
_MOST_TARGETS = 24


def write_profile_page(
    found: Profiles, study: Study, history: Provenance, facts: Mapping[str, str], path: Path
) -> None:
    sections = [
        Section("Summary", _summary(found)),
        *(_target(found, index) for index in range(min(len(found.mixtures), _MOST_TARGETS))),
        Section("Clusters", _clusters(found)),
        provenance_section(
            study, [history], {**facts, "Tables": ", ".join(f"{name}.tsv" for name in TABLES)}
        ),
    ]
    subtitle = f"{len(found.rows):,} rows over {len(found.groups)} groups"
    write_page(path, "Profiles", subtitle, sections)


def followers(found: Profiles) -> list[tuple[str, int | None, str]]:
    """For each target, its likely peptides and its proteins, or why it has none."""
    peptides = found.peptides.loc[found.peptides["probability"] > LIKELY, "target"].value_counts()
    assigned = found.proteins[found.proteins["assigned"]]
    return [
        (
            target,
            None if note else int(peptides.get(target, 0)),
            note or listed(assigned.loc[assigned["target"] == target, "protein"]),
        )
        for target, note in zip(found.mixtures["target"], found.mixtures["note"], strict=True)
    ]


def remarks(found: Profiles) -> list[str]:
    """What was left out, and why."""
    notes = found.rows.loc[found.rows["note"] != "", "note"].value_counts()
    said = [f"Rows left out for having {note}: {count:,}." for note, count in notes.items()]
    if found.mixtures.empty:
        said.append("Only clusters were formed: give --targets, or differing levels in the design.")
    elif found.proteins.empty:
        said.append("No profile belongs to just one protein, so no proteins are ranked.")
    return said


def _summary(found: Profiles) -> list[Block]:
    tiles = {"Rows profiled": found.clusters["rows"].sum(), "Clusters": len(found.clusters)}
    if len(found.proteins):
        tiles["Proteins"] = found.proteins["protein"].nunique()
        tiles["Assigned to a target"] = found.proteins["assigned"].sum()
    blocks: list[Block] = [Facts({name: f"{n:,}" for name, n in tiles.items()}, "tiles")]
    if lines := followers(found):
        columns = [
            Column("Target", "name"),
            Column("Peptides", "number", f"With a probability above {LIKELY}"),
            Column("Proteins assigned"),
        ]
        cells = [[Cell(name), Cell.number(count, ","), Cell(text)] for name, count, text in lines]
        blocks.append(Table(columns, cells))
    if len(lines) > _MOST_TARGETS:
        blocks.append(Text(f"The first {_MOST_TARGETS} targets are drawn below.", "aside"))
    return [*blocks, *(Text(remark, "aside") for remark in remarks(found))]


def _target(found: Profiles, index: int) -> Section:
    target, note = found.mixtures.iloc[index][["target", "note"]]
    kind = "proteins" if len(found.proteins) else "peptides"
    ranked = getattr(found, kind)
    ranked = ranked[ranked["target"] == target]
    likely = int((ranked["probability"] > LIKELY).sum())
    shown = ranked.head(min(max(likely + _RUNNERS_UP, 5), _MOST_LINES))
    blocks: list[Block] = [
        figures.target_figure(f"target-{index + 1}", found, index, ranked),
        _ranking(shown),
    ]
    if note:
        blocks.insert(0, Text(f"This target has {note}. The ranking is by score alone.", "notice"))
    if len(shown) < len(ranked):
        blocks.append(Text(f"The first {len(shown)} of {len(ranked):,} in {kind}.tsv.", "aside"))
    return Section(f"Target: {target}", blocks)


def _ranking(ranked: pd.DataFrame) -> Table:
    of_proteins = "assigned" in ranked
    counts = ["peptides", "outliers"] if of_proteins else ["rows"]
    columns = [
        Column("Rank", "number"),
        Column("Protein" if of_proteins else "Peptide or feature", "name"),
        Column("Probability", "number", "That it, or one of its peptides, follows the target"),
        Column("Score", "number", "Its profile's distance from the target"),
        *(Column(name.capitalize(), "number") for name in counts),
    ]
    cells = []
    for line in ranked.to_dict("records"):
        probability = None if line["note"] else line["probability"]
        elsewhere = of_proteins and line["probability"] > LIKELY and not line["assigned"]
        cells.append(
            [
                Cell.number(line["rank"], ","),
                Cell(_name(line), note="nearer to another target" if elsewhere else ""),
                Cell.number(probability, ".3f", probability),
                Cell.number(line["score"], ".4f"),
                *(Cell.number(line[name], ",") for name in counts),
            ]
        )
    return Table(columns, cells)


def _name(line: Mapping[Any, Any]) -> str:
    for column in ("sequence", "name", "protein"):
        if pd.notna(line.get(column)):
            return str(line[column])
    if pd.notna(line.get("mz")) and pd.notna(line.get("rt")):
        return f"m/z {line['mz']:.4f} at {line['rt']:.0f} s"
    return f"peptide {line['peptide']}"


def _clusters(found: Profiles) -> list[Block]:
    blocks: list[Block] = [figures.clusters_figure(found)]
    if len(found.gap):
        blocks.append(Details("How their number was chosen", [figures.gap_figure(found)]))
    return blocks
