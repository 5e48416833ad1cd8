"""One section of mzTab 1.0, of its drafts or of mzTab-M as a matrix.

- If no section has values for each run, the study variables become the runs, with a warning.
- Runs are named after their raw files or, where those do not tell them apart, after assays or
  samples. A file with one run also reads as a feature list.
- A peptide that is repeated for each of its proteins becomes one row. A protein's ambiguity members
  join its accession.
- Of several times, charges or modification sites, the first is taken. Times are converted if
  `colunit` says minutes, and a quantification unit that names log2 marks the matrix as log2.
- A row with too few cells is refused. Another program's file that was cut between two lines is
  noticed only where mzTab-M refers to the lost features.

The reader was tried on exports of Progenesis, Progenesis QI, xcms and OpenMS.
"""

import dataclasses
import re
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.common.peptides import in_our_notation, written
from mscombo_converters.standards._exchange import (
    distinct_names,
    logger,
    on_noted_scale,
    run_at,
    with_noted_types,
)
from mscombo_converters.standards._mztab_file import ABUNDANCE, MzTab, parse

_SECTIONS = {  # By header, the finest first: what it holds, and its name in the metadata.
    "SFH": ("features", "small_molecule_feature"),
    "PEH": ("peptides", "peptide"),
    "SMH": ("small molecules", "small_molecule"),
    "SEH": ("small molecules", "small_molecule"),  # The draft 1.1, as xcms writes it.
    "PRH": ("proteins", "protein"),
}
_NUMBERS = {
    "mass_to_charge": "mz",
    "exp_mass_to_charge": "mz",
    "retention_time": "rt",
    "retention_time_in_seconds": "rt",
    "retention_time_in_seconds_start": "rt_min",
    "retention_time_in_seconds_end": "rt_max",
    "charge": "charge",
}
_RESERVED = {*_NUMBERS.values(), "intensity", "sequence", "protein", "isotopes", "height", "fwhm"}
_MODIFICATION = re.compile(r"(?:(\d+|null)(?:\|\d+)*-)?(?:CHEMMOD:)?(.+)")
_PARAMETER = re.compile(r"\[[^\[\]]*\]")


def read_mztab(
    source: mscombo.Source, wanted: mscombo.Content | None, section: str | None = None
) -> mscombo.FeatureMatrix | mscombo.FeatureList:
    file = parse(source)
    header, table, columns = _chosen(source, file, section)
    if file.note and file.note.get("rows") != len(table):
        raise source.error(f"is truncated: it has {len(table)} of {file.note.get('rows')} rows")
    if header == "PEH" and "accession" in table and not file.note:
        table = _one_row_per_peptide(table, list(columns))
    if _in_minutes(file.metadata, _SECTIONS[header][1]):
        source.unit_read = 60.0
    rows = _rows(
        file, header, table.drop(columns=[name for name in table.columns if "abundance_" in name])
    )
    runs = file.note.get("runs") or _run_names(file.metadata, list(columns.values()))
    values = table[list(columns)].to_numpy(np.float64).T
    if np.isinf(values).any():
        raise source.error("has an infinite abundance")
    matrix = on_noted_scale(rows, runs, values, file.note)
    unit = file.metadata.get(f"{_SECTIONS[header][1]}-quantification_unit", "")
    if re.search(r"(?i)\blog[ _]?2", unit):
        matrix = dataclasses.replace(matrix, intensity=values, log_scale=True)
    elif not file.note and (re.search(r"(?i)\b(log|ln\b)", unit) or (values < 0).any()):
        logger.warning(f"{source.path}: the abundances may be logarithms, but are read as plain")
    if wanted != "list" or len(runs) > 1 or matrix.log_scale or "mz" not in rows:
        return matrix
    features = matrix.rows.assign(intensity=values[0]).dropna(subset="intensity")
    return mscombo.FeatureList(runs[0], features, units=matrix.units)


def _chosen(
    source: mscombo.Source, file: MzTab, section: str | None
) -> tuple[str, pd.DataFrame, dict[str, str]]:
    """The finest section with abundances of runs; failing that, of study variables."""
    present = [each for each in _SECTIONS if each in file.headers]
    fitting = [each for each in present if section in (None, _SECTIONS[each][0])]
    if file.note and section is None:
        fitting = [each for each in fitting if each == file.note.get("header")]
        if not fitting:
            raise source.error("is truncated: its table is missing")
    if "SMH" in present and "SFH" not in present and not file.note:
        references = file.table("SMH").get("SMF_ID_REFS")
        if references is not None and references.notna().any():
            raise source.error("is truncated: its small molecules refer to features that it lacks")
    for kinds in (("assay", "sub"), ("study_variable",)):
        for header in fitting:
            found = filter(None, map(ABUNDANCE.fullmatch, file.headers[header]))
            columns = {each[0]: each[1] for each in found if each[2] in kinds}
            table = file.table(header) if columns else pd.DataFrame()
            if not file.note and not table[list(columns)].notna().any(axis=None):
                continue
            if "study_variable" in kinds:
                logger.warning(f"{source.path}: has no values per run; read its study variables")
            if section is None and "PRH" in present and header != "PRH":
                logger.info(
                    f"{source.path}: read its {_SECTIONS[header][0]}; "
                    "the format mztab-proteins reads its proteins"
                )
            return header, table, columns
    raise source.error(f"has no abundances of {section or 'proteins, peptides or small molecules'}")


def _one_row_per_peptide(table: pd.DataFrame, abundances: list[str]) -> pd.DataFrame:
    """The format repeats a shared peptide for each of its proteins."""
    own = ["sequence", "modifications", "charge", "mass_to_charge", "retention_time", *abundances]
    ion = pd.util.hash_pandas_object(table.filter(own), index=False)
    shared = ion.duplicated(keep=False) & table["accession"].notna()
    if not shared.any():
        return table
    joined = table["accession"][shared].groupby(ion).agg(lambda each: ";".join(sorted(set(each))))
    table = table.assign(accession=ion.map(joined).fillna(table["accession"]))
    return table[~(shared & ion.duplicated())].reset_index(drop=True)


def _rows(file: MzTab, header: str, table: pd.DataFrame) -> pd.DataFrame:
    rows: dict[str, Any] = {}
    for name, ours in _NUMBERS.items():
        if name in table:  # Of several times or charges, the first is the main one.
            rows[ours] = table.pop(name).str.replace(r"\|.*", "", regex=True).astype("float64")
    if "retention_time_window" in table:
        window = table.pop("retention_time_window").str.extract(r"^([^|]+)\|([^|]+)$")
        rows["rt_min"], rows["rt_max"] = (window[end].astype("float64") for end in (0, 1))
    for name in ("rt", "rt_min", "rt_max"):
        if name in rows and _in_minutes(file.metadata, _SECTIONS[header][1]):
            rows[name] = rows[name] * 60
    if file.note:
        for heading, name in file.note.get("columns", {}).items():
            rows[name] = _column(table, heading).map(unquote, na_action="ignore")
        kept = [name for name in file.note.get("order", rows) if name in rows]
        return with_noted_types(pd.DataFrame(rows, table.index)[kept], file.note)
    rows |= _identities(file, header, table)
    for heading in table.columns:
        name = heading.removeprefix("opt_global_")
        rows[heading if name in _RESERVED or name in rows else name] = _typed(table[heading])
    return pd.DataFrame(rows, table.index).dropna(axis="columns", how="all")


def _in_minutes(metadata: dict[str, str], section: str) -> bool:
    unit = metadata.get(f"colunit-{section} retention_time", "")
    return "UO:0000031" in unit or "minute" in unit.lower()


def _column(table: pd.DataFrame, name: str) -> "pd.Series[str]":
    return table.pop(name) if name in table else pd.Series(None, table.index, "str")


def _typed(column: "pd.Series[str]") -> "pd.Series[Any]":
    known = column.dropna()
    if known.str.fullmatch(r"0\d+|\d{19,}").any():  # Labels, which a number would spoil.
        return column
    try:
        return column.astype("Int64" if known.str.fullmatch(r"-?\d{1,18}").all() else "float64")
    except ValueError:
        return column


def _identities(file: MzTab, header: str, table: pd.DataFrame) -> dict[str, "pd.Series[str]"]:
    if header == "PRH":
        others = _column(table, "ambiguity_members").fillna("")
        groups = zip(_column(table, "accession").fillna(""), others, strict=True)
        names = (dict.fromkeys(re.findall(r"[^,\s]+", ",".join(group))) for group in groups)
        return {"protein": pd.Series([";".join(each) or None for each in names], dtype="str")}
    if header == "PEH":
        pairs = zip(_column(table, "sequence"), _column(table, "modifications"), strict=True)
        sequences = pd.Series([_modified(*pair) for pair in pairs], dtype="str")
        return {"sequence": in_our_notation(sequences), "protein": _column(table, "accession")}
    if header == "SFH":
        return {"sequence": _feature_names(file, table)}
    return {"sequence": _molecule_names(table)}


def _modified(residues: Any, modifications: Any) -> str | None:
    """Of several possible sites the first is taken; an unknown site counts as the N-terminus."""
    if not isinstance(residues, str):
        return None
    listed = _PARAMETER.sub("", modifications).split(",") if isinstance(modifications, str) else []
    found = (_MODIFICATION.fullmatch(each.strip(' "|')) for each in listed if ":" in each)
    tags = [(int((each[1] or "0").replace("null", "0")), f"[{each[2]}]") for each in found if each]
    return written(residues, tags) if tags else residues


def _molecule_names(table: pd.DataFrame) -> "pd.Series[str]":
    names = table.reindex(columns=["chemical_name", "description", "identifier"]).astype("str")
    return names["chemical_name"].fillna(names["description"]).fillna(names["identifier"])


def _feature_names(file: MzTab, features: pd.DataFrame) -> "pd.Series[str]":
    keys = features.reindex(columns=["SMF_ID"])["SMF_ID"].astype("str").str.strip()
    molecules = file.table("SMH") if "SMH" in file.headers else pd.DataFrame()
    references = _column(molecules, "SMF_ID_REFS").fillna("")
    names = {
        key: name
        for name, listed in zip(_molecule_names(molecules), references, strict=True)
        for key in re.findall(r"\d+", listed)
    }
    if lost := set(names) - set(keys):
        raise ValueError(f"it is truncated or damaged, as it lacks feature {min(lost, key=int)}")
    return keys.map(names).astype("str")


def _run_names(metadata: dict[str, str], columns: list[str]) -> list[str]:
    """By raw file; else by the name of the assay, of its sample, or its number."""

    def stated(key: str) -> str:
        return "" if metadata.get(key) == "null" else metadata.get(key, "")

    def of_reference(column: str, kind: str, *fields: str) -> str:
        target = stated(f"{column}-{kind}_ref")
        return next(filter(None, (stated(target + field) for field in fields)), "")

    return distinct_names(
        [run_at(unquote(of_reference(each, "ms_run", "-location"))) for each in columns],
        [stated(each) or stated(f"{each}-description") for each in columns],
        [of_reference(each, "sample", "", "-description") for each in columns],
        columns,
    )
