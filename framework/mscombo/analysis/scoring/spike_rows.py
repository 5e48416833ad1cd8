"""Which rows of a matrix belong to which line of the spike list.

Members are matched at their uncorrected times, since every aligner has its own corrected axis. A
row's charge is not compared: a row with the wrong charge still measures the spike. Isoforms
(P10636-8) and UPS names (P00167ups) match the plain accession, and names such as `Serum albumin`
match only as a whole.
"""

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats, Ints
from mscombo.core.errors import InputError
from mscombo.core.model.accessions import accessions_in
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.masses import ISOTOPE_SPACING

NEXT_ISOTOPES = 5
NO_SPIKE = -1
ION_COLUMNS = ["mz", "rt", "charge", "mz_tolerance", "rt_tolerance"]


def has_ions(spikes: pd.DataFrame) -> bool:
    """Whether every line has its place and its tolerances. See `with_ions` for other lists."""
    return set(ION_COLUMNS) <= set(spikes) and bool(spikes[ION_COLUMNS].notna().to_numpy().all())


def spike_of_rows(matrix: FeatureMatrix, spikes: pd.DataFrame) -> Ints:
    """For each row, the position of its spike in the list, or `NO_SPIKE`."""
    if has_ions(spikes) and "mz" in matrix.rows and "rt" in matrix.rows:
        return _by_position(matrix, spikes)
    if "protein" in spikes and "protein" in matrix.rows:
        return spike_of_proteins(matrix.rows["protein"], spikes["protein"])
    if not has_ions(spikes) and "protein" not in spikes:
        raise InputError("the spike list lacks m/z values or times, which this command needs")
    have = "m/z and time" if has_ions(spikes) else "protein"
    raise InputError(f"the spike list names its spikes by {have}, which the matrix does not give")


def spike_of_proteins(proteins: "pd.Series[str]", spiked: "pd.Series[str]") -> Ints:
    """A protein group is spiked if any of its accessions, or an isoform of one, is listed."""
    position: dict[str, int] = {}
    for index, name in enumerate(spiked.fillna("")):
        for accession in accessions_in(name):
            position.setdefault(accession, index)
    found = [
        min((position[each] for each in accessions_in(name) if each in position), default=NO_SPIKE)
        for name in proteins.fillna("")
    ]
    return np.array(found, dtype=np.int64)


def _by_position(matrix: FeatureMatrix, spikes: pd.DataFrame) -> Ints:
    """A row that could be two ions goes to the one of lowest isotope, then to the nearer."""
    row, mz, rt = _observations(matrix)
    order = np.argsort(mz)
    row, mz, rt = row[order], mz[order], rt[order]
    spike = np.full(len(matrix), NO_SPIKE)
    best = np.full(len(matrix), np.inf)
    columns = spikes[ION_COLUMNS].to_numpy(np.float64)
    for index, (ion_mz, ion_rt, charge, mz_tolerance, rt_tolerance) in enumerate(columns):
        for isotope in range(1 + NEXT_ISOTOPES if charge else 1):
            target = ion_mz + isotope * ISOTOPE_SPACING / max(abs(charge), 1)
            start = np.searchsorted(mz, target - mz_tolerance)
            near = np.arange(start, np.searchsorted(mz, target + mz_tolerance, "right"))
            near = near[np.abs(rt[near] - ion_rt) <= rt_tolerance]
            if not len(near):
                continue
            distance = np.abs(rt[near] - ion_rt) / (rt_tolerance or 1)
            distance += np.abs(mz[near] - target) / (mz_tolerance or 1)
            rows, member_of = np.unique(row[near], return_inverse=True)
            # A distance is at most 2, so the isotope decides first.
            cost = 3 * isotope + np.bincount(member_of, distance) / np.bincount(member_of)
            better = cost < best[rows]
            spike[rows[better]], best[rows[better]] = index, cost[better]
    return spike


def _observations(matrix: FeatureMatrix) -> tuple[Ints, Floats, Floats]:
    """Where each row was seen: at its members, uncorrected, or else at its own coordinates."""
    mz, rt = matrix.members["mz"].to_numpy(), matrix.members["rt"].to_numpy()
    placed = np.isfinite(mz) & np.isfinite(rt)
    bare = np.flatnonzero(np.bincount(matrix.member_rows[placed], minlength=len(matrix)) == 0)
    return (
        np.concatenate([matrix.member_rows[placed], bare]),
        np.concatenate([mz[placed], matrix.rows["mz"].to_numpy()[bare]]),
        np.concatenate([rt[placed], matrix.rows["rt"].to_numpy()[bare]]),
    )
