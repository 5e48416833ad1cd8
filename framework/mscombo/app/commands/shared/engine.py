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
        "Where results are kept for reruns. Default: `$MSCOMBO_CACHE` or your cache folder.",
        command_line_only="Each job has a cache of its own.",
    ),
]


def _engine(
    jobs: Annotated[
        int | None, _option("N", "Worker processes. Default: one a core.", "--jobs -j")
    ] = None,
    scheduler: Annotated[
        str | None,
        _option(
            "ADDRESS",
            "A Dask scheduler whose workers see the files and the cache.",
            command_line_only="Galaxy decides where a job runs.",
        ),
    ] = None,
    cache: CacheFolder = None,
    cache_limit: Annotated[
        float | None,
        _option(
            "GB",
            "Size of the cache, beyond which the results used longest ago are removed. "
            "Default: `$MSCOMBO_CACHE_LIMIT` or 50.",
            gt=0,
            command_line_only="Each job has a cache of its own.",
        ),
    ] = None,
    timeout: Annotated[
        float, _option("SECONDS", "Time for one task. One that takes longer counts as hung.", gt=0)
    ] = 3600.0,
    memory: Annotated[float | None, _option("GB", "Memory that one task may use.", gt=0)] = None,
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
