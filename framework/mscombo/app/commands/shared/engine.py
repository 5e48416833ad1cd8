"""The options of the engine, which every command that runs tasks in workers takes."""

import functools
from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared.declaration import Gathered, Option

_option = functools.partial(Option, panel="How the work is done")

CacheFolder = Annotated[
    Path | None,
    _option(
        "DIR",
        "The folder in which results are kept for reruns. Default: `$MSCOMBO_CACHE`, or else "
        "your cache folder.",
        command_line_only="Each job has a cache of its own.",
    ),
]


def _engine(
    jobs: Annotated[
        int | None,
        _option(
            "N",
            "Number of worker processes. Default: `$MSCOMBO_JOBS`, or else one for each core.",
            "--jobs -j",
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        _option(
            "ADDRESS",
            "Work on a cluster through this Dask scheduler. Its workers must see the files and "
            "the cache.",
            command_line_only="Galaxy decides where a job runs.",
        ),
    ] = None,
    cache: CacheFolder = None,
    cache_limit: Annotated[
        float | None,
        _option(
            "GB",
            "The largest size of the cache. Beyond it, the results used longest ago are removed. "
            "Default: `$MSCOMBO_CACHE_LIMIT`, or else 50.",
            gt=0,
            command_line_only="Each job has a cache of its own.",
        ),
    ] = None,
    timeout: Annotated[
        float,
        _option(
            "SECONDS",
            "Time limit for one task. A task that takes longer is stopped, and its workflow fails.",
            gt=0,
        ),
    ] = 3600.0,
    memory: Annotated[
        float | None, _option("GB", "Memory that one task may use. Default: no limit.", gt=0)
    ] = None,
) -> "mscombo.Engine":
    return mscombo.Engine(
        jobs=jobs,
        cache=cache,
        cache_limit=cache_limit,
        timeout=timeout,
        memory=memory,
        scheduler=scheduler,
        progress=True,
    )


EngineOptions = Annotated["mscombo.Engine", Gathered(_engine)]
