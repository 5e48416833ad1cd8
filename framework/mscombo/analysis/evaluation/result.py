"""What `evaluate` returns."""

import dataclasses
from pathlib import Path

import pandas as pd

from mscombo.core.model.provenance import Provenance
from mscombo.core.model.study import Study


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evaluation:
    """The tables of an evaluation. docs/evaluate.md explains their columns."""

    study: Study
    folder: Path
    ranking: pd.DataFrame
    """A line for each table and chain of steps, best first: evaluation.tsv."""
    tables: pd.DataFrame
    """What each table quantifies before any step."""
    comparisons: pd.DataFrame
    """The pAUCs and errors in each pair of groups."""
    mean_ranks: pd.DataFrame
    """Of the tables, and of the chains."""
    differences: pd.DataFrame
    """Bootstrap tests between pAUCs, pooled and in each pair of groups."""
    curves: pd.DataFrame
    """The pooled ROC curves."""
    overlap: pd.DataFrame
    """Proteins × tables: which table quantifies which."""
    provenance: Provenance

    def __repr__(self) -> str:
        return f"<Evaluation: {len(self.ranking)} entries in {self.folder}>"
