"""The page of a matrix's quality control."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Literal, get_args

import pandas as pd

from mscombo.analysis.quality.result import TABLES, Quality
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Study
from mscombo.core.wording import listed
from mscombo.plugins.module import Kind
from mscombo.report import quality_figures as figures
from mscombo.report.page import (
    Block,
    Cell,
    Column,
    Details,
    Facts,
    Figure,
    Section,
    Table,
    Text,
    write_page,
)
from mscombo.report.provenance_section import provenance_section
from mscombo.report.quality_stability import correction_figure, pca_figure, signal_figure
from mscombo.report.similarity_map import similarity_map

Layout = Mapping[str, tuple[str, str]]
"""The title and number format of each column to show. Text has no format."""

_KEY_FIGURES: Layout = {
    "similarity": ("Run similarity", ".2f"),
    "missing": ("Missing values", ".1%"),
    "median_cv": ("Median CV", ".1%"),
    "qc_cv": ("CV of QC runs", ".1%"),
    "qc_cv_corrected": ("The same, corrected", ".1%"),
    "random_match_rate": ("Random matches", ".1%"),
    "gain": ("Identities gained", "+.0%"),
    "held_out_identity_precision": ("Held-out precision", ".3f"),
    "held_out_identity_recall": ("Held-out recall", ".3f"),
    "lange_f": ("F against the truth", ".3f"),
}
_MOST_TILES = 6
_SUMMARY_NOTES: Mapping[str, Literal["notice", "aside"]] = {
    "corrected": "notice",
    "blanks": "aside",
}
_SIZE: Layout = {"runs": ("Runs", ",.0f"), "rows": ("Rows", ",.0f")}
_RUNS: Layout = {
    "run": ("Run", ""),
    "group": ("Group", ""),
    "verdict": ("Outlier", ""),
    "similarity": ("Similarity", ".3f"),
    "values": ("Values", ",.0f"),
    "missing": ("Missing", ".1%"),
    "rt_error_before": ("Time error before (s)", ".1f"),
    "rt_error_after": ("After (s)", ".1f"),
    "identities_measured": ("Identities measured", ",.0f"),
    "identities": ("With transfers", ",.0f"),
    "gain": ("Gain", "+.0%"),
}
_ACCURACY: Layout = {
    "evidence": ("Identities", ""),
    "scope": ("Scope", ""),
    "identities": ("Number", ",.0f"),
    "identity_precision": ("Identity precision", ".3f"),
    "identity_recall": ("Identity recall", ".3f"),
    "occurrence_precision": ("Occurrence precision", ".3f"),
    "occurrence_recall": ("Occurrence recall", ".3f"),
}
_EVIDENCE = {
    "all": "All (may flatter)",
    "seen": "Sample, not hidden",
    "held out": "Sample, held out",
}
_LANGE: Layout = {
    "true_features": ("Lines of the truth", ",.0f"),
    "found": ("Found in the matrix", ",.0f"),
    "groups": ("True groups", ",.0f"),
    "precision": ("Precision", ".3f"),
    "recall": ("Recall", ".3f"),
    "f": ("F", ".3f"),
}
_VARIATION: Layout = {
    "group": ("Group", ""),
    "runs": ("Runs", ",.0f"),
    "missing": ("Missing", ".1%"),
    "complete_rows": ("Complete rows", ",.0f"),
    "rows_with_cv": ("Rows with a CV", ",.0f"),
    "median_cv": ("Median CV", ".1%"),
    "median_cv_scaled": ("With runs scaled to one level", ".1%"),
}
_CORRECTION: Layout = {
    "group": ("Group", ""),
    "runs": ("Runs", ",.0f"),
    "rows": ("Rows", ",.0f"),
    "cv_before": ("Median CV before", ".1%"),
    "cv_after": ("After", ".1%"),
    "under_20_before": ("CV under 20% before", ".0%"),
    "under_20_after": ("After", ".0%"),
    "complete_rows": ("Complete rows", ",.0f"),
    "complete_cv_before": ("Their CV before", ".1%"),
    "complete_cv_after": ("After", ".1%"),
}
_READING = {
    "correction": "The CVs before and after are taken from the same values of the same runs. "
    "Those of samples include biological variation, so expect them to fall less than those of "
    "QC runs. The matrix itself is not changed: mscombo process does that.",
    "similarity": "The share of rows that two runs have in common, times the rank correlation of "
    "their intensities (Mueller 2007): 1 for equal runs, near 0 for unrelated ones.",
    "accuracy": "Features with the same measured sequence and charge belong in one row (Sandin "
    "2013). Recall is the share of them that the best row holds, and precision the share of that "
    "row's features that are right. By occurrence, any one feature of a run counts as right.",
    "lange": "Precision falls when a true group's rows hold other features, and recall when the "
    "group is split or incomplete (Lange 2008). Of a simulation's ions, only the detected count.",
    "random_matches": "Once a run's times are shifted far beyond the time window, every partner "
    "that its features find is a false one (Mueller 2007). The rate is the risk that a feature "
    "whose true partner is absent meets another within the windows. It is not the share of wrong "
    "links, as a true partner usually lies nearer.",
}
_FLATTERY = (
    "Identities that an aligner was trained on flatter it: it may have fitted its drift and "
    "tolerances to them, or linked them outright. Only a held-out figure speaks for the "
    "features without an identity."
)


def write_quality_page(quality: Quality, study: Study, matrix: FeatureMatrix, path: Path) -> None:
    tables, history = quality.tables, matrix.provenance

    def section(title: str, topic: str, blocks: list[Block]) -> Section:
        reading = [Text(_READING[topic])] if blocks and topic in _READING else []
        note = [Text(quality.notes[topic], "aside")] if topic in quality.notes else []
        return Section(title, [*reading, *note, *blocks])

    def drawn(draw: Callable[..., Figure], *names: str, needs: str) -> list[Block]:
        return _by_fraction(quality, draw, names, needs)

    runs = tables["runs"].sort_values("outlier", ascending=False, kind="stable")
    runs = runs.assign(verdict=runs["outlier"].map({True: "outlier"}))
    accuracy = _accuracy(quality)
    spread = [
        *_table(tables["variation"], _VARIATION),
        *drawn(figures.missing_figure, "presence", "missing", needs="missing"),
        *drawn(figures.cv_figure, "runs", "cv", needs="cv"),
    ]
    sections = [
        Section("Summary", _summary(quality)),
        section("Principal components", "pca", drawn(pca_figure, "pca", needs="pc1")),
        section(
            "Signal of the runs", "signal", drawn(signal_figure, "signal", needs="level_before")
        ),
        section(
            "CVs before and after correction",
            "correction",
            _table(tables["correction"], _CORRECTION)
            + drawn(correction_figure, "correction_cv", needs="after"),
        ),
        section(
            "Run similarity", "similarity", drawn(similarity_map, "runs", "pairs", needs="overlap")
        ),
        section(
            "Retention time drift",
            "drift",
            drawn(figures.drift_figure, "runs", "drift", needs="before"),
        ),
        section(
            "Precision and recall",
            "accuracy",
            accuracy + drawn(figures.pairwise_figure, "pairs", needs="identity_recall"),
        ),
        section("Against the truth", "lange", _table(tables["lange"], _LANGE)),
        section("Identifications", "gain", drawn(figures.gain_figure, "runs", needs="gain")),
        section(
            "Random matches",
            "random_matches",
            drawn(figures.chance_figure, "random_matches", needs="random"),
        ),
        Section("Missing values and CVs", spread),
        Section("Runs", _table(runs, _RUNS)),
        provenance_section(study, [history], {"Tables": listed(f"{name}.tsv" for name in TABLES)}),
    ]
    size = f"{len(matrix):,} rows × {len(matrix.runs)} runs"
    stages = (each.name for each in history.modules if each.kind in get_args(Kind))
    workflow = "+".join(dict.fromkeys(stages))
    write_page(path, "Quality control", " · ".join(filter(None, [size, workflow])), sections)


def key_figures(quality: Quality) -> dict[str, str]:
    """What could be measured; with fractions, the range over them."""
    summary, shown = quality.tables["summary"], {}
    for column, (title, format) in _KEY_FIGURES.items():
        values = summary[column].dropna()
        if len(values):
            ends = (f"{end:{format}}" for end in (values.min(), values.max()))
            shown[title] = " to ".join(dict.fromkeys(ends))
    return shown


def _summary(quality: Quality) -> list[Block]:
    summary, outliers = quality.tables["summary"], quality.outliers
    blocks: list[Block] = []
    if outliers:
        empty = set(quality.tables["runs"].query("values == 0")["run"])
        names = listed(f"{run} (empty)" if run in empty else run for run in outliers)
        blocks.append(Text(f"Unlike the other runs, and worth a look: {names}.", "notice"))
    elif "similarity" not in quality.notes:
        blocks.append(Text("No run stands apart from the others."))
    for topic, style in _SUMMARY_NOTES.items():
        if topic in quality.notes:
            blocks.append(Text(quality.notes[topic], style))
    if len(summary) > 1:
        return [*blocks, *_table(summary, {**_SIZE, **_KEY_FIGURES})]
    tiles = list(key_figures(quality).items())
    half = (len(tiles) + 1) // 2
    lines = [tiles] if len(tiles) <= _MOST_TILES else [tiles[:half], tiles[half:]]
    return [*blocks, *(Facts(dict(line), "tiles") for line in lines)]


def _accuracy(quality: Quality) -> list[Block]:
    accuracy = quality.tables["accuracy"]
    if accuracy.empty:
        return []
    conflicts = quality.tables["summary"]["conflicting_rows"].sum()
    return [
        Text(f"{_FLATTERY} {quality.notes['held_out']}", "notice"),
        *_table(accuracy.assign(evidence=accuracy["evidence"].map(_EVIDENCE)), _ACCURACY),
        Text(f"Rows whose features have different measured sequences: {conflicts:,}.", "aside"),
    ]


def _by_fraction(
    quality: Quality, draw: Callable[..., Figure], names: tuple[str, ...], needs: str
) -> list[Block]:
    """A figure of these tables for each fraction in which the last one has the column `needs`."""
    fractions = quality.tables["summary"]["fraction"]
    stem = "qc-" + draw.__name__.partition("_")[0]
    blocks: list[Block] = []
    for number, fraction in enumerate(fractions, start=1):
        tables = [quality.tables[name] for name in names]
        own = [table[table["fraction"] == fraction].drop(columns="fraction") for table in tables]
        if own[-1][needs].isna().all():
            continue
        if len(fractions) == 1:
            return [draw(stem, *own)]
        title = f"Fraction {fraction}" if fraction else "No fraction"
        blocks.append(Details(title, [draw(f"{stem}-{number}", *own)]))
    return blocks


def _table(table: pd.DataFrame, layout: Layout) -> list[Block]:
    """Without the columns that hold nothing."""
    if table.empty:
        return []
    if table["fraction"].any():
        layout = {"fraction": ("Fraction", ""), **layout}
    layout = {name: shown for name, shown in layout.items() if table[name].notna().any()}
    columns = [Column(title, "number" if format else "text") for title, format in layout.values()]
    rows = [
        [
            Cell() if pd.isna(value) else Cell.number(value, format) if format else Cell(value)
            for value, (_, format) in zip(line, layout.values(), strict=True)
        ]
        for line in table[list(layout)].itertuples(index=False)
    ]
    return [Table(columns, rows)]
