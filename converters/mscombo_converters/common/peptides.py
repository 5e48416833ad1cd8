"""Between our notation for peptides and the parts that other formats keep apart."""

import functools
import math
import re
from collections.abc import Iterable

import pandas as pd

import mscombo

_NO_SHIFT = 0.01
_TAG = re.compile(r"\[([^\[\]]+)\]")
_TAGS = r"(?:\[[^\[\]]+\])"
_PEPTIDE = re.compile(rf"(?:({_TAGS}+)-)?((?:[A-Z]{_TAGS}*)+)(?:-({_TAGS}+))?")


def shift(mass: float) -> str:
    """A mass shift as a tag. Zeros at the end go, as `57.0000` is a nominal mass."""
    return f"[{f'{mass:+.5f}'.rstrip('0').rstrip('.')}]" if abs(mass) > _NO_SHIFT else ""


def written(residues: str, tags: Iterable[tuple[int, str]]) -> str:
    """A peptide with tags at its residues, from 1; 0 and the length + 1 are its ends."""
    places = ["", *residues, ""]
    for place, tag in tags:
        if not 0 <= place < len(places):
            raise ValueError(f"{residues} has no position {place} to be modified")
        places[place] += tag
    return "-".join(filter(None, [places[0], "".join(places[1:-1]), places[-1]]))


def accessions(names: Iterable[str | None]) -> str | None:
    """Some programs write the whole FASTA heading."""
    return ";".join(sorted({name.split()[0] for name in names if name and name.strip()})) or None


def accessions_in(cell: str) -> str | None:
    """Those that a table's cell lists, in order and joined by `;`."""
    return ";".join(sorted(set(filter(None, re.split(r"\s*[;,]\s*", cell.strip()))))) or None


def in_our_notation(sequences: "pd.Series[str]") -> "pd.Series[str]":
    known = sequences.dropna()
    return _ions(known)["sequence"].reindex(sequences.index) if len(known) else sequences


def parts(sequence: str) -> tuple[str, list[tuple[int, str]]] | None:
    """The residues, and the tags by place (0 and length + 1 are the ends); None if no peptide."""
    found = _PEPTIDE.fullmatch(sequence)
    if found is None:
        return None
    sites = re.findall(rf"([A-Z])({_TAGS}*)", found[2])
    places = [found[1] or "", *(tags for _, tags in sites), found[3] or ""]
    tags = [(place, tag) for place, text in enumerate(places) for tag in _TAG.findall(text)]
    return "".join(code for code, _ in sites), tags


def shifts(tags: Iterable[tuple[int, str]]) -> list[tuple[int, float]]:
    """The mass that each known tag adds."""
    return [(place, _shift(tag)) for place, tag in tags if not math.isnan(_shift(tag))]


@functools.cache
def _shift(tag: str) -> float:
    with_tag, bare = _ions(pd.Series([f"G[{tag}]", "G"]))["mz"]
    return round(float(with_tag - bare), 6)


def _ions(sequences: "pd.Series[str]") -> pd.DataFrame:
    blank = {"charge": 1, "mz": math.nan, "measured_mz": math.nan}
    return mscombo.with_theoretical_mz(pd.DataFrame({"sequence": sequences, **blank}))
