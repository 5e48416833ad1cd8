"""Telling the user which runs an alignment has left apart."""

import contextlib
import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mscombo.core.model.cells import blocks
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix, cells_of
from mscombo.core.model.partitions import Labels
from mscombo.core.spectra.channels import Channel, channel_of
from mscombo.core.wording import listed

logger = logging.getLogger("mscombo")


@contextlib.contextmanager
def overheard() -> Iterator[list[str]]:
    """The warnings that are given meanwhile. They reach the user as usual."""
    warnings: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:
            warnings.append(record.getMessage())
        return True

    logger.addFilter(keep)
    try:
        yield warnings
    finally:
        logger.removeFilter(keep)


def name_unlinked_runs(matrix: FeatureMatrix, said: Sequence[str]) -> None:
    """Name the runs that share no row with another, unless the aligner has `said` why."""
    linked = np.full(len(matrix.runs), len(matrix.runs) == 1)
    for table in blocks(cells_of(matrix)):
        filled = ~np.isnan(table)
        linked |= (filled & (filled.sum(axis=0) > 1)).any(axis=1)
        if linked.all():
            return
    alone = [
        run
        for run, is_linked in zip(matrix.runs, linked, strict=True)
        if not is_linked and not any(each.startswith(f"run {run} shares ") for each in said)
    ]
    if alone:
        logger.warning(f"{', '.join(alone)}: linked to no feature of any other run")


def name_unlike_channels(parts: Iterable[tuple[Labels, Sequence[FeatureList]]]) -> None:
    """Say which runs have features of which channels, in each fraction where they differ."""
    fractions: dict[str | None, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for labels, lists in parts:
        for features in filter(len, lists):
            fractions[labels.get("fraction")][features.run].append(labels.get("channel", ""))
    for channels_of in fractions.values():
        kinds: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for run, channels in channels_of.items():
            kinds[tuple(channels)].append(run)
        if len(kinds) > 1:
            level = logging.INFO if _only_lack_some(list(kinds)) else logging.WARNING
            logger.log(level, _account(kinds))


def _only_lack_some(kinds: Sequence[Sequence[str]]) -> bool:
    """Whether the runs have one method, of which some lack a polarity or a voltage.

    A missing range is worse, since the run may have those ions in another one.
    """
    every, common = set().union(*kinds), set(kinds[0]).intersection(*kinds)
    ranges = (each.scan_range for each in map(channel_of, every - common) if each)
    return bool(common) and max(map(len, kinds)) == len(every) and not any(ranges)


def _account(kinds: dict[tuple[str, ...], list[str]]) -> str:
    found = (f"{' and '.join(map(repr, kind))} in {listed(runs)}" for kind, runs in kinds.items())
    advice = "; a feature list can state its channel in a column 'channel'"
    return (
        "the runs differ in their channels, and features of another polarity, FAIMS voltage or "
        f"m/z range are never linked: {'; '.join(found)}"
    ) + advice * ((Channel().label,) in kinds)
