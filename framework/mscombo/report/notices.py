"""The licence conditions of the programs that took part in a benchmark."""

from mscombo.analysis.race.results import Benchmark


def licence_notices(benchmark: Benchmark) -> list[str]:
    """One for each module with a notice, unless all its workflows were skipped."""
    used = (
        module
        for played in (*benchmark.earlier_rounds, benchmark)
        for result in played.results
        if result.workflow and result.status != "skipped"
        for module in result.workflow.modules
    )
    return sorted({f"{module.name}: {module.notice}" for module in used if module.notice})
