"""Between our notation for peptides and the parts that other formats keep apart."""

import functools
import math
import re
from collections.abc import Iterable

import pandas as pd

import mscombo

_TAG = re.compile(r"\[([^\[\]]+)\]")
_TAGS = r"(?:\[[^\[\]]+\])"
_PEPTIDE = re.compile(rf"(?:({_TAGS}+)-)?((?:[A-Z]{_TAGS}*)+)(?:-({_TAGS}+))?")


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
