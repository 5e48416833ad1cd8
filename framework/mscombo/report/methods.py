"""A paragraph for the methods section of a paper."""

from mscombo._version import __version__
from mscombo.analysis.race.results import Benchmark
from mscombo.analysis.scoring.confidence import RESAMPLES
from mscombo.core.errors import InputError
from mscombo.core.model.provenance import AppliedModule
from mscombo.plugins.registry import get_module

_PAPER = "Hoekman et al. 2012, doi:10.1074/mcp.M111.015974"
_ROLES = {
    "detector": "feature detection",
    "aligner": "alignment",
    "pipeline": "feature detection and alignment",
    "step": "processing",
}


def methods_paragraph(benchmark: Benchmark) -> str:
    if not (winner := benchmark.recommended):
        return ""
    study, count = benchmark.study, sum(each.merit is not None for each, _ in benchmark.standings)
    runs = "simulated runs" if benchmark.simulated else "runs"
    spikes = "spikes made in silico" if benchmark.spiked_in_silico else "known spikes"
    text = (
        f"{count} workflow{'s were' if count > 1 else ' was'} compared with mscombo {__version__} "
        f"on {len(study.runs)} {runs}"
    )
    if score := winner.score:
        text += (
            f" in {len(study.groups)} groups, with {score.ions_listed:,} {spikes}. For each pair "
            "of groups, rows were ranked by Welch's t, with missing values as 0. A spike with n "
            "unrelated rows above its best row in the right direction earned p / (p + nˣ), with "
            f"p = {score.p:g} and x = {score.x:g}, minus its expectation in a random order (after "
            f"{_PAPER}). The spike-in score is the sum over all spikes and pairs. Intervals are "
            f"from a paired bootstrap over the spikes ({RESAMPLES:,} resamples) and a jackknife "
            "over the runs."
        )
    else:
        text += ", by their distinct peaks with a value in every run and a CV under 20%."
    if benchmark.basis and benchmark.earlier_rounds:
        text += (
            f" They were judged in {len(benchmark.earlier_rounds) + 1} rounds on growing bands of "
            f"m/z; the last had {len(benchmark.results)} workflows and {benchmark.basis.share:.0%} "
            "of the centroids."
        )
    text += (
        " Workflows with clearly wrong ratios, much background or few reliable peaks were "
        f"excluded. The choice was {winner.name}"
    )
    used = {
        f"{_ROLES[module.kind]} by {module.name}{_citation(module)}": None
        for module in winner.provenance.modules
        if module.kind in _ROLES
    }
    return f"{text}: {', '.join(used)}." if used else f"{text}."


def _citation(applied: AppliedModule) -> str:
    try:
        module = get_module(applied.kind, applied.name)  # type: ignore[arg-type]
    except InputError:  # A finished matrix may come from a plugin that is not installed here.
        return ""
    about = "; ".join(filter(None, [module.origin.rstrip("."), module.citation]))
    return f" ({about})" if about else ""
