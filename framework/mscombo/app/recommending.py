"""From a study's runs to a recommended workflow, and on to its matrix."""

import dataclasses
import functools
import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mscombo.analysis.race.racing import check_rankable
from mscombo.analysis.race.results import Benchmark
from mscombo.analysis.recommending.rounds import Course, expected_seconds, run_course, set_course
from mscombo.analysis.scoring.spike_ions import with_ions
from mscombo.analysis.scoring.spike_score import check_constants
from mscombo.analysis.workflows import running
from mscombo.analysis.workflows.grid import Grid, Names
from mscombo.app.benchmarking import RANKING, require_a_result, write_folder
from mscombo.app.quality_control import qc
from mscombo.core.errors import InputError
from mscombo.core.model.study import Study
from mscombo.core.wording import duration
from mscombo.engine.engine import Engine, working
from mscombo.engine.forecast import forecast
from mscombo.files.folder import filling
from mscombo.plugins.dispatch import write
from mscombo.plugins.study_files import read_study, write_study

logger = logging.getLogger("mscombo")

IN_SILICO, QC = "in-silico", "qc"
MATRICES = ("matrix.parquet", "matrix.tsv")


def recommend(
    study: Study | str | os.PathLike[str],
    folder: str | os.PathLike[str],
    *,
    run: bool = False,
    exhaustive: bool = False,
    seed: int = 0,
    detectors: Names = None,
    aligners: Names = None,
    pipelines: Names = None,
    steps: Names = None,
    settings: Mapping[str, Any] | None = None,
    p: float = 5.0,
    x: float = 1.0,
    engine: Engine | None = None,
) -> Benchmark:
    """Find the best workflow for a study by a race, and write the same folder as `benchmark`.

    A study with spikes is judged on them. Otherwise its QC runs, or else its largest group, serve
    as replicates: six or more are spiked in silico, and three to five are ranked as they are.

    Args:
        study: A study from `read_study`, a design table, or a folder of raw files.
        folder: Where to write the results.
        run: Whether to go on and process the whole study with the recommended workflow, into
            matrix.parquet, matrix.tsv and the folder qc.
        exhaustive: Whether to judge every workflow on the whole runs, in place of a race.
        seed: Another seed gives other parts of the runs, other spikes and other groups.
        detectors: The detectors to try; by default all.
        aligners: The aligners to try; by default all.
        pipelines: The whole programs to try, or `"none"`. By default those that are installed,
            unless detectors or aligners are named.
        steps: The chains of steps to try, such as `["none", "a", "a+b"]`.
        settings: Parameter values by `MODULE.KEY`.
        p: The number of other rows above a spike that halves its credit.
        x: How steeply those rows lower the credit.
        engine: The workers and the cache.

    Returns:
        The last round. Its `ranking` also has the workflows that were dropped before it.

    Raises:
        InputError: A file cannot be read, or the study has neither spikes nor replicates.
        MscomboError: No workflow gave a result.

    Examples:
        >>> study = mscombo.read_study("design.tsv", "spikes.tsv")
        >>> found = mscombo.recommend(
        ...     study, "advice", detectors="native", aligners="native", steps="none"
        ... )
        >>> found.best.name
        'native+native'
    """
    given = study if isinstance(study, Study) else read_study(study)
    folder, engine = Path(folder), engine or Engine()
    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")
    check_constants(p, x)
    if given.spikes is not None:
        check_rankable(given, p, x)
    with filling(folder, last=RANKING) as staging, working(engine) as execute:
        study = with_ions(given, settings=settings)
        grid = Grid(detectors, aligners, steps, pipelines)
        course = set_course(study, grid, settings or {}, execute, exhaustive=exhaustive, seed=seed)
        _announce(course, engine)
        finished = run_course(course, execute, folder=folder, p=p, x=x)
        found = finished.benchmark
        write_folder(finished, staging, engine, derived=None if study is given else study)
        if course.in_silico:
            write_study(_without_files(found.study), staging / IN_SILICO)
    require_a_result(found)
    if run:
        _process(given, found, engine)
    return found


def _announce(course: Course, engine: Engine) -> None:
    seconds = expected_seconds(course, functools.partial(forecast, engine=engine))
    how = f"in {len(course.trials)} rounds" if len(course.trials) > 1 else "on the whole runs"
    time = f"; that takes about {duration(seconds)}" if seconds >= 1 else ""
    count = len(course.workflows)
    logger.info(f"Comparing {count} workflow{'s' * (count > 1)} {how}{time}")


def _without_files(study: Study) -> Study:
    """The spiked runs lie in the cache alone."""
    lines = (e.model_copy(update={"file": None, "identifications": ()}) for e in study.injections)
    return dataclasses.replace(study, injections=tuple(lines))


def _process(study: Study, found: Benchmark, engine: Engine) -> None:
    if not found.best:
        logger.warning("No workflow is recommended, so the study is not processed")
        return
    logger.info(f"Processing all {len(study.runs)} runs with {found.best.name}")
    matrix = running.run(study, found.best, engine=engine)
    for name in MATRICES:
        write(matrix, found.folder / name, study=study)
    qc(matrix, found.folder / QC, study=study)
