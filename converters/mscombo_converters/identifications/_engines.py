"""What the tables of particular search engines mean, where their headings do not say.

- Comet: seconds; the run is in the title line, and the fixed modifications in `modifications`.
  `num` is the rank. Of tied hits and of several charges, one is kept.
- FragPipe's psm.tsv: seconds; the run starts `Spectrum`, and `Assigned Modifications` has the fixed
  ones. `Mapped Proteins` join the protein.
- MSFragger: minutes; the run is the file's name, and `modification_info` has the fixed
  modifications. FASTA descriptions are dropped.
- Sage: minutes; the run is `filename`, and `label` marks decoys.
- MS-GF+ with `ScanTime(Min)`: the run is `#SpecFile`. The best line of a spectrum is kept, with all
  its proteins.
- MaxQuant's evidence.txt and msms.txt: minutes; the run is `Raw file`. Fixed modifications follow
  from the precursor, and matches between runs are left out.
- Proteome Discoverer: minutes; the run is `Spectrum File`. A lost methionine is removed.
- MetaMorpheus: minutes; the run is `File Name`. Ambiguous sequences are left out.
- PeptideShaker: seconds; the run is `Spectrum File`.
- PEAKS and DIA-NN: minutes; the run is `Source File` and `Run`, respectively.
"""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

import mscombo
from mscombo_converters.identifications._scores import key

Columns = dict[str, Any]
Spellings = tuple[tuple[str, str], ...]
"""Regular expressions and their replacements, applied in order."""


@dataclasses.dataclass(frozen=True)
class Engine:
    marks: tuple[str, ...] = ()
    """The headings by which its table is known."""
    time_unit: str | None = None
    headings: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """By our name, the headings that could mean something else in another table."""
    sequences: Spellings = ()
    proteins: Spellings = ()
    columns: Callable[[mscombo.Table], Columns] | None = None
    """Those of our columns that no heading gives as they are."""


def _comet(table: mscombo.Table) -> Columns:
    for version, *others in table.preamble:
        if version.startswith("CometVersion") and others:
            return {"run": others[0]}
    return {}


def _fragpipe(table: mscombo.Table) -> Columns:
    """`Spectrum File` names the pepXML file. `Spectrum` is run.scan.scan.charge."""
    heading = table.require("spectrum")
    runs = table.text(heading).str.extract(r"^(.+)\.\d+\.\d+\.\d+(?:_\w+)?$")[0]
    if runs.isna().all():  # Another program's table with the same headings.
        return {}
    table.refuse(runs.isna().to_numpy(), heading, "is not of the form run.scan.scan.charge")
    return {"run": runs}


def _maxquant(table: mscombo.Table) -> Columns:
    columns: Columns = {}
    if heading := table.find("pep"):  # It can exceed 1.
        columns["probability"] = 1 - np.minimum(table.numbers(heading), 1)
    if heading := table.find("type"):
        columns["transferred"] = table.text(heading).str.startswith("MULTI-MATCH", na=False)
    return columns


def _metamorpheus(table: mscombo.Table) -> Columns:
    kinds = table.text(table.require("decoy/contaminant/target"))
    return {"decoy": kinds.str.fullmatch(r"D(?:\|D)*", na=False)}


def _sage(table: mscombo.Table) -> Columns:
    return {"decoy": table.numbers("label") < 0} if table.has("label") else {}


_ENGINES = {
    "Comet": Engine(
        ("scan", "plain peptide"), "s", {"rank": "num", "spectrum": "scan"}, columns=_comet
    ),
    "DIA-NN": Engine(("precursor id", "modified sequence"), "min"),
    "FragPipe": Engine(("spectrum", "peptide", "retention"), "s", columns=_fragpipe),
    "MaxQuant": Engine(
        ("raw file", "modified sequence", "retention time"), "min", columns=_maxquant
    ),
    "MetaMorpheus": Engine(
        ("full sequence", "decoy/contaminant/target"),
        "min",
        {"modified": "full sequence", "rt": "scan retention time"},
        # A bar parts peptides that fit equally well.
        sequences=((r".*\|.*", ""), (r"\[[^\[\]:]+:([^\[\]]+) on [A-Z]\]", r"[\1]")),
        proteins=((r"\|", ";"),),
        columns=_metamorpheus,
    ),
    "MSFragger": Engine(
        ("scannum", "hit rank"),
        "min",
        proteins=(("@@", ";"), (r"(?<=[^\s;])\s(?:[^;]|; )*", "")),  # Whole FASTA headings.
    ),
    "MS-GF+": Engine(
        ("spec file", "spec e-value"),
        headings={"run": "spec file", "spectrum": "spec id", "measured_mz": "precursor"},
        proteins=((r"\(pre=.,post=.\)", ""),),
    ),
    "PEAKS": Engine(("peptide", "-10lgP"), "min", {"run": "source file"}),
    "PeptideShaker": Engine(("spectrum title", "identification charge"), "s"),
    "Proteome Discoverer": Engine(
        ("annotated sequence",),
        "min",
        {"plain": "annotated sequence"},
        sequences=(
            (r"^\[[A-Z-]+\]\.|\.\[[A-Z-]+\]$", ""),
            (r"^\[Met-loss\]-M", ""),
            (r"^\[Met-loss\+Acetyl\]-M", "[Acetyl]-"),
        ),
    ),
    "Sage": Engine(
        ("sage discriminant score",),
        "min",
        {"mass": "calcmass", "measured_mass": "expmass"},
        columns=_sage,
    ),
}


def engine_of(table: mscombo.Table) -> Engine:
    """The one that wrote the table. A table of no known engine follows no special rule."""
    spelt = {key(heading) for heading in table.header}
    fitting = (each for each in _ENGINES.values() if spelt.issuperset(map(key, each.marks)))
    return next(fitting, Engine())
