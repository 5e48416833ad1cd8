"""The profiles to look for: the design's levels, or those of a table.

The column `name`, or else the first, names the targets. A table with a line for each `group` and a
column for each target is read too. A group that the targets omit is left out of all profiles, with
a warning. An unknown group, an empty cell and a constant target are refused.
"""

import logging
import os
import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo.core.errors import InputError
from mscombo.core.model.study import Study
from mscombo.core.wording import listed, unknown_name
from mscombo.files.tables.table import Table, read_table

logger = logging.getLogger("mscombo")

Amounts = Mapping[str, Mapping[str, float]]
"""By target, the amount in each group."""
Targets = str | os.PathLike[str] | Amounts


def target_amounts(study: Study, targets: Targets | None) -> pd.DataFrame:
    """Targets × the groups that profiles run over. Without targets it has no lines."""
    if len(study.groups) < 2:
        raise InputError(f"{study.source}: has one group, and a profile needs at least two")
    if targets is None:
        if len(set(study.levels.values())) < 2:
            return pd.DataFrame(columns=list(study.groups), dtype=np.float64)
        return _checked({"level": study.levels}, study, study.source)
    if isinstance(targets, Mapping):
        return _checked(targets, study, "the targets")
    return _checked(_amounts(read_table(targets), study), study, str(targets))


def _amounts(table: Table, study: Study) -> Amounts:
    """The groups are either the headings or the cells of the column of names."""
    if len(table.header) < 2 or not len(table):
        raise table.error("needs a column of names, a column for each group and a line a target")
    names = table.find("group") or table.find("name") or table.find("target") or table.header[0]
    if _as_group(names, study) in study.groups:
        raise table.error(f"must begin with a column of names, not with group {names!r}")
    table.refuse(table.text(names).isna().to_numpy(), names, "is empty")
    lines = table.text(names).tolist()
    headings = [  # Columns of text are remarks.
        heading
        for heading in table.header
        if heading != names
        and (_as_group(heading, study) in study.groups or _holds_numbers(table, heading))
    ]
    down, across = (
        sum(_as_group(each, study) in study.groups for each in side) for side in (lines, headings)
    )
    if not down and not across:
        raise table.error(
            f"names none of the design's groups ({listed(study.groups)}) in its header, on line "
            f"{table.header_line}, or in column {names!r}"
        )
    columns = np.array([table.numbers(heading) for heading in headings])
    for heading, values in zip(headings, columns, strict=True):
        table.refuse(~np.isfinite(values) | (values < 0), heading, "is not an amount")
    by_column = names == table.find("group") or down > across
    targets, groups = (headings, lines) if by_column else (lines, headings)
    targets, groups = list(map(_label, targets)), [_as_group(each, study) for each in groups]
    for side in (targets, groups):
        if repeated := [name for name in side if side.count(name) > 1]:
            raise table.error(f"{repeated[0]!r} is given twice")
    return {
        target: dict(zip(groups, values.tolist(), strict=True))
        for target, values in zip(targets, columns if by_column else columns.T, strict=True)
    }


def _holds_numbers(table: Table, heading: str) -> bool:
    return bool(table.text(heading).notna().any()) and table.numeric_share(heading) > 0


def _label(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _as_group(text: str, study: Study) -> str:
    """The design's spelling, if just one of its groups differs from the text only in case."""
    alike = [group for group in study.groups if group.casefold() == _label(text).casefold()]
    return alike[0] if len(alike) == 1 else _label(text)


def _checked(amounts: Amounts, study: Study, source: str) -> pd.DataFrame:
    if not amounts:
        raise InputError(f"{source}: gives no target")
    named = dict.fromkeys(group for target in amounts.values() for group in target)
    if unknown := [group for group in named if group not in study.groups]:
        raise InputError(f"{source}: {unknown_name('group', str(unknown[0]), study.groups)}")
    groups = [group for group in study.groups if group in named]
    frame = pd.DataFrame(list(amounts.values()), list(amounts), groups, dtype=np.float64)
    for name, values in zip(amounts, frame.to_numpy(), strict=True):
        if (bad := ~np.isfinite(values) | (values < 0)).any():
            raise InputError(
                f"{source}: target {name!r} needs an amount of 0 or more "
                f"for group {groups[bad.argmax()]!r}"
            )
        if len(set(values)) < 2:
            raise InputError(
                f"{source}: target {name!r} is the same in every group, "
                "so it cannot be told from the background"
            )
    if rest := [group for group in study.groups if group not in named]:
        logger.warning(f"{source}: no amount for {listed(rest)}; profiles leave that out")
    return frame
