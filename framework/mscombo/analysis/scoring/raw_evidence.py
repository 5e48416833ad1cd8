"""The raw runs in which spikes are sought: those of the highest and of the lowest level."""

import functools
import logging
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mscombo.analysis.scoring.peak_drift import landmark_mz
from mscombo.core.arrays import Floats
from mscombo.core.errors import InputError
from mscombo.core.model.run import Run, centroid, survey
from mscombo.core.model.study import Injection, Study, compared
from mscombo.core.spectra.traits import MeasuredTraits
from mscombo.files.spike_list import DEFAULT_MZ_TOLERANCE_PPM
from mscombo.plugins.dispatch import open_source, read_run, recognise

logger = logging.getLogger("mscombo")

SIGNS = {"positive": [1], "negative": [-1], "mixed": [1, -1], "unknown": [1, -1]}
_MOST_RUNS = 6
"""Chosen: of each level and fraction. More would cost time and hardly change a median."""
_UNIT_RESOLUTION_TOLERANCE = 0.3
"""Chosen, in Da: such instruments are calibrated no better, and a computed m/z is exact."""


class RawEvidence:
    """Files are opened only when they are asked for."""

    def __init__(self, study: Study) -> None:
        self._study = study

    @functools.cached_property
    def _injections(self) -> list[Injection]:
        """A design may name feature lists instead, or files that stayed on another computer."""
        return [each for each in compared(self._study) if each.file and _is_raw(each.file)]

    @property
    def _levels(self) -> list[float]:
        return sorted({each.level for each in self._injections if each.level is not None})

    @property
    def has_runs(self) -> bool:
        return bool(self._injections)

    @property
    def has_levels(self) -> bool:
        return len(self._levels) > 1

    @property
    def fold(self) -> float:
        """The highest level over the lowest."""
        return self._levels[-1] / self._levels[0] if self._levels[0] > 0 else np.inf

    @functools.cached_property
    def _example(self) -> tuple[MeasuredTraits, str, Floats]:
        run = self.read(max(self._injections, key=lambda each: each.level or 0))
        return run.traits, run.polarity, landmark_mz(run)

    @property
    def traits(self) -> MeasuredTraits:
        return self._example[0]

    @property
    def polarity(self) -> str:
        return self._example[1] if self.has_runs else "unknown"

    @property
    def landmarks(self) -> Floats:
        """The m/z of strong ions, which show the drift however few the spikes are."""
        return self._example[2]

    def mz_tolerance(self, mz: Floats) -> Floats:
        """In Da. It allows for calibration as well as scatter."""
        default = mz * DEFAULT_MZ_TOLERANCE_PPM / 1e6
        if not self.has_runs:
            return default
        least = default if self.traits.high_resolution else _UNIT_RESOLUTION_TOLERANCE
        return np.maximum(self.traits.mz_window(mz), least)

    def fractions(self) -> Iterator[tuple[list[Injection], list[Injection]]]:
        """Each fraction's runs of the highest and the lowest level, or else all and none."""
        for fraction in dict.fromkeys(each.fraction for each in self._injections):
            runs = [each for each in self._injections if each.fraction == fraction]
            if not self.has_levels:
                yield _some(runs), []
                continue
            high, low = ([each for each in runs if each.level == self._levels[i]] for i in (-1, 0))
            if high and low:
                yield _some(high), _some(low)

    @staticmethod
    def read(injection: Injection) -> Run:
        assert injection.file is not None
        return centroid(survey(read_run(injection.file, time_unit=injection.time_unit)))


def _is_raw(file: Path) -> bool:
    try:
        return "run" in recognise(open_source(file), "run").holds
    except InputError as error:
        logger.info(f"{error}; spikes are not sought in it")
        return False


def _some(runs: list[Injection]) -> list[Injection]:
    """Spread over the design, so as to see the drift."""
    chosen = np.linspace(0, len(runs) - 1, min(len(runs), _MOST_RUNS)).round().astype(int)
    return [runs[index] for index in chosen]
