"""The columns that roll-up makes of a sample's fractions, and the design that describes them."""

import dataclasses
import re
import statistics
from collections.abc import Collection, Iterable, Sequence

from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.study import Injection, Study, natural_order

_REPLICATE_HEADING = re.compile(r"(?i)(comment\W*)?(tech(nical)?[\W_]*)?rep(licate)?\W*")


def combined_runs(injections: Iterable[Injection]) -> dict[str, list[Injection]]:
    """Find the runs that make up each column once the fractions of every sample are combined.

    A column is named after its sample. If every fraction of a sample was injected equally often,
    each technical replicate gets a column, as in `liver_1` and `liver_2`. A run without a sample
    or a fraction stays a column of its own name.

    Args:
        injections: The lines of a design.

    Returns:
        The runs of each column, by the column's name. It is empty if no sample has several
        fractions.
    """
    lines = list(injections)
    samples: dict[tuple[str, ...], list[Injection]] = {}
    for each in lines:
        key = (each.sample, each.group, each.type) if each.sample and each.fraction else (each.run,)
        samples.setdefault(key, []).append(each)
    if all(len({each.fraction for each in runs}) == 1 for runs in samples.values()):
        return {}
    columns: dict[str, list[Injection]] = {}
    taken = {each.run for each in lines}
    for (sample, *fractionated), runs in samples.items():
        replicates = _replicates(runs)
        for number, replicate in enumerate(replicates, 1):
            name = sample if len(replicates) == 1 else f"{sample}_{number}"
            # The names alone must tell a combined matrix from one of runs.
            while fractionated and name in taken:
                name += "_combined"
            taken.add(name)
            columns[name] = replicate
    return columns


def study_of_matrix(matrix: FeatureMatrix, study: Study) -> Study:
    """The design whose runs are the matrix's: `study` itself, unless fractions were combined.

    It goes by the names of the columns, which every file format keeps.
    """
    return study_of_columns(matrix.runs, study)


def study_of_columns(names: Collection[str], study: Study) -> Study:
    """As `study_of_matrix`, for the headings of a table."""
    present = set(names)
    if present >= set(study.runs):
        return study
    columns = combined_runs(study.injections)
    if not columns or not present >= set(columns):
        return study
    lines = tuple(_as_one(name, runs) for name, runs in columns.items())
    return dataclasses.replace(study, injections=lines)


def _replicates(runs: Sequence[Injection]) -> list[list[Injection]]:
    """The first injection of every fraction, then the second, and so on.

    If only some fractions were repeated, a second column would hold only part of the sample, so
    all runs stay together.
    """

    def place(run: Injection) -> list[tuple[list[str | int], str]]:
        stated = (text for key, text in run.columns.items() if _REPLICATE_HEADING.fullmatch(key))
        return [natural_order(text) for text in (run.fraction or "", *stated, run.run)]

    ordered = sorted(runs, key=place)
    fractions: dict[str | None, list[Injection]] = {}
    for run in ordered:
        fractions.setdefault(run.fraction, []).append(run)
    if len({len(each) for each in fractions.values()}) > 1:
        return [ordered]
    return [list(each) for each in zip(*fractions.values(), strict=True)]


def _as_one(name: str, runs: Sequence[Injection]) -> Injection:
    """A line with what the runs have in common. Runs of several batches make a batch of its own."""
    first = runs[0]
    orders = [each.order for each in runs if each.order is not None]
    batches = sorted({each.batch for each in runs if each.batch}, key=natural_order)
    return Injection(
        run=name,
        group=first.group,
        level=first.level,
        type=first.type,
        sample=first.sample,
        order=statistics.fmean(orders) if orders else None,
        batch=" + ".join(batches) or None,
        columns={
            heading: text if all(each.columns.get(heading) == text for each in runs) else ""
            for heading, text in first.columns.items()
        },
    )
