"""The features of one run."""

import dataclasses
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.columns import normalised, units_of, with_charge
from mscombo.core.model.provenance import Provenance
from mscombo.core.spectra.channels import Channel
from mscombo.core.spectra.traits import RunTraits

FEATURE_COLUMNS = ("mz", "rt", "intensity", "charge")


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class FeatureList:
    """One line per feature: `mz`, `rt`, `intensity`, `charge` and whatever else is known.

    `charge` may be left out; it is then 0, unknown. Change a list with `dataclasses.replace`.

    >>> FeatureList("a", pd.DataFrame({"mz": [500.25], "rt": [60.0], "intensity": [1e6]}))
    <FeatureList 'a': 1 features>
    """

    run: str
    features: pd.DataFrame
    _: dataclasses.KW_ONLY
    units: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """The unit of each column that has one."""
    traits: RunTraits | None = None
    """The traits of the raw run, where the list was detected by mscombo."""
    fraction: str | None = None
    identifications: pd.DataFrame | None = None
    """The run's accepted identifications, whether or not a feature was found for them."""
    provenance: Provenance = dataclasses.field(default_factory=Provenance)
    channels: tuple[Channel, ...] = ()
    """The run's kinds of scan, if known. Of several, the column `channel` names each feature's."""

    def __post_init__(self) -> None:
        absent = [name for name in FEATURE_COLUMNS[:3] if name not in self.features]
        if absent:
            raise ValueError(f"a feature list needs the column {absent[0]!r}")
        features = normalised(with_charge(normalised(self.features)), FEATURE_COLUMNS)
        for name in FEATURE_COLUMNS[:3]:
            gaps = np.flatnonzero(~np.isfinite(features[name].to_numpy()))
            if len(gaps):
                raise ValueError(f"feature {gaps[0] + 1} has no finite {name}")
        object.__setattr__(self, "features", features)
        object.__setattr__(self, "units", units_of(features.columns, self.units))
        if self.identifications is not None:
            object.__setattr__(self, "identifications", normalised(self.identifications))

    def __len__(self) -> int:
        return len(self.features)

    def __repr__(self) -> str:
        return f"<FeatureList {self.run!r}: {len(self)} features>"

    @property
    def mz(self) -> Floats:
        """The column `mz`."""
        return self.features["mz"].to_numpy()

    @property
    def rt(self) -> Floats:
        """The column `rt`, in seconds."""
        return self.features["rt"].to_numpy()

    @property
    def intensity(self) -> Floats:
        """The column `intensity`."""
        return self.features["intensity"].to_numpy()

    @property
    def charge(self) -> Ints:
        """The column `charge`; 0 is unknown."""
        return self.features["charge"].to_numpy()
