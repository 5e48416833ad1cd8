"""Why rows that were not spiked rank high.

The first of these rules that fits gives the class. A row is split if its sum with a row of the same
m/z, within the time tolerance, has under half of its difference. A row that is missing in at least
half of the lower group's runs is missing despite signal if their raw signal is at least half of the
higher group's, and else a real difference. That signal is the median over the runs of the
chromatogram's highest point near the expected time. The rest are real differences if Welch's test
holds at a Benjamini-Hochberg false discovery rate of 5%.
"""

from collections.abc import Mapping

import numpy as np
from scipy.special import stdtr

from mscombo.analysis.diagnosis.evidence import Evidence, Pair
from mscombo.analysis.diagnosis.findings import FalseClass, FalsePositive
from mscombo.analysis.operations.chromatograms import default_half_widths
from mscombo.analysis.scoring.discrimination import welch_freedom
from mscombo.analysis.scoring.spike_rows import NO_SPIKE
from mscombo.core.arrays import Bools
from mscombo.core.estimate.false_discoveries import false_discovery_rates
from mscombo.core.model.run import Run

MOST_FALSE_POSITIVES = 20
_FDR = 0.05


def diagnose_false_positives(evidence: Evidence, raw: Mapping[str, Run]) -> list[FalsePositive]:
    """The strongest other rows that outrank a spiked ion, each in its strongest pair."""
    others = np.flatnonzero(evidence.unrelated)
    strengths = np.array([pair.strength for pair in evidence.pairs])
    spiked = np.flatnonzero(evidence.spike != NO_SPIKE)
    best = np.zeros((len(evidence.spikes), len(evidence.pairs)))
    np.maximum.at(best, evidence.spike[spiked], strengths[:, spiked].T)
    findings = []
    strongest = np.argsort(-strengths[:, others].max(axis=0), kind="stable")
    for row in others[strongest[:MOST_FALSE_POSITIVES]].tolist():
        index = strengths[:, row].argmax()
        pair, strength = evidence.pairs[index], strengths[index, row]
        if not (strength and (outranked := int((best[:, index] <= strength).sum()))):
            continue
        runs = {group: evidence.runs_of(row) & (evidence.group == group) for group in pair.groups}
        low, high = sorted(runs, key=lambda group: evidence.values[runs[group], row].mean())
        diagnosis, detail = (
            _as_split(evidence, row, runs[low], runs[high])
            or _as_missing(evidence, row, runs[low], runs[high], raw)
            or _as_measured(evidence, row, runs[low], runs[high], pair)
        )
        placed = np.isfinite(evidence.mz[row])
        protein = evidence.rows["protein"].iloc[row] if "protein" in evidence.rows else None
        finding = FalsePositive(
            name=protein if isinstance(protein, str) else "",
            mz=round(evidence.mz[row], 5) if placed else None,
            rt=round(evidence.rt[row], 2) if placed else None,
            diagnosis=diagnosis,
            detail=detail,
            lower_group=low,
            higher_group=high,
            ions_outranked=outranked,
            row=row,
        )
        findings.append(finding)
    return findings


def _as_split(
    evidence: Evidence, row: int, low: Bools, high: Bools
) -> tuple[FalseClass, str] | None:
    """A row nearby differs the other way, by about as much."""
    if "mz" not in evidence.spikes:
        return None
    nearest = np.abs(evidence.spikes["mz"].to_numpy() - evidence.mz[row]).argmin()
    reach = (evidence.spikes[name].iloc[nearest] for name in ("mz_tolerance", "rt_tolerance"))
    rows = np.append(row, evidence.siblings(row, *reach))
    values = evidence.values[:, rows]
    differences = values[high].mean(axis=0) - values[low].mean(axis=0)
    for other in rows[np.abs(differences + differences[0]) < differences[0] / 2]:
        return "split", f"the rest is in row {other}, at {evidence.rt[other]:.0f} s"
    return None


def _as_missing(
    evidence: Evidence, row: int, low: Bools, high: Bools, raw: Mapping[str, Run]
) -> tuple[FalseClass, str] | None:
    gaps = low & evidence.missing[:, row]
    if 2 * gaps.sum() < low.sum():
        return None
    missing = f"missing in {gaps.sum()} of {low.sum()} runs"
    if not set(evidence.study.runs) <= set(raw) or not np.isfinite(
        evidence.mz[row] + evidence.rt[row]
    ):
        return "missing, unchecked", f"{missing}; no raw signal to look at"
    times, names = evidence.expected_times(row), evidence.study.runs
    absent, present = (
        np.median([_height(raw[names[run]], evidence.mz[row], times[run]) for run in runs])
        for runs in map(np.flatnonzero, (gaps, high & ~evidence.missing[:, row]))
    )
    if not present:
        return "missing, unchecked", f"{missing}; no raw signal at its m/z in the others either"
    detail = f"{missing}, where the raw signal is {absent / present:.0%} of the other group's"
    return ("missing despite signal" if 2 * absent >= present else "real difference"), detail


def _height(run: Run, mz: float, rt: float) -> float:
    """The highest point of the chromatogram within a peak's width of a time."""
    reach = default_half_widths(run, np.array([mz]))[0]
    width = max(run.traits.peak_width, run.traits.scan_interval)
    highest = 0.0
    for scan in range(*np.searchsorted(run.rt, [rt - width, rt + width])):
        masses, heights = run.scan(scan)
        first, last = masses.searchsorted([mz - reach, mz + reach])
        highest = max(highest, float(heights[first:last].sum()))
    return highest


def _as_measured(
    evidence: Evidence, row: int, low: Bools, high: Bools, pair: Pair
) -> tuple[FalseClass, str]:
    """Real if Welch's test holds at a false discovery rate of 5% among the other rows."""
    first, second = evidence.values[low], evidence.values[high]
    others = evidence.unrelated
    p_values = 2 * stdtr(welch_freedom(first, second), -pair.strength)
    fdr = false_discovery_rates(p_values[others])[others[:row].sum()]
    lower = first[:, row].mean()
    fold = f"{second[:, row].mean() / lower:.2f}-fold, " if lower > 0 else ""
    return ("real difference" if fdr <= _FDR else "possibly chance"), f"{fold}FDR {fdr:.2g}"
