"""Build the new matrix from the measured cells."""

import dataclasses
import logging
from typing import NamedTuple

import numpy as np
import pandas as pd

from mscombo import Bools, FeatureMatrix, Floats, Ints
from mscombo_modules.steps._matrices import joined_members
from mscombo_modules.steps.requantify.measurement import Cells
from mscombo_modules.steps.requantify.rows import DROPPED

logger = logging.getLogger("mscombo")

_IDENTITY = ("sequence", "protein")


class Verdicts(NamedTuple):
    """A line for each row that was measured, and for each second peak of a row."""

    line: Ints
    """The row, or for a second peak a number beyond the last row."""
    source: Ints
    keeper: Ints
    split: Bools
    rt: Floats
    quality: Floats


def assembled(matrix: FeatureMatrix, verdicts: Verdicts, measured: Cells) -> FeatureMatrix:
    """The rows that are peaks with their new values, and with the members of their duplicates."""
    size = max(len(matrix), verdicts.line.max(initial=-1) + 1)
    source, keeper = np.arange(size), np.arange(size)
    source[verdicts.line], keeper[verdicts.line] = verdicts.source, verdicts.keeper
    rows = _rows(matrix.rows.iloc[source].reset_index(drop=True), verdicts, keeper)

    intensity = matrix.intensity[:, source]
    intensity[:, verdicts.line] = np.nan
    signal = measured.intensity > 0
    intensity[measured.run[signal], measured.row[signal]] = measured.intensity[signal]

    row = keeper[matrix.member_rows]
    kept = row != DROPPED
    row, run, members = row[kept], matrix.member_runs[kept], matrix.members[kept]
    detected = members["detected_intensity"].to_numpy()
    members = members.assign(row=row, intensity=divided(intensity, run, row, detected))
    is_new = signal & ~np.isin(measured.run * size + measured.row, run * size + row)
    added = as_members(pd.DataFrame(measured._asdict())[is_new], rows, members)
    members = joined_members(members, added)
    members = with_identities(members, rows)

    stays = keeper == np.arange(size)
    logger.info(
        f"requantify: of {len(matrix):,} rows, {np.sum(keeper[: len(matrix)] == DROPPED):,} are "
        f"no peak and were dropped (min_peak_quality=0 keeps them), "
        f"{np.sum((~stays & (keeper != DROPPED))[: len(matrix)]):,} were merged into others and "
        f"{stays[len(matrix) :].sum():,} were split; {is_new.sum():,} cells were filled"
    )
    whole = dataclasses.replace(matrix, rows=rows, intensity=intensity, members=members)
    return whole.select_rows(np.flatnonzero(stays)[np.argsort(source[stays], kind="stable")])


def _rows(rows: pd.DataFrame, verdicts: Verdicts, keeper: Ints) -> pd.DataFrame:
    rt, quality = rows["rt"].to_numpy(copy=True), np.full(len(rows), np.nan)
    rt[verdicts.line[verdicts.split]] = verdicts.rt[verdicts.split]
    quality[verdicts.line] = verdicts.quality
    rows = rows.assign(rt=rt, peak_quality=quality)
    if "identity_conflicts" in rows:
        kept = keeper != DROPPED
        conflicts = np.bincount(keeper[kept], rows["identity_conflicts"].fillna(0)[kept], len(rows))
        rows = rows.assign(identity_conflicts=conflicts.astype(np.int64))
    return rows


def as_members(added: pd.DataFrame, rows: pd.DataFrame, like: pd.DataFrame) -> pd.DataFrame:
    """Filled cells, whose `run` is a position, as members like the others."""
    return added.assign(
        run=pd.Categorical.from_codes(added["run"].to_numpy(), like["run"].cat.categories),
        origin=pd.Series("requantified", added.index, like["origin"].dtype),
        **{
            name: rows[name].array.take(added["row"].to_numpy())
            for name in ("charge", "channel")
            if name in like and name in rows
        },
    )


def divided(intensity: Floats, run: Ints, row: Ints, detected: Floats) -> Floats:
    """Each cell's value, divided among its members as their detected intensities are."""
    weight = np.where(detected > 0, detected, 1.0)
    cell = run * intensity.shape[1] + row
    parts: Floats = intensity[run, row] * weight / np.bincount(cell, weight)[cell]
    return parts


def with_identities(members: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Members that have no identity take their row's, as transferred."""
    if "sequence" not in members or "sequence" not in rows:
        return members
    row = members["row"].to_numpy()
    takes = members["sequence"].isna().to_numpy() & rows["sequence"].notna().to_numpy()[row]
    given = {name: rows[name].array.take(row) for name in _IDENTITY if name in rows}
    return members.assign(
        **{
            name: members.get(name, pd.Series(None, members.index, "str")).mask(takes, values)
            for name, values in {**given, "identity_origin": "transferred"}.items()
        }
    )
