"""The steps of the Proteios alignment, in order (figure 1B)."""

import dataclasses
import itertools
import logging
from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

import mscombo
from mscombo import FeatureList, FeatureMatrix, Floats, Ints
from mscombo_modules.alignment.proteios import ProteiosParameters
from mscombo_modules.alignment.proteios.clusters import build_clusters
from mscombo_modules.alignment.proteios.landmarks import prepare_maps
from mscombo_modules.alignment.proteios.order import Pair, align_in_order
from mscombo_modules.alignment.proteios.pairs import PairAligner
from mscombo_modules.kernels.common_axis import times_from_groups

_MOST_PER_LEAST = 3
_COMMON_AXIS_SPAN = 0.1


def align_fractions(lists: Sequence[FeatureList], parameters: ProteiosParameters) -> FeatureMatrix:
    """Align each fraction by itself, or with `match_fractions` all of them as one."""
    fractions: dict[str, list[FeatureList]] = {}
    for features in lists:
        name = "" if parameters.match_fractions else features.fraction or ""
        fractions.setdefault(name, []).append(features)
    labels: dict[str, Ints] = {}
    times: dict[str, Floats] = {}
    offset = 0
    for members in fractions.values():
        clusters = _cluster(members, parameters)
        # The paper's corrections hold for one pair each, so the common axis is fitted afterwards.
        common = times_from_groups(members, clusters, parameters.span or _COMMON_AXIS_SPAN)
        for features, cluster, rt in zip(members, clusters, common, strict=True):
            labels[features.run], times[features.run] = cluster + offset, rt
        offset += sum(map(len, members))
    matrix = mscombo.link_features(
        lists, [labels[each.run] for each in lists], [times[each.run] for each in lists]
    )
    return _with_fractions(matrix, lists) if len(fractions) > 1 else matrix


def _cluster(lists: Sequence[FeatureList], parameters: ProteiosParameters) -> list[Ints]:
    if len(lists) == 1:
        return [np.arange(len(lists[0]))]
    maps = prepare_maps(lists)
    aligner = PairAligner(parameters, parameters.windows(lists))
    starts = np.cumsum([0, *map(len, lists)])
    matches = [np.empty((2, 0), np.int64)]

    def align(pair: Pair) -> bool:
        found = aligner.match(maps[pair[0]], maps[pair[1]])
        if found is not None:
            matches.append(np.array(found) + starts[list(pair), None])
        return found is not None

    ranked = sorted(
        itertools.combinations(range(len(maps)), 2),
        key=lambda pair: aligner.rank(maps[pair[0]], maps[pair[1]]),
        reverse=True,
    )
    least = parameters.min_alignments
    most = parameters.max_alignments or _MOST_PER_LEAST * least
    _warn_of_unaligned(lists, align_in_order(ranked, align, least, most), parameters.min_landmarks)
    charge = np.concatenate([features.charge for features in lists])
    return np.split(build_clusters(np.concatenate(matches, axis=1), charge), starts[1:-1])


def _warn_of_unaligned(lists: Sequence[FeatureList], aligned: Sequence[Pair], floor: int) -> None:
    """Name the runs outside the largest set that the alignments connect."""
    connected = DisjointSet(range(len(lists)))
    for pair in aligned:
        connected.merge(*pair)
    sets = sorted(connected.subsets(), key=len, reverse=True)
    for runs in sets[1:] if aligned else sets:
        names = ", ".join(lists[run].run for run in sorted(runs))
        logging.getLogger("mscombo").warning(
            "%s fewer than %d landmarks with any other run, or no more than chance gives; "
            "proteios matches none of %s features to the others",
            f"run {names} shares" if len(runs) == 1 else f"runs {names} share",
            floor,
            "its" if len(runs) == 1 else "their",
        )


def _with_fractions(matrix: FeatureMatrix, lists: Sequence[FeatureList]) -> FeatureMatrix:
    fraction = np.empty(len(matrix), object)
    of_run = np.array([features.fraction or "" for features in lists], object)
    fraction[matrix.member_rows] = of_run[matrix.member_runs]
    return dataclasses.replace(matrix, rows=matrix.rows.assign(fraction=fraction))
