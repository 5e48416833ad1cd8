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
    """The features of one run. Use `dataclasses.replace` to make a changed copy.

    Attributes:
        run: The name of the run.
        features: A line for each feature, with `mz`, `rt` in seconds, `intensity`, `charge` and
            whatever else is known. If `charge` is left out it is 0, which means unknown.
        units: The unit of each column that has one.
        traits: The traits of the raw run, if mscombo detected the features.
        fraction: The fraction that the run is of, in a fractionated study.
        identifications: The run's accepted identifications, whether or not they have a feature.
        provenance: The files and modules that the list came from.
        channels: The run's kinds of scan, if they are known. If there are several, the column
            `channel` names that of each feature.

    Raises:
        ValueError: `mz`, `rt` or `intensity` is absent, or has a value that is not finite.

    Examples:
        >>> import pandas as pd
        >>> features = pd.DataFrame({"mz": [500.25], "rt": [60.0], "intensity": [1e6]})
        >>> mscombo.FeatureList("a", features)
        <FeatureList 'a': 1 features>
    """

    run: str
    features: pd.DataFrame
    _: dataclasses.KW_ONLY
    units: Mapping[str, str] = dataclasses.field(default_factory=dict)
    traits: RunTraits | None = None
    fraction: str | None = None
    identifications: pd.DataFrame | None = None
    provenance: Provenance = dataclasses.field(default_factory=Provenance)
    channels: tuple[Channel, ...] = ()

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
