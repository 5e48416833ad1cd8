"""Which columns of a plain table are runs: those named, those of the design, or the evident.

A table with a line for each run is refused, and so is one that could be a list of `area` as well as
a matrix. A table that is laid out exactly as we write it is never refused as ambiguous. If its runs
are alike, it also keeps those that the design does not list.
"""

import logging
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from mscombo.core.errors import InputError
from mscombo.core.model.columns import STANDARD_COLUMNS
from mscombo.core.model.run_names import design_runs_among, fitting
from mscombo.core.model.samples import study_of_columns
from mscombo.core.model.study import Study
from mscombo.core.wording import listed
from mscombo.files.format import Source
from mscombo.files.tables import attributes, headings, run_doubts
from mscombo.files.tables.attributes import ROW_MARK, SCALE
from mscombo.files.tables.table import Table

logger = logging.getLogger("mscombo")

RUN_MARK = "run:"
"""Before a run's name, where that could be taken for an attribute."""

_STANDARD_KEYS = {
    spelling
    for name in (*STANDARD_COLUMNS, "mz_tolerance", "rt_tolerance")
    for spelling in headings.SYNONYMS.get(name, headings.key(name)).split()
}
# Stored tables mark only the runs that are named like these, so a new name would lose runs.
_USUAL_ATTRIBUTES = re.compile(
    r"(row|feature|peak|compound|cluster|group)?(id|index|number|no|name)|row|feature|"
    r"(neutral|monoisotopic|exact)?mass|mw|score|quality|(adj)?[pq](val|value)|padj|fdr|pep|"
    r"(log2?)?(fc|foldchange)|(n|num|unique)?(peaks|peptides|scans|runs)|count|coverage|length|"
    r"mean|median|sum|total|cv|rsd|snr|ccs|mobility|width|"
    r"genes?|description|comments?|notes?|remarks?|adduct|formula|annotation|column\d+|unnamed\d+|"
)
_WRITTEN_UNMARKED = {*STANDARD_COLUMNS, "name", "id", SCALE, headings.TIME_UNIT}
_BLANK_IN_R = re.compile(r"X(\.\d*)?|\.\.\.\d+")
_IDENTITY = ("protein", "sequence", "charge", "mz", "rt")
_MOST_SUGGESTED = 8


def named_runs(source: Source, table: Table) -> list[str] | None:
    """The columns that the user or the design names, or None if neither settles them."""
    if source.run_columns:
        return _by_patterns(source, table)
    return _by_design(source, table, source.study) if source.study else None


def evident_runs(source: Source, table: Table, standard: Mapping[str, str]) -> list[str]:
    """The columns of numbers, if nothing sets any of them apart."""
    runs = [each for each in candidates(table) if each not in standard]
    ours = _has_our_layout(table, runs)
    if not ours and (heading := _column_of_run_names(table, standard, len(runs))):
        raise table.error(
            f"has a line for each run, going by its column {heading!r}; head that 'run' and the "
            "values 'intensity', and add a column 'row' that says which lines belong together"
        )
    if not runs:
        raise table.error("has neither a column 'intensity' nor a column of numbers for each run")
    if doubts := _doubts(table, runs):
        reasons = defaultdict(list)
        for heading, reason in doubts.items():
            reasons[reason].append(heading)
        why = "; ".join(f"{reason}: {listed(each)}" for reason, each in reasons.items())
        remedy = _remedy(source, [each for each in runs if each not in doubts])
        if not ours:
            raise table.error(f"cannot tell which columns are runs ({why}); {remedy}")
        # We may have written it, and what we wrote must open whole.
        logger.warning(f"{source.path}: some runs may be none ({why}); if so, {remedy}")
    _say_taken(source, runs)
    return runs


def check_one_run(source: Source, table: Table, intensity: str, *, ask: bool) -> None:
    """A table that reads as one run's list may hold several, with a column that sums them up."""
    columns = [each for each in candidates(table) if each != intensity]
    runs = run_doubts.are_like_runs(table, columns, intensity) if len(columns) > 1 else []
    if len(runs) > 1 and ask:
        raise table.error(
            f"may be one run's list of {intensity!r}, or a matrix of {listed(runs)}; for a list "
            f"head that column 'intensity', and for a matrix {_remedy(source, runs)}"
        )
    if len(runs) > 1:
        logger.warning(
            f"{source.path}: was read as one run's list; if {listed(runs)} are runs, "
            f"{_remedy(source, runs)}"
        )
    elif heading := _headed_as_run_names(table):
        logger.warning(
            f"{source.path}: was read as one run's list, though its column {heading!r} has "
            "several names; if they are runs, give a file for each"
        )


def candidates(table: Table) -> list[str]:
    """Columns of mostly numbers, and others of their series, so that bad cells drop no run."""
    free = [
        heading
        for position, heading in enumerate(table.header)
        if heading.startswith(RUN_MARK)
        or not (is_attribute(heading) or _was_blank(table, position))
    ]
    numeric = {
        run_doubts.series(each)
        for each in free
        if each.startswith(RUN_MARK) or table.numeric_share(each) >= 0.5
    }
    return [each for each in free if run_doubts.series(each) in numeric]


def is_marked(heading: str) -> bool:
    return heading.startswith((ROW_MARK, RUN_MARK))


def is_attribute(heading: str) -> bool:
    key = headings.parse(heading)[0]
    if heading in (SCALE, headings.TIME_UNIT) or heading.startswith(ROW_MARK):
        return True
    named = key in _STANDARD_KEYS or _USUAL_ATTRIBUTES.fullmatch(key)
    return bool(named) and not attributes.names_a_run(heading)


def _by_patterns(source: Source, table: Table) -> list[str]:
    """A whole heading may name any column, but `*` passes over text and the usual attributes."""
    heading_of, numeric = _possible_runs(table), set(candidates(table))
    names = [name for name, heading in heading_of.items() if heading in numeric]
    chosen = set()
    for pattern in source.run_columns:
        found = [pattern] if pattern in heading_of else fitting(pattern, names)
        if not found:
            raise table.error(
                f"has no run column {pattern!r}; its columns are {listed(table.header)}"
            )
        chosen |= {heading_of[name] for name in found}
    runs = [each for each in table.header if each in chosen]
    _say_taken(source, runs)
    return runs


def _by_design(source: Source, table: Table, study: Study) -> list[str] | None:
    columns = candidates(table)
    doubts = _doubts(table, columns)
    if not doubts and _has_our_layout(table, columns):
        return None  # Its runs are as sure as those of any other format.
    heading_of = _possible_runs(table)
    found = design_runs_among(list(heading_of), study)
    if not found and (combined := study_of_columns(heading_of, study)) is not study:
        found = {tuple(combined.runs)}
    if not found:  # Names may differ by words that all runs have, but not all columns.
        unmarked = [each for each in columns if each in heading_of]
        likely = [each for each in unmarked if each not in doubts]
        pools = set(map(tuple, [likely, *run_doubts.by_quantity(unmarked)]))
        found = {names for pool in pools for names in design_runs_among(pool, study)}
    if not found:
        return None
    chosen = {heading_of[name] for name in min(found)}
    if any(set(names) != set(min(found)) for names in found):
        raise _rivals(table, study, sorted(found))
    runs = [each for each in table.header if each in chosen or each.startswith(RUN_MARK)]
    _say_taken(source, runs)
    if others := [each for each in columns if each not in runs and each not in doubts]:
        logger.warning(
            f"{study.source}: does not list {listed(others)}; "
            f"these columns of {source.path.name} are kept as attributes, not as runs"
        )
    return runs


def _rivals(table: Table, study: Study, found: Sequence[Sequence[str]]) -> InputError:
    run, *rivals = next(
        each for each in zip(study.runs, *found, strict=True) if len(set(each[1:])) > 1
    )
    return table.error(
        f"run {run!r} of {study.source} could be {' or '.join(map(repr, sorted(set(rivals))))}; "
        "give the design one column, 'run' or 'alias', that spells the headings in full"
    )


def _possible_runs(table: Table) -> dict[str, str]:
    """The headings that may be named as runs, by their runs' names. `run:mz` goes before `mz`."""
    needed = {each for name in ("mz", "rt", "protein") for each in _unmarked_matches(table, name)}
    return {
        heading.removeprefix(RUN_MARK): heading
        for heading in sorted(table.header, key=is_marked)
        if heading not in needed and not heading.startswith(ROW_MARK)
    }


def _unmarked_matches(table: Table, name: str) -> list[str]:
    return headings.matches([each for each in table.header if not is_marked(each)], name)


def _was_blank(table: Table, position: int) -> bool:
    """R heads its row names, and an empty column, with `X` or `...1`."""
    if not _BLANK_IN_R.fullmatch(table.header[position]):
        return False
    leading = all(map(_BLANK_IN_R.fullmatch, table.header[:position]))
    return leading or bool((table.text(position) == "NA").all())


def _has_our_layout(table: Table, runs: Sequence[str]) -> bool:
    """Attributes as we head them, and then runs in which even whole numbers have a point."""
    first = table.header[: len(table.header) - len(runs)]
    return (
        all(each in _WRITTEN_UNMARKED or each.startswith(ROW_MARK) for each in first)
        and not set(first) & set(runs)
        and ("charge" in first or "mz" not in first)
        and not any(table.text(each).head(100).str.fullmatch(r"-?\d+").any() for each in runs)
    )


def _doubts(table: Table, runs: Sequence[str]) -> dict[str, str]:
    if any(each.startswith(ROW_MARK) for each in table.header) and _has_our_layout(table, runs):
        return {}
    return run_doubts.doubts(table, [each for each in runs if not is_marked(each)])


def _headed_as_run_names(table: Table) -> str | None:
    for name in ("run", "file", "sample"):
        for heading in _unmarked_matches(table, name):
            if 1 < table.text(heading).nunique() < len(table):
                return heading
    return None


def _column_of_run_names(table: Table, standard: Mapping[str, str], n_runs: int) -> str | None:
    """The column that names each line's run, by its heading or as it tells equal rows apart."""
    if _unmarked_matches(table, "run") and "intensity" in map(headings.key, table.header):
        return _unmarked_matches(table, "run")[0]
    rows = pd.DataFrame({name: table.text(h) for h, name in standard.items() if name in _IDENTITY})
    if not rows.duplicated().any():
        return None
    if (named := _headed_as_run_names(table)) or n_runs > 1:
        return named
    for heading in table.header:
        if heading not in standard and not is_marked(heading):
            labels = table.text(heading)
            recurs = 1 < labels.nunique() < len(labels) and table.numeric_share(heading) < 0.5
            if recurs and not rows.assign(label=labels).duplicated().any():
                return heading
    return None


def _remedy(source: Source, likely: Sequence[str]) -> str:
    names = ",".join(each.removeprefix(RUN_MARK) for each in likely)
    example = names if 0 < len(likely) <= _MOST_SUGGESTED else "A,B,QC*"
    design = "give a design"
    if source.study:
        design = f"give their headings in a column 'alias' of {source.study.source}"
    return (
        f'name the runs, as in --run-columns "{example}" (run_columns= in Python), or {design}, '
        f"or put {ROW_MARK!r} before the other headings"
    )


def _say_taken(source: Source, runs: Sequence[str]) -> None:
    logger.info(f"{source.path}: took these columns as runs: {listed(runs)}")
