"""Ranking workflows on a spike-in study, or on replicates."""

import logging
import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mscombo.analysis.race.racing import Race, check_rankable, entrants, race
from mscombo.analysis.race.results import Benchmark
from mscombo.analysis.scoring.spike_ions import with_ions
from mscombo.analysis.workflows.grid import Grid, Names
from mscombo.analysis.workflows.stages import study_as_argument
from mscombo.core.errors import MscomboError
from mscombo.core.model.study import Study
from mscombo.engine.engine import Engine, cache_of, working
from mscombo.engine.eviction import keeping
from mscombo.engine.task import Outcome, Task
from mscombo.files.folder import filling
from mscombo.files.tables.attributes import with_time_unit
from mscombo.files.tables.writing import write_table
from mscombo.report.benchmark_page import draw_figures, write_report
from mscombo.report.page import block_templates

logger = logging.getLogger("mscombo")

RANKING = "ranking.tsv"
DERIVED_SPIKES = "spike_ions.tsv"
BEST = "best.toml"


def benchmark(
    study: Study,
    folder: str | os.PathLike[str],
    *,
    detectors: Names = None,
    aligners: Names = None,
    pipelines: Names = None,
    steps: Names = None,
    settings: Mapping[str, Any] | None = None,
    matrices: Mapping[str, str | os.PathLike[str]] | None = None,
    unions: bool = False,
    p: float = 5.0,
    x: float = 1.0,
    engine: Engine | None = None,
) -> Benchmark:
    """Rank every combination of detector, aligner and steps, and write the results to a folder.

    A study with spikes is ranked by the spike-in score. One without is ranked by the reliable peaks
    in its groups of replicates. A workflow that fails is listed with the reason.

    Args:
        study: The design, with its spike list if there is one.
        folder: Where to write ranking.tsv, report.html, best.toml and each workflow's matrix.
        detectors: The detectors to try; by default all.
        aligners: The aligners to try; by default all.
        pipelines: The whole programs to try, or `"none"`. By default those that are installed,
            unless detectors or aligners are named.
        steps: The chains of steps to try, such as `["none", "a", "a+b"]`. By default `none` and
            `requantify`, and no step after a pipeline.
        settings: Parameter values by `MODULE.KEY`, such as `{"warp2d.rt_tolerance": 20}`.
        matrices: Other programs' finished matrices to rank too, as files by name. With these, the
            design need not name raw files.
        unions: Whether to score the unions of three leading matrices too.
        p: The number of other rows above a spike that halves its credit when `x` is 1.
        x: How steeply those rows lower the credit.
        engine: The workers, cache and limits to use. By default all cores and the user's cache.

    Returns:
        The results, the best first, with the recommended workflow as `best`.

    Raises:
        InputError: A file cannot be read, a name or value is wrong, or the study has neither groups
            to compare on spikes nor replicates.
        MscomboError: No workflow gave a result.

    Examples:
        >>> study = mscombo.read_study("design.tsv", "spikes.tsv")
        >>> found = mscombo.benchmark(
        ...     study, "results", detectors="native", aligners="native", steps="none,median"
        ... )
        >>> sorted(found.ranking["workflow"])
        ['native+native', 'native+native+median']
    """
    folder, engine = Path(folder), engine or Engine()
    check_rankable(study, p, x)
    with filling(folder, last=RANKING) as staging, working(engine) as execute:
        given, study = study, with_ions(study, settings=settings)
        grid = Grid(detectors, aligners, steps, pipelines)
        entries, plan = entrants(study, grid, settings or {}, matrices or {}, execute)
        finished = race(study, entries, plan, execute, folder=folder, unions=unions, p=p, x=x)
        write_folder(finished, staging, engine, derived=None if study is given else study)
    require_a_result(finished.benchmark)
    return finished.benchmark


def write_folder(ran: Race, staging: Path, engine: Engine, derived: Study | None) -> None:
    """Fill the folder that will become the benchmark's. `derived` has spikes that we completed."""
    found, files, sources = ran
    if derived and derived.spikes is not None:
        write_table(with_time_unit(derived.spikes), staging / DERIVED_SPIKES)
    for name, content in files.items():
        (staging / name).parent.mkdir(exist_ok=True)
        if isinstance(content, Path):
            shutil.copyfile(content, staging / name)
        else:
            (staging / name).write_text(content, encoding="utf-8")
    finished = found.results[0].merit is not None
    # A benchmark without a single result does not replace one that had some.
    if finished or not (found.folder / "matrices").exists():
        write_table(found.ranking, staging / RANKING)
        write_table(found.ion_diagnosis, staging / "diagnosis" / "ions.tsv")
        write_table(found.false_positives, staging / "diagnosis" / "false_positives.tsv")
        write_report(found, staging, _figures(found, sources, engine))
    if found.best:
        found.best.save(staging / BEST)
    elif finished and (found.folder / BEST).exists():
        logger.warning(f"{found.folder / BEST}: is left from an earlier benchmark")


def require_a_result(found: Benchmark) -> None:
    if (first := found.results[0]).merit is None:
        log = f" (see {found.folder / first.log})" if first.log else ""
        raise MscomboError(f"no workflow gave a result; {first.name}: {first.reason}{log}")


def _figures(found: Benchmark, sources: Sequence[Task], engine: Engine) -> Path:
    """The folder of the report's figures. They are drawn in this process, and cached like a task:
    they would take most of a rerun's time."""
    shown = {
        "study": study_as_argument(found.study),
        "results": [
            (r.name, r.status, r.seconds, r.score and (r.score.p, r.score.x), bool(r.diagnosis))
            for r in found.results
        ],
        "recommended": found.recommended and found.recommended.name,
        "chromatograms": found.chromatograms is not None,
        "templates": block_templates(),
    }
    key = Task(stage="", label="", function=draw_figures, inputs=sources, arguments=shown).key
    with keeping(cache := cache_of(engine)) as keeper:
        keeper.hold([key])  # Until the caller's `working` block ends.
    if not (kept := cache.get(key)):
        with cache.scratch() as scratch:
            draw_figures(found, scratch)
            kept = cache.put(key, scratch, Outcome(status="ok"))
    assert kept.folder
    return kept.folder
