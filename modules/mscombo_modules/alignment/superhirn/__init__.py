"""SuperHirn's multiple LC-MS alignment (Mueller 2007, sections 2.6 to 2.8)."""

from __future__ import annotations

from collections.abc import Sequence

import mscombo
from mscombo_modules.parameters import DriftParameters


class SuperHirnParameters(DriftParameters):
    span: float = mscombo.parameter(
        0.1,
        "Share of the common features in each local fit and sliding window.",
        gt=0,
        le=1,
        tune=(0.03, 0.5),
    )
    anchors: int = mscombo.parameter(
        2000, "How many of each run's strongest features the correction is fitted to.", ge=10
    )


@mscombo.aligner(
    "superhirn",
    parameters=SuperHirnParameters,
    origin="Reimplementation of SuperHirn's alignment from Mueller et al. 2007, sections 2.6-2.8.",
    citation="Mueller et al. 2007, Proteomics 7:3470",
)
def superhirn(
    lists: Sequence[mscombo.FeatureList], parameters: SuperHirnParameters
) -> mscombo.FeatureMatrix:
    """Merge the most similar runs first, each time correcting drift by iterative LOWESS.

    The windows come from the data; the paper's are for one FT instrument. MS2 continuation is
    the framework's: it hands a row's identity to its unidentified members after every aligner.
    """
    from mscombo_modules.alignment.superhirn.master_map import build_master_map

    return mscombo.link_features(lists, *build_master_map(lists, parameters))
