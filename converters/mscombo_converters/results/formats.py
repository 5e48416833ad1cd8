"""The formats of finished results. A rule file maps the columns of each.

Only the columns that a program's rule file names are kept, and a table that lacks the quantity
asked for is refused. The rules, including those of feature lists, were checked against:

- AlphaPept: its page on output files, its `modifications.tsv` and its source code.
- asari and MassCube: the table exports in their source code. asari's `peak_area` is an attribute of
  the row. MassCube's isotopes and in-source fragments stay, with their marks, and only the names
  from its identity search are identities.
- DIA-NN: its README for quantities and q-values, and its issue tracker for `Decoy`. The unit of
  `RT` and the matrices' headings follow other projects' readers. Matrices of genes are not read.
- FlashLFQ: its source code in mzLib. The rows of its peaks follow `Peak Charge`.
- FragPipe: its guide to output files. `Apex Retention Time` and `Match Type` follow a real export,
  and its tables of ions and of proteins were tried.
- MaxQuant: its page on output tables. The protein groups follow a real export.
- MS-DIAL: the exporters in the source code of version 5.
- msInspect: the header in its source code. The unit of time follows real exports.
- MSstats: the required columns in its manual.
- MZmine: the headings, but not the units, in the CSV exporters of versions 2 and 3.
- Proline: the field names in its exporter. The abundances follow a real export.
- Proteome Discoverer: the user guide of version 3.1 for master proteins. The abundances follow a
  real export.
- ProteinQuantifier and Sage: their source code.
- xcms and Workflow4Metabolomics: their export functions, and the latter's test tables.
- PEAKS, Progenesis and Proteios: real exports only. A Progenesis feature with several peptides
  keeps the best.
"""

from typing import Any

import mscombo
from mscombo_converters.common.reading import later, table_of
from mscombo_converters.identifications import formats as identifications
from mscombo_converters.results import _headings as headings
from mscombo_converters.results import _run_files as run_files


def _wide(
    rules: str,
    summary: str,
    layout: headings.Layout = headings.as_they_are,
    *,
    naming: run_files.Naming = run_files.as_headed,
    sheet: str = "",
    variant: str = "",
    without: str = "",
) -> mscombo.Format:
    """A table with a column for each run.

    The rules take the first quantity that the table has. A `variant`, which is only read when
    asked for, reaches a later one by going `without` the headings that fit a pattern.
    """

    def recognise(source: mscombo.Source) -> bool:
        return source.table is not None and mscombo.Rules.load(rules).recognises(
            headings.laid_out(source, layout, sheet)
        )

    def read(source: mscombo.Source, _: mscombo.Content | None) -> Any:
        table = table_of(headings.laid_out(source, layout, sheet))
        table = table.with_header(headings.hidden(table.header, without))
        return later("results._wide:read_wide")(rules, table, lambda runs: naming(source, runs))

    return mscombo.Format(
        name=f"{rules}-{variant}" if variant else rules,
        summary=summary,
        holds=("matrix",),
        recognise=None if variant else recognise,
        read=read,
    )


def _long(rules: str, summary: str, reader: str = "_long:read_long", **more: Any) -> mscombo.Format:
    """A table with a line for each ion in each run."""

    def read(source: mscombo.Source, wanted: mscombo.Content | None) -> Any:
        if wanted == "identifications" and identifications.TABLE.read:
            return identifications.TABLE.read(source, wanted)
        return later(f"results.{reader}")(rules, table_of(source))

    return mscombo.Format(
        name=rules,
        summary=summary,
        recognise=lambda source: mscombo.Rules.load(rules).recognises(source),
        read=read,
        **{"holds": ("matrix",), **more},
    )


def _report(rules: str, summary: str, without: str = "") -> mscombo.Format:
    """A long table that has a reader of its own, and serves as identifications too.

    `without` makes the variant `-raw`, as in `_wide`.
    """
    return mscombo.Format(
        name=f"{rules}-raw" if without else rules,
        summary=summary,
        holds=("matrix",) if without else ("matrix", "identifications"),
        recognise=None if without else lambda source: mscombo.Rules.load(rules).recognises(source),
        read=later(f"results._{rules}:read_report", without=without),
    )


def _by_code(name: str, summary: str, file: str) -> mscombo.Format:
    """A table whose runs cannot be told by their headings alone."""
    fits = later(f"results.{file}:recognise")
    return mscombo.Format(
        name=name,
        summary=summary,
        holds=("matrix",),
        recognise=lambda source: source.table is not None and fits(source),
        read=later(f"results.{file}:read_matrix", 1),
    )


_is_diann_parquet = later("results._diann:is_parquet_report")

MAXQUANT = _wide(
    "maxquant", "MaxQuant's proteinGroups or peptides: LFQ if it is there", headings.maxquant
)
MAXQUANT_RAW = _wide(
    "maxquant",
    "MaxQuant's proteinGroups or peptides: raw intensities",
    headings.maxquant,
    variant="raw",
    without="LFQ intensity .*|iBAQ .*",
)
MAXQUANT_IBAQ = _wide(
    "maxquant",
    "MaxQuant's proteinGroups: iBAQ",
    headings.maxquant,
    variant="ibaq",
    without="(LFQ )?intensity .*",
)
MAXQUANT_EVIDENCE = _long(
    "maxquant-evidence", "MaxQuant's evidence", holds=("matrix", "identifications")
)
PROGENESIS = _wide(
    "progenesis", "Progenesis features or proteins: normalised if it is there", headings.progenesis
)
PROGENESIS_RAW = _wide(
    "progenesis",
    "Progenesis features or proteins: raw abundances",
    headings.progenesis,
    variant="raw",
    without="Normalized abundance: .*",
)
PEAKS = _wide("peaks", "PEAKS label-free features, peptides or proteins", headings.peaks)
PROTEIOS = _wide("proteios", "A feature intensity report of Proteios", headings.proteios)
PROTEINQUANTIFIER = _wide(
    "proteinquantifier",
    "OpenMS ProteinQuantifier's peptides or proteins",
    naming=run_files.proteinquantifier,
)
DISCOVERER = _wide(
    "proteome-discoverer",
    "Proteome Discoverer's proteins or peptides: normalised if it is there",
    headings.discoverer,
    naming=run_files.discoverer,
)
DISCOVERER_RAW = _wide(
    "proteome-discoverer",
    "Proteome Discoverer's proteins or peptides: raw abundances",
    headings.discoverer,
    naming=run_files.discoverer,
    variant="raw",
    without=r"Abundances \(Normalized\): .*",
)
PROLINE = _wide("proline", "Proline's protein sets", naming=run_files.proline, sheet="Protein sets")
PROLINE_RAW = _wide(
    "proline",
    "Proline's protein sets: raw abundances",
    naming=run_files.proline,
    sheet="Protein sets",
    variant="raw",
    without="abundance_.*",
)
FRAGPIPE = _wide(
    "fragpipe", "FragPipe's ions, peptides or proteins: MaxLFQ if it is there", headings.fragpipe
)
FRAGPIPE_RAW = _wide(
    "fragpipe",
    "FragPipe's ions, peptides or proteins: plain intensities",
    headings.fragpipe,
    variant="raw",
    without=".* MaxLFQ Intensity",
)
SAGE = _wide("sage", "Sage's lfq.tsv", headings.sage)
FLASHLFQ = _wide("flashlfq", "FlashLFQ's quantified peptides or proteins")
FLASHLFQ_PEAKS = _long("flashlfq-peaks", "FlashLFQ's quantified peaks")
DIANN = _report("diann", "DIA-NN's report.tsv: normalised if it is there")
DIANN_RAW = _report(
    "diann", "DIA-NN's report.tsv or .parquet: raw quantities", without="Precursor.Normalised"
)
DIANN_PARQUET = mscombo.Format(
    name="diann-parquet",
    summary="DIA-NN's report.parquet: normalised if it is there",
    holds=("matrix",),
    recognise=lambda source: source.head.startswith(b"PAR1") and _is_diann_parquet(source),
    read=DIANN.read,
)
DIANN_MATRIX = _wide(
    "diann-matrix", "DIA-NN's pg_matrix or pr_matrix", headings.diann_matrix, naming=run_files.diann
)
ALPHAPEPT = _report("alphapept", "AlphaPept's peptides: normalised if it is there")
ALPHAPEPT_RAW = _report("alphapept", "AlphaPept's peptides: raw intensities", without=".*_dn")
ALPHAPEPT_PROTEINS = _by_code("alphapept-proteins", "AlphaPept's proteins: LFQ", "_alphapept")
XCMS_FEATURES = _by_code("xcms-features", "The grouped features of xcms", "_xcms")
W4M = _by_code("w4m", "Workflow4Metabolomics: a variableMetadata with its dataMatrix", "_w4m")
W4M_SAMPLES = mscombo.Format(
    name="w4m-samples",
    summary="Workflow4Metabolomics: the sampleMetadata of a matrix's runs",
    holds=("matrix",),
    write=later("results._w4m:write_sample_metadata"),
    writes_groups=True,
)
MSDIAL = _by_code("msdial", "MS-DIAL's aligned heights or areas", "_msdial")
MSSTATS = _long(
    "msstats",
    "The long table that MSstats takes",
    "_msstats:read_msstats",
    extensions=(".msstats.csv",),
    write=later("results._msstats:write_msstats"),
    writes_groups=True,
)
