"""Which runs of an SDRF file are of one sample.

By the specification, the fractions and technical replicates of a sample share its source name.
Public files also reuse a name for different samples, or give every run a name of its own.
"""

import logging
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import mscombo
from mscombo_converters.standards._sdrf_columns import cells, first_filled, positions

logger = logging.getLogger("mscombo")

# Some files put facts about the run among the characteristics of the sample.
_OF_THE_SAMPLE = (
    r"characteristics\[(?!.*\b(fraction\w*|technical|batch|order|date|run|injection|file)\b).*\]"
    r"|comment\[biological replicate\]"
)


class _Sample(NamedTuple):
    source: str
    traits: tuple[str, ...]
    """Its group, its type and its characteristics."""


def sample_names(
    table: mscombo.Table, groups: Sequence[str], types: Sequence[str], fractions: Sequence[str]
) -> list[str | None]:
    """The sample of each line. Lines that differ in group or characteristics never share one."""
    sources = cells(table, first_filled(table, "source name"))
    described = [cells(table, at) for at in positions(table, _OF_THE_SAMPLE)]
    traits = zip(groups, types, *described, strict=True)
    samples = [_Sample(*each) for each in zip(sources, traits, strict=True)]
    samples = _joined_by_replicate(table, samples, fractions)
    names = _distinct_names([each for each in dict.fromkeys(samples) if each.source])
    return [names.get(each) for each in samples]


def _joined_by_replicate(
    table: mscombo.Table, samples: list[_Sample], fractions: Sequence[str]
) -> list[_Sample]:
    """Join the sources that are the technical replicates or fractions of one biological replicate.

    Many files number every biological replicate 1. Their sources stay apart, since they repeat
    the same fraction and technical replicate.
    """
    biological, technical = (
        cells(table, first_filled(table, rf"(characteristics|comment)\[{kind} replicate\]"))
        for kind in ("biological", "technical")
    )
    alike: dict[tuple[str, ...], list[int]] = {}
    for row, sample in enumerate(samples):
        if sample.source and biological[row].isdigit():
            alike.setdefault(sample.traits, []).append(row)

    def one_for_each_source(column: Sequence[str], rows: list[int]) -> bool:
        pairs = {(samples[row].source, column[row]) for row in rows}
        one_each = len(pairs) == len({source for source, _ in pairs})
        return one_each and len({column[row] for row in rows} - {""}) > 1

    joined = list(samples)
    for rows in alike.values():
        distinct = len({(fractions[row], technical[row]) for row in rows}) == len(rows)
        if distinct and any(one_for_each_source(each, rows) for each in (technical, fractions)):
            first = min(samples[row] for row in rows)
            for row in rows:
                joined[row] = first
    if moved := [row for row, sample in enumerate(samples) if sample != joined[row]]:
        doubt = (
            f"{samples[moved[0]].source!r} and {joined[moved[0]].source!r} are one biological "
            "replicate, so such sources count as one sample; if they are not, number them apart "
            "in 'characteristics[biological replicate]'"
        )
        logger.warning(table.error(doubt, moved[0]))
    return joined


def _distinct_names(samples: list[_Sample]) -> dict[_Sample, str]:
    """A source name that stands for several samples is followed by a number for each."""
    uses = Counter(each.source for each in samples)
    names, taken = {}, set(uses)
    for sample in sorted(samples):
        name, number = sample.source, 0
        while uses[sample.source] > 1 and name in taken:
            number += 1
            name = f"{sample.source} ({number})"
        taken.add(name)
        names[sample] = name
    return names
