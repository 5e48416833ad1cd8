"""The accessions in the many ways that programs write a protein group."""

import itertools
import re

_SEPARATORS = re.compile(r"[;,/|]")
_IDENTIFIER = re.compile(r"(?=.*[\d_])[A-Za-z]\S{4,}")
_UNIPROT_VARIANT = re.compile(r"(?:CON__)?([A-Z][0-9][A-Z0-9]{3,7}[0-9])(?:-[0-9]+|ups)?")


def accessions_in(text: str) -> set[str]:
    """`sp|P10636-8|TAU_HUMAN Protein tau` gives `P10636` and `TAU_HUMAN`.

    A name such as `Serum albumin` stays whole, since other proteins share its words.
    """
    found = set()
    for words in map(str.split, _SEPARATORS.split(text)):
        found |= {*itertools.takewhile(_IDENTIFIER.fullmatch, words)} or {" ".join(words)}
    found -= {"", "sp", "tr", "gi", "ref"}
    return {match[1] if (match := _UNIPROT_VARIANT.fullmatch(word)) else word for word in found}
