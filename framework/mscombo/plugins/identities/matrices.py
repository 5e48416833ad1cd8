"""Giving identifications to a matrix that was not made of feature lists, such as a pipeline's."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mscombo.core.model.feature_list import FEATURE_COLUMNS, FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.model.provenance import Provenance
from mscombo.core.spectra.traits import RunTraits
from mscombo.plugins.identities.attachment import identify
from mscombo.plugins.identities.rows import with_row_identities

_IDENTITY = ["sequence", "protein", "identity_origin"]


def identify_matrix(
    matrix: FeatureMatrix,
    identifications: Mapping[str, pd.DataFrame],
    traits: Mapping[str, RunTraits],
    window: Mapping[str, Any],
) -> FeatureMatrix:
    """Name each run's cells as `identify` names features, and then the rows by their vote.

    A cell whose own m/z and time are not known is looked for at those of its row.
    """
    if not len(matrix.members):
        run, row = np.nonzero(~np.isnan(matrix.intensity))
        intensity = matrix.linear_intensity[run, row]
        cells = {"row": row, "run": np.array(matrix.runs)[run], "intensity": intensity}
        matrix = changed(matrix, members=pd.DataFrame(cells))
    members = matrix.members
    rows = matrix.rows.iloc[matrix.member_rows].reset_index(drop=True)
    places = members.filter([*FEATURE_COLUMNS, "rt_min", "rt_max", "fwhm"]).assign(
        mz=members["mz"].fillna(rows["mz"]),
        rt=members["rt"].fillna(rows["rt"]),
        intensity=members["intensity"].fillna(0),
        charge=members["charge"].mask(members["charge"] == 0, rows["charge"]),
    )
    names, histories = [], []
    for name, found in identifications.items():
        own = places[members["run"] == name]
        features = FeatureList(name, own, traits=traits.get(name), provenance=matrix.provenance)
        features = identify(features, found, **window)
        names.append(features.features[_IDENTITY].set_axis(own.index))
        histories.append(features.provenance)
    members = members.drop(columns=_IDENTITY, errors="ignore").join(pd.concat(names))
    named = changed(matrix, members=members, provenance=Provenance.merged(histories))
    return with_row_identities(named)
