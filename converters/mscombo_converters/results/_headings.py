"""Headings that rules can match, from each program's layout. Look-alikes of runs are hidden."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import mscombo
from mscombo_converters.common.reading import table_of

Layout = Callable[["mscombo.Table"], list[str]]

_HIDDEN = ""  # No rule matches it, not even a lone `*`.
_ABUNDANCES = ("normalized abundance", "raw abundance")
_AFTER_RUNS = re.compile(
    r"(?i)notes|score|mass error.*|protein|sequence|accepted .*|.* tags?|(?-i:NA|column \d+)"
)
_DISCOVERER = re.compile(r"(?i)abundances?:? (\(?normalized\)?:? )?(F\d+):? (.*)")


def laid_out(source: mscombo.Source, layout: Layout, sheet: str = "") -> mscombo.Source:
    """The source with its table, or this sheet if it has it, under the layout's headings."""
    table = table_of(source)
    if sheet in table.sheets:
        table = mscombo.read_table(source.path, sheet=sheet)
    view = mscombo.Source(source.path)
    view.table = table.with_header(layout(table))
    return view


def hidden(header: Sequence[str], pattern: str) -> list[str]:
    pattern = pattern.replace(" ", "(?: |\\.)")  # R turns spaces into dots.
    return [_HIDDEN if re.fullmatch(pattern, each, re.IGNORECASE) else each for each in header]


def as_they_are(table: mscombo.Table) -> list[str]:
    return table.header


def maxquant(table: mscombo.Table) -> list[str]:
    """With labels, `Intensity L` and `Intensity H` are sums over the runs."""
    labelled = any(re.match(r"(?i)ratio.h.l", each) for each in table.header)
    return hidden(table.header, "(LFQ intensity|Intensity|iBAQ) [LMH]( .*)?" if labelled else "")


def fragpipe(table: mscombo.Table) -> list[str]:
    sums = "(.* )?(Unique|Total) Intensity|Razor Intensity|Combined (.* )?Intensity"
    return hidden(table.header, sums)


def diann_matrix(table: mscombo.Table) -> list[str]:
    """The main report starts with the same headings."""
    is_report = not {"Run", "File.Name"}.isdisjoint(table.header)
    return hidden(table.header, ".*" if is_report else "")


def sage(table: mscombo.Table) -> list[str]:
    """Runs are headed by their files' names."""
    known = r"peptide|charge|proteins|q_value|score|spectral_angle|.+\.[a-z]\w*"
    return hidden(table.header, f"(?!(?:{known})$).*")


def peaks(table: mscombo.Table) -> list[str]:
    """Groups have areas too, under any name, but only runs have an m/z."""
    header = hidden(table.header, r"(Area )?Group \d+\b.*|.*Profile.*")
    runs = {each[:-4] for each in header if each.lower().endswith(" m/z")}
    areas = (re.fullmatch(r"(?i)(.+) Normalized Area", each) for each in header)
    return [
        _HIDDEN if runs and area and area[1] not in runs else each
        for each, area in zip(header, areas, strict=True)
    ]


def proteios(table: mscombo.Table) -> list[str]:
    """The runs are the columns that have a file above them, else all after the m/z."""
    names = [each.lower() for each in table.header]
    if "average m/z" not in names:
        return table.header
    files = next((row for row in table.preamble if row[0].strip("# ") == "File"), [])
    runs = {position for position, cell in enumerate(files) if position and cell.strip()}
    runs = runs or set(range(names.index("average m/z") + 1, len(names)))
    known = (
        "cluster id",
        "peptide sequence",
        "external ids",
        "charge",
        "average rt",
        "average m/z",
    )
    return [
        each if position in runs or names[position] in known else _HIDDEN
        for position, each in enumerate(table.header)
    ]


def discoverer(table: mscombo.Table) -> list[str]:
    """`Abundances Normalized F1 Sample` becomes `Abundances (Normalized): F1`."""

    def short(heading: str) -> str:
        if found := _DISCOVERER.fullmatch(heading):
            return f"{'Abundances (Normalized)' if found[1] else 'Abundance'}: {found[2]}"
        return _HIDDEN if heading.lower().startswith("abundance") else heading

    of_proteins = "Accession" in table.header  # Their `Sequence` is no peptide.
    return hidden(list(map(short, table.header)), "Sequence" if of_proteins else "")


def _block_name(cell: str) -> str:
    """As Progenesis spells it, also where R has made `Sample.retention.time..min.` of it."""
    words = re.sub(r"\.\.(\w+)\.$", r" (\1)", cell).replace(".", " ").replace("ised", "ized")
    return " ".join(words.split())


def progenesis(table: mscombo.Table) -> list[str]:
    """Each run's name recurs in blocks, which are named two lines above the header."""
    header = list(table.header)
    for row in table.preamble:
        cells = [_block_name(cell) for cell in row[: len(header)]]
        blocks = {position: cell for position, cell in enumerate(cells) if cell}
        starts = [position for position, name in blocks.items() if name.lower() in _ABUNDANCES]
        if not starts:
            continue
        runs: list[str] = []
        for position in range(starts[0], len(header)):
            if runs and (position in blocks or _AFTER_RUNS.fullmatch(header[position])):
                break
            runs.append(header[position])
        for start, block in blocks.items():
            if header[start : start + len(runs)] == runs:
                header[start : start + len(runs)] = [f"{block}: {run}" for run in runs]
        break
    return header
