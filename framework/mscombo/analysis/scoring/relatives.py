"""The rows that are a spike in another form: an adduct, a water loss or another charge state.

They rise with the spike, so they are no false positives. Only positions decide, never the groups.
"""

import itertools

import numpy as np
import pandas as pd

from mscombo.analysis.scoring.ion_forms import MASS_PER_CHARGE
from mscombo.analysis.scoring.spike_rows import NEXT_ISOTOPES, NO_SPIKE, has_ions
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.masses import ISOTOPE_SPACING, PROTON_MASS

# Physical: what each form weighs beyond the protonated (+1) or deprotonated (-1) molecule, in Da.
_EXCESS_MASS = {
    1: {"H": 0.0, "NH4": 17.026549, "Na": 21.981944, "K": 37.955882, "-H2O": -18.010565},
    -1: {
        "-H": 0.0,
        "Na-2H": 21.981944,
        "Cl": 35.976678,
        "HCOO": 46.005479,
        "CH3COO": 60.021129,
        "-H2O": -18.010565,
    },
}
_MOST_CHARGES_APART = 3
_MASS_PER_ISOTOPE = 400.0
"""Derived: beyond the first two, about one more isotope exceeds 0.5% with this many Da."""
_COELUTION = 0.1
"""Tuned on mssim and simulated adducts: the share of `rt_tolerance` by which apexes may differ."""


def relatives_of_spikes(matrix: FeatureMatrix, spikes: pd.DataFrame, spike: Ints) -> Bools:
    """Which of the other rows are forms of a listed ion. `spike` is from `spike_of_rows`."""
    related = np.zeros(len(matrix), np.bool_)
    if not (len(matrix) and has_ions(spikes) and {"mz", "rt"} <= set(matrix.rows)):
        return related
    pairs = _rows_at(_forms(spikes), matrix)
    pairs = pairs[_coeluting(matrix, spikes, spike, pairs)]
    # A heavier isotope counts only beside the lighter ones; else it is likelier another compound.
    isotopes_seen = pairs.groupby("form")["isotope"].rank(method="dense")
    related[pairs["row"][pairs["isotope"] < isotopes_seen].to_numpy()] = True
    related[spike != NO_SPIKE] = False
    return related


def _forms(spikes: pd.DataFrame) -> pd.DataFrame:
    """Where the isotopes of each form of each spike would lie, in either polarity."""
    own_mz, own_tolerance = (spikes[name].to_numpy(np.float64) for name in ("mz", "mz_tolerance"))
    own_charge = np.maximum(np.abs(spikes["charge"].to_numpy(np.int64)), 1)
    kinds = [(sign, excess) for sign, forms in _EXCESS_MASS.items() for excess in forms.values()]
    steps = range(-_MOST_CHARGES_APART, _MOST_CHARGES_APART + 1)
    sign, excess, step = np.array([(*k, s) for k, s in itertools.product(kinds, steps)]).T
    mass = own_charge[:, None] * (own_mz[:, None] - sign * PROTON_MASS)
    charge = own_charge[:, None] + step
    most_charges = np.maximum(mass / MASS_PER_CHARGE, own_charge[:, None])
    possible = (charge >= 1) & (charge <= most_charges) & ((step != 0) | (excess != 0))
    line, kind = np.nonzero(possible)
    mass, charge = mass[possible], charge[possible]
    heaviest = np.minimum(2 + mass // _MASS_PER_ISOTOPE, NEXT_ISOTOPES)
    form, isotope = np.nonzero(np.arange(NEXT_ISOTOPES + 1) <= heaviest[:, None])
    line, kind = line[form], kind[form]
    mz = (mass[form] + excess[kind] + isotope * ISOTOPE_SPACING) / charge[form]
    mz += sign[kind] * PROTON_MASS
    # An error in ppm grows with m/z, and so does that of a listed m/z when a charge is taken off.
    tolerance = own_tolerance[line] * np.maximum(mz / own_mz[line], 1)
    columns = {"line": line, "form": form, "isotope": isotope, "charge": charge[form]}
    return pd.DataFrame({**columns, "mz": mz, "tolerance": tolerance})


def _rows_at(forms: pd.DataFrame, matrix: FeatureMatrix) -> pd.DataFrame:
    """Each isotope of a form with each row of its m/z, and of its charge or of none."""
    mz, charge = matrix.rows["mz"].to_numpy(), np.abs(matrix.rows["charge"].to_numpy())
    order = np.argsort(mz)
    first = np.searchsorted(mz[order], forms["mz"] - forms["tolerance"])
    count = np.searchsorted(mz[order], forms["mz"] + forms["tolerance"], "right") - first
    index = np.repeat(np.arange(len(forms)), count)
    row = order[np.arange(len(index)) + (first + count - count.cumsum())[index]]
    fits = (charge[row] == 0) | (charge[row] == forms["charge"].to_numpy()[index])
    return forms[["line", "form", "isotope"]].take(index[fits]).assign(row=row[fits])


def _coeluting(
    matrix: FeatureMatrix, spikes: pd.DataFrame, spike: Ints, pairs: pd.DataFrame
) -> Bools:
    """With the spike's main row, in half of the runs that have both; else near the listed time."""
    line, row = pairs["line"].to_numpy(), pairs["row"].to_numpy()
    listed, tolerance = (spikes[name].to_numpy(np.float64)[line] for name in ("rt", "rt_tolerance"))
    rt, times = matrix.rows["rt"].to_numpy(), _detected_times(matrix)
    main = _main_rows(matrix, spikes, spike)[line]
    has_row = main != NO_SPIKE
    reach = np.where(has_row, _COELUTION * tolerance, tolerance)
    shared, close = np.zeros((2, len(pairs)), np.int64)
    for in_run in times:
        apart = np.abs(in_run[row] - np.where(has_row, in_run[main], listed))
        shared += np.isfinite(apart)
        close += apart <= reach
    rows_close = np.abs(rt[row] - np.where(has_row, rt[main], listed)) <= reach
    together: Bools = np.where(shared > 0, 2 * close >= shared, rows_close)
    if "fraction" in matrix.rows:
        fraction = pd.factorize(matrix.rows["fraction"])[0]
        together &= ~has_row | (fraction[row] == fraction[main])
    return together


def _detected_times(matrix: FeatureMatrix) -> Floats:
    """Runs × rows, uncorrected. The time of a filled gap is a prediction, and is left out."""
    members = matrix.members
    kept = (members["origin"] == "detected").to_numpy()
    times = np.full(matrix.intensity.shape, np.nan)
    times[matrix.member_runs[kept], matrix.member_rows[kept]] = members["rt"].to_numpy()[kept]
    return times


def _main_rows(matrix: FeatureMatrix, spikes: pd.DataFrame, spike: Ints) -> Ints:
    """For each spike, the most intense row of its lowest isotope, or `NO_SPIKE`."""
    rows = np.flatnonzero(spike != NO_SPIKE)
    line = spike[rows]
    heavier = matrix.rows["mz"].to_numpy()[rows] - spikes["mz"].to_numpy()[line]
    isotope = np.round(np.abs(heavier * spikes["charge"].to_numpy()[line]) / ISOTOPE_SPACING)
    order = np.lexsort((-np.nansum(matrix.linear_intensity[:, rows], axis=0), isotope))
    lines, first = np.unique(line[order], return_index=True)
    main = np.full(len(spikes), NO_SPIKE)
    main[lines] = rows[order[first]]
    return main
