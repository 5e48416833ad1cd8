"""Linear correction of retention times by OpenMS's pose clustering."""

import logging
from collections.abc import Sequence

import mscombo
from mscombo_modules.openms.calls import Settings, call_openms, configured
from mscombo_modules.openms.linking import feature_map

logger = logging.getLogger("mscombo")

_FEWEST_PAIRS = 3


def corrected_times(
    lists: Sequence[mscombo.FeatureList], settings: Settings
) -> list[mscombo.Floats]:
    """Each list's times on the axis of the longest list."""
    reference = max(lists, key=len)

    def fit_all() -> list[tuple[float, float] | None]:
        aligner = configured("MapAlignmentAlgorithmPoseClustering", settings)
        aligner.setReference(feature_map(reference))

        def fit(features: mscombo.FeatureList) -> tuple[float, float] | None:
            try:
                line = aligner.align(feature_map(features))
            except RuntimeError as error:  # How OpenMS says that it found no pose.
                print(error)
                return None
            intercept = line.apply(0.0)
            slope = line.apply(1.0) - intercept
            is_sound = slope > 0 and len(line.getDataPoints()) >= _FEWEST_PAIRS
            return (intercept, slope) if is_sound else None

        return [(0.0, 1.0) if each is reference else fit(each) for each in lists]

    times = []
    for features, line in zip(lists, call_openms(fit_all), strict=True):
        if line is None:
            logger.warning(
                "%s shares too few features with %s for pose clustering; its times are unchanged",
                features.run,
                reference.run,
            )
        intercept, slope = line or (0.0, 1.0)
        times.append(intercept + slope * features.rt)
    return times
