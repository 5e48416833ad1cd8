"""Peptides from their charge states (Mueller 2007, 2.10.3).

For joining by mass, `mz_tolerance_ppm` defaults to the scatter of the members, and is at least 10.
`rt_tolerance` defaults to half the median peak width, or to 10 s if the widths are unknown.
"""

import functools
import logging
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from mscombo import PROTON_MASS, Bools, FeatureMatrix, Injection, Ints, UnsuitableDataError
from mscombo_modules.steps._matrices import part_of_rows
from mscombo_modules.steps.rollup import PeptideParameters
from mscombo_modules.steps.rollup.combining import (
    combine,
    combined_matrix,
    positive_values,
    summed_by,
)
from mscombo_modules.steps.rollup.fractions import combine_fractions, has_fractions, ion_numbers
from mscombo_modules.steps.rollup.proteins import peptide_numbers, proteins_of_peptides
from mscombo_modules.steps.rollup.ratios import max_lfq

logger = logging.getLogger("mscombo")

_LEAST_PPM = 10.0  # Calibration errs between m/z values by more than one m/z scatters.
_SECONDS_WITHOUT_WIDTHS = 10.0


def roll_up_charges(
    matrix: FeatureMatrix, design: Mapping[str, Injection], parameters: PeptideParameters
) -> FeatureMatrix:
    """A row for each peptide in each channel, described by its most intense ion.

    Fractions stay apart, unless the design says which of them make up a sample.
    """
    rows = matrix.rows
    has_masses = {"mz", "rt"} <= set(rows)
    if "sequence" not in rows and not has_masses:
        raise UnsuitableDataError("step peptides needs sequences, or m/z values and times")
    number = peptide_numbers(rows)
    if "protein" in rows:
        rows = rows.assign(protein=proteins_of_peptides(rows, number))
    place = part_of_rows(matrix, "fraction", "channel")
    named = rows.reindex(columns=["sequence"])["sequence"].notna().to_numpy()
    peptide = pd.factorize(place * len(rows) + number)[0]
    if parameters.by_mass and has_masses:
        pairs = _same_mass(matrix, place, parameters)
        peptide = _joined(peptide, pairs, rows["charge"].to_numpy(), named)

    ion = np.arange(len(rows))
    if has_fractions(matrix, design):
        peptide = _across_fractions(matrix, peptide, np.where(named, number, -1))
        matrix = combine_fractions(matrix, design, peptide)
        rows, ion = rows.drop(columns="fraction", errors="ignore"), ion_numbers(rows, peptide)

    values = positive_values(matrix)
    order = np.lexsort((-np.nansum(values, axis=1), ~named, peptide))
    leaders = order[np.unique(peptide[order], return_index=True)[1]]
    if parameters.method == "sum":
        combined = summed_by(values, peptide)
    else:
        peptide_of_ion = peptide[np.unique(ion, return_index=True)[1]]
        method = functools.partial(max_lfq, min_ratios=1)
        combined = combine(summed_by(values, ion), peptide_of_ion, method)[0]
    logger.info("%d rows make %d peptides", len(rows), len(leaders))
    peptides = rows.iloc[leaders].assign(ions=np.bincount(peptide))
    return combined_matrix(matrix, peptide, peptides, combined)


def _across_fractions(matrix: FeatureMatrix, peptide: Ints, sequence: Ints) -> Ints:
    """Join the peptides of one sequence and channel. `sequence` is -1 for a row without one."""
    identity = pd.Series(sequence).groupby(peptide).transform("max").to_numpy()
    identified = part_of_rows(matrix, "channel") * len(matrix) + identity
    return pd.factorize(np.where(identity < 0, -1 - peptide, identified))[0]


def _same_mass(matrix: FeatureMatrix, place: Ints, parameters: PeptideParameters) -> Ints:
    """Pairs of rows that elute together and are protonated forms of one mass, closest first."""
    rows = matrix.rows
    mass, rt = ((rows["mz"] - PROTON_MASS) * rows["charge"]).to_numpy(), rows["rt"].to_numpy()
    known = np.flatnonzero((mass > 0) & np.isfinite(rt))
    ppm = parameters.mz_tolerance_ppm or _mass_scatter(matrix)
    seconds = parameters.rt_tolerance or _half_width(matrix)
    points = np.column_stack(
        [np.log(mass[known]) * 1e6 / ppm, rt[known] / seconds, 2 * place[known]]
    )
    pairs = KDTree(points).query_pairs(1, p=np.inf, output_type="ndarray")
    distance = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
    closest_first: Ints = known[pairs[np.argsort(distance, kind="stable")]]
    return closest_first


def _mass_scatter(matrix: FeatureMatrix) -> float:
    """The deviation from their row, in ppm, that 95% of the members stay within."""
    ratios = matrix.members["mz"] / matrix.rows["mz"].to_numpy()[matrix.member_rows]
    return float(np.fmax((ratios - 1).abs().quantile(0.95) * 1e6, _LEAST_PPM))


def _half_width(matrix: FeatureMatrix) -> float:
    width = matrix.members["fwhm"].median() if "fwhm" in matrix.members else np.nan
    return float(width / 2) if width > 0 else _SECONDS_WITHOUT_WIDTHS


def _joined(peptide: Ints, pairs: Ints, charge: Ints, named: Bools) -> Ints:
    """Join the peptides of each pair, unless both have a sequence or both have the same charge."""
    peptide = peptide.copy()
    ions: dict[int, list[int]] = {}
    for row, number in enumerate(peptide.tolist()):
        ions.setdefault(number, []).append(row)
    for first, second in pairs:
        kept, other = ions[peptide[first]], ions[peptide[second]]
        if set(charge[kept]) & set(charge[other]) or (named[kept].any() and named[other].any()):
            continue
        peptide[other] = peptide[first]
        kept += other
    return pd.factorize(peptide)[0]
