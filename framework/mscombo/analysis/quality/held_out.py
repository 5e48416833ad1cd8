"""Align again without some of the identifications, to evaluate the aligner without overfitting.

The feature lists are rebuilt from the members, and the recorded aligner runs with its recorded
parameters. In the accuracy table, `all` is the matrix judged by all identifications, `seen` is the
matrix judged by the hidden ones, and `held out` is the second alignment judged by those.
"""

import dataclasses
from typing import NamedTuple

import numpy as np
import pandas as pd

from mscombo.analysis.quality.drift import located
from mscombo.analysis.quality.sandin import measured_sequences
from mscombo.core.errors import InputError, UnsuitableDataError
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.provenance import AppliedModule
from mscombo.core.model.study import Study
from mscombo.core.wording import listed
from mscombo.plugins.apply import align, applied, resolve
from mscombo.plugins.identities.rows import CONFLICTS

_POSITION = "qc_member"
_FROM_ALIGNMENT = ["row", "run", "origin", "rt_aligned", CONFLICTS]
_IDENTITY = ["sequence", "protein", "identity_origin"]


class HeldOut(NamedTuple):
    """Two matrices whose only identities are the chosen ones."""

    seen: FeatureMatrix
    """The matrix under test, whose aligner could use them."""
    hidden: FeatureMatrix
    """What the same aligner makes without them."""
    note: str


def hold_out(matrix: FeatureMatrix, study: Study, share: float, seed: int) -> HeldOut:
    """Hide a share of the sequences in all runs and charges. `InputError` says why it cannot be."""
    aligner = _aligner_of(matrix)
    module, values = resolve("aligner", aligner.name, aligner.parameters)
    sequences = measured_sequences(matrix)
    distinct = sorted(sequences.dropna().unique())
    chosen = np.random.default_rng(seed).permutation(distinct)[
        : int(np.ceil(share * len(distinct)))
    ]
    hidden = sequences.where(sequences.isin(chosen))
    planned = {each.run: each.fraction for each in study.injections if "fractions" in module.needs}
    lists = _rebuilt_lists(matrix, sequences.mask(hidden.notna()), planned)
    again = align(lists, module, **aligner.parameters)
    if _POSITION not in again.members:
        raise UnsuitableDataError(f"{module} does not keep the attributes of its features")

    note = (
        f"{len(chosen):,} of {len(distinct):,} sequences were hidden in every run (seed {seed}), "
        f"and {aligner.name} was run again with the same parameters on the matrix's features."
    )
    history = matrix.provenance.modules
    if later := [each.name for each in history[history.index(aligner) + 1 :]]:
        note += (
            f" The later steps ({listed(later)}) were not repeated; what they removed is absent."
        )
    if applied(module, values).version != aligner.version:
        note += f" The matrix was made by another version of it, {aligner.version}."
    return HeldOut(
        _identified(matrix, hidden), _identified(again, again.members[_POSITION].map(hidden)), note
    )


def _aligner_of(matrix: FeatureMatrix) -> AppliedModule:
    if "source_run" in matrix.members:
        raise InputError("the matrix's fractions are combined, so it cannot be aligned again")
    aligners = [module for module in matrix.provenance.modules if module.kind == "aligner"]
    if not aligners and any(module.kind == "pipeline" for module in matrix.provenance.modules):
        raise InputError("a pipeline made the matrix, and it has no aligner to run again")
    if not aligners:
        raise InputError(
            "the matrix does not record its aligner, as mscombo's .xml and .parquet files do"
        )
    if len(aligners) > 1:
        raise InputError("the matrix comes from several alignments")
    return aligners[0]


def _rebuilt_lists(
    matrix: FeatureMatrix, visible: "pd.Series[str]", fractions: dict[str, str | None]
) -> list[FeatureList]:
    """The aligner's input, less the runs' traits and the identifications that had no feature."""
    members = matrix.members.assign(**{_POSITION: matrix.members.index})
    identity = [name for name in _IDENTITY if name in members]
    members[identity] = members[identity].where(visible.notna(), axis=0)
    lists = []
    usable = located(matrix) & members["intensity"].notna()
    for run, own in members[usable].groupby("run", observed=True):
        fraction = fractions.get(str(run))
        if "fraction" in matrix.rows:
            fraction = matrix.rows["fraction"].fillna("").iloc[own["row"].iloc[0]] or None
        features = own.drop(columns=_FROM_ALIGNMENT, errors="ignore")
        known = features.loc[features["sequence"].notna(), ["charge", "mz", "rt", *identity]]
        lists.append(
            FeatureList(
                str(run),
                features,
                units=matrix.units,
                fraction=fraction,
                identifications=known.drop(columns="identity_origin", errors="ignore"),
            )
        )
    return lists


def _identified(matrix: FeatureMatrix, sequences: "pd.Series[str]") -> FeatureMatrix:
    members = matrix.members[["row", "run", "charge", "origin"]].assign(sequence=sequences)
    return dataclasses.replace(matrix, members=members)
