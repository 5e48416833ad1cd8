"""Writing mzTab 1.0 and mzTab-M 2.0.

A matrix is written as peptides if it has identities and all are peptides, as proteins if it has
proteins and no m/z, and otherwise as small molecules. In text cells, tabs, line ends and a leading
formula sign are percent-encoded. Numbers have no exponents. The formats demand some things that a
matrix may not know:

- A run's location is `null` in mzTab-M, where the assay has the run's name. In mzTab 1.0 it is
  `file:///` and the run's name, since jmzTab refuses `null`.
- The polarity comes from the rows' `channel` or `polarity`, or else from the raw runs. An unknown
  one is written as positive, and an unknown charge as 1, which we read back as unknown. The file's
  `description` says so.
- `fragmentation score` is declared as the confidence measure, and no row has a value for it.
"""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.common.peptides import parts
from mscombo_converters.standards._exchange import (
    NOTE,
    Record,
    linear_intensity,
    logger,
    note_on,
    plain,
    records,
)
from mscombo_converters.standards._mztab_design import Design
from mscombo_converters.standards._mztab_modifications import Sites, modified_sites

Data = mscombo.FeatureList | mscombo.FeatureMatrix

_SEARCH = "database database_version search_engine best_search_engine_score[1]"
_COLUMNS = {
    "PRH": f"accession description taxid species {_SEARCH} ambiguity_members modifications",
    "PEH": f"sequence accession unique {_SEARCH} modifications retention_time"
    " retention_time_window charge mass_to_charge",
    "SMH": "identifier chemical_formula smiles inchi_key description exp_mass_to_charge"
    " calc_mass_to_charge charge retention_time taxid species database database_version"
    " spectra_ref search_engine best_search_engine_score[1] modifications",
    "SFH": "SMF_ID SME_ID_REFS SME_ID_REF_ambiguity_code adduct_ion isotopomer exp_mass_to_charge"
    " charge retention_time_in_seconds retention_time_in_seconds_start"
    " retention_time_in_seconds_end",
}
_SUMMARY_COLUMNS = (
    "SML_ID SMF_ID_REFS database_identifier chemical_formula smiles inchi chemical_name uri"
    " theoretical_neutral_mass adduct_ions reliability best_id_confidence_measure"
    " best_id_confidence_value"
)
_SECTIONS = {  # Its header, its rows and its name in the metadata.
    "proteins": ("PRH", "PRT", "protein"),
    "peptides": ("PEH", "PEP", "peptide"),
    "small molecules": ("SMH", "SML", "small_molecule"),
}
_UNIT = "[PRIDE, PRIDE:0000393, Relative quantification unit, ]"
_SOFTWARE = f"[MS, MS:1001456, analysis software, mscombo {mscombo.__version__}]"
_METHOD = "[MS, MS:1001834, LC-MS label-free quantitation analysis, ]"
_DESCRIPTION = "Label-free quantification"
_POLARITIES = {
    "positive": "[MS, MS:1000130, positive scan, ]",
    "negative": "[MS, MS:1000129, negative scan, ]",
}
_UNSAFE = re.compile(
    r'[\x00-\x1f]|%(?=[0-9A-Fa-f]{2})|^[=+\-@" ]|^(?=(?:null|NULL|NaN|nan|NA)$).'
)  # What would end a cell, run as a formula or pass for a gap.


def write_mztab(
    data: Data, path: Path, section: str | None = None, study: mscombo.Study | None = None
) -> None:
    matrix = _as_matrix(data)
    design = Design(matrix, study)
    header, kind, name = _SECTIONS[section or _section_for(matrix.rows)]
    prefix = name.replace("_", "")
    if header == "PRH" and ("protein" not in matrix.rows or matrix.rows["protein"].isna().any()):
        raise mscombo.InputError("mzTab's protein section needs a protein for every row")
    if header == "PRH" and matrix.rows["protein"].duplicated().any():
        raise mscombo.InputError("mzTab's protein section needs one row per protein")
    extra = _optional_columns(matrix.rows, () if header == "PRH" else ("mz", "rt", "charge"))
    has_peptides = header == "PEH" and "sequence" in matrix.rows
    sites = modified_sites(matrix.rows["sequence"]) if has_peptides else {}
    metadata = {
        "mzTab-version": "1.0.0",
        "mzTab-mode": "Summary",
        "mzTab-type": "Quantification",
        "description": _DESCRIPTION,
        "software[1]": _SOFTWARE,
        f"{prefix}_search_engine_score[1]": "[MS, MS:1001153, search engine specific score, ]",
        "fixed_mod[1]": "[MS, MS:1002453, No fixed modifications searched, ]",
        **_variable_modifications(sites),
        "quantification_method": _METHOD,
        f"{name}-quantification_unit": _UNIT,
        **_runs(matrix, design),
    }
    values = linear_intensity(matrix)
    columns = dict(zip(_assays(matrix), values, strict=True))
    columns |= _summaries(values, design, "", "stdev_", "std_error_")
    abundances = {f"{prefix}_abundance_{name}": each for name, each in columns.items()}
    cells = (_cells(row, sites) for row in records(matrix.rows))
    table = _table(header, kind, _COLUMNS[header], cells, abundances, extra)
    _write(path, matrix, metadata, header, extra, table)


def write_mztab_m(data: Data, path: Path, study: mscombo.Study | None = None) -> None:
    """Each row is one feature and one small molecule, as adducts are not grouped."""
    matrix = _as_matrix(data)
    design = Design(matrix, study)
    if "mz" not in matrix.rows or matrix.rows["mz"].isna().any():
        raise mscombo.InputError("mzTab-M needs an m/z for every row; write this matrix as mzTab")
    polarities, uncharged = _polarities(matrix), int((matrix.rows["charge"] == 0).sum())
    assumed = []
    if not all(polarities):
        assumed.append("the polarity is unknown and is given as positive")
    if uncharged:
        assumed.append(f"the charge of {uncharged:,} rows is unknown and is given as 1")
    for each in assumed:
        logger.warning(f"{each}, since mzTab-M demands one")
    metadata = {
        "mzTab-version": "2.0.0-M",
        "mzTab-ID": "mscombo",
        "description": "; ".join([_DESCRIPTION, *assumed]),
        "software[1]": _SOFTWARE,
        "quantification_method": _METHOD,
        **_metabolomics_runs(matrix, design, [each or ["positive"] for each in polarities]),
        **_vocabulary(1, "MS", "PSI-MS controlled vocabulary", "ms"),
        **_vocabulary(2, "PRIDE", "PRIDE controlled vocabulary", "pride"),
        "database[1]": "[, , no database, null]",
        "database[1]-prefix": "null",
        "database[1]-version": "Unknown",
        "database[1]-uri": "null",
        "small_molecule-quantification_unit": _UNIT,
        "small_molecule_feature-quantification_unit": _UNIT,
        # One must be declared, though no row has a score.
        "id_confidence_measure[1]": "[MS, MS:1002890, fragmentation score, ]",
    }
    exact = ["mz", "rt", "rt_min", "rt_max"] + ["charge"] * (not uncharged)
    extra = _optional_columns(matrix.rows, exact)
    values = linear_intensity(matrix)
    assays = {f"abundance_{name}": each for name, each in zip(_assays(matrix), values, strict=True)}
    summaries = _summaries(values, design, "abundance_", "abundance_variation_")

    def cells() -> Iterator[Record]:
        for key, row in enumerate(records(matrix.rows), 1):
            keys = dict.fromkeys(("SML_ID", "SMF_ID_REFS", "SMF_ID"), key)
            yield _cells(row, {}) | keys | {"charge": row["charge"] or 1}

    molecules = _table("SMH", "SML", _SUMMARY_COLUMNS, cells(), assays | summaries, {})
    features = _table("SFH", "SMF", _COLUMNS["SFH"], cells(), assays, extra)
    _write(path, matrix, metadata, "SFH", extra, molecules, features)


def _as_matrix(data: Data) -> mscombo.FeatureMatrix:
    if isinstance(data, mscombo.FeatureMatrix):
        return data
    rows = data.features.drop(columns="intensity")
    return mscombo.FeatureMatrix(rows, [data.run], data.intensity[None], units=data.units)


def _section_for(rows: pd.DataFrame) -> str:
    names = rows["sequence"].dropna().unique() if "sequence" in rows else []
    if len(names) and all(map(parts, names)):
        return "peptides"
    return "proteins" if "protein" in rows and "mz" not in rows else "small molecules"


def _assays(matrix: mscombo.FeatureMatrix) -> list[str]:
    return [f"assay[{number + 1}]" for number in range(len(matrix.runs))]


def _vocabulary(number: int, label: str, name: str, key: str) -> dict[str, str]:
    uri = f"https://www.ebi.ac.uk/ols4/ontologies/{key}"
    fields = {"label": label, "full_name": name, "version": "Unknown", "uri": uri}
    return {f"cv[{number}]-{field}": value for field, value in fields.items()}


def _runs(matrix: mscombo.FeatureMatrix, design: Design) -> dict[str, str]:
    """Version 1.0 has no other place for a run's name, and its validator demands a location."""
    runs, assays = {}, {}
    for position, (assay, name) in enumerate(zip(_assays(matrix), matrix.runs, strict=True)):
        run = assay.replace("assay", "ms_run")
        runs[f"{run}-location"] = f"file:///{quote(name, safe='', errors='replace')}"
        assays[f"{assay}-quantification_reagent"] = "[MS, MS:1002038, label free sample, ]"
        if sample := design.sample_of(position):
            assays[f"{assay}-sample_ref"] = sample
        assays[f"{assay}-ms_run_ref"] = run
    return runs | _samples(design, "-description") | assays | _study_variables(design, ",")


def _metabolomics_runs(
    matrix: mscombo.FeatureMatrix, design: Design, polarities: list[list[str]]
) -> dict[str, str]:
    runs, assays = {}, {}
    for position, (assay, name) in enumerate(zip(_assays(matrix), matrix.runs, strict=True)):
        run = assay.replace("assay", "ms_run")
        runs[f"{run}-location"] = "null"
        for number, polarity in enumerate(polarities[position], 1):
            runs[f"{run}-scan_polarity[{number}]"] = _POLARITIES[polarity]
        assays[assay] = _text(name)
        for number, fact in enumerate(design.facts_of(position).items(), 1):
            assays[f"{assay}-custom[{number}]"] = _user_parameter(*fact)
        if sample := design.sample_of(position):
            assays[f"{assay}-sample_ref"] = sample
        assays[f"{assay}-ms_run_ref"] = run
    return _samples(design, "") | runs | assays | _study_variables(design, "|", named=True)


def _samples(design: Design, name_field: str) -> dict[str, str]:
    metadata = {}
    for (name, kind), number in design.samples.items():
        metadata[f"sample[{number}]{name_field}"] = _text(name)
        metadata[f"sample[{number}]-custom[1]"] = _user_parameter("sample type", kind)
    return metadata


def _study_variables(design: Design, separator: str, *, named: bool = False) -> dict[str, str]:
    metadata = {}
    for number, (name, runs) in enumerate(design.variables.items(), 1):
        variable = f"study_variable[{number}]"
        if named:
            metadata[variable] = _text(name)
        metadata[f"{variable}-assay_refs"] = separator.join(f"assay[{run + 1}]" for run in runs)
        metadata[f"{variable}-description"] = _text(name) if design.samples else "All runs"
    return metadata


def _user_parameter(name: str, value: str) -> str:
    """A comma or a bracket in the value would end it."""
    safe = re.sub(r'[,\[\]|"]', lambda found: quote(found[0]), _text(value))
    return f"[, , {name}, {safe}]"


def _summaries(
    values: mscombo.Floats, design: Design, mean: str, *spreads: str
) -> dict[str, mscombo.Floats]:
    """By heading, the mean of each study variable, and its spreads, which are left empty."""
    columns = {}
    for number, runs in enumerate(design.variables.values(), 1):
        columns[f"{mean}study_variable[{number}]"] = pd.DataFrame(values[runs]).mean().to_numpy()
        for spread in spreads:
            columns[f"{spread}study_variable[{number}]"] = np.full(values.shape[1], np.nan)
    return columns


def _polarities(matrix: mscombo.FeatureMatrix) -> list[list[str]]:
    """For each run, those of the rows in which it has values, or else of all rows."""
    labels = matrix.rows.reindex(columns=["channel", "polarity"]).astype("str").fillna("")
    text = (labels["channel"] + " " + labels["polarity"]).str.lower()
    rows_of = {each: text.str.contains(each).to_numpy(np.bool_) for each in _POLARITIES}
    known = [each for each, rows in rows_of.items() if rows.any()]
    known = known or [each for each in _POLARITIES if each in {c.polarity for c in matrix.channels}]
    return [
        [each for each in known if not np.isnan(values[rows_of[each]]).all()] or known
        for values in matrix.intensity
    ]


def _variable_modifications(sites: Sites) -> dict[str, str]:
    terms = sorted({str(term) for each in sites.values() for _, term in each})
    terms = terms or ["[MS, MS:1002454, No variable modifications searched, ]"]
    return {f"variable_mod[{number}]": term for number, term in enumerate(terms, 1)}


def _optional_columns(rows: pd.DataFrame, standard: Iterable[str]) -> dict[str, str]:
    """By heading, the columns for which the format has no exact place."""
    headings: dict[str, str] = {}
    for name in rows.columns.drop(list(standard), errors="ignore"):
        heading = "opt_global_" + re.sub(r"[^A-Za-z0-9_-]", "_", name).replace("abundance_", "ab_")
        while heading in headings:
            heading += "_"
        headings[heading] = name
    return headings


def _cells(row: Record, sites: Sites) -> Record:
    """The row under the headings of every section, and as it is under the empty one."""
    name, get = row.get("sequence"), row.get
    residues, _ = (parts(name) if name else None) or (None, [])
    accession, *others = get("protein", "").split(";")
    bounded = "rt_min" in row and "rt_max" in row
    return {
        "accession": accession,
        "ambiguity_members": ",".join(others),
        "sequence": residues,
        "modifications": ",".join(
            f"{at}-{term.accession}" for at, term in sites.get(name or "", ())
        ),
        "description": name or get("description"),
        "chemical_name": name and name.replace("|", "; "),  # A bar would part two molecules.
        "reliability": 2 if name else 4,  # Putatively annotated, or unknown.
        "charge": get("charge") or None,
        "mass_to_charge": get("mz"),
        "exp_mass_to_charge": get("mz"),
        "retention_time": get("rt"),
        "retention_time_window": (row["rt_min"], row["rt_max"]) if bounded else None,
        "retention_time_in_seconds": get("rt"),
        "retention_time_in_seconds_start": get("rt_min"),
        "retention_time_in_seconds_end": get("rt_max"),
        "": row,
    }


def _table(
    header: str,
    kind: str,
    columns: str,
    rows: Iterable[Record],
    abundances: dict[str, mscombo.Floats],
    extra: dict[str, str],
) -> Iterator[str]:
    values = np.array(list(abundances.values()))
    if np.isinf(values).any():
        raise mscombo.InputError("the matrix has an infinite value, which mzTab cannot hold")
    names = columns.split()
    yield "\t".join([f"\n{header}", *names, *abundances, *extra])
    for row, numbers in zip(rows, values.T, strict=True):
        yield "\t".join(
            [
                kind,
                *(_text(row.get(name)) for name in names),
                *map(_decimal, numbers.tolist()),
                *(_text(row[""].get(name)) for name in extra.values()),
            ]
        )


def _decimal(value: float) -> str:
    """mzTab-M forbids scientific notation."""
    text = repr(value) if value == value else "null"
    return np.format_float_positional(value, trim="0") if "e" in text else text


def _text(value: Any) -> str:
    if value is None or value == "":
        return "null"
    if isinstance(value, float):
        return _decimal(value)
    if isinstance(value, tuple):
        return "|".join(map(_decimal, value))
    if not isinstance(value, str):
        return plain(value)
    return _UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", value)


def _write(
    path: Path,
    matrix: mscombo.FeatureMatrix,
    metadata: dict[str, str],
    header: str,
    extra: dict[str, str],
    *tables: Iterable[str],
) -> None:
    layout = {"header": header, "rows": len(matrix), "columns": extra, "order": [*matrix.rows]}
    first, *others = (f"MTD\t{key}\t{value}" for key, value in metadata.items())
    note = f"COM\t{NOTE}\t{note_on(matrix, runs=matrix.runs, **layout)}"
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        for lines in ([first, note, *others], *tables):
            file.writelines(f"{line}\n" for line in lines)
