"""Matching the headings in rules with those of a table."""

from collections.abc import Sequence

from mscombo.files.rules.definition import RUN, Definition

_MAIN = ("mz", "rt", "intensity")


def folded(heading: str) -> str:
    return "".join(heading.casefold().split())


def wildcard_text(pattern: str, heading: str) -> str | None:
    """What the pattern's `*` stands for in a heading, or None if the heading does not fit."""
    before, _, after = pattern.lower().partition(RUN)
    end = len(heading) - len(after)
    if end <= len(before) or heading[: len(before)].lower() != before:
        return None
    return heading[len(before) : end] if heading[end:].lower() == after else None


def fits(pattern: str, heading: str) -> bool:
    if RUN in pattern:
        return wildcard_text(pattern, heading) is not None
    return folded(pattern) == folded(heading)


def is_recognised(definition: Definition, header: Sequence[str]) -> bool:
    """By a signature or, if there is none, by the columns of the main attributes."""
    if not definition.signatures:
        rules = (*definition.attributes, *definition.of_runs)
        main = ([c for r in rules if r.name == name for c in r.columns] for name in _MAIN)
        found = [any(fits(c, heading) for c in each for heading in header) for each in main if each]
        return bool(found) and all(found)
    return any(
        all(any(fits(pattern, heading) for heading in header) for pattern in signature)
        for signature in definition.signatures
    )


def run_headings(definition: Definition, header: Sequence[str]) -> dict[str, str]:
    """The heading of each run's intensity, by the first pattern that fits any column."""
    named = {folded(column) for rule in definition.attributes for column in rule.columns}
    before = [
        position
        for position, heading in enumerate(header)
        if any(fits(each, heading) for each in definition.before_runs)
    ]
    free = [
        heading
        for heading in header[max(before, default=-1) + 1 :]
        if folded(heading) not in named
        and not any(fits(each, heading) for each in definition.ignored if each != RUN)
    ]
    for rule in definition.of_runs:
        for pattern in rule.columns if rule.name == "intensity" else ():
            if runs := {run: each for each in free if (run := wildcard_text(pattern, each))}:
                return runs
    return {}
