"""What the readers of XML formats share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

_NO_SHIFT = 0.01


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


def as_table(matches: Sequence[Mapping[str, Any]], runs: Iterable[str] = ()) -> pd.DataFrame:
    """The matches, and a line without a sequence for each run that was searched in vain."""
    in_vain = set(runs) - {match["run"] for match in matches}
    return pd.DataFrame([*matches, *({"run": run} for run in sorted(in_vain))])
