"""Peptides and proteins in our notation, however a program spells them."""

import re

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.common.peptides import accessions_in, written

_DECOY = re.compile(r"(?i)(^|\|)(rev(erse)?_|decoy_|xxx_|#+(decoy|rev)#)")
_CONTAMINANT = r"(?i)(?:^|[|;])(?:con__|cont(?:am|aminant)?_|#contam#|generic_conta)"

_SPELLINGS = (
    (r",\+$", ""),  # A mark that Proteios puts behind some peptides
    (r"^\[[A-Z-]+\]\.(.+)\.\[[A-Z-]+\]$", r"\1"),  # Proteome Discoverer's flanks
    (r"\[[^\[\]:]+:([^\[\]]+) on [A-Z]\]", r"[\1]"),  # FlashLFQ: [Common Variable:Oxidation on M]
    (r"\[N\d?-acetyl[a-z]+\]", "[Acetyl]"),  # UniProt names the modified residue.
    (r"\[Phospho(serine|threonine|tyrosine|rylation)\]", "[Phospho]"),
    (r"\[(?:N6[,-])+((?:di|tri)?methyl)lysine\]", r"[\1]"),
)
_PLACED = (
    re.compile(r"\[(?P<place>\d+|[NC]-term)\] *(?P<tag>[^|]+)"),  # Progenesis: [7] Phospho (ST)
    re.compile(r"(?P<tag>-?\d+\.\d+)@[A-Z]?(?P<place>\d+)"),  # Proteios: 15.99492@M11
)
_COUNTED = re.compile(r"\dx(\S+) \[([^\]]*)\]")  # Proteome Discoverer: 2xOxidation [M1; M5]


def in_our_notation(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with our `sequence`, `protein` and `contaminant`, and without empty columns."""
    rows = rows.copy()
    if "sequence" in rows:
        rows["sequence"] = _sequences(rows)
    marked = rows["contaminant"].astype(bool) if "contaminant" in rows else False
    if "protein" in rows:
        names = rows["protein"].astype("str")
        if "other_proteins" in rows:
            names = names.fillna("") + ";" + rows.pop("other_proteins").astype("str").fillna("")
        rows["protein"] = names.map(accessions_in, na_action="ignore").astype("str")
        rows["contaminant"] = marked | rows["protein"].str.contains(_CONTAMINANT, na=False)
    empty = [name for name in rows if name != "protein" and len(rows) and rows[name].isna().all()]
    return rows.drop(columns=empty)


def are_decoys(rows: pd.DataFrame) -> mscombo.Bools:
    """Rows all of whose proteins are decoys."""
    names = rows["protein"].fillna("") if "protein" in rows else [""] * len(rows)
    return np.array([all(map(_DECOY.search, each.split(";"))) for each in names], np.bool_)


def _sequences(rows: pd.DataFrame) -> "pd.Series[str]":
    known = rows[rows["sequence"].notna()]
    if not len(known):
        return rows["sequence"]
    texts = known["sequence"].astype("str")
    for pattern, replacement in _SPELLINGS:
        texts = texts.str.replace(pattern, replacement, regex=True)
    apart = known["modifications"].fillna("") if "modifications" in known else [""] * len(known)
    ions = pd.DataFrame(
        {
            "sequence": list(map(_with_tags, texts, apart)),
            "charge": known["charge"].astype("float64") if "charge" in known else 0,
            "mz": known.get("mz", np.nan),
            "measured_mz": np.nan,
        },
        index=known.index,
    )
    return mscombo.with_theoretical_mz(ions)["sequence"].reindex(rows.index)


def _with_tags(text: str, modifications: str) -> str:
    """The peptide with the modifications that are listed behind it or in another column."""
    residues, _, behind = text.partition(" ")
    for tag, sites in _COUNTED.findall(modifications):
        for site in re.findall(r"(?<=[A-Z])\d+|[NC]-Term", sites):
            modifications += f"|[{site.replace('T', 't')}] {tag}"
    found = [each for form in _PLACED for each in form.finditer(f"{behind}|{modifications}")]
    if not found or not residues.isalpha():
        return text
    ends = {"N-term": 0, "C-term": len(residues) + 1}
    tags = [(int(ends.get(each["place"], each["place"])), _tag(each["tag"])) for each in found]
    return written(residues, tags)


def _tag(text: str) -> str:
    name = text.strip()
    return f"[+{name}]" if re.fullmatch(r"[\d.]+", name) else f"[{name}]"
