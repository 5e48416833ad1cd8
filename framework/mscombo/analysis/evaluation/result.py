"""What `evaluate` returns."""

import dataclasses
from pathlib import Path

import pandas as pd

from mscombo.core.model.provenance import Provenance
from mscombo.core.model.study import Study


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evaluation:
    """The tables that `evaluate` computes.

    Attributes:
        study: The design and spike list that were used.
        folder: Where the results were written.
        ranking: A line for each table and chain of steps, the best first. This is evaluation.tsv.
        tables: What each table quantifies before any step is applied.
        comparisons: The partial areas under the ROC curve (pAUC) and the fold-change errors in each
            pair of groups.
        mean_ranks: The mean rank of each table, and of each chain of steps.
        differences: Bootstrap tests between the pAUCs, pooled and in each pair of groups.
        curves: The ROC curves, pooled over the pairs of groups.
        overlap: A line for each protein and a column for each table, which says whether the table
            quantifies the protein.
        provenance: The files and modules that the results came from.
    """

    study: Study
    folder: Path
    ranking: pd.DataFrame
    tables: pd.DataFrame
    comparisons: pd.DataFrame
    mean_ranks: pd.DataFrame
    differences: pd.DataFrame
    curves: pd.DataFrame
    overlap: pd.DataFrame
    provenance: Provenance

    def __repr__(self) -> str:
        return f"<Evaluation: {len(self.ranking)} entries in {self.folder}>"
