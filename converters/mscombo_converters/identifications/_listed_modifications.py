"""Modifications that a table lists apart from the sequence. Only there are the fixed ones.

They are read as `3_S_57.021464`, `3C(57.0215)` or `C3(Carbamidomethyl)`. Where another notation is
all that there is, a warning says so.
"""

import re

from mscombo_converters.common.peptides import shift, written

_MASS = r"[+-]?\d+(?:\.\d+)?"
_FORMS = (
    # Comet and Crux: 3_S_57.021464, 1_V_42.010565_n
    re.compile(rf"(?P<place>\d+)_[SVP]_(?P<tag>{_MASS})(?:_(?P<end>[NnCc]))?"),
    # MSFragger and FragPipe: 3C(57.0215), N-term(42.0106)
    re.compile(rf"(?:(?P<place>\d+)[A-Z]|(?P<end>[NnCc])-term)\((?P<tag>{_MASS})\)"),
    # Proteome Discoverer: C3(Carbamidomethyl), N-Term(Prot)(Acetyl)
    re.compile(r"(?:[A-Z](?P<place>\d+)|(?P<end>[NC])-Term(?:\(Prot\))?)\((?P<tag>.+)\)"),
)
_RESIDUES = re.compile(r"(?:\[?[A-Z-]+\]?\.)??([A-Za-z]+)(?:\.\[?[A-Z-]+\]?)?")
NONE_LISTED = ("", "-", "na", "none", "unmodified")


def with_listed(sequence: str, modifications: str) -> str | None:
    """The plain sequence with these modifications, or None if they cannot all be placed on it."""
    bare = _RESIDUES.fullmatch(sequence)
    if bare is None:
        return None
    residues, tags = bare[1].upper(), []
    ends = {"n": 0, "c": len(residues) + 1}
    for item in re.split(r"\s*[,;]\s*", modifications):
        found = next(filter(None, (form.fullmatch(item) for form in _FORMS)), None)
        if found is None or not (found["end"] or 1 <= int(found["place"]) <= len(residues)):
            return None
        place = ends[found["end"].lower()] if found["end"] else int(found["place"])
        tag = found["tag"]
        tags.append((place, shift(float(tag)) if re.fullmatch(_MASS, tag) else f"[{tag}]"))
    return written(residues, tags)
