"""The alignment of one pair of runs (figure 1B)."""

import dataclasses
import logging
from typing import NamedTuple

import numpy as np

from mscombo import Ints, Tolerances
from mscombo_modules.alignment.proteios import ProteiosParameters
from mscombo_modules.alignment.proteios.correction import (
    ROUNDING,
    fit_correction,
    partition,
    remove_outliers,
)
from mscombo_modules.alignment.proteios.landmarks import (
    Landmarks,
    Map,
    identity_aided,
    similarity,
    tolerance_aided,
)
from mscombo_modules.alignment.proteios.tolerance import try_tolerances
from mscombo_modules.kernels.kinship import related
from mscombo_modules.kernels.window_search import candidate_pairs

_OTHER_ION = 3  # In usual m/z deviations: a wrong isotope peak, or an unstated modification.
_WIDEST = 2  # In measured time tolerances. Tuned on the Lange sets.


class Basis(NamedTuple):
    """The landmarks on which the alignment of a pair is based."""

    shared: Landmarks
    """Landmarks for both the correction and the tolerances."""
    identified: bool
    outside: Landmarks | None = None
    """Tolerance-aided ones beyond the identified time range, for the correction alone."""


@dataclasses.dataclass(frozen=True)
class PairAligner:
    parameters: ProteiosParameters
    initial: Tolerances
    """The windows for tolerance-aided landmarks, in place of the paper's 0.01 Da and 5 min."""

    def rank(self, first: Map, second: Map) -> tuple[bool, float]:
        """Whether the similarity rests on identities, which puts a pair first, and its value."""
        shared = self._identity_aided(first, second)
        if shared.size >= self.parameters.min_landmarks or self.parameters.landmarks == "identity":
            return True, similarity(shared, first.identified, second.identified)
        shared = self._tolerance_aided(first, second)
        return False, similarity(shared, first.abundant, second.abundant)

    def match(self, first: Map, second: Map) -> tuple[Ints, Ints] | None:
        """All matching features, by position, or None if the runs have too little in common."""
        basis = self._basis(first, second)
        if basis is None:
            return None
        for_correction, for_tolerance = partition(basis.shared)
        anchors = [for_correction] if basis.outside is None else [for_correction, basis.outside]
        correct = fit_correction(
            np.concatenate([each.first.rt for each in anchors]),
            np.concatenate([each.shift for each in anchors]),
            self.parameters.span,
            robust=not basis.identified,
        )
        mz_tolerance = self._largest_deviation(basis.shared)
        rt_tolerance = self.parameters.rt_tolerance
        if rt_tolerance is None:
            known = for_tolerance.first._replace(rt=correct(for_tolerance.first.rt))
            trials = try_tolerances(known, second.features.points, mz_tolerance.mz_window(known.mz))
            if not len(trials.tolerance):
                return None
            rt_tolerance = trials.best + ROUNDING
            if not basis.identified:
                # In dense lists many such landmarks are chance, and would set the tolerance.
                rt_tolerance = min(rt_tolerance, _WIDEST * self.initial.rt_tolerance)
        moved = first.features.points._replace(rt=correct(first.features.points.rt))
        logging.getLogger("mscombo").debug(
            "proteios: %s and %s, %d landmarks, tolerances %.4f Da and %.1f s",
            *(first.name, second.name, basis.shared.size, mz_tolerance.mz_tolerance, rt_tolerance),
        )
        return candidate_pairs(
            moved, second.features.points, mz_tolerance.mz_window(moved.mz), rt_tolerance
        )

    def _basis(self, first: Map, second: Map) -> Basis | None:
        mode, span = self.parameters.landmarks, self.parameters.span
        shared = remove_outliers(self._same_ions(self._identity_aided(first, second)), span)
        if shared.size >= self.parameters.min_landmarks:
            outside = self._outside(first, second, shared) if mode == "combined" else None
            return Basis(shared, identified=True, outside=outside)
        if mode == "identity":
            return None
        shared = remove_outliers(self._tolerance_aided(first, second), span)
        if shared.size < self.parameters.min_landmarks:
            return None
        # The paper has no such test, but dense, unrelated lists give 20 matches by chance.
        if not related(first.features, second.features, self.initial):
            return None
        return Basis(shared, identified=False)

    def _identity_aided(self, first: Map, second: Map) -> Landmarks:
        shared = identity_aided(first, second)
        return shared.take(np.arange(0)) if self.parameters.landmarks == "tolerance" else shared

    def _tolerance_aided(self, first: Map, second: Map) -> Landmarks:
        """Too narrow a time window misses landmarks, and too wide a one makes them ambiguous."""
        windows = [self.initial]
        if self.parameters.rt_drift is None:
            windows.append(dataclasses.replace(self.initial, rt_drift=self.initial.rt_drift / 2))
        found = (tolerance_aided(first, second, each) for each in windows)
        return max(found, key=lambda landmarks: landmarks.size)

    def _same_ions(self, shared: Landmarks) -> Landmarks:
        """Remove gross m/z deviations, because the largest one becomes the tolerance."""
        if not shared.size:
            return shared
        measured = self.initial.mz_window(shared.first.mz)
        usual = np.maximum(measured, np.quantile(shared.mz_deviation, 0.75))
        return shared.take(shared.mz_deviation <= _OTHER_ION * usual)

    def _outside(self, first: Map, second: Map, identified: Landmarks) -> Landmarks:
        """Landmarks before and after the identified ones, within windows that those give."""
        drift = self.parameters.rt_drift or max(self.initial.rt_drift, *np.abs(identified.shift))
        windows = dataclasses.replace(self._largest_deviation(identified), rt_drift=drift)
        found = remove_outliers(tolerance_aided(first, second, windows), self.parameters.span)
        rt, covered = found.first.rt, identified.first.rt
        return found.take((rt < covered.min()) | (rt > covered.max()))

    def _largest_deviation(self, shared: Landmarks) -> Tolerances:
        """The m/z tolerance of a pair, unless the user has fixed one.

        The paper's is in Da. At high resolution ours is in ppm, as errors grow with m/z there.
        """
        if self.parameters.mz_tolerance or self.parameters.mz_tolerance_ppm:
            return self.initial
        share = (shared.mz_deviation / self.initial.mz_window(shared.first.mz)).max()
        largest = share * self.initial.mz_tolerance + ROUNDING
        return dataclasses.replace(self.initial, mz_tolerance=largest)
