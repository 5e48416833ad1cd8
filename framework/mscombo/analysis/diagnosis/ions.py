"""What became of each spiked ion. A fault is blamed only if mending it wins points back.

The first of these rules that fits gives the class.

    not detected     Its only rows are two or more isotopes up, and its credit is under 0.5.
    wrong charge     It has rows, but none at its own m/z with its charge or an unknown one; or
      or isotope     it has none, and a row of its charge lies one isotope lower.
    not detected     It has no row.
    found            Its credit is 0.5 or more.
    a fault          Mending the faults below, singly or together, raises its credit by 0.1 or
                     more. The one that gains most alone is named.
    not detected     No group has two values.
    too noisy        The rest.

Faults are sought around the ion's most intense row, among rows of the same m/z and a fitting charge
within three time tolerances. Only detected features count as evidence, not gap-filled or imputed
values.

    split            A run has a feature in the ion's row, and another within one time
                     tolerance. They are added.
    misaligned       A run has no feature in the ion's row, but one in a row that shares at most
                     half of its runs with it. It is moved over.
    not detected     A run has no value and no such feature, and its level is not 0. It gets the
                     mean of its group.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mscombo.analysis.diagnosis.evidence import Evidence
from mscombo.analysis.diagnosis.findings import IonClass, IonFinding
from mscombo.core.arrays import Bools, Floats, Ints
from mscombo.core.model.masses import ISOTOPE_SPACING
from mscombo.core.wording import listed

_FOUND_CREDIT = 0.5
_LEAST_GAIN = 0.1
_RUNS_NAMED = 4
_STRAY_REACH = 3  # In time tolerances: a run that drifts may have left the spike's window.

Ion = Mapping[Any, Any]
Repair = tuple[Floats, Bools]
"""A row's values without a fault, and the runs that had it."""


def diagnose_ions(evidence: Evidence) -> list[IonFinding]:
    findings = []
    for index, ion in enumerate(evidence.spikes.to_dict("records")):
        rows = np.flatnonzero(evidence.spike == index)
        credit = evidence.credit_of_rows(rows) if len(rows) else 0.0
        diagnosis, detail, row = (
            _with_rows(evidence, ion, rows, credit) if len(rows) else _without_rows(evidence, ion)
        )
        finding = IonFinding(
            name=ion["name"],
            mz=ion.get("mz"),
            rt=ion.get("rt"),
            diagnosis=diagnosis,
            detail=detail,
            credit=round(credit, 3),
            row=row,
        )
        findings.append(finding)
    return findings


def _without_rows(evidence: Evidence, ion: Ion) -> tuple[IonClass, str, int | None]:
    if ion.get("charge"):
        lighter = ion["mz"] - ISOTOPE_SPACING / abs(ion["charge"])
        rows = evidence.near(lighter, ion["rt"], ion["mz_tolerance"], ion["rt_tolerance"])
        for row in rows[evidence.charge[rows] == abs(ion["charge"])]:
            return "wrong charge or isotope", "a row lies one isotope too low", int(row)
    return "not detected", "no row", None


def _with_rows(
    evidence: Evidence, ion: Ion, rows: Ints, credit: float
) -> tuple[IonClass, str, int]:
    placed = "mz" in ion and np.isfinite(evidence.mz[rows]).all()
    if placed and ion["charge"]:
        isotope = np.round((evidence.mz[rows] - ion["mz"]) * abs(ion["charge"]) / ISOTOPE_SPACING)
        right = (isotope == 0) & evidence.may_have_charge(rows, ion["charge"])
        if not right.any():
            nearest = int(np.abs(isotope).argmin())
            row = int(rows[nearest])
            if isotope[nearest] > 1 and credit < _FOUND_CREDIT:
                return "not detected", "no row but one at a far isotope, likely another ion", row
            taken = f"isotope {isotope[nearest]:+.0f}" if isotope[nearest] else ""
            taken = taken or f"charge {evidence.charge[row]:.0f}"
            return "wrong charge or isotope", f"reported as {taken}", row
        rows = rows[right]
    row = int(rows[evidence.values[:, rows].sum(axis=0).argmax()])
    if credit >= _FOUND_CREDIT:
        return "found", "", row
    if placed:
        repairs = _repairs(evidence, ion, row)
    else:
        repairs = {"not detected": _filled(evidence, row, evidence.missing[:, row])}
    return (*_blame(evidence, row, repairs, credit), row)


def _blame(
    evidence: Evidence, row: int, repairs: Mapping[IonClass, Repair], credit: float
) -> tuple[IonClass, str]:
    runs, values = evidence.runs_of(row), evidence.values[:, row]
    faults = {name: repair for name, repair in repairs.items() if repair[1].any()}
    if faults:
        singly = [mended for mended, _ in faults.values()]
        together = values + sum(mended - values for mended in singly)
        *alone, joint = evidence.credit_of_values(np.column_stack([*singly, together]), runs)
        if max(*alone, joint) >= credit + _LEAST_GAIN:
            name = list(faults)[int(np.argmax(alone))]
            hit = np.array(evidence.study.runs)[faults[name][1]]
            where = listed(hit) if len(hit) <= _RUNS_NAMED else f"{len(hit)} of {runs.sum()} runs"
            return name, f"in {where}"
    present = runs & ~evidence.missing[:, row]
    groups = [values[present & (evidence.group == each)] for each in evidence.study.groups]
    if not (spreads := [each.std(ddof=1) / each.mean() for each in groups if each[1:].any()]):
        return "not detected", "no group has two values"
    above = min((pair.others >= pair.strength[row]).sum() for pair in evidence.pairs)
    return "too noisy", f"CV within groups {np.mean(spreads):.0%}; at best {above} other rows above"


def _repairs(evidence: Evidence, ion: Ion, row: int) -> dict[IonClass, Repair]:
    values, seen = evidence.values[:, row], evidence.detected[:, row]
    others = evidence.siblings(row, ion["mz_tolerance"], _STRAY_REACH * ion["rt_tolerance"])
    theirs = evidence.detected[:, others]
    amounts = evidence.values[:, others] * theirs
    beside = theirs & seen[:, None]
    # A row that mostly shares runs with this one is another compound, or a piece of the peak.
    strays = 2 * beside.sum(axis=0) <= theirs.sum(axis=0)
    elsewhere = (amounts * strays).max(axis=1, initial=0) * ~seen
    apart = np.abs(evidence.times[:, others] - evidence.times[:, [row]])
    pieces = (amounts * (beside & (apart <= ion["rt_tolerance"]))).sum(axis=1)
    return {
        "split": (values + pieces, pieces > 0),
        "misaligned": (np.where(elsewhere > 0, elsewhere, values), elsewhere > 0),
        "not detected": _filled(evidence, row, evidence.missing[:, row] & (elsewhere == 0)),
    }


def _filled(evidence: Evidence, row: int, gaps: Bools) -> Repair:
    """Gaps take their group's mean. In a blank, a gap is the truth."""
    values, runs = evidence.values[:, row].copy(), evidence.runs_of(row)
    gaps = gaps & runs
    for group in set(evidence.group[gaps]):
        members = runs & (evidence.group == group)
        present = members & ~evidence.missing[:, row]
        if evidence.study.levels.get(group) == 0:
            gaps = gaps & ~members
        elif present.any():
            values[gaps & members] = values[present].mean()
    return values, gaps
