"""The profiles to look for: the design's levels, or those of a table."""

import logging
import os
import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo.errors import InputError
from mscombo.files.tables.table import Table, read_table
from mscombo.model.study import Study
from mscombo.wording import listed, unknown_name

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
    """Names stand in the first column; the groups are either the other headings or those names."""
    if len(table.header) < 2 or not len(table):
        raise table.error("needs a column of names, a column for each group and a line a target")
    table.refuse(table.text(0).isna().to_numpy(), 0, "is empty")
    down, across = list(map(_label, table.text(0))), list(map(_label, table.header[1:]))
    groups_down, groups_across = (sum(map(study.groups.__contains__, x)) for x in (down, across))
    if not groups_down and not groups_across:
        raise table.error(
            f"names none of the design's groups ({listed(study.groups)}) in its header, on line "
            f"{table.header_line}, or in its first column"
        )
    for names in (down, across):
        if repeated := [name for name in names if names.count(name) > 1]:
            raise table.error(f"{repeated[0]!r} is given twice")
    columns = {}
    for position, name in enumerate(across, start=1):
        values = table.numbers(position)
        table.refuse(~np.isfinite(values) | (values < 0), position, "is not an amount")
        columns[name] = dict(zip(down, values.tolist(), strict=True))
    if table.header[0] == table.find("group") or groups_down > groups_across:
        return columns
    return {target: {group: columns[group][target] for group in across} for target in down}


def _label(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _checked(amounts: Amounts, study: Study, source: str) -> pd.DataFrame:
    if not amounts:
        raise InputError(f"{source}: there are none")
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
